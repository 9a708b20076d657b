// How far a bill rests on sampled games, and on coalitions whose values were estimated.

import { money } from "../format.js";
import { note } from "../parts.js";
import { moneyColumn } from "../table.js";

/**
 * A `std_error` of null is one that was not recorded.
 * @typedef {{ std_error?: Money, estimated?: Money }} Doubt
 */

/** @param {Doubt} row */
const isSampled = ({ std_error }) => std_error === null || Number(std_error) > 0;
/** @param {Doubt} row */
const isEstimated = ({ estimated }) => Boolean(Number(estimated));

/**
 * A period's statement has these by charge.
 * @type {(charges: Api["Charges"]) => Doubt}
 */
export const ofTotal = ({ std_error, estimated }) => ({
  std_error: std_error?.total,
  estimated: estimated?.total,
});

/**
 * Nothing, for a bill that is exact.
 * @param {Doubt} bill
 * @param {string} currency
 */
export function doubtNotes(bill, currency) {
  const error =
    bill.std_error === null
      ? "Its standard error was not recorded."
      : `Its standard error is ${money(bill.std_error)} ${currency}. The exact share lies within ` +
        "two of those about 19 times in 20.";
  return [
    isSampled(bill) && note("plain", "This bill was sampled.", error),
    isEstimated(bill) &&
      note(
        "plain",
        `${money(bill.estimated)} ${currency} rests on estimates.`,
        "Some coalitions had no load flow solution, so their values were estimated.",
      ),
  ];
}

/**
 * Only those that some row has a figure for.
 * @template Row
 * @param {Row[]} rows
 * @param {(row: Row) => Doubt} of
 * @returns {Column<Row>[]}
 */
export function doubtColumns(rows, of) {
  /** @param {Money} amount */
  const write = (amount) => (amount === null ? "not recorded" : money(amount));
  return [
    rows.map(of).some(isSampled) &&
      moneyColumn("Standard error", (/** @type {Row} */ row) => of(row).std_error, write),
    rows.map(of).some(isEstimated) &&
      moneyColumn("On estimates", (/** @type {Row} */ row) => of(row).estimated),
  ].filter(Boolean);
}
