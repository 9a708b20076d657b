// A market's periods: their states in words, and the reasons for them.

import { getAll, path } from "../api.js";
import { h } from "../dom.js";
import { link } from "../parts.js";
import { startOf } from "../time.js";

/** @type {Record<PeriodState, { name: string, mark: string, meaning: string }>} */
export const STATES = {
  settled: { name: "Settled", mark: "✓", meaning: "It has a bill, which stands." },
  stale: {
    name: "Stale",
    mark: "↻",
    meaning: "Its input has changed. Its old bill stands until it is settled again.",
  },
  ready: { name: "Ready", mark: "●", meaning: "It is complete, and has no bill yet." },
  settling: { name: "Settling", mark: "…", meaning: "It is being settled now." },
  waiting: { name: "Waiting", mark: "○", meaning: "It lacks something, and has no bill yet." },
  failed: { name: "Failed", mark: "✕", meaning: "Its input gave no statement, so it has no bill." },
  void: { name: "Void", mark: "∅", meaning: "An operator withdrew it, so it has no bill." },
};
export const STATE_NAMES = /** @type {PeriodState[]} */ (Object.keys(STATES));

const SCREENING = new Set([
  ...["wrong_sign", "unusual_size", "stuck_meter"],
  ...["negative_loss", "unusual_loss", "unread_units"],
]);

/**
 * Times must follow the market's clock, as they do under `inMarket`.
 * @param {string} market
 * @param {{ from: string, to: string }} days
 * @returns {Promise<MarketPeriod[]>}
 */
export async function periodsIn(market, { from, to }) {
  /** @type {Api["CalendarPeriodPage"]} */
  const { items } = await getAll(path("markets", market, "periods"), { from, to });
  const last = startOf(to).toISOString();
  return items.map((period, at) => ({ ...period, end: items[at + 1]?.start ?? last }));
}

/** @param {Api["Warning"]} reason */
const isScreening = ({ code }) => SCREENING.has(code);
/** @param {MarketPeriod} period */
export const hasWarning = ({ reasons }) => reasons.some(isScreening);
/** @type {(period: MarketPeriod, code: string) => boolean} */
export const hasReason = ({ reasons }, code) => reasons.some((reason) => reason.code === code);
/**
 * Whether settling takes it up without being told to.
 * @param {MarketPeriod} period
 */
export const isDue = (period) =>
  period.state === "ready" || period.state === "stale" || hasReason(period, "estimates_at_hand");

/** @param {MarketPeriod} period */
const isUnread = ({ state, reasons }) =>
  state === "waiting" &&
  reasons.some(({ code, elements }) => code === "missing_readings" && !elements.length);

/** @param {MarketPeriod} period */
export const looksOf = (period) =>
  [period.state, hasWarning(period) && "warned", isUnread(period) && "unread"]
    .filter(Boolean)
    .join(" ");
/** @param {MarketPeriod} period */
export const markOf = (period) => (hasWarning(period) ? "!" : STATES[period.state].mark);
/** @param {MarketPeriod} period */
export const stateText = (period) => period.state + (hasWarning(period) ? ", with a warning" : "");

/** @type {(looks: string, mark: string) => HTMLElement} */
const marked = (looks, mark) =>
  h("span", { class: `swatch ${looks}`, "aria-hidden": "true" }, h("i", {}, mark));
/** @param {PeriodState} state */
export const swatch = (state) => marked(state, STATES[state].mark);
/** @param {MarketPeriod} period */
export const swatchOf = (period) => marked(looksOf(period), markOf(period));
export const warningSwatch = () => marked("warned", "!");

/**
 * Without the id of the entry or delivery, which tells a reader nothing.
 * @param {string} detail
 */
export const plainly = (detail) =>
  detail.replace(/^Entry '\w+'/, "An entry").replace(/^Delivery '\w+'/, "A meter delivery");

/**
 * @param {Api["Warning"]} reason
 * @param {string} market
 */
export function reasonText(reason, market) {
  const [entry] = reason.code === "entry" ? reason.elements : [];
  return [
    isScreening(reason) && h("strong", {}, "Warning. "),
    plainly(reason.detail),
    entry && [" ", link("See the entry", "register", { market, entry })],
  ];
}
