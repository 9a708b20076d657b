// The choice of one billed period: a day, and then one of its periods.

import { billedOn } from "../billed.js";
import { h } from "../dom.js";
import { controls, dayInput, field, select, show, submitted } from "../parts.js";
import { dayOf, endOf, isDay, span } from "../time.js";

/**
 * @param {Pick<Api["Settlement"], "id" | "market" | "period">} first The one that it starts on.
 * @param {(settlement: string) => void} open
 */
export function periodPicker({ id, market, period }, open) {
  const place = h("div", { class: "controls inner" });
  const day = dayInput({
    id: "period-day",
    value: dayOf(period.start),
    onchange: () => isDay(day.value) && show(place, periods),
  });

  async function periods() {
    const asked = day.value;
    const choices = (await billedOn(market, asked)).map((each) => [
      each.id,
      span(each.period.start, endOf(each.period), asked),
    ]);
    if (!choices.length) return h("span", { role: "status" }, "Nothing is billed on this day.");
    return [
      field("Period", select({ id: "period", name: "period" }, choices, id)),
      h("button", { id: "open-period" }, "Open the period"),
    ];
  }

  show(place, periods);
  const onsubmit = submitted((data) => data.has("period") && open(String(data.get("period"))));
  return h("form", { onsubmit }, controls(field("Day", day), place));
}
