// A batch's effect on each participant, with the reasons and the way to each period's statement.

import { path } from "../api.js";
import { plainly, reasonText } from "../calendar/periods.js";
import { chargeBars, largest, valueBars } from "../charts.js";
import { h } from "../dom.js";
import { count, signedMoney } from "../format.js";
import { controls, csvLink, folded, hint, later, link, section } from "../parts.js";
import { chargeColumns, largestFirst, moneyColumn, table, textColumn } from "../table.js";
import { PERIOD_COLUMN, byCurrency, periodsOf } from "./effect.js";

/** @import { Change, Effect } from "./effect.js" */

const MOST_REASONS = 10;

/** @param {Change} row */
const nameOf = (row) => row.participant;
/** @type {(row: Change, charge: ChargeOrTotal) => Api["AmountChange"]} */
const partOf = (row, charge) => (charge === "total" ? row : row[charge]);

/** @param {Effect} effect */
export function byParticipant({ batch, revised, first }) {
  /** @param {string} kind */
  const csv = (kind) =>
    controls(csvLink(path("batches", batch.id, "changes"), `${kind}-${batch.id}`, { kind }));
  const hasOneReason = revised.reasons.length === 1;
  return [
    revised.periods > 0 &&
      section(
        "Revisions: who gains and who loses",
        reasonList(revised.reasons, batch.market),
        byCurrency(revised).map(([currency, rows]) => gainsAndLosses(rows, currency, hasOneReason)),
        revisedPeriods(batch),
        csv("revisions"),
      ),
    first.periods > 0 &&
      section(
        "First settlements: who pays what",
        byCurrency(first).map(([currency, rows]) => firstCharges(rows, currency)),
        csv("first_settlements"),
      ),
  ];
}

/**
 * @param {Api["ChangeReason"][]} reasons
 * @param {string} market
 */
function reasonList(reasons, market) {
  const items = reasons.map((reason) =>
    h(
      "li",
      {},
      h("strong", {}, `In ${count(reason.periods, "period")}: `),
      reasonText(reason, market),
    ),
  );
  /** @param {Content} some */
  const list = (some) => h("ul", { class: "reasons", "aria-label": "Why" }, some);
  const rest = items.slice(MOST_REASONS);
  return [
    list(items.slice(0, MOST_REASONS)),
    rest.length > 0 && folded(count(rest.length, "more reason"), list(rest)),
  ];
}

/** @type {(rows: Change[], currency: string, hasOneReason: boolean) => Content} */
function gainsAndLosses(rows, currency, hasOneReason) {
  /** @param {Change} row */
  const value = (row) => Number(row.change);
  const [top, ofAll] = largest(rows.filter(value), value);
  const [change, ...byCharge] = chargeColumns(
    (/** @type {Change} */ row, charge) => partOf(row, charge).change,
    signedMoney,
  );
  /** @type {Column<Change>[]} */
  const columns = [
    textColumn("Participant", nameOf),
    { ...change, label: "Change" },
    ...byCharge,
    moneyColumn("Before", (row) => row.before),
    moneyColumn("After", (row) => row.after),
  ];
  if (!hasOneReason) columns.push(textColumn("Why", (row) => row.reasons[0], ownReasons));
  return [
    hint(`In ${currency}. A positive change is more to pay, and a negative one is less. `, ofAll),
    top.length > 0 &&
      valueBars({
        about: "The change by participant",
        rows: top.toSorted((a, b) => value(b) - value(a)),
        name: nameOf,
        value,
        write: (row) => signedMoney(row.change),
        unit: `Change, ${currency}`,
        diverging: true,
      }),
    table({ label: `Changes in ${currency}`, columns, rows: largestFirst(rows, value) }),
  ];
}

/**
 * None is put before the others, since it is not known which weighs most.
 * @param {Change} row
 */
function ownReasons(row) {
  const reasons = [...new Set(row.reasons.map(plainly))];
  const lines = reasons.map((reason) => h("span", { class: "why" }, reason));
  if (lines.length < 2) return lines[0];
  return folded(count(lines.length, "reason"), lines);
}

/** @param {Api["Batch"]} batch */
function revisedPeriods(batch) {
  /** @type {Column<Api["BatchPeriod"]>[]} */
  const columns = [
    PERIOD_COLUMN,
    textColumn(
      "By input and branch",
      (row) => row.period.start,
      ({ settlement }) => link("What changed", "participant", { settlement }),
    ),
  ];
  async function load() {
    const rows = (await periodsOf(batch, "succeeded")).filter((row) => row.revises);
    return table({ label: "Revised periods", columns, rows, pageRows: 10 });
  }
  const details = folded("Period by period");
  details.addEventListener("toggle", () => details.append(later(load)), { once: true });
  return details;
}

/** @type {(rows: Change[], currency: string) => Content} */
function firstCharges(rows, currency) {
  /** @type {(row: Change, charge: ChargeOrTotal) => Money} */
  const amount = (row, charge) => partOf(row, charge).after;
  const [top, ofAll] = largest(rows, (row) => row.after);
  const columns = [textColumn("Participant", nameOf), ...chargeColumns(amount)];
  return [
    hint(`In ${currency}. `, ofAll),
    chargeBars({
      about: "Charges by participant",
      rows: top,
      name: nameOf,
      amount,
      unit: currency,
    }),
    table({ label: `Charges in ${currency}`, columns, rows, sortBy: "Total" }),
  ];
}
