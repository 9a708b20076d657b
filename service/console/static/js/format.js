// Figures as text. Money is a decimal string, and stays exact.

export const CHARGES = { loss: "Loss", usage: "Usage", trm: "TRM", cost: "Cost" };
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
