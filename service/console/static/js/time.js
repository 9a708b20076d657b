// Days, months and the clock, in the page's time zone. A day is "2026-03-02".

const HOUR_MS = 3_600_000;
const DAY_MS = 24 * HOUR_MS;

/** The time zone of the page that is shown. */
export let timeZone = readersTimeZone();

/** @param {string} zone */
export function useTimeZone(zone) {
  timeZone = zone;
}

/**
 * The one that the reader chose, or else the market's, or else the browser's.
 * @param {string} [markets]
 */
export function readersTimeZone(markets) {
  return chosenTimeZone() ?? markets ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
}

/** Null also if the browser no longer knows it, or else no page could be drawn. */
function chosenTimeZone() {
  const zone = localStorage.getItem("timeZone");
  try {
    new Intl.DateTimeFormat("en", { timeZone: zone });
    return zone;
  } catch {
    return null;
  }
}

/** @param {string} zone */
export function chooseTimeZone(zone) {
  localStorage.setItem("timeZone", zone);
  location.reload();
}

/**
 * @param {string} locale
 * @param {Intl.DateTimeFormatOptions} options
 * @returns {(time: Time) => string}
 */
function written(locale, options) {
  /** @type {Record<string, Intl.DateTimeFormat>} */
  const formats = {};
  return (time) => {
    formats[timeZone] ??= new Intl.DateTimeFormat(locale, { timeZone, ...options });
    return formats[timeZone].format(new Date(time));
  };
}

/** @type {Intl.DateTimeFormatOptions} */
const HOURS = { hour: "2-digit", minute: "2-digit" };
const wallTime = written("sv-SE", { dateStyle: "short", timeStyle: "medium" }); // ISO 8601's order
const plainClock = written("en-GB", HOURS);
const zonedClock = written("en-GB", { ...HOURS, timeZoneName: "short" });
/** @param {number} ms */
const offsetMs = (ms) => Date.parse(`${wallTime(ms).replace(" ", "T")}Z`) - ms;

export const date = written("en-GB", { dateStyle: "medium" });
export const dayAndMonth = written("en-GB", { day: "numeric", month: "short" });
/** @param {Time} time */
export const dayOf = (time) => wallTime(time).slice(0, 10);

/** @param {Time} time */
export const monthOf = (time) => wallTime(time).slice(0, 7);

/**
 * With the zone's name near a change of the clocks, when one hour can come twice.
 * @param {Time} time
 */
export function clock(time) {
  const at = new Date(time).getTime();
  return offsetMs(at - 2 * HOUR_MS) === offsetMs(at + 2 * HOUR_MS)
    ? plainClock(at)
    : zonedClock(at);
}

/** @param {Time} time */
export const moment = (time) => `${date(time)}, ${clock(time)}`;

const MONTH = new Intl.DateTimeFormat("en-GB", { month: "long", year: "numeric", timeZone: "UTC" });
/** @param {string} month Such as "2026-03". */
export const monthName = (month) => MONTH.format(new Date(`${month}-01`));

/** So that a year that is still being typed is not taken for one in antiquity. */
export const FIRST_DAY = "1900-01-01";
export const LAST_DAY = "9998-12-31";

/** @param {string} text */
export const isDay = (text) =>
  /^\d{4}-\d\d-\d\d$/.test(text) &&
  FIRST_DAY <= text &&
  text <= LAST_DAY &&
  new Date(text).getUTCDate() === Number(text.slice(8));

/** @type {(day: string, days: number) => string} */
export const addDays = (day, days) =>
  new Date(Date.parse(day) + days * DAY_MS).toISOString().slice(0, 10);

/**
 * The day's first instant, also where the clocks change at midnight.
 * @param {string} day
 */
export function startOf(day) {
  const utc = Date.parse(day);
  const candidates = [utc - DAY_MS, utc + DAY_MS].map((near) => utc - offsetMs(near));
  return new Date(Math.min(...candidates.filter((time) => dayOf(time) >= day)));
}

/** @param {{ from: string, to: string }} days `to` is the day after the last. */
export function daysText({ from, to }) {
  const [first, last] = [from, addDays(to, -1)].map((day) => date(startOf(day)));
  return first === last ? first : `${first} to ${last}`;
}

/** @param {Api["Period"]} period */
export const endOf = (period) => new Date(Date.parse(period.start) + 60_000 * period.minutes);

/**
 * With the date of its start, unless that is `knownDay`.
 * @param {Time} start
 * @param {Time} end
 * @param {string} [knownDay]
 */
export function span(start, end, knownDay) {
  const from = (dayOf(start) === knownDay ? "" : `${date(start)}, `) + clock(start);
  const lastDay = dayOf(new Date(end).getTime() - 1);
  if (lastDay !== dayOf(start)) return `${from} to ${date(end)}, ${clock(end)}`;
  return `${from}–${dayOf(end) === dayOf(start) ? clock(end) : "24:00"}`;
}

/** @param {Api["Period"]} period */
export const periodText = (period) => span(period.start, endOf(period));

/**
 * For /v1/charges: this day.
 * @param {string} day
 */
export const daySpan = (day) => ({ from: day, to: addDays(day, 1), timezone: timeZone });

/**
 * The same for the month that holds it.
 * @param {string} day
 */
export function monthSpan(day) {
  const from = `${day.slice(0, 7)}-01`;
  return { from, to: `${addDays(from, 31).slice(0, 7)}-01`, timezone: timeZone };
}
