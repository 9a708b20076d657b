// A participant's bill against the period before, or the revision before: in money, and in inputs.

import { get, getAll, path } from "../api.js";
import { billedBetween } from "../billed.js";
import { chargeBars, largest } from "../charts.js";
import { h } from "../dom.js";
import { CHARGE_NAMES, NONE, READING_UNITS, money, number, signedMoney, sum } from "../format.js";
import { choiceIn, controls, empty, folded, hint, later, link } from "../parts.js";
import { nameOf, valueText } from "../register/words.js";
import { chargeColumns, largestFirst, table, textColumn } from "../table.js";
import { keysOf, plainText } from "../tariff/json.js";
import { periodText } from "../time.js";
import { amountOf, billOf, changeByCharge, partsOf } from "./bill-parts.js";

const DAY_MINUTES = 24 * 60;

/**
 * @param {Api["Settlement"]} settlement
 * @param {Api["ParticipantBill"]} bill
 * @param {Query} query
 * @param {Caller} caller
 */
export async function whatChanged(settlement, bill, query, caller) {
  const earlier = await periodBefore(settlement);
  const choices = [
    settlement.revises && [settlement.revises, "The revision before"],
    earlier && [earlier.id, `The period before: ${periodText(earlier.period)}`],
  ].filter(Boolean);
  if (query.since && !choices.some(([id]) => id === query.since)) {
    /** @type {Api["Settlement"]} */
    const { id, period, revision } = await get(path("settlements", query.since));
    choices.push([id, `${periodText(period)}, revision ${revision}`]);
  }
  if (!choices.length) {
    return empty(
      "There is no earlier revision, and no billed period in the day before, to compare it with.",
    );
  }
  const [since] = choices.find(([id]) => id === query.since) ?? choices[0];

  return [
    controls(choiceIn("participant", query)("Compared with", "since", choices, since)),
    later(() => differences(settlement, bill, since, caller)),
  ];
}

/** @param {Api["Settlement"]} settlement */
async function periodBefore({ market, period: { start, minutes } }) {
  const from = new Date(Date.parse(start) - 60_000 * Math.max(DAY_MINUTES, 1.2 * minutes));
  return (await billedBetween(market, from, start)).at(-1);
}

/**
 * @param {Api["Settlement"]} settlement
 * @param {Api["ParticipantBill"]} bill
 * @param {string} since
 * @param {Caller} caller
 */
async function differences(settlement, bill, since, caller) {
  const { currency } = settlement.statement;
  /** @type {Api["Settlement"]} */
  const { statement } = await get(path("settlements", since));
  const other = link("Open that statement.", "statement", { settlement: since });
  if (statement.currency !== currency)
    return empty(`That was billed in ${statement.currency}. `, other);
  if (!statement.participants.some(({ id }) => id === bill.id)) {
    return empty("This participant had no unit in service then. ", other);
  }
  /** @type {[Api["ParticipantBill"], Api["InputChanges"]]} */
  const [before, inputs] = await Promise.all([
    billOf({ id: since }, bill.id),
    getAll(path("settlements", settlement.id, "changes", "inputs"), { since }),
  ]);
  return [
    h("p", { class: "lead" }, inWords(before.total, bill.total, currency)),
    h(
      "div",
      { class: "columns" },
      h("div", {}, h("h3", {}, "Where the change lies"), byBranch(before, bill, currency)),
      h(
        "div",
        {},
        h("h3", {}, "By charge"),
        changeByCharge(
          ["Before", (charge) => amountOf(before, charge)],
          ["Now", (charge) => amountOf(bill, charge)],
        ),
        h("h3", {}, "Inputs that differ"),
        caller.participant &&
          hint(
            "Your key sees the tariff and your own readings. Outages, exemptions and others' readings move your bill too: the operator can show them.",
          ),
        byInput(inputs.items, bill),
      ),
    ),
  ];
}

/** @type {(before: Money, after: Money, currency: string) => string} */
function inWords(before, after, currency) {
  if (before === after) return `Its total is the same: ${money(after)} ${currency}.`;
  const change = signedMoney(sum([after], [before]));
  const [was, now] = [Number(before), Number(after)];
  const times = was > 0 && now > 0 ? `, ${number(now / was)} times as much` : "";
  return `From ${money(before)} to ${money(after)} ${currency}: ${change}${times}.`;
}

/**
 * @param {Api["ParticipantBill"]} before
 * @param {Api["ParticipantBill"]} after
 * @param {string} currency
 */
function byBranch(before, after, currency) {
  const [was, now] = [before, after].map((bill) => new Map(partsOf(bill).map((p) => [p.key, p])));
  /** @type {(row: BillPart, charge: ChargeOrTotal) => Money} */
  const amount = ({ key }, charge) => sum([now.get(key)?.[charge]], [was.get(key)?.[charge]]);
  /** @param {BillPart} row */
  const moved = (row) => CHARGE_NAMES.some((charge) => Number(amount(row, charge)));
  const rows = [...new Map([...was, ...now]).values()].filter(moved);
  if (!rows.length) return empty("No branch's charge moved.");
  /** @param {BillPart} row */
  const name = (row) => row.name;
  /** @param {BillPart} row */
  const total = (row) => amount(row, "total");
  const [top, ofAll] = largest(rows, total);
  const columns = [textColumn("Branch", name), ...chargeColumns(amount, signedMoney)];
  return [
    ofAll && hint(ofAll),
    chargeBars({
      about: "The change by branch",
      rows: top,
      name,
      amount,
      unit: `Change, ${currency}`,
    }),
    folded(
      "As a table",
      table({ label: "Change by branch", columns, rows: largestFirst(rows, total) }),
    ),
  ];
}

/** @param {string[]} names That lead to a value in a submission. */
function inputName(names) {
  const [member, id, field] = names;
  if (member === "network" && id) return `Grid: ${names.slice(1).join(", ")}`;
  if (member !== "readings" || !id) return nameOf(names);
  return `Reading of ${id}` + (field ? `, ${READING_UNITS[field] ?? field}` : "");
}

/**
 * The tariff and the grid first, then its own readings, then the others'.
 * @param {Api["InputChange"][]} changes
 * @param {Api["ParticipantBill"]} bill
 */
function byInput(changes, bill) {
  const units = new Set(bill.units);
  const rows = changes
    .filter(({ pointer }) => pointer !== "/period/start")
    .map((change) => {
      const names = keysOf(change.pointer);
      const rank = names[0] !== "readings" ? 0 : units.has(names[1]) ? 1 : 2;
      return { ...change, names, rank, name: inputName(names) + (rank === 1 ? " (its own)" : "") };
    })
    .sort((a, b) => a.rank - b.rank);
  if (!rows.length) return empty("None.");
  /** @type {(names: string[], value: unknown) => string} */
  function written(names, value) {
    if (value == null) return NONE;
    return names[2] === "in_service" ? valueText(names, value) : plainText(value);
  }
  /** @type {Column<(typeof rows)[number]>[]} */
  const columns = [
    textColumn("Input", (row) => row.name),
    textColumn("Before", (row) => written(row.names, row.before)),
    textColumn("Now", (row) => written(row.names, row.after)),
  ];
  return table({ label: "Inputs that differ", columns, rows, pageRows: 8 });
}
