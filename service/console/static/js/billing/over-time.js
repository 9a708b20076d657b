// One participant's charges by period, day or month: as bars, and as a table.

import { chargeBars } from "../charts.js";
import { folded, go, hint, link } from "../parts.js";
import { chargeColumns, table, textColumn } from "../table.js";
import { clock, dayAndMonth, monthName } from "../time.js";
import { doubtColumns } from "./doubt.js";

/** @typedef {Api["Charged"]} Charged */

/** @param {Charged} row */
export const timeName = ({ settlement, day, month, start }) =>
  settlement ? clock(start) : day ? dayAndMonth(start) : monthName(month);

/**
 * @param {object} chart
 * @param {Charged[]} chart.rows At least one, and all in one currency.
 * @param {Charged} [chart.chosen]
 * @param {PageName} chart.page Where a row leads.
 * @param {(row: Charged) => Query} chart.target
 * @param {Content} chart.about
 */
export function chargesOverTime({ rows, chosen, page, target, about }) {
  const [{ settlement, day, currency }] = rows;
  /** @type {(row: Charged, charge: ChargeOrTotal) => Money} */
  const amount = (row, charge) => row[charge];
  /** @type {Column<Charged>[]} */
  const columns = [
    textColumn(
      settlement ? "Period" : day ? "Day" : "Month",
      (row) => row.start,
      (row) => link(timeName(row), page, target(row)),
    ),
    ...chargeColumns(amount),
    ...doubtColumns(rows, (row) => row),
  ];
  return [
    chargeBars({
      about: "Charges over time",
      rows,
      name: timeName,
      amount,
      unit: currency,
      upright: true,
      isChosen: (row) => row === chosen,
      onPick: (row) => go(page, target(row)),
    }),
    hint(about),
    folded(
      "As a table",
      table({ label: "Charges over time", columns, rows, pageRows: rows.length }),
    ),
  ];
}
