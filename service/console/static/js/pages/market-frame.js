// What the pages of a month's work share: the market and its clock, the month, and the tabs.

import { getAll, path } from "../api.js";
import { h } from "../dom.js";
import { exampleNote } from "../markets.js";
import { tabsBeside } from "../navigation.js";
import { controls, empty, field, go, linkButton, monthInput, submitted } from "../parts.js";
import { isOperator, mayRead, maySeeAll } from "../roles.js";
import { isDay, monthOf, monthSpan, timeZone, useTimeZone } from "../time.js";
import { marketAndDay, nothingYet } from "./markets.js";

/**
 * @typedef {object} InMarket
 * @property {string} market
 * @property {Api["Market"]} [register] Its settings. It has a register if they have `minutes`.
 * @property {string} month Such as "2026-03".
 * @property {{ from: string, to: string, timezone: string }} span That month.
 */

/**
 * @param {{ page: PageName, title: string, query: Query, caller: Caller } &
 *   { monthly?: boolean, tabs?: boolean, kept?: Query }} frame `kept` stays in the page's address.
 * @param {(place: InMarket) => Content | Promise<Content>} content
 */
export async function inMarket(frame, content) {
  const { page, title, query, caller, monthly = true, tabs = true, kept } = frame;
  const { market, register, latest, marketField } = await marketAndDay(
    query.market,
    mayRead(caller),
  );
  const heading = h("h1", {}, title);
  const create = isOperator(caller) && linkButton("Set up a market", "new-market");
  if (!market && caller.participant) return [heading, nothingYet(caller)];
  if (!market) return [heading, empty("There is no market yet."), controls(create)];

  // A month that is billed is the market's, wherever its reader sits.
  if (register?.timezone) useTimeZone(register.timezone);
  const month = isDay(`${query.month}-01`)
    ? query.month
    : await openingMonth(latest, maySeeAll(caller) && register);
  const picker = monthInput(month);
  const choices = h(
    "form",
    { onsubmit: submitted(() => go(page, { ...kept, market, month: picker.value })) },
    controls(
      marketField((market) => go(page, { ...kept, market })),
      monthly && [field(`Month, in ${timeZone}`, picker), h("button", { id: "show" }, "Show")],
      create,
    ),
  );
  return [
    heading,
    exampleNote(market),
    choices,
    tabs && tabsBeside(page, { market, month: query.month }, caller),
    await content({ market, register, month, span: monthSpan(month) }),
  ];
}

/**
 * In order, such as "2026-03".
 * @param {string} market One that has a register.
 */
export async function monthsWithReadings(market) {
  /** @type {Api["CalendarMonthPage"]} */
  const { items } = await getAll(path("markets", market, "months"));
  return items.map(({ month }) => month);
}

/**
 * That of the newest bill, or else of the last readings, or else of the newest draft.
 * @param {Api["SettlementSummary"]} [latest]
 * @param {Api["Market"]} [register]
 */
async function openingMonth(latest, register) {
  if (latest && !latest.draft) return monthOf(latest.period.start);
  const months = register?.minutes ? await monthsWithReadings(register.id) : [];
  // One that has begun comes first, so that a mistyped year does not hide the others.
  const begun = months.findLast((month) => month <= monthOf(Date.now()));
  return begun ?? months[0] ?? monthOf(latest?.period.start ?? Date.now());
}
