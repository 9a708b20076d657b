// One participant's bill, taken apart.

import { getAll, path } from "../api.js";
import { h } from "../dom.js";
import { CHARGES, CHARGE_NAMES, megawatts, signedMoney, sum } from "../format.js";
import { moneyColumn, table, textColumn } from "../table.js";

const ADJUSTMENTS = {
  shunts: "Loss in shunts",
  not_split_by_branch: "Not split by branch",
  revenue_residual: "Revenue residual",
  exemption: "Exemptions",
  unaccounted: "Unaccounted power",
  loss_factor: "Loss factors",
  loss_offset: "Loss offsets",
};

/**
 * @param {{ id: string }} settlement
 * @param {string} participant
 * @returns {Promise<Api["ParticipantBill"]>}
 */
export function billOf(settlement, participant) {
  return getAll(path("settlements", settlement.id, "participants", participant), {}, "branches");
}

/**
 * Its branches, and then what lies on none. Only a branch has an `id`.
 * @param {Api["ParticipantBill"]} bill
 * @returns {BillPart[]}
 */
export function partsOf({ branches, adjustments, loss }) {
  return [
    ...branches.map((row) => ({ ...row, name: row.id, key: `branch ${row.id}` })),
    ...adjustments.map((row) => ({
      ...row,
      name: ADJUSTMENTS[row.reason],
      key: row.reason,
      loss_mw: row.reason === "unaccounted" ? loss.unaccounted_mw : null,
    })),
  ];
}

/**
 * @param {Record<Charge, { charge: Money }> & { total: Money }} row
 * @param {ChargeOrTotal} charge
 */
export const amountOf = (row, charge) => (charge === "total" ? row.total : row[charge].charge);

/**
 * Under a charge's card: its quantity, and its method.
 * @param {Api["Charges"]} charges
 * @param {Api["Tariff"]} tariff
 * @returns {(name: Charge) => Content}
 */
export function aboutCharge(charges, tariff) {
  return (name) => {
    /** @type {Partial<Api["LossCharge"]>} */
    const { mw, unaccounted_mw: unaccounted } = charges[name];
    return [
      mw != null && `${megawatts(mw)} MW `,
      "by ",
      h("code", {}, tariff[name].method),
      unaccounted != null && `, with ${megawatts(unaccounted)} MW unaccounted`,
    ];
  };
}

/** @typedef {[label: string, amount: (charge: ChargeOrTotal) => Money]} Side */

/** @type {(before: Side, after: Side) => HTMLElement} */
export function changeByCharge(before, after) {
  const [[, was], [, now]] = [before, after];
  /** @type {Column<ChargeOrTotal>[]} */
  const columns = [
    textColumn("Charge", (charge) => CHARGES[charge] ?? "Total"),
    moneyColumn("Change", (charge) => sum([now(charge)], [was(charge)]), signedMoney),
    moneyColumn(...before),
    moneyColumn(...after),
  ];
  /** @type {ChargeOrTotal[]} */
  const rows = CHARGE_NAMES;
  return table({ label: "Change by charge", columns, rows, footer: "total" });
}
