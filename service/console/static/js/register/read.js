// Reading a market's register. What is read here may be sent again, so it keeps every digit.

import { get, getAll, getFile, path, withQuery } from "../api.js";
import { parseExact } from "../tariff/json.js";
import { endOf } from "../time.js";

/** @type {(url: string, query: object) => Promise<any>} */
const getExact = async (url, query) =>
  parseExact(await (await getFile(withQuery(url, query))).text());

/**
 * The newest first.
 * @param {string} market
 * @returns {Promise<Api["Entry"][]>}
 */
export async function entriesOf(market) {
  const pages = [];
  for (let cursor = ""; cursor !== null; cursor = pages.at(-1).next) {
    pages.push(await getExact(path("markets", market, "entries"), { limit: 10000, cursor }));
  }
  return pages.flatMap((page) => page.items);
}

/** @type {(market: string, at: string) => Promise<Api["Terms"]>} */
export const termsAt = (market, at) => getExact(path("markets", market, "terms"), { at });

/**
 * Of the first period that starts at or after a time, as an entry counts.
 * @param {string} market
 * @param {string} from
 */
export async function termsFrom(market, from) {
  const terms = await termsAt(market, from);
  const hasBegun = Date.parse(terms.period.start) < Date.parse(from);
  return hasBegun ? termsAt(market, endOf(terms.period).toISOString()) : terms;
}

/** @type {(id: string) => Promise<Api["StoredNetwork"]>} */
export const networkNamed = (id) => get(path("networks", id));

/**
 * @template {"units" | "branches"} Table
 * @param {Api["Terms"]} terms
 * @param {Table} table
 * @returns {Promise<Api["Network"][Table]>}
 */
export async function elementsOf({ network }, table) {
  if (!network) return [];
  /** @type {{ items: Api["Network"][Table] }} */
  const { items } = await getAll(path("networks", String(network), table));
  return items;
}

/**
 * The first in time of the entries that give the market a grid.
 * @param {Api["Entry"][]} entries
 */
export const openingOf = (entries) =>
  entries.filter(({ set }) => set["network"]).sort((a, b) => a.from.localeCompare(b.from))[0];
