// A factor set's own periods, billed twice: by its factors, and by each period's marginal losses.

import { h } from "../dom.js";
import { money, number, signedMoney } from "../format.js";
import { card, hint, section } from "../parts.js";
import { moneyColumn, numberColumn, table, textColumn } from "../table.js";

/** @param {Api["Backtest"]} test */
export function backtest({ currency, loss, surplus, marginal_surplus, relative_error, units }) {
  /** @type {(title: string, amount: Api["BacktestLoss"]) => HTMLElement} */
  const energy = (title, { mwh, charge }) =>
    card(title, `${number(mwh, 3)} MWh`, currency && `${money(charge)} ${currency}`);
  /** @type {Column<Api["BacktestUnit"]>[]} */
  const columns = [
    textColumn("Unit", (row) => row.id),
    numberColumn("By the factors, MWh", (row) => row.by_factors.mwh, 3),
    numberColumn("By marginal losses, MWh", (row) => row.marginal.mwh, 3),
    numberColumn("Error, MWh", (row) => row.error.mwh, 3),
    currency && moneyColumn(`Error, ${currency}`, (row) => row.error.charge, signedMoney),
    numberColumn("RMS error, MW", (row) => row.rms_error_mw, 4),
  ];
  return section(
    "Backtest",
    hint(
      "The set's own periods, billed by its factors and by each period's marginal losses, both with ",
      "no offsets. A surplus is what is collected beyond the loss. The factors were fitted to these ",
      "periods, so expect a later year to be further off.",
    ),
    h(
      "dl",
      { class: "cards" },
      card(
        "Error of one period's bill",
        `${number(100 * relative_error, 1)}%`,
        "root mean square (RMS)",
      ),
      energy("Loss", loss),
      energy("Surplus by the factors", surplus),
      energy("Surplus by marginal losses", marginal_surplus),
    ),
    hint(
      "These are sums over the periods. A factor by unit is that unit's own mean, so its errors ",
      "cancel in MWh. They do not cancel within a zone, nor in money when prices vary.",
    ),
    table({
      label: "Backtest",
      columns,
      rows: units,
      sortBy: "RMS error, MW",
      pageRows: 10,
    }),
  );
}
