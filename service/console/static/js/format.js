// Figures and times as text. Money is a decimal string, and stays exact.

export const CHARGES = { loss: "Loss", usage: "Usage", trm: "TRM", cost: "Cost" };
export const TIME_ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone;
export const NONE = "–";

export function money(amount) {
  if (amount == null) return NONE;
  const [whole, ...fraction] = amount.split(".");
  return [whole.replace(/\B(?=(\d{3})+$)/g, ",").replace("-", "−"), ...fraction].join(".");
}

export const signedMoney = (amount) => (Number(amount) > 0 ? "+" : "") + money(amount);

/** Of amounts in one currency. Null counts as nothing. */
export function sum(added, subtracted = []) {
  const total = (amounts) => amounts.reduce((t, a) => t + BigInt(a?.replace(".", "") ?? 0), 0n);
  const decimals = [...added, ...subtracted].find(Boolean)?.split(".")[1]?.length ?? 0;
  const minor = total(added) - total(subtracted);
  const digits = String(minor < 0 ? -minor : minor).padStart(decimals + 1, "0");
  const text = decimals ? `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}` : digits;
  return minor < 0 ? `-${text}` : text;
}

export function number(value, decimals = 2) {
  return value == null ? NONE : money(value.toFixed(decimals).replace(/^-(?=[0.]+$)/, ""));
}

export const megawatts = (mw) => number(mw, Math.abs(mw) < 1 ? 3 : Math.abs(mw) < 100 ? 1 : 0);

export const count = (n, one, many = `${one}s`) => `${number(n, 0)} ${n === 1 ? one : many}`;

export const shortened = (text, most) =>
  text.length > most ? `${text.slice(0, most - 1)}…` : text;

const written = (options) => (time) => new Date(time).toLocaleString("en-GB", options);
export const clock = written({ timeStyle: "short" });
export const date = written({ dateStyle: "medium" });

/** The local day, as 2026-03-02. */
export function dayOf(time) {
  const at = new Date(time);
  return new Date(at - 60_000 * at.getTimezoneOffset()).toISOString().slice(0, 10);
}

/** The local midnight that is so many days after that of `day`. */
export function midnight(day, later = 0) {
  const [year, month, dayOfMonth] = day.split("-").map(Number);
  return new Date(year, month - 1, dayOfMonth + later);
}

export const endOf = (period) => new Date(Date.parse(period.start) + 60_000 * period.minutes);

export function span(start, end) {
  const sameDay = dayOf(new Date(end) - 1) === dayOf(start);
  if (!sameDay) return `${clock(start)} to ${date(end)}, ${clock(end)}`;
  return `${clock(start)}–${dayOf(end) === dayOf(start) ? clock(end) : "24:00"}`;
}

export const periodText = (period) => `${date(period.start)}, ${span(period.start, endOf(period))}`;

/** For /v1/charges and /v1/gaps: the month that holds this day. */
export function monthOf(day) {
  const from = `${day.slice(0, 7)}-01`;
  return { from, to: `${dayOf(midnight(from, 31)).slice(0, 7)}-01`, timezone: TIME_ZONE };
}
