// One period: its state, the reasons for it, and what can be done about it.

import { h } from "../dom.js";
import { hint, link } from "../parts.js";
import { mayDeliver, maySubmit } from "../roles.js";
import { addDays, dayOf } from "../time.js";
import { STATES, hasWarning, isDue, reasonText, swatch } from "./periods.js";

/**
 * @param {MarketPeriod} period
 * @param {string} market
 * @param {Caller} caller
 */
export function periodDetail(period, market, caller) {
  const { state, reasons } = period;
  const items = reasons.map((reason) => h("li", {}, reasonText(reason, market)));
  const steps = nextSteps(period, market, caller).filter(Boolean);
  return [
    h("p", { class: "state" }, swatch(state), h("strong", {}, STATES[state].name)),
    hint(
      STATES[state].meaning,
      state === "waiting" && Date.parse(period.end) > Date.now() && " It has not ended yet.",
    ),
    items.length > 0 && h("ul", { "aria-label": "Reasons" }, items),
    h(
      "ul",
      { class: "steps", "aria-label": "Next steps" },
      steps.map((step) => h("li", {}, step)),
    ),
  ];
}

/**
 * @param {MarketPeriod} period
 * @param {string} market
 * @param {Caller} caller
 */
function nextSteps(period, market, caller) {
  const { state, settlement } = period;
  const day = dayOf(period.start);
  const month = day.slice(0, 7);
  const isBilled = state === "settled" || state === "stale";
  const include = (state === "failed" || state === "void") && state;
  const wantsInput = state === "waiting" || state === "failed" || hasWarning(period);
  const thatDay = { market, month, from: day, to: addDays(day, 1), include: include || undefined };
  return [
    settlement &&
      link(isBilled ? "Open its statement" : "Open its settlement", "statement", { settlement }),
    isBilled && link("See it on the map", "grid", { settlement }),
    wantsInput && mayDeliver(caller) && link("Deliver readings", "deliver", { market, month }),
    wantsInput && link("Check the register", "register", { market, month }),
    (isDue(period) || include) && maySubmit(caller) && link("Settle this day", "resettle", thatDay),
  ];
}
