// What a batch does to the bills, or would do: by participant, with the reasons and the mishaps.

import { getAll, path } from "../api.js";
import { plainly, reasonText } from "../calendar/periods.js";
import { chargeBars, largest, valueBars } from "../charts.js";
import { h } from "../dom.js";
import { count, money, signedMoney, sum } from "../format.js";
import { controls, csvLink, hint, link, note } from "../parts.js";
import { chargeColumns, moneyColumn, table, textColumn } from "../table.js";
import { periodText } from "../time.js";

/** @typedef {Api["ParticipantChange"]} Change */
/** @typedef {Awaited<ReturnType<typeof effectOf>>} Effect */

const MOST_REASONS = 10;

/** @param {Api["Batch"]} batch One that has ended. */
export async function effectOf(batch) {
  const url = path("batches", batch.id);
  /** @type {(status: string) => Promise<Api["BatchPeriod"][]>} */
  async function having(status) {
    if (!batch.counts[status]) return [];
    /** @type {Api["Batch"]} */
    const { items } = await getAll(url, { status });
    return items;
  }
  /** @type {[Api["BatchChanges"], Api["BatchPeriod"][], Api["BatchPeriod"][]]} */
  const [changes, failed, refused] = await Promise.all([
    getAll(`${url}/changes`),
    having("failed"),
    having("refused"),
  ]);
  const first = changes.reasons.find(({ code }) => code === "first_settlement")?.periods ?? 0;
  return {
    batch,
    changes,
    failures: [...failed, ...refused],
    first,
    revised: changes.periods - first,
    byCurrency: [...Map.groupBy(changes.items, (row) => row.currency)],
  };
}

/** @param {Change} row */
const nameOf = (row) => row.participant;
/** @type {(rows: Change[], side: "before" | "after" | "change") => Money} */
const total = (rows, side) => sum(rows.map((row) => row[side]));

/**
 * The whole of it in a few sentences, which are true before and after it is done.
 * @param {Effect} effect
 */
export function inBrief({ first, revised, byCurrency }) {
  const periods = [
    first && `${count(first, "period")} settled for the first time`,
    revised && `${count(revised, "period")} revised`,
  ];
  const amounts = byCurrency.map(([currency, rows]) => {
    const [before, after] = [total(rows, "before"), total(rows, "after")];
    if (!revised)
      return `${money(after)} ${currency} in all, to ${count(rows.length, "participant")}.`;
    /** @param {number} sign */
    const side = (sign) => {
      const some = rows.filter((row) => Math.sign(Number(row.change)) === sign);
      const amount = `${money(total(some, "change").replace("-", ""))} ${currency}`;
      const who = count(some.length, "participant pays", "participants pay");
      return some.length ? `${who} ${amount} ${sign > 0 ? "more" : "less"}. ` : "";
    };
    const net = signedMoney(total(rows, "change"));
    const whole = `In all, from ${money(before)} to ${money(after)} ${currency}: ${net}.`;
    return (side(1) + side(-1) || "No participant's total changes. ") + whole;
  });
  return [
    h("p", { class: "lead" }, periods.filter(Boolean).join(", and "), "."),
    amounts.map((text) => h("p", {}, text)),
    first > 0 &&
      revised > 0 &&
      hint("A period that is settled for the first time adds all of its charges to the change."),
  ];
}

/** @param {Effect} effect */
export function byParticipant({ batch, changes, revised, byCurrency }) {
  return [
    revised > 0 && [h("h3", {}, "Why"), reasonList(changes.reasons, batch.market)],
    byCurrency.map(([currency, rows]) => [
      h("h3", {}, `By participant, in ${currency}`),
      revised ? gainsAndLosses(rows, currency) : firstCharges(rows, currency),
    ]),
    controls(csvLink(path("batches", batch.id, "changes"), `changes-${batch.id}`)),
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
  const list = (some) => h("ul", { class: "reasons" }, some);
  const rest = items.slice(MOST_REASONS);
  return [
    list(items.slice(0, MOST_REASONS)),
    rest.length > 0 &&
      h("details", {}, h("summary", {}, count(rest.length, "more reason")), list(rest)),
  ];
}

/** @type {(rows: Change[], currency: string) => Content} */
function gainsAndLosses(rows, currency) {
  /** @param {Change} row */
  const value = (row) => Number(row.change);
  const [top, ofAll] = largest(rows.filter(value), value);
  /** @param {Change} row */
  const why = (row) => [...new Set(row.reasons.map(plainly))];
  /** @param {Change} row */
  function firstWhy(row) {
    const [first, ...others] = why(row);
    const more = others.length > 0 && ` And ${count(others.length, "more reason")}.`;
    return first && h("span", { class: "why" }, first, more);
  }
  /** @type {Column<Change>[]} */
  const columns = [
    textColumn("Participant", nameOf),
    moneyColumn("Change", (row) => row.change, signedMoney),
    moneyColumn("Before", (row) => row.before),
    moneyColumn("After", (row) => row.after),
    textColumn("Why", (row) => why(row)[0], firstWhy),
  ];
  const footer = {
    participant: "All",
    change: total(rows, "change"),
    before: total(rows, "before"),
    after: total(rows, "after"),
    reasons: /** @type {string[]} */ ([]),
  };
  return [
    hint("A positive change is more to pay, and a negative one is money back. ", ofAll),
    top.length > 0 &&
      valueBars({
        about: "The change by participant",
        rows: top.toSorted((a, b) => value(b) - value(a)),
        name: nameOf,
        value,
        write: (row) => signedMoney(row.change),
        unit: `Change, ${currency}`,
      }),
    table({ label: `Changes in ${currency}`, columns, rows, sortBy: "Change", footer }),
  ];
}

/** @type {(rows: Change[], currency: string) => Content} */
function firstCharges(rows, currency) {
  /** @type {(row: Change, charge: ChargeOrTotal) => Money} */
  const amount = (row, charge) => (charge === "total" ? row : row[charge]).after;
  const [top, ofAll] = largest(rows, (row) => row.after);
  const columns = [textColumn("Participant", nameOf), ...chargeColumns(amount)];
  return [
    ofAll && hint(ofAll),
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

/** @param {Effect} effect */
export const statementWarnings = ({ batch }) =>
  batch.warnings.map(({ periods, detail, settlement }) =>
    note(
      "warning",
      `A warning in ${count(periods, "period")}.`,
      periods > 1 && "The first: ",
      `${detail} `,
      link("Open that statement", "statement", { settlement }),
    ),
  );

/** @param {Effect} effect */
export function failureTable({ failures }) {
  /** @param {Api["BatchPeriod"]} row */
  const when = ({ period, settlement, position }) =>
    period && settlement
      ? link(periodText(period), "statement", { settlement })
      : `Number ${position + 1} of those due`;
  /** @type {Column<Api["BatchPeriod"]>[]} */
  const columns = [
    textColumn("Period", (row) => row.period?.start, when),
    textColumn("Why it failed", (row) => row.error?.detail),
  ];
  return table({ label: "Failed periods", columns, rows: failures, pageRows: 10 });
}
