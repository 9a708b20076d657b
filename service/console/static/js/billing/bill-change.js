// Why a participant's day or month cost more or less than the one before it.

import { getAll, path } from "../api.js";
import { largest } from "../charts.js";
import { h } from "../dom.js";
import {
  CHARGES,
  CHARGE_NAMES,
  count,
  money,
  number,
  signedMoney,
  signedNumber,
  sum,
} from "../format.js";
import { hint, later, link, note } from "../parts.js";
import { table, textColumn } from "../table.js";
import { clock, span } from "../time.js";
import { changeByCharge } from "./bill-parts.js";

/** @typedef {Api["Charged"]} Charged */

/**
 * @param {[before: Charged, after: Charged]} pair Sums of one participant, in one currency.
 * @param {(row: Charged) => string} name
 * @param {string} market
 */
export function billChange([before, after], name, market) {
  /** @param {ChargeOrTotal} charge */
  const change = (charge) => sum([after[charge]], [before[charge]]);
  const [[most]] = largest(CHARGE_NAMES, change, 1);

  return [
    h(
      "p",
      { class: "lead" },
      `${name(after)} against ${name(before)}: ${signedMoney(change("total"))} ${after.currency}. `,
      Number(change(most)) !== 0 && `${CHARGES[most]} moved most, by ${signedMoney(change(most))}.`,
    ),
    before.periods !== after.periods &&
      note(
        "plain",
        "They are not of one length.",
        `${name(before)} has ${count(before.periods, "settled period")}, and ${name(after)} has `,
        `${number(after.periods, 0)}.`,
      ),
    h(
      "div",
      { class: "columns" },
      h(
        "div",
        {},
        h("h3", {}, "By charge"),
        changeByCharge(
          [name(before), (charge) => before[charge]],
          [name(after), (charge) => after[charge]],
        ),
      ),
      h("div", {}, h("h3", {}, "Quantities and prices"), drivers(before, after, name)),
    ),
    hint(
      "Loss, usage and TRM are shares of the whole grid's, so outages and others' power move them ",
      "even where the power drawn and generated is the same.",
    ),
    after.day && later(() => periodThatMovedMost(before, after, market)),
  ];
}

/** @type {(before: Charged, after: Charged, name: (row: Charged) => string) => Content} */
function drivers(before, after, name) {
  /** @typedef {[label: string, figure: (row: Charged) => number]} Driver */
  /** @type {Driver[]} */
  const all = [
    ["Drawn, MWh", (row) => row.load_mwh],
    ["Generated, MWh", (row) => row.generation_mwh],
  ];
  for (const charge of /** @type {const} */ (["loss", "usage", "trm"])) {
    if (!Number(before[charge]) && !Number(after[charge])) continue;
    /** @param {Charged} row */
    const mwh = (row) => row[`${charge}_mwh`];
    all.push(
      [`${CHARGES[charge]}, MWh`, mwh],
      [
        `${CHARGES[charge]}, paid per MWh`,
        (row) => (mwh(row) ? Number(row[charge]) / mwh(row) : null),
      ],
    );
  }
  /** @param {Driver} driver */
  function percent([, figure]) {
    const [was, now] = [figure(before), figure(after)];
    return was > 0 && now != null ? (100 * (now - was)) / was : null;
  }
  /** @type {(label: string, value: (driver: Driver) => number, write: (value: number) => string) => Column<Driver>} */
  const column = (label, value, write) => ({
    label,
    value,
    cell: (driver) => (value(driver) == null ? null : write(value(driver))),
    numeric: true,
  });
  return table({
    label: "Quantities and prices",
    columns: [
      textColumn("Figure", ([label]) => label),
      column("Change", percent, (value) => `${signedNumber(value, 1)}%`),
      ...[before, after].map((row) => column(name(row), ([, figure]) => figure(row), number)),
    ],
    rows: all.filter(([, figure]) => figure(before) || figure(after)),
  });
}

/**
 * Each period is set against the one at the same time of the earlier day.
 * @type {(before: Charged, after: Charged, market: string) => Promise<Content>}
 */
async function periodThatMovedMost(before, after, market) {
  const { participant, currency } = after;
  /** @param {Charged} day */
  async function periodsOf({ start: from, end: to }) {
    /** @type {Api["ChargesPage"]} */
    const { items } = await getAll(path("charges"), {
      market,
      participant,
      from,
      to,
      group_by: "period",
    });
    return items.filter((row) => row.currency === currency);
  }
  const [earlier, periods] = await Promise.all([before, after].map(periodsOf));
  const byClock = new Map(earlier.map((row) => [clock(row.start), row]));
  const pairs = periods.map((now) => ({ now, was: byClock.get(clock(now.start)) }));
  const moved = pairs.filter(({ now, was }) => was && now.total !== was.total);
  if (!moved.length) return null;
  const [[{ now, was }]] = largest(moved, (pair) => sum([pair.now.total], [pair.was.total]), 1);
  const query = { settlement: now.settlement, participant, since: was.settlement };
  return [
    h(
      "p",
      {},
      "The period that moved most is ",
      link(span(now.start, now.end), "participant", query),
      `, from ${money(was.total)} to ${money(now.total)} ${currency}.`,
    ),
    hint(
      "Open it to see the readings and prices that differ, and the branches that the change lies on.",
    ),
  ];
}
