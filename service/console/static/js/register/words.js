// Terms and entries, in an analyst's words.

import { count, number } from "../format.js";
import { isObject, plainText } from "../tariff/json.js";
import { inWords, labelOf } from "../tariff/schema.js";
import { clock, date, dayOf, moment, startOf } from "../time.js";

const FROM_THE_GRID = "as in the grid file";
const NOUNS = new Map([
  ["branches", "Branch"],
  ["units", "Unit"],
  ["meters", "Meter"],
  ["contracts", "Contract"],
]);

/** @type {Record<string, Record<string, string>>} */
export const RULE_WORDS = {
  missing_readings: {
    error: "wait for them",
    zero: "count as zero",
    network: "take the grid file's power",
    estimate: "estimate them",
  },
  commitment: { network: "by the grid file", readings: "by the readings" },
};

/**
 * With no time of day at midnight.
 * @param {Time} time
 */
export const momentText = (time) =>
  +startOf(dayOf(time)) === +new Date(time) ? date(time) : moment(time);

/** @param {Stretch} stretch */
export function stretchText({ from, to }) {
  if (!to) return `from ${momentText(from)} on`;
  return `from ${momentText(from)} until ${dayOf(from) === dayOf(to) ? clock(to) : momentText(to)}`;
}

/** @param {Pick<Api["Market"], "timezone" | "minutes" | "auto_settle">} settings */
export function settingsText({ timezone, minutes, auto_settle }) {
  const when = auto_settle ? "as soon as they are ready" : "when someone asks";
  return `Periods of ${count(minutes, "minute")} in ${timezone}, settled ${when}.`;
}

/** @param {Api["StoredNetwork"]} network */
export function gridText({ name, counts: { buses, branches, units } }) {
  const sizes = [count(buses, "bus", "buses"), count(branches, "branch", "branches")];
  return `${name ? `${name}: ` : ""}${sizes.join(", ")}, ${count(units, "unit")}`;
}

/** @param {string[]} keys That lead to a value in the terms. */
export function nameOf([member, name, ...rest]) {
  if (member === "network") return "Grid";
  if (name === undefined) return labelOf(member);
  if (member === "owners") return `Owner of ${name}`;
  if (NOUNS.has(member)) return detailed(`${NOUNS.get(member)} ${name}`, rest, "in_service");
  if (member !== "tariff") return detailed(labelOf(member), [name, ...rest]);
  if (name === "currency") return "Currency";
  return rest.length ? detailed(labelOf(name), rest, "options") : `${labelOf(name)} charge`;
}

/** @type {(head: string, keys: string[], unsaid?: string) => string} */
function detailed(head, keys, unsaid) {
  const [field, ...ids] = keys[0] === unsaid ? keys.slice(1) : keys;
  return field ? `${head}: ${[inWords(field), ...ids].join(", ")}` : head;
}

/**
 * @param {string[]} keys
 * @param {any} value Null where the terms have none.
 * @returns {string}
 */
export function valueText(keys, value) {
  const [member, isRule] = [keys[0], keys[0] === "tariff" && keys.length === 2];
  if (value == null) {
    if (["owners", "branches", "units"].includes(member)) return FROM_THE_GRID;
    if (keys[1] === "currency" || (keys.length === 1 && !RULE_WORDS[member])) return "none";
    return isRule ? "not charged" : "the default";
  }
  if (keys[2] === "in_service") return value ? "in service" : "out of service";
  if (typeof value === "boolean") return value ? "yes" : "no";
  if (Array.isArray(value)) return value.map(plainText).join(", ") || "none";
  if (isObject(value)) return fieldsText(value) || "charged, with every default";
  return RULE_WORDS[member]?.[value] ?? plainText(value);
}

/** @param {Fields} fields */
const fieldsText = (fields) =>
  Object.entries(fields)
    .filter(([name, value]) => value != null && !(name === "factor" && value === 1))
    .map(([name, value]) => {
      const isTime = name === "from" || name === "to";
      return `${inWords(name)} ${isTime ? momentText(value) : valueText(["", name], value)}`;
    })
    .join(", ");

/** @type {(keys: string[]) => boolean} */
export const isList = (keys) => keys.length === 1 && ["meters", "contracts"].includes(keys[0]);

/**
 * A line for each value, and for each meter or contract.
 * @param {any} value
 * @param {string[]} [keys] That lead to it.
 * @returns {TermLine[]}
 */
export function linesOf(value, keys = []) {
  if (isList(keys) && value?.length) {
    const rows = Map.groupBy(value, (/** @type {Fields} */ row) => row["meter"] ?? row["id"]);
    return [...rows].map(([name, own]) => ({
      keys,
      what: nameOf([keys[0], String(name)]),
      text: own.map((row) => fieldsText({ ...row, meter: null, id: null })).join("; "),
    }));
  }
  const isBareRule = keys[0] === "tariff" && keys.length === 2 && !Object.keys(value ?? {}).length;
  if (!isObject(value) || isBareRule) {
    return [{ keys, what: nameOf(keys), text: valueText(keys, value) }];
  }
  return Object.entries(value).flatMap(([name, inner]) => linesOf(inner, [...keys, name]));
}

/**
 * All that an entry sets. An outage has its own stretch, as far as the entry reaches.
 * @param {Api["Entry"]} entry
 * @returns {(TermLine & Stretch)[]}
 */
export function contentOf({ from, to, set, prices, outages }) {
  const priced = Object.entries(prices).map(([charge, periods]) => ({
    keys: ["prices", charge],
    what: `${labelOf(charge)}: prices by period`,
    text: periods ? `a table, for ${count(periods, "period")}` : "periods wait for a table",
  }));
  const out = outages.map((outage) => {
    const keys = [outage.branch ? "branches" : "units", outage.branch ?? outage.unit, "in_service"];
    const [start, ends] = [[from, outage.from].sort()[1], [to, outage.to].filter(Boolean).sort()];
    const stretch = { from: start, to: ends[0] ?? null };
    return { keys, what: nameOf(keys), text: valueText(keys, false), ...stretch };
  });
  const whole = [...linesOf(set), ...priced].map((line) => ({ ...line, from, to }));
  return [...whole, ...out.filter((line) => !line.to || line.from < line.to)];
}

/** @param {TermLine[]} lines */
export function summaryOf([first, ...others]) {
  if (!first) return "Nothing";
  const text = first.keys[0] === "network" ? "A grid" : `${first.what} → ${first.text}`;
  return others.length ? `${text}, and ${number(others.length, 0)} more` : text;
}

export const LANES = ["Tariff", "Prices", "Owners", "Grid", "Outages", "Meters", "Other terms"];

/** @param {TermLine} line */
export function laneOf({ keys: [member, , field] }) {
  if (member === "branches" || member === "units") {
    if (field === "owner" || field === "owners") return "Owners";
    return field === "in_service" ? "Outages" : "Grid";
  }
  const lane = member === "network" ? "Grid" : labelOf(member);
  return LANES.includes(lane) ? lane : "Other terms";
}
