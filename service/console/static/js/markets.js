// The markets that the caller may see, and the one that it last worked in.

import { getAll, path } from "./api.js";
import { note } from "./parts.js";
import { readersTimeZone, useTimeZone } from "./time.js";

const EXAMPLE_MARKET = "example-valley";

/** @type {string} */
let last;

export const lastMarket = () => last;

/** @returns {Promise<Api["Market"][]>} */
export async function allMarkets() {
  /** @type {Api["MarketPage"]} */
  const { items } = await getAll(path("markets"));
  return items;
}

/**
 * The page is about this market: the next page starts in it, and times follow its clock.
 * @param {string} id
 * @param {Api["Market"][]} markets
 */
export function enterMarket(id, markets) {
  const market = markets.find((each) => each.id === id);
  if (market) last = id;
  useTimeZone(readersTimeZone(market?.timezone));
  return market;
}

/** @param {string} id */
export const exampleNote = (id) =>
  id === EXAMPLE_MARKET &&
  note("plain", "An example.", "This market, its companies and their bills are made up.");
