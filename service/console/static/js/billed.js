// The settlements that a market's bills rest on.

import { get, getAll, path } from "./api.js";
import { addDays, startOf } from "./time.js";

/** @type {(market: string, from: Time, to: Time) => object} */
const billed = (market, from, to) => ({
  market,
  from: new Date(from).toISOString(),
  to: new Date(to).toISOString(),
  status: "succeeded",
  draft: false,
});

/**
 * Those in force that start in this time, in order.
 * @type {(market: string, from: Time, to: Time) => Promise<Api["SettlementSummary"][]>}
 */
export async function billedBetween(market, from, to) {
  /** @type {Api["SettlementSummaryPage"]} */
  const { items } = await getAll(path("settlements"), billed(market, from, to));
  return items
    .filter((each) => !each.superseded_by)
    .sort((a, b) => Date.parse(a.period.start) - Date.parse(b.period.start));
}

/** @type {(market: string, day: string) => ReturnType<typeof billedBetween>} */
export const billedOn = (market, day) =>
  billedBetween(market, startOf(day), startOf(addDays(day, 1)));

/**
 * The period that was billed last among those of these days, if there is one.
 * @param {string} market
 * @param {{ from: string, to: string }} days
 */
export async function lastBilled(market, { from, to }) {
  const asked = { ...billed(market, startOf(from), startOf(to)), limit: 1 };
  /** @type {Api["SettlementSummaryPage"]} */
  const { items } = await get(path("settlements"), asked);
  return items[0];
}
