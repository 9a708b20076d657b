// What each zone's users paid for each zone's grid, and what that leaves each zone owing.

import { largest, valueBars } from "../charts.js";
import { h } from "../dom.js";
import { money, signedMoney, sum } from "../format.js";
import { controls, hint, note, section } from "../parts.js";
import { byName, moneyColumn, table, textColumn } from "../table.js";

const MOST_IN_MATRIX = 30;
const NO_GRID = "No zone's grid";

/** @param {Pick<ZoneFlow, "users" | "grid">} pair */
const crosses = ({ users, grid }) => grid != null && grid !== users;

/** @typedef {{ zone: string, pays: Money, receives: Money, net: Money }} Net */

/**
 * @param {ZoneFlow[]} flows In one currency, and at least one.
 * @param {object} shown
 * @param {string} shown.currency
 * @param {Content} shown.matrixCsv
 * @param {Content} [shown.netsCsv]
 */
export function zoneMoney(flows, { currency, matrixCsv, netsCsv }) {
  const named = new Set(flows.flatMap(({ users, grid }) => [users, grid ?? users]));
  const zones = [...named].sort(byName);
  const zero = sum([flows[0].amount], [flows[0].amount]); // with the currency's decimals
  /** @param {ZoneFlow[]} some */
  const total = (some = []) => sum([zero, ...some.map(({ amount }) => amount)]);
  return [
    zones.length > 1
      ? netsSection(netsOf(flows, zones, total), currency, netsCsv)
      : note("plain", "There is only one zone,", "so no zone owes another."),
    section(
      `Who paid for whose grid, in ${currency}`,
      zones.length > MOST_IN_MATRIX ? pairs(flows, currency) : matrix(flows, zones, total),
      flows.some(({ grid }) => grid == null) &&
        hint(
          "Some money lies on no zone's grid, and is in no net: unaccounted loss, a postage-stamp ",
          "residual, and any charge whose method has no split by branch.",
        ),
      controls(matrixCsv),
    ),
  ];
}

/**
 * @param {ZoneFlow[]} flows
 * @param {string[]} zones
 * @param {(some: ZoneFlow[]) => Money} total
 * @returns {Net[]}
 */
function netsOf(flows, zones, total) {
  const crossing = flows.filter(crosses);
  const paid = Map.groupBy(crossing, ({ users }) => users);
  const received = Map.groupBy(crossing, ({ grid }) => grid);
  return zones.map((zone) => {
    const [pays, receives] = [total(paid.get(zone)), total(received.get(zone))];
    return { zone, pays, receives, net: sum([pays], [receives]) };
  });
}

/**
 * @param {Net[]} nets
 * @param {string} currency
 * @param {Content} csv
 */
function netsSection(nets, currency, csv) {
  const [top, ofAll] = largest(nets, (row) => row.net);
  /** @type {Column<Net>[]} */
  const columns = [
    textColumn("Zone", (row) => row.zone),
    moneyColumn("Net", (row) => row.net, signedMoney),
    moneyColumn("Pays others", (row) => row.pays),
    moneyColumn("Receives", (row) => row.receives),
  ];
  const chart = valueBars({
    about: "Each zone's net",
    rows: top.sort((a, b) => Number(b.net) - Number(a.net)),
    name: (row) => row.zone,
    value: (row) => Number(row.net),
    write: (row) => signedMoney(row.net),
    unit: currency,
    diverging: true,
  });
  return section(
    `What each zone owes, in ${currency}`,
    hint(
      "A zone's net is what its users paid for other zones' grids, less what others paid for its ",
      "own. A zone with a positive net owes it, and the nets add up to zero. ",
      ofAll,
    ),
    h(
      "div",
      { class: "columns" },
      chart,
      table({ label: "Nets", columns, rows: nets, sortBy: "Net" }),
    ),
    csv && controls(csv),
  );
}

/**
 * @param {ZoneFlow[]} flows
 * @param {string[]} zones
 * @param {(some: ZoneFlow[]) => Money} total
 */
function matrix(flows, zones, total) {
  const byUsers = Map.groupBy(flows, ({ users }) => users);
  const byGrid = Map.groupBy(flows, ({ grid }) => grid);
  const grids = byGrid.has(null) ? [...zones, null] : zones;
  const most = Math.max(...flows.filter(crosses).map(({ amount }) => Math.abs(Number(amount))));

  /** @type {(users: string, grid: string) => HTMLElement} */
  function cell(users, grid) {
    const amount = byUsers.get(users)?.find((flow) => flow.grid === grid)?.amount;
    if (!crosses({ users, grid })) return h("td", { class: "own" }, money(amount));
    return h("td", { style: shade(Number(amount) / most) }, money(amount));
  }
  /** @type {(scope: string, text: string) => HTMLElement} */
  const head = (scope, text) => h("th", { scope }, text);
  /** @param {ZoneFlow[]} some */
  const summed = (some) => h("td", { class: "total" }, money(total(some)));
  const heads = [
    "Users in",
    ...grids.map((grid) => (grid == null ? NO_GRID : `Grid of ${grid}`)),
    "Total",
  ];
  const rows = zones.map((users) =>
    h(
      "tr",
      {},
      head("row", users),
      grids.map((grid) => cell(users, grid)),
      summed(byUsers.get(users)),
    ),
  );
  const totals = [
    head("row", "Total"),
    grids.map((grid) => summed(byGrid.get(grid))),
    summed(flows),
  ];
  return [
    hint(
      "Each row is what one zone's users were billed. The deeper the blue, the more they paid for ",
      "another zone's grid. Orange is a credit, and grey stays out of the nets.",
    ),
    h(
      "div",
      { class: "scroller", tabindex: 0, role: "group", "aria-label": "The matrix, which scrolls" },
      h(
        "table",
        { class: "matrix", "aria-label": "Zone matrix" },
        h(
          "thead",
          {},
          h(
            "tr",
            {},
            heads.map((text) => head("col", text)),
          ),
        ),
        h("tbody", {}, rows),
        h("tfoot", {}, h("tr", {}, totals)),
      ),
    ),
  ];
}

/**
 * Never so deep that the figure on it is hard to read.
 * @param {number} share Of the largest amount, from −1 to 1.
 */
function shade(share) {
  const colour = share > 0 ? "0 114 178" : "213 94 0";
  return share ? { backgroundColor: `rgb(${colour} / ${0.06 + 0.49 * Math.abs(share)})` } : {};
}

/**
 * @param {ZoneFlow[]} flows
 * @param {string} currency
 */
function pairs(flows, currency) {
  /** @type {Column<ZoneFlow>[]} */
  const columns = [
    textColumn("Users' zone", (row) => row.users),
    textColumn("Grid of", (row) => row.grid ?? NO_GRID),
    moneyColumn(currency, (row) => row.amount),
  ];
  return [
    hint(`With more than ${MOST_IN_MATRIX} zones, each pair has a row.`),
    table({ label: "Pairs of zones", columns, rows: flows, sortBy: currency }),
  ];
}
