// A day and a time of day, on the market's clock.

import { h, put } from "../dom.js";
import { dayInput, field, select } from "../parts.js";
import { clock, dayOf, isDay, startOf } from "../time.js";

const MINUTE_MS = 60_000;
const CLOCK_CHANGES_MINUTES = [-120, -60, -30, 0, 30, 60, 120];

/**
 * `value()` is an instant in ISO 8601, or undefined while the fields name none.
 * @param {object} moment
 * @param {string} moment.id
 * @param {string} moment.label
 * @param {string} [moment.given] A day or an instant.
 * @param {boolean} [moment.required]
 * @param {boolean} [moment.daily] The market has one period a day, so there is no time to ask for.
 */
export function momentField({ id, label, given, required, daily }) {
  const day = dayInput({ id, required, onchange: update });
  const time = h("input", { id: `${id}-time`, type: "time", onchange: update });
  const repeated = h("div");
  /** @type {string[]} */
  let instants = [];

  function update() {
    // A time with no day would pass for no end at all.
    day.required = required || !["", "00:00"].includes(time.value);
    instants = day.value && day.validity.valid ? instantsOf(day.value, time.value) : [];
    const isSkipped = day.value && day.validity.valid && !instants.length;
    time.setCustomValidity(isSkipped ? "The clocks skip this time. Choose another." : "");
    const choices = instants.map((instant) => [instant, clock(instant)]);
    put(repeated, instants.length > 1 && field(`${label}, which of the two`, select({}, choices)));
  }

  /** @param {string} to */
  function set(to) {
    const instant = isDay(to) ? startOf(to) : new Date(to);
    if (isNaN(+instant)) return;
    [day.value, time.value] = [dayOf(instant), clock(instant).slice(0, 5)];
    update();
    const choice = repeated.querySelector("select");
    if (choice && instants.includes(instant.toISOString())) choice.value = instant.toISOString();
  }

  if (given) set(given);
  time.ariaLabel = `${label}, at`;
  const atTime = Object.assign(field("at", time), { hidden: Boolean(daily) });
  return {
    element: h("div", { class: "moment" }, field(label, day), atTime, repeated),
    value: () => repeated.querySelector("select")?.value ?? instants[0],
    set,
  };
}

/**
 * None if the clocks skip it, and two if they repeat it.
 * @param {string} day
 * @param {string} time Such as "02:30", or empty for the day's start.
 */
function instantsOf(day, time) {
  if (!time || time === "00:00") return [startOf(day).toISOString()];
  const [hours, minutes] = time.split(":").map(Number);
  return CLOCK_CHANGES_MINUTES.map(
    (change) => new Date(+startOf(day) + (60 * hours + minutes + change) * MINUTE_MS),
  )
    .filter((instant) => dayOf(instant) === day && clock(instant).startsWith(time))
    .map((instant) => instant.toISOString());
}
