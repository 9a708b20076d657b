// Files that are dropped for an entry. Each is shown with what it is taken for.

import { h, put } from "../dom.js";
import { dropZone, facts, folded, hint, select } from "../parts.js";
import { faultsAt, schemaField, shareFaults, showBeside } from "../tariff/fields.js";
import { side } from "../tariff/form.js";
import { objectIn } from "../tariff/json.js";
import { formOf } from "../tariff/schema.js";

/** @type {Record<string, { text: string, named?: RegExp, columns?: string }>} */
const ROLES = {
  network: { text: "The grid" },
  terms: { text: "Tariff and other terms" },
  outages: { text: "Outages", named: /outage/, columns: "branch or unit, from, to" },
  prices: { text: "Prices by period", named: /price/, columns: "start, and loss, usage or trm" },
  owners: { text: "Owners", named: /owner/, columns: "unit, participant" },
  contracts: { text: "Contracts", named: /contract/, columns: "id, seller, buyer, p_mw" },
  meters: { text: "Meters", named: /meter/, columns: "meter, and unit, zone or area; factor" },
  branches: { text: "Branch data", named: /branch/, columns: "branch, and costs, ratings, owners" },
  buses: { text: "Buses' places", named: /bus/, columns: "bus, and coordinates, zone or area" },
};
export const TABLES = Object.keys(ROLES).filter((role) => ROLES[role].columns);
export const GRID_FORMATS =
  "MATPOWER .m or .mat, PSS/E RAW, UCTE-DEF, pandapower, PyPSA, a zip of CGMES, or JSON";

/** Of the options for reading a table, those that an entry's tables can need. */
const READING = [
  "decimal",
  "date_order",
  "timezone",
  "repeated_hour",
  "timestamps",
  "minutes",
  "ignore_columns",
  "sheet",
  "encoding",
];

/** @typedef {{ file: File, role: string, json?: Fields, showFaults?: Part["showFaults"] }} Dropped */

/**
 * @param {object} drop
 * @param {string} drop.label
 * @param {string[]} drop.roles What a file may be taken for.
 * @param {(dropped: Dropped[]) => unknown} [drop.onChange]
 */
export async function fileDrop({ label, roles, onChange }) {
  /** @type {Dropped[]} */
  let dropped = [];
  const { properties } = await formOf("/v1/markets/{market}/entries");
  const options = READING.map((name) =>
    schemaField(name, properties[name], undefined, { id: `reading-${name}` }),
  );
  const howToRead = folded("How to read the tables", side(options));
  const list = h("ul", { class: "dropped", "aria-label": "Files" });
  const leftOut = hint("A file that is not used is not sent. Meter readings go in under Deliver.");
  const zone = dropZone(label, add);

  /** @param {File[]} files */
  async function add(files) {
    const added = await Promise.all(files.map((file) => guessed(file, roles)));
    // A corrected file replaces the one of its name, and any other of its kind.
    /** @param {Dropped} old */
    const isReplaced = (old) =>
      added.some(({ file, role }) => file.name === old.file.name || (role && role === old.role));
    dropped = [...dropped.filter((old) => !isReplaced(old)), ...added];
    put(list, dropped.map(row));
    changed();
  }

  function changed() {
    howToRead.hidden = !dropped.some(({ role }) => TABLES.includes(role));
    leftOut.hidden = dropped.every(({ role }) => role);
    onChange?.(dropped);
  }

  /**
   * @param {Dropped} each
   * @param {number} at
   */
  function row(each, at) {
    const { name } = each.file;
    const fault = h("small", { class: "fault", id: `file-fault-${at}` });
    const choices = [...roles.map((role) => [role, ROLES[role].text]), ["", "Not used"]];
    /** @param {Chosen} event */
    const onchange = (event) => {
      each.role = event.target.value;
      changed();
    };
    const onclick = () => {
      dropped = dropped.filter((other) => other !== each);
      item.remove();
      zone.querySelector("input").focus();
      changed();
    };
    const about = { "aria-label": `What ${name} is`, "aria-describedby": fault.id };
    const kind = select({ ...about, onchange }, choices, each.role);
    // The refusal lists them all.
    each.showFaults = (faults) => showBeside(kind, fault, faults.slice(0, 3));
    const item = h(
      "li",
      {},
      h("span", {}, name),
      kind,
      h("button", { type: "button", "aria-label": `Remove ${name}`, onclick }, "Remove"),
      fault,
    );
    return item;
  }

  /** @returns {Draft} */
  function draft() {
    const used = dropped.filter(({ role }) => role);
    for (const [role, [one, other]] of Map.groupBy(used, (each) => each.role)) {
      const both = other && `${one.file.name} and ${other.file.name}`;
      if (both) throw new Error(`${both} are both taken for “${ROLES[role].text}”. Keep one.`);
    }
    /** @type {Draft["parts"]} */
    const parts = used.filter(({ role }) => role !== "terms").map(({ role, file }) => [role, file]);
    for (const option of howToRead.hidden ? [] : options) {
      if (option.value() !== undefined) parts.push([option.name, option.value()]);
    }
    return { parts, unused: dropped.filter(({ role }) => !role).map(({ file }) => file.name) };
  }

  /** @param {Api["Fault"][]} faults */
  function showFaults(faults) {
    shareFaults(options, faults);
    for (const each of dropped) each.showFaults(each.role ? faultsAt(faults, `/${each.role}`) : []);
  }

  howToRead.hidden = leftOut.hidden = true;
  return { element: h("div", {}, zone, list, leftOut, howToRead), draft, showFaults };
}

/** The columns of each kind of table. */
export function tableKinds() {
  return [
    hint("A table is CSV or a workbook, with these columns."),
    facts(TABLES.map((role) => [ROLES[role].text, ROLES[role].columns])),
  ];
}

/**
 * @param {File} file
 * @param {string[]} roles
 * @returns {Promise<Dropped>}
 */
async function guessed(file, roles) {
  if (roles.length === 1) return { file, role: roles[0] };
  const [name, json] = [file.name.toLowerCase(), await objectIn(file)];
  let role = "network";
  if (json) {
    const isGrid = json["buses"] || json["_class"] || json["network"]?.["caseid"];
    if (!isGrid) role = "terms";
  } else if (/\.(csv|tsv|xlsx|txt|md|pdf)(\.gz)?$/.test(name)) {
    role = /reading/.test(name) ? "" : TABLES.find((table) => ROLES[table].named.test(name));
  } else if (name.endsWith(".json")) role = "terms";
  return { file, json, role: roles.includes(role) ? role : "" };
}
