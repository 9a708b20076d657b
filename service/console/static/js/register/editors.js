// The kinds of new entry, and the form for each.

import { h } from "../dom.js";
import { hint, note } from "../parts.js";
import { faultsAt } from "../tariff/fields.js";
import { tariffForm } from "../tariff/form.js";
import { patchFrom } from "../tariff/json.js";
import { labelOf } from "../tariff/schema.js";
import { GRID_FORMATS, TABLES, fileDrop, tableKinds } from "./files.js";
import { outageEditor } from "./outage.js";
import { ownersEditor } from "./owners.js";
import { rulesForm, rulesIn } from "./rules.js";
import { momentText } from "./words.js";

/**
 * @typedef {object} Kind
 * @property {string} title
 * @property {(place: EntryPlace) => Promise<EntryEditor>} editor
 * @property {(terms: Api["Terms"]) => unknown} [basis] What of the terms its form starts from.
 */

/** @type {Record<string, Kind>} */
export const KINDS = {
  tariff: { title: "Change the tariff", editor: tariffEditor, basis: (t) => t.tariff },
  owners: { title: "Change owners", editor: ownersEditor, basis: (t) => [t.network, t.owners] },
  outage: { title: "Record an outage", editor: outageEditor, basis: (t) => t.network },
  grid: { title: "Replace the grid", editor: gridEditor },
  tables: { title: "Add tables", editor: tablesEditor },
  rules: { title: "Change the rules", editor: rulesEditor, basis: rulesIn },
};

/**
 * An entry names only what it changes, so that it leaves the rest to the other entries.
 * @param {Fields} before
 * @param {Fields} after
 */
function changed(before, after) {
  const set = patchFrom(before, after);
  if (!set) throw new Error("Nothing differs from the terms on that date. Change a field.");
  return { set };
}

/** @type {Kind["editor"]} */
async function tariffEditor({ terms, entries }) {
  const tariff = /** @type {Fields} */ (terms.tariff);
  const form = await tariffForm(tariff, { id: "tariff" });
  const byTable = Object.keys(tariff ?? {}).filter((charge) => {
    const origin = terms.origins[`/tariff/${charge}/price_per_mwh`];
    return entries.find(({ id }) => id === origin)?.prices[charge];
  });
  const tableNote = note(
    "plain",
    `Priced by a table: ${byTable.map(labelOf).join(", ")}.`,
    "The price shown is the first period's. If you change it, it replaces the table's prices.",
  );
  return {
    element: [
      hint(
        tariff
          ? "This is the tariff on that date. Only what you change is recorded."
          : "There is no tariff on that date.",
      ),
      byTable.length > 0 && tableNote,
      form.element,
    ],
    draft: () => changed({ tariff }, { tariff: form.value() }),
    showFaults: (faults) => form.showFaults(faults, "/set/tariff"),
  };
}

/** @type {Kind["editor"]} */
async function rulesEditor({ terms }) {
  const form = await rulesForm(terms);
  return {
    element: form.element,
    draft: () => changed(rulesIn(terms), form.value()),
    showFaults: (faults) => form.showFaults(faultsAt(faults, "/set")),
  };
}

/** @type {Kind["editor"]} */
async function gridEditor() {
  const files = await fileDrop({ label: "Grid file", roles: ["network"] });
  const about = hint(`${GRID_FORMATS}. Owners, meters and outages carry over to it, by their ids.`);
  return withFiles(files, about);
}

/** @type {Kind["editor"]} */
async function tablesEditor() {
  const about = hint(
    "Meters and contracts replace the earlier list. The other tables add to theirs.",
  );
  return withFiles(await fileDrop({ label: "Tables", roles: TABLES }), [tableKinds(), about]);
}

/**
 * @param {EntryEditor} files
 * @param {Content} about
 */
function withFiles(files, about) {
  function draft() {
    const own = files.draft();
    if (!own.parts.length) throw new Error("There is no file. Drop one in, and say what it is.");
    return own;
  }
  return { ...files, element: [files.element, about], draft };
}

/**
 * For a market that was opened too late: what its opening entry set, for the time before it.
 * @param {Api["Entry"]} opening
 * @returns {Kind}
 */
export const openingEarlier = (opening) => ({
  title: "Open the market earlier",
  editor: async () => ({
    element: h(
      "p",
      {},
      `The market opens on ${momentText(opening.from)}. The periods before that get the terms of `,
      `“${opening.reason}”, but for any table of prices or outages.`,
    ),
    draft: () => ({ set: opening.set }),
  }),
});
