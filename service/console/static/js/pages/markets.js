// What the pages that list a market share: the choice of market and time zone, and where to start.

import { get, path } from "../api.js";
import { allMarkets, enterMarket, lastMarket } from "../markets.js";
import { empty, field, link, select } from "../parts.js";
import { isOperator, mayRead, maySubmit } from "../roles.js";
import { chooseTimeZone, dayOf, timeZone } from "../time.js";

/**
 * The market asked for, or the one last used; and its newest settlement, with the day of that.
 * @param {string} [asked]
 * @param {boolean} [seesBills] A meter agent does not.
 */
export async function marketAndDay(asked = lastMarket(), seesBills = true) {
  /** @param {boolean} draft */
  async function newest(draft) {
    if (!seesBills) return undefined;
    /** @type {Api["SettlementSummaryPage"]} */
    const { items } = await get(path("settlements"), { market: asked, draft, limit: 1 });
    return items[0];
  }
  const [markets, billed] = await Promise.all([allMarkets(), newest(false)]);
  const latest = billed ?? (await newest(true));
  const market = asked ?? latest?.market ?? markets[0]?.id;
  const register = enterMarket(market, markets);
  return {
    market,
    register,
    latest,
    day: dayOf(latest?.period.start ?? Date.now()),
    /** @param {(market: string) => void} choose */
    marketField: (choose) => marketChooser(markets, market, choose),
  };
}

/**
 * @param {Api["Market"][]} markets
 * @param {string} market It may have only drafts, and so be none of them.
 * @param {(market: string) => void} choose
 */
export function marketChooser(markets, market, choose) {
  const ids = [...new Set([...markets.map(({ id }) => id), market])];
  /** @param {Chosen} event */
  const onchange = (event) => choose(event.target.value);
  return field("Market", select({ id: "market", onchange }, ids, market));
}

export function timeZoneField() {
  const zones = new Set(["UTC", timeZone, ...Intl.supportedValuesOf("timeZone")]);
  /** @param {Chosen} event */
  const onchange = (event) => chooseTimeZone(event.target.value);
  return field("Time zone", select({ id: "zone", onchange }, [...zones], timeZone));
}

/** @param {Caller} caller */
export function nothingYet(caller) {
  const next = [link("Try a period as a draft", "try"), ", or send one with gridtally submit."];
  return empty("Nothing has been settled yet. ", maySubmit(caller) ? next : "Come back later.");
}

/**
 * @param {string} market
 * @param {Caller} caller
 */
export const noRegister = (market, caller) =>
  empty(
    "This market has no register: each of its periods is submitted whole, with its own grid and tariff. ",
    mayRead(caller) && [
      link("See its periods and gaps, day by day", "settlements", { market }),
      ". ",
    ],
    "To deliver meter files and settle from here, ",
    isOperator(caller)
      ? link("give it a register", "new-market", { market })
      : "ask an operator to give it one",
    ".",
  );
