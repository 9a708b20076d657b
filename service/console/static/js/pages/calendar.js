// Every period of a market's month by state, with the reasons one click away.

import { periodDetail } from "../calendar/detail.js";
import { legend } from "../calendar/legend.js";
import { nearby } from "../calendar/nearby.js";
import { hasWarning, isDue, periodsIn, stateText } from "../calendar/periods.js";
import { SHORTEST_ALONE_MINUTES, sheet } from "../calendar/sheet.js";
import { h, put } from "../dom.js";
import { follow } from "../follow.js";
import { count } from "../format.js";
import { controls, hint, href, link, linkButton, note } from "../parts.js";
import { mayBill, mayDeliver, maySubmit } from "../roles.js";
import { addDays, monthName, span as spanText } from "../time.js";
import { inMarket, monthsWithReadings } from "./market-frame.js";
import { noRegister } from "./markets.js";

/** @import { InMarket } from "./market-frame.js" */

/** @type {Page} */
export default function calendarPage(query, caller) {
  return inMarket({ page: "calendar", title: "Calendar", query, caller }, (place) =>
    place.register?.minutes ? calendar(place, query, caller) : noRegister(place.market, caller),
  );
}

/**
 * @param {InMarket} place
 * @param {Query} query
 * @param {Caller} caller
 */
async function calendar(place, query, caller) {
  const { market, month, span, register } = place;
  const read = () => periodsIn(market, span);
  const [first, months] = await Promise.all([read(), monthsWithReadings(market)]);
  let periods = first;
  let chosen = openingPeriod(periods, query.period);

  const [advice, detail, trouble] = [h("div"), h("div"), h("div")];
  const title = h("h3", { id: "period", tabindex: -1 });
  const spoken = h("span", { class: "unseen", role: "status" });

  function drawChosen() {
    const period = periods[chosen];
    picture.point(chosen);
    put(title, spanText(period.start, period.end));
    put(spoken, `${title.textContent}: ${stateText(period)}`);
    enlarged?.draw(periods, chosen);
    const hadFocus = detail.contains(document.activeElement);
    put(detail, periodDetail(period, market, caller));
    if (hadFocus) title.focus();
  }

  /** @param {number} at */
  function choose(at) {
    chosen = Math.min(Math.max(at, 0), periods.length - 1);
    drawChosen();
    // Unlike a link, this does not load the month again.
    history.replaceState(
      null,
      "",
      href("calendar", { market, month, period: periods[chosen].start }),
    );
  }

  /** @param {number} at */
  function open(at) {
    choose(at);
    title.focus({ preventScroll: true });
    panel.scrollIntoView({ block: "nearest" });
  }

  /** @param {(period: MarketPeriod) => boolean} wanted */
  function openNext(wanted) {
    const later = periods.findIndex((period, at) => at > chosen && wanted(period));
    const next = later < 0 ? periods.findIndex(wanted) : later;
    if (next < 0) return;
    choose(next);
    panel.scrollIntoView({ block: "nearest" });
  }

  /** @param {MarketPeriod[]} newer */
  function draw(newer) {
    periods = newer;
    key.draw(periods);
    picture.draw(periods);
    put(advice, whatNext(periods, months, place, caller));
    drawChosen();
  }

  const { minutes } = register;
  const picture = sheet({ periods, firstDay: span.from, minutes, onMove: choose, onOpen: open });
  const enlarged = minutes < SHORTEST_ALONE_MINUTES ? nearby(choose) : null;
  const key = legend(openNext);
  /** @param {KeyboardEvent} event */
  const onkeydown = (event) => event.key === "Escape" && picture.element.focus();
  const panel = h(
    "div",
    { class: "period", role: "group", "aria-labelledby": "period", onkeydown },
    // These come first, so that they stay under the pointer when the reasons change.
    controls(
      h("button", { onclick: () => choose(chosen - 1) }, "← Earlier"),
      h("button", { onclick: () => choose(chosen + 1) }, "Later →"),
    ),
    enlarged?.element,
    title,
    detail,
  );
  draw(periods);
  follow({ shown: periods, read, draw, seconds: secondsToNextLook, trouble });

  const keys =
    "Click a period, or move with the arrow keys and press Enter. A count leads to the next period of its kind. The palest have no readings.";
  return h(
    "section",
    { class: "calendar" },
    heading(place, periods.length),
    trouble,
    advice,
    key.element,
    h("div", { class: "month" }, picture.element, panel),
    h("p", { class: "hint", id: "sheet-keys" }, keys),
    spoken,
  );
}

/**
 * A month of short periods is dear to read, and the workers need the time.
 * @param {MarketPeriod[]} periods
 */
const secondsToNextLook = (periods) =>
  periods.some(({ state }) => state === "settling") ? 1 + periods.length / 2000 : 20;

/**
 * The one in the address, or else the one that most needs a look.
 * @param {MarketPeriod[]} periods
 * @param {string} [asked]
 */
function openingPeriod(periods, asked) {
  /** @type {((period: MarketPeriod) => boolean)[]} */
  const wishes = [
    ({ start, end }) =>
      Date.parse(start) <= Date.parse(asked) && Date.parse(asked) < Date.parse(end),
    ({ state }) => state === "failed",
    hasWarning,
    ({ state }) => state === "stale",
    ({ state }) => state !== "waiting",
  ];
  return wishes.map((wish) => periods.findIndex(wish)).find((at) => at >= 0) ?? 0;
}

/** @type {(place: InMarket, periods: number) => HTMLElement} */
function heading({ market, month, span, register: { minutes } }, periods) {
  /** @type {(text: string, id: string, day: string) => HTMLElement} */
  const turn = (text, id, day) =>
    Object.assign(linkButton(text, "calendar", { market, month: day.slice(0, 7) }), { id });
  const length = minutes % 60 ? count(minutes, "minute") : count(minutes / 60, "hour");
  return h(
    "div",
    { class: "heading" },
    h(
      "div",
      {},
      h("h2", {}, monthName(month)),
      hint(`${count(periods, "period")} of ${minutes === 24 * 60 ? "a day" : length}`),
    ),
    controls(
      turn("← Month before", "earlier", addDays(span.from, -1)),
      turn("Month after →", "later", span.to),
    ),
  );
}

/**
 * @param {MarketPeriod[]} periods
 * @param {string[]} months Those with readings.
 * @param {InMarket} place
 * @param {Caller} caller
 */
function whatNext(periods, months, { market, month }, caller) {
  /** @param {PeriodState} state */
  const having = (state) => periods.filter((period) => period.state === state).length;
  const due = periods.filter(isDue).length;
  const here = { market, month };
  const deliver = mayDeliver(caller) && link("Deliver a meter file", "deliver", here);
  if (having("settling")) return note("plain", "Settling.", "This page follows the progress.");
  if (due) {
    const settle = maySubmit(caller) && link("Preview and settle the month", "resettle", here);
    return note("plain", `${count(due, "period")} can be settled.`, settle);
  }
  if (having("waiting") === periods.length && !months.includes(month)) {
    const other = months.findLast((each) => each < month) ?? months[0];
    const nearest =
      other && link(`Go to ${monthName(other)}`, "calendar", { market, month: other });
    return note(
      "plain",
      "This month has no readings.",
      deliver,
      deliver && other && " · ",
      nearest,
    );
  }
  if (having("failed")) {
    return note("warning", `${count(having("failed"), "period")} failed.`, "Each one says why.");
  }
  if (having("waiting")) {
    return note("plain", `${count(having("waiting"), "period")} cannot be settled yet.`, deliver);
  }
  const bill = mayBill(caller) && link("Bill the month", "billing", here);
  return note("plain", "Nothing is left to settle.", bill);
}
