// The map of one period: the one asked for, or else a market's newest.

import { get, isPending, path } from "../api.js";
import { h } from "../dom.js";
import { explorer } from "../map/explorer.js";
import { allMarkets } from "../markets.js";
import { controls, go, hint, link } from "../parts.js";
import { isOperator, maySeeAll } from "../roles.js";
import { framed } from "./frame.js";
import { marketAndDay, marketChooser, nothingYet } from "./markets.js";

/** @param {string} market */
const open = (market) => go("grid", { market });

/** @type {Page} */
export default async function gridPage(query, caller) {
  let { settlement } = query;
  if (!settlement) {
    const { market, register, latest, marketField } = await marketAndDay(query.market);
    settlement = latest && (await newest(latest));
    if (!settlement) return noMap(market && marketField(open), register, caller);
  }
  query = { ...query, settlement };
  return framed({ page: "grid", title: "Map", query, caller }, async (first, reframe) => {
    const marketField = marketChooser(await allMarkets(), first.market, open);
    return explorer(first, { query, caller, marketField, reframe });
  });
}

/**
 * The last period that is billed; with none, a draft or what is being settled.
 * @param {Api["SettlementSummary"]} latest What was sent last, which may correct an old period.
 */
async function newest(latest) {
  /** @type {Api["Neighbours"]} */
  const { last } = await get(path("settlements", latest.id, "neighbours"));
  return last ?? (latest.status === "succeeded" || isPending(latest) ? latest.id : null);
}

/**
 * @param {Content} marketField
 * @param {Api["Market"] | undefined} register
 * @param {Caller} caller
 */
function noMap(marketField, register, caller) {
  const next = register?.minutes
    ? maySeeAll(caller) &&
      link("See what its periods wait for", "calendar", { market: register.id })
    : isOperator(caller) && link("Set up a market", "new-market");
  return [
    h("h1", {}, "Map"),
    marketField && controls(marketField),
    h(
      "section",
      { class: "map-empty" },
      h("h2", {}, "The grid appears here once a period is settled"),
      hint("The map shows where the power flows, what each branch loses, and who pays for it."),
      nothingYet(caller),
      next && h("p", {}, next),
    ),
  ];
}
