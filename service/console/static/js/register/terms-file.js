// A JSON file of terms, as a market is set up from it. Each of its fields is accounted for.

import { isObject } from "../tariff/json.js";
import { servedSchemas } from "../tariff/schema.js";

const SETTINGS = ["market", "timezone", "minutes", "auto_settle"];
const LATER = "Deliver readings once the market is set up.";
const OF_ONE_SETTLEMENT = "It is about one settlement, and no term of a market.";
const NO_TERMS = new Map([
  ["readings", LATER],
  ["draft", OF_ONE_SETTLEMENT],
  ["run", OF_ONE_SETTLEMENT],
  ["revise", OF_ONE_SETTLEMENT],
  ["revises", OF_ONE_SETTLEMENT],
]);

/**
 * @typedef {object} TermsFile
 * @property {Fields} settings The market's name and clock, as far as the file gives them.
 * @property {Fields} terms
 * @property {string[]} used
 * @property {[string, string][]} skipped Each with why it does not matter.
 * @property {[string, string][]} refused Each with the cure.
 */

/**
 * Of a submission, a batch, an entry's `set`, or a tariff alone.
 * @param {Fields} json
 * @returns {Promise<TermsFile>}
 */
export async function readTermsFile(json) {
  const known = (await servedSchemas()).named("TermsChange").properties;
  /** @type {TermsFile} */
  const read = { settings: {}, terms: {}, used: [], skipped: [], refused: [] };
  for (const [name, value] of Object.entries("currency" in json ? { tariff: json } : json)) {
    const isRule = name === "tariff" || name === "load_flow";
    if (isRule && !isObject(value)) read.refused.push([name, "It must be an object."]);
    else if (SETTINGS.includes(name) || Object.hasOwn(known, name)) {
      read[SETTINGS.includes(name) ? "settings" : "terms"][name] = value;
      read.used.push(name);
    } else if (NO_TERMS.has(name)) read.skipped.push([name, NO_TERMS.get(name)]);
    else if (name === "period" || name === "periods") readPeriods(name, value, read);
    else read.refused.push([name, "A register has no such term. Take it out of the file."]);
  }
  return read;
}

/**
 * They tell the length of the market's periods, and a day by which it is open.
 * @param {string} name
 * @param {any} value
 * @param {TermsFile} read
 */
function readPeriods(name, value, read) {
  const items = name === "period" ? [{ period: value }] : [value].flat();
  const own = new Set(items.flatMap((item) => Object.keys(item ?? {})));
  const strays = [...own].filter((field) => field !== "period" && !NO_TERMS.has(field));
  if (strays.length) {
    const cure = "Take them out, and record them as entries with their dates.";
    read.refused.push([name, `Some have terms of their own: ${strays.join(", ")}. ${cure}`]);
    return;
  }
  const periods = items.map((item) => item?.period).filter(isObject);
  const starts = periods.map((period) => period["start"]).filter((start) => Date.parse(start));
  read.settings["minutes"] ??= periods.find((period) => period["minutes"])?.["minutes"];
  read.settings["start"] ??= starts.sort((a, b) => Date.parse(a) - Date.parse(b))[0];
  read.used.push(`${name} (length and first day)`);
  if (own.has("readings")) read.skipped.push([`the readings in ${name}`, LATER]);
}
