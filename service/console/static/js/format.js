// Figures as text. Money is a decimal string, and stays exact.

/** @type {Record<string, string>} */
export const CHARGES = { loss: "Loss", usage: "Usage", trm: "TRM", cost: "Cost" };
export const CHARGE_NAMES = /** @type {Charge[]} */ (Object.keys(CHARGES));
/** @type {Record<string, string>} By the field of a reading. */
export const READING_UNITS = { mwh: "MWh", p_mw: "MW", mvarh: "Mvarh", q_mvar: "Mvar", v_pu: "pu" };

export const NONE = "–";

/** @param {Money} amount */
export function money(amount) {
  if (amount == null) return NONE;
  const [whole, ...fraction] = amount.split(".");
  return [whole.replace(/\B(?=(\d{3})+$)/g, ",").replace("-", "−"), ...fraction].join(".");
}

/** @param {Money} amount */
export const signedMoney = (amount) => (Number(amount) > 0 ? "+" : "") + money(amount);

/**
 * Of amounts in one currency. Null counts as nothing.
 * @param {Money[]} added
 * @param {Money[]} [subtracted]
 */
export function sum(added, subtracted = []) {
  // A tariff may change its currency's decimals, so they need not be the same in all.
  const decimals = [...added, ...subtracted].reduce(
    (most, amount) => Math.max(most, amount?.split(".")[1]?.length ?? 0),
    0,
  );
  /** @param {Money} amount */
  function inMinor(amount) {
    const [whole, fraction = ""] = (amount ?? "0").split(".");
    return BigInt(whole + fraction.padEnd(decimals, "0"));
  }
  /** @param {Money[]} amounts */
  const total = (amounts) => amounts.reduce((sum, amount) => sum + inMinor(amount), 0n);
  const minor = total(added) - total(subtracted);
  const digits = String(minor < 0 ? -minor : minor).padStart(decimals + 1, "0");
  const text = decimals ? `${digits.slice(0, -decimals)}.${digits.slice(-decimals)}` : digits;
  return minor < 0 ? `-${text}` : text;
}

/** @param {number} value */
export function number(value, decimals = 2) {
  return value == null ? NONE : money(value.toFixed(decimals).replace(/^-(?=[0.]+$)/, ""));
}

/** @type {typeof number} */
export const signedNumber = (value, decimals = 2) =>
  (Number(value?.toFixed(decimals)) > 0 ? "+" : "") + number(value, decimals);

/** @param {number} mw */
export const megawatts = (mw) => number(mw, Math.abs(mw) < 1 ? 3 : Math.abs(mw) < 100 ? 1 : 0);

/** @type {(n: number, one: string, many?: string) => string} */
export const count = (n, one, many = `${one}s`) => `${number(n, 0)} ${n === 1 ? one : many}`;

/** @type {(text: string, most: number) => string} */
export const shortened = (text, most) =>
  text.length > most ? `${text.slice(0, most - 1)}…` : text;
