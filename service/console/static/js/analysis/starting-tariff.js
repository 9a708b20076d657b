// The tariff that a study's proposals start from.

import { get, path } from "../api.js";
import { lastBilled } from "../billed.js";
import { moment } from "../time.js";

/**
 * The register's, or else that of the month's last bill, with words for where it is from.
 * @param {import("../pages/market-frame.js").InMarket} place
 * @returns {Promise<{ tariff?: Fields, whence: string }>}
 */
export async function tariffInForce({ market, register, span }) {
  const billed = await lastBilled(market, span);
  const at = billed?.period.start ?? new Date().toISOString();
  /** @type {Fields} */
  let tariff;
  if (register?.minutes) {
    /** @type {Api["Terms"]} */
    const terms = await get(path("markets", market, "terms"), { at });
    tariff = /** @type {Fields} */ (terms.tariff);
  }
  if (!tariff && billed) {
    /** @type {Api["Settlement"]} */
    const { statement } = await get(path("settlements", billed.id));
    tariff = withoutCopiedFactors(statement.audit.tariff);
  }
  const whence = tariff
    ? `A new tariff starts as the one in force on ${moment(at)}. Change what you want to try.`
    : "This market has no tariff in force, so a new one starts empty.";
  return { tariff, whence };
}

/**
 * A bill holds a copy of its set's factors for one season. A study may reach other seasons.
 * @param {Fields} tariff
 */
function withoutCopiedFactors(tariff) {
  const { factor_set, season, offsets } = tariff["loss"].options ?? {};
  if (season == null) return tariff;
  return { ...tariff, loss: { ...tariff["loss"], options: { factor_set, offsets } } };
}

/** @type {(tariff: Fields | undefined, id: string) => Fields} */
export const withFactorSet = (tariff, id) => ({
  ...tariff,
  loss: { ...tariff?.["loss"], method: "loss_factors", options: { factor_set: id } },
});
