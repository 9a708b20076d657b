// The choice of one billed period: a day, and then one of its periods.

import { get, getAll, path } from "../api.js";
import { h } from "../dom.js";
import { controls, dayInput, field, select, show, submitted } from "../parts.js";
import { addDays, dayOf, endOf, isDay, span, startOf } from "../time.js";

const BILLED = { draft: false, status: "succeeded" };

/** @type {(from: string, to: string) => { from: string, to: string }} */
const between = (from, to) => ({
  from: startOf(from).toISOString(),
  to: startOf(to).toISOString(),
});

/**
 * The period that was billed last among those of these days, if there is one.
 * @param {string} market
 * @param {{ from: string, to: string }} days
 */
export async function lastBilled(market, { from, to }) {
  const asked = { market, ...BILLED, ...between(from, to), limit: 1 };
  /** @type {Api["SettlementSummaryPage"]} */
  const { items } = await get(path("settlements"), asked);
  return items[0];
}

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
    /** @type {Api["SettlementSummaryPage"]} */
    const { items } = await getAll(path("settlements"), {
      market,
      ...BILLED,
      ...between(asked, addDays(asked, 1)),
    });
    if (asked !== day.value) throw new DOMException("Another day was chosen.", "AbortError");
    const choices = items
      .filter((each) => !each.superseded_by)
      .sort((a, b) => Date.parse(a.period.start) - Date.parse(b.period.start))
      .map((each) => [each.id, span(each.period.start, endOf(each.period), asked)]);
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
