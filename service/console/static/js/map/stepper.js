// Steps through a market's billed periods: one at a time, along a day, or to another day.

import { get, path } from "../api.js";
import { billedOn } from "../billed.js";
import { h } from "../dom.js";
import { dayInput, field } from "../parts.js";
import { clock, date, dayOf, endOf, span, startOf } from "../time.js";

/**
 * @param {string} market
 * @param {(find: () => Promise<string>) => void} open Shows the settlement whose id `find` gives.
 */
export function stepper(market, open) {
  /** @type {Api["SettlementSummary"][]} */
  let periods = [];
  /** @type {Api["Neighbours"]} */
  let beside;
  /** @type {string} */
  let day;

  /** @param {string} wanted */
  const periodsOn = (wanted) => (wanted === day ? periods : billedOn(market, wanted));

  /** @param {Api["Period"]} period */
  function tell(period) {
    const text = span(period.start, endOf(period), dayOf(period.start));
    readout.textContent = slider.ariaValueText = text;
  }

  /** @param {number} at */
  function slideTo(at) {
    slider.value = String(at);
    tell(periods[at].period);
    const { id } = periods[at];
    open(async () => id);
  }

  /** @type {(by: number, side: "previous" | "next") => void} */
  function step(by, side) {
    // By the slider where it can be, since that is already ahead of a period that is loading.
    const at = slider.valueAsNumber + by;
    if (!slider.disabled && periods[at]) slideTo(at);
    else if (beside[side]) open(async () => beside[side]);
  }

  async function sameTimeOnPickedDay() {
    const [now, picked] = [periods[slider.valueAsNumber], picker.value];
    const found = await periodsOn(picked);
    if (!found.length) throw new RangeError(`Nothing is billed on ${date(startOf(picked))}.`);
    const same = found.find(({ period }) => now && clock(period.start) === clock(now.period.start));
    return (same ?? found[0]).id;
  }

  const picker = dayInput({
    id: "day",
    onchange: () => picker.validity.valid && open(sameTimeOnPickedDay),
  });
  const slider = h("input", {
    type: "range",
    id: "period",
    "aria-label": "Period of the day",
    oninput: () => tell(periods[slider.valueAsNumber].period),
    onchange: () => slideTo(slider.valueAsNumber),
  });
  const readout = h("span");
  const [previous, next] = [
    h("button", { "aria-label": "Previous period", onclick: () => step(-1, "previous") }, "‹"),
    h("button", { "aria-label": "Next period", onclick: () => step(1, "next") }, "›"),
  ];
  const along = h("div", { class: "field" }, readout, h("div", {}, previous, slider, next));

  return {
    element: h("div", { class: "map-stepper" }, field("Day", picker), along),
    /**
     * Reads what lies around a settlement, and gives the function that moves the controls there.
     * @param {Api["Settlement"]} settlement
     */
    async prepare({ id, period }) {
      /** @type {[Api["Neighbours"], Api["SettlementSummary"][]]} */
      const found = await Promise.all([
        get(path("settlements", id, "neighbours")),
        periodsOn(dayOf(period.start)),
      ]);
      return () => {
        [beside, periods] = found;
        day = dayOf(period.start);
        if (picker.value !== day) picker.value = day;
        const at = periods.findIndex((each) => each.period.start === period.start);
        Object.assign(slider, { max: periods.length - 1, value: at, disabled: at < 0 });
        previous.ariaDisabled = String(!beside.previous);
        next.ariaDisabled = String(!beside.next);
        tell(period);
      };
    },
  };
}
