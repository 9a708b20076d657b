// The times that a sum over many periods lacks.

import { get, path } from "./api.js";
import { h } from "./dom.js";
import { count } from "./format.js";
import { allMarkets } from "./markets.js";
import { link, note } from "./parts.js";
import { entriesOf, openingOf } from "./register/read.js";
import { dayOf, span } from "./time.js";

const GAPS_LISTED = 5;

/**
 * When a market's register opens. Undefined if it has none, or if periods were submitted before
 * that, since an earlier gap may then be a real one.
 * @param {string} market
 */
export async function openingTime(market) {
  const hasRegister = (await allMarkets()).some(({ id, minutes }) => id === market && minutes);
  const opens = hasRegister ? openingOf(await entriesOf(market))?.from : undefined;
  if (!opens) return undefined;
  /** @type {Api["SettlementSummaryPage"]} */
  const { items } = await get(path("settlements"), { market, to: opens, draft: false, limit: 1 });
  return items.length ? undefined : opens;
}

/**
 * @param {Api["Gap"][]} gaps
 * @param {string} [whole]
 * @param {string} [opens] The market's `openingTime`.
 */
export function gapsNote(gaps, whole = "month", opens) {
  /** @param {Api["Gap"]} gap */
  const item = ({ market, start, end }) =>
    h(
      "li",
      {},
      link(span(start, end), "settlements", { market, day: dayOf(start) }),
      opens && Date.parse(end) <= Date.parse(opens) && " is before the market opens.",
    );
  const more = gaps.length > GAPS_LISTED && h("li", {}, `and ${gaps.length - GAPS_LISTED} more`);
  const list = h("ul", {}, gaps.slice(0, GAPS_LISTED).map(item), more);
  const title = `This ${whole} has ${count(gaps.length, "gap")}.`;
  return gaps.length > 0 && note("warning", title, "The sums lack this time:", list);
}
