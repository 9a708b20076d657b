// What a billing run and its preview both show: the span, the sums, and who owes what.

import { h } from "../dom.js";
import { CHARGES, CHARGE_NAMES, count, money, signedMoney, sum } from "../format.js";
import { card, hint, note } from "../parts.js";
import { chargeColumns, largestFirst, moneyColumn, table, textColumn } from "../table.js";
import { dayOf, daysText, moment, monthName, monthSpan, span, startOf } from "../time.js";
import { doubtColumns } from "./doubt.js";

/** @typedef {Record<ChargeOrTotal, Money>} Sums */
/** @typedef {Sums & { participant?: string, earlier?: Money }} Owed */

/**
 * A month by its name, whole days by their dates, and anything else to the minute.
 * @param {{ from: string, to: string }} run
 */
export function spanName(run) {
  const [from, to] = [dayOf(run.from), dayOf(run.to)];
  if (+startOf(from) !== Date.parse(run.from) || +startOf(to) !== Date.parse(run.to)) {
    return span(run.from, run.to);
  }
  const month = monthSpan(from);
  const isMonth = month.from === from && month.to === to;
  return isMonth ? monthName(from.slice(0, 7)) : daysText({ from, to });
}

/** @param {Record<string, Money>} totals By currency. */
export function totalsText(totals, write = money) {
  const amounts = Object.entries(totals).map(([currency, total]) => `${write(total)} ${currency}`);
  return amounts.join(" and ") || "Nothing";
}

/**
 * With its times on the page's clock, as the gaps beside it are.
 * @type {(warning: Api["Warning"], cure?: Content) => HTMLElement}
 */
export const runWarning = ({ detail }, cure) =>
  note("warning", "Warning.", detail.replace(/\d{4}-\d\d-\d\dT[\d:]+Z/g, moment), cure);

/**
 * @param {Api["Charged"][]} rows In one currency.
 * @returns {Sums}
 */
export function sumsOf(rows) {
  /** @param {ChargeOrTotal} name */
  const of = (name) => sum(rows.map((row) => row[name]));
  return {
    total: of("total"),
    loss: of("loss"),
    usage: of("usage"),
    trm: of("trm"),
    cost: of("cost"),
  };
}

/**
 * The total and the four charges, for each currency.
 * @param {Api["Charged"][]} items
 */
export const sumCards = (items, title = "Total") =>
  [...Map.groupBy(items, (row) => row.currency)].map(([currency, rows]) => {
    const sums = sumsOf(rows);
    const four = CHARGE_NAMES.map((name) => card(CHARGES[name], money(sums[name])));
    return h("dl", { class: "cards" }, card(title, money(sums.total), currency), four);
  });

/**
 * A row for each participant, with its lines for earlier months added in.
 * @param {{ items: Api["Charged"][], doubts?: Api["RunDoubt"][] }} run
 * @param {(participant: string) => Content} [cell]
 */
export function owedTables({ items, doubts = [] }, cell = (participant) => participant) {
  return [...Map.groupBy(items, (row) => row.currency)].map(([currency, lines]) => {
    /** @type {(own: Api["Charged"][], participant?: string) => Owed} */
    const owed = (own, participant) => {
      const earlier = own.filter((line) => line.month).map((line) => line.total);
      return { participant, ...sumsOf(own), earlier: earlier.length ? sum(earlier) : null };
    };
    const rows = [...Map.groupBy(lines, (line) => line.participant)].map(([name, own]) =>
      owed(own, name),
    );
    const doubtOf = new Map(
      doubts.filter((row) => row.currency === currency).map((row) => [row.participant, row]),
    );
    /** @type {Column<Owed>[]} */
    const columns = [
      textColumn(
        "Participant",
        (row) => row.participant,
        (row) => (row.participant ? cell(row.participant) : "All"),
      ),
      ...chargeColumns((/** @type {Owed} */ row, charge) => row[charge]),
      rows.some((row) => row.earlier) &&
        moneyColumn(
          "Of it, for earlier spans",
          (/** @type {Owed} */ row) => row.earlier,
          signedMoney,
        ),
      ...doubtColumns(rows, (row) => doubtOf.get(row.participant) ?? {}),
    ];
    return [
      hint(`${count(rows.length, "participant")}, in ${currency}. A negative amount is a credit.`),
      table({
        label: `Owed in ${currency}`,
        columns,
        rows: largestFirst(rows, (row) => row.total),
        footer: rows.length > 1 && owed(lines),
      }),
    ];
  });
}
