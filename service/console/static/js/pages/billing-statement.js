// One participant's statement for a billing run: what is due, for what, and what was adjusted.

import { get, path, withQuery } from "../api.js";
import { doubtNotes } from "../billing/doubt.js";
import { spanName, sumCards, totalsText } from "../billing/run-parts.js";
import { h } from "../dom.js";
import { CHARGES, money, signedMoney, sum } from "../format.js";
import { gapsNote } from "../gaps.js";
import { allMarkets, enterMarket, exampleNote } from "../markets.js";
import { controls, csvLink, hint, link, section } from "../parts.js";
import { mayBill } from "../roles.js";
import { chargeColumns, moneyColumn, numberColumn, table, textColumn } from "../table.js";
import { moment, monthName, monthOf, span, useTimeZone } from "../time.js";

/** @typedef {Api["RunStatement"]} Statement */

/** @type {Record<string, string>} */
const HEADINGS = {
  "new billed": "Charges",
  "late billed": "Periods settled late",
  "revised reversed": "Revised periods: the earlier bill reversed",
  "revised billed": "Revised periods: billed anew",
  "voided reversed": "Withdrawn periods: the earlier bill reversed",
};
const REASONS = { late: "Settled late.", revised: "Revised.", voided: "Withdrawn." };

/** @type {Page} */
export default async function billingStatementPage({ run, ...query }, caller) {
  const { participant = caller.participant } = query;
  const url = path("billing-runs", run, "statements", participant);
  /** @type {[Statement, Api["Market"][]]} */
  const [statement, markets] = await Promise.all([get(url, { format: "json" }), allMarkets()]);
  const { market, timezone, adjustments, estimates } = statement;
  enterMarket(market, markets);
  useTimeZone(timezone);
  const month = monthOf(statement.from);
  const printed = { class: "button", href: withQuery(url, { format: "html" }), target: "_blank" };
  return [
    h("h1", {}, `Statement for ${participant}`),
    h(
      "p",
      { class: "subtitle" },
      `${spanName(statement)} · market ${market} · made ${moment(statement.billed_at)} (${timezone})`,
    ),
    exampleNote(market),
    controls(
      h("a", printed, "Open the page to print"),
      csvLink(url, `${run}-statement`),
      link("The bill over time", "account", { market, month, participant }),
      mayBill(caller) && link("The whole run", "billing-run", { run }),
    ),
    sumCards(statement.charges, "Amount due"),
    adjustments.length > 0 && hint(`This includes adjustments of ${netOf(adjustments)}.`),
    statement.doubts.map((each) => doubtNotes(each, each.currency)),
    gapsNote(statement.gaps, "statement"),
    lines(statement),
    adjustments.length > 0 && adjusted(statement),
    byUnit(statement),
    estimates.length > 0 && estimated(statement),
  ];
}

/** @param {Api["StatementAdjustment"][]} adjustments */
function netOf(adjustments) {
  const byCurrency = [...Map.groupBy(adjustments, (row) => row.currency)];
  const net = byCurrency.map(([currency, rows]) => [currency, sum(rows.map((row) => row.change))]);
  return totalsText(Object.fromEntries(net), signedMoney);
}

/** @param {Statement} statement */
function lines(statement) {
  /** @param {Api["StatementLine"]} line */
  const heading = ({ reason, action, month, currency }) =>
    `${HEADINGS[`${reason} ${action}`]}${month ? `, of ${monthName(month)}` : ""}, in ${currency}`;
  /** @param {Api["StatementLine"]} line */
  const name = ({ charge, kind }) =>
    charge ? CHARGES[charge] + (kind === "exemption" ? ": exemptions" : "") : "Sum";
  /** @type {Column<Api["StatementLine"]>[]} */
  const columns = [
    textColumn("Charge", name),
    moneyColumn("Amount", (line) => line.amount),
    numberColumn("Quantity, MWh", (line) => line.mwh, 3),
    {
      ...moneyColumn("Price per MWh", (line) => line.price_per_mwh),
      cell: ({ price_per_mwh: price, pricing }) =>
        (price && pricing !== "fixed" ? "average " : "") + money(price),
    },
  ];
  const tables = [...Map.groupBy(statement.lines, heading)].map(([label, rows]) => [
    h("h3", {}, label),
    table({ label, columns, rows, footer: { amount: sum(rows.map((line) => line.amount)) } }),
  ]);
  return h(
    "section",
    { class: "invoice" },
    h("h2", {}, "What it is for"),
    tables,
    hint(
      "Each period is rounded on its own, so an amount can differ slightly from quantity × price. ",
      "A negative amount is a credit.",
    ),
  );
}

/** @param {Statement} statement */
function adjusted({ adjustments: rows, participant }) {
  /** @param {Api["StatementAdjustment"]} row */
  function open({ start, end, billed, reversed }) {
    const query = { settlement: billed ?? reversed, participant, since: billed && reversed };
    return link(span(start, end), "participant", query);
  }
  /** @param {Api["StatementAdjustment"]} row */
  const why = ({ reason, causes }) => [REASONS[reason], ...causes.map((c) => c.detail)].join(" ");
  /** @type {Column<Api["StatementAdjustment"]>[]} */
  const columns = [
    textColumn("Period", (row) => row.start, open),
    moneyColumn("Change", (row) => row.change, signedMoney),
    moneyColumn("Billed before", (row) => row.before),
    moneyColumn("Due now", (row) => row.after),
    ...currencyColumn(rows),
    textColumn("Why", why, (row) => h("span", { class: "why" }, why(row))),
  ];
  return section(
    "Adjustments by period",
    hint("Open a period to see which inputs changed, and on which branches the bill moved."),
    table({ label: "Adjustments", columns, rows, pageRows: 10 }),
  );
}

/** @param {Statement} statement */
function byUnit({ units: rows, adjustments }) {
  /** @type {Column<Api["StatementUnit"]>[]} */
  const columns = [
    textColumn("Unit", (row) => row.unit),
    ...chargeColumns((/** @type {Api["StatementUnit"]} */ row, charge) => row[charge]),
    numberColumn("Generated, MWh", (row) => row.generation_mwh, 3),
    numberColumn("Drawn, MWh", (row) => row.load_mwh, 3),
    ...currencyColumn(rows),
  ];
  return section(
    adjustments.length ? "By unit, with the adjustments" : "By unit",
    table({ label: "By unit", columns, rows, sortBy: "Total" }),
    hint(
      "The energy is the load flow's. It differs from the meter's for a unit that takes up a ",
      "part of the grid's loss or imbalance.",
    ),
  );
}

/** @param {Statement} statement */
function estimated({ estimates: rows, participant }) {
  /** @type {Column<Api["StatementEstimate"]>[]} */
  const columns = [
    textColumn("Unit", (row) => row.unit),
    textColumn(
      "Period",
      (row) => row.start,
      ({ start, end, settlement }) =>
        link(span(start, end), "participant", { settlement, participant }),
    ),
    numberColumn("Estimate, MWh", (row) => row.mwh, 3),
  ];
  return section(
    "Estimated readings",
    hint(
      "No meter gave these. Once the true reading is settled, a later run bills the difference.",
    ),
    table({ label: "Estimated readings", columns, rows, pageRows: 10 }),
  );
}

/**
 * None, unless the rows are in more than one.
 * @template {{ currency: string }} Row
 * @param {Row[]} rows
 * @returns {Column<Row>[]}
 */
const currencyColumn = (rows) =>
  new Set(rows.map((row) => row.currency)).size > 1
    ? [textColumn("Currency", (row) => row.currency)]
    : [];
