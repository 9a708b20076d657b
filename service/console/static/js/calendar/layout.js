// Where a month's periods lie: a row for each day, by the wall clock, or for each week.

import { addDays, clock, startOf } from "../time.js";

const MINUTE_MS = 60_000;
const DAY_MINUTES = 24 * 60;
const WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const HOURS = ["00:00", "03:00", "06:00", "09:00", "12:00", "15:00", "18:00", "21:00"];

/** @typedef {{ day: string, hours: number, first: number, periods: MarketPeriod[] }} Day */

/** @param {string} day */
const weekday = (day) => (new Date(day).getUTCDay() + 6) % 7;
/** @param {string} day */
const dayNumber = (day) => Number(day.slice(8));
/** @param {Day} day */
const oddHours = ({ hours }) => (hours === 24 ? undefined : hours);

/**
 * @param {MarketPeriod[]} periods All of the month's.
 * @param {string} firstDay
 * @param {number} minutes
 * @returns {{ kind: "days" | "weeks", axis: string[], rows: CalendarRow[] }}
 */
export function layOut(periods, firstDay, minutes) {
  const days = byDay(periods, firstDay);
  if (minutes === DAY_MINUTES) return { kind: "weeks", axis: WEEKDAYS, rows: weekRows(days) };
  return { kind: "days", axis: HOURS, rows: days.map((day) => dayRow(day, minutes)) };
}

/** @type {(periods: MarketPeriod[], firstDay: string) => Day[]} */
function byDay(periods, firstDay) {
  const days = [];
  for (let [day, at] = [firstDay, 0]; at < periods.length; day = addDays(day, 1)) {
    const [first, start, end] = [at, startOf(day).getTime(), startOf(addDays(day, 1)).getTime()];
    while (at < periods.length && Date.parse(periods[at].start) < end) at++;
    const hours = (end - start) / MINUTE_MS / 60;
    if (at > first) days.push({ day, hours, first, periods: periods.slice(first, at) });
  }
  return days;
}

/** @type {(days: Day[]) => CalendarRow[]} */
function weekRows(days) {
  const weeks = Map.groupBy(days, ({ day }) => addDays(day, -weekday(day)));
  return [...weeks.values()].map((week) => ({
    cells: week.map((each) => ({
      at: each.first,
      left: weekday(each.day) / 7,
      width: 1 / 7,
      text: `${dayNumber(each.day)}${oddHours(each) ? ` (${each.hours} h)` : ""}`,
    })),
  }));
}

/**
 * An hour that the clocks skip is a hole, and the two passes of a repeated one share its place.
 * @type {(day: Day, minutes: number) => CalendarRow}
 */
function dayRow(day, minutes) {
  const starts = day.periods.map(({ start }, at) =>
    oddHours(day) ? wallMinutes(start) : at * minutes,
  );
  // Periods longer than an hour keep their times on the wall clock, so they fill the row.
  const ends = starts.map((start, at) =>
    minutes > 60 ? (starts[at + 1] ?? DAY_MINUTES) : Math.min(start + minutes, DAY_MINUTES),
  );
  const back = starts.findIndex((start, at) => start < ends[at - 1]);
  /** @param {number} at */
  function passOf(at) {
    if (back < 0 || ends[at] <= starts[back] || starts[at] >= ends[back - 1]) return undefined;
    return at < back ? "first" : "second";
  }
  return {
    label: `${WEEKDAYS[weekday(day.day)]} ${dayNumber(day.day)}`,
    hours: oddHours(day),
    cells: starts.map((start, at) => ({
      at: day.first + at,
      left: start / DAY_MINUTES,
      width: (ends[at] - start) / DAY_MINUTES,
      pass: passOf(at),
    })),
  };
}

/** @param {string} time */
function wallMinutes(time) {
  const [hours, minutes] = clock(time).slice(0, 5).split(":").map(Number);
  return 60 * hours + minutes;
}
