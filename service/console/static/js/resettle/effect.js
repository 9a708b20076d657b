// What a batch does to the bills, or would do: in brief, and with its mishaps.

import { getAll, path } from "../api.js";
import { h } from "../dom.js";
import { count, money, signedMoney, sum } from "../format.js";
import { folded, link, note, section } from "../parts.js";
import { table, textColumn } from "../table.js";
import { moment, periodText } from "../time.js";

/** @typedef {Api["ParticipantChange"]} Change */
/** @typedef {Awaited<ReturnType<typeof effectOf>>} Effect */

/**
 * Revisions are kept apart from first settlements, whose whole bills would hide them.
 * @param {Api["Batch"]} batch One that has ended.
 */
export async function effectOf(batch) {
  const url = path("batches", batch.id);
  /** @type {(kind: string) => Promise<Api["BatchChanges"]>} */
  const changes = (kind) => getAll(`${url}/changes`, { kind });
  const [revised, first, failed, refused] = await Promise.all([
    changes("revisions"),
    changes("first_settlements"),
    periodsOf(batch, "failed"),
    periodsOf(batch, "refused"),
  ]);
  return {
    batch,
    revised,
    first,
    failures: [...failed, ...refused].sort((a, b) => a.position - b.position),
    periods: revised.periods + first.periods,
    overtaken: first.overtaken,
  };
}

/** @type {(batch: Api["Batch"], status: string) => Promise<Api["BatchPeriod"][]>} */
export async function periodsOf(batch, status) {
  if (!batch.counts[status]) return [];
  /** @type {Api["Batch"]} */
  const { items } = await getAll(path("batches", batch.id), { status });
  return items;
}

/** @param {Api["BatchChanges"]} changes */
export const byCurrency = ({ items }) => [...Map.groupBy(items, (row) => row.currency)];

/** @type {(rows: Change[], side: "before" | "after" | "change") => Money} */
const total = (rows, side) => sum(rows.map((row) => row[side]));

/**
 * The whole of it in a few sentences.
 * @param {Effect} effect
 */
export function inBrief({ revised, first }, { isDone = false } = {}) {
  /** @type {(changes: Api["BatchChanges"], fate: string, words: typeof moved) => Content} */
  const part = (changes, fate, words) =>
    changes.periods > 0 && [
      h(
        "p",
        { class: "lead" },
        `${count(changes.periods, "period")} ${isDone ? "" : "will be "}${fate}.`,
      ),
      byCurrency(changes).map(([currency, rows]) => h("p", {}, words(rows, currency))),
    ];
  return [part(revised, "revised", moved), part(first, "settled for the first time", charged)];
}

/** @type {(rows: Change[], currency: string) => string} */
function moved(rows, currency) {
  /** @type {(sign: number, way: string) => string} */
  function side(sign, way) {
    const some = rows.filter((row) => Math.sign(Number(row.change)) === sign);
    const who = count(some.length, "participant pays", "participants pay");
    const amount = money(total(some, "change").replace("-", ""));
    return some.length ? `${who} ${amount} ${currency} ${way}. ` : "";
  }
  const [before, after] = [total(rows, "before"), total(rows, "after")].map(money);
  const whole = `In all, from ${before} to ${after} ${currency}: ${signedMoney(total(rows, "change"))}.`;
  return (side(1, "more") + side(-1, "less") || "No participant's total changes. ") + whole;
}

/** @type {typeof moved} */
const charged = (rows, currency) =>
  `${count(rows.length, "participant pays", "participants pay")} ${money(total(rows, "after"))} ${currency} in all.`;

/**
 * In one note, and folded if there are several, so that they do not bury the figures.
 * @param {Effect} effect
 */
export function statementWarnings({ batch: { warnings } }) {
  if (!warnings.length) return null;
  const items = warnings.map(({ periods, detail, settlement }) =>
    h(
      "li",
      {},
      h("strong", {}, `In ${count(periods, "period")}. `),
      periods > 1 && "The first: ",
      `${detail} `,
      link("Open that statement", "statement", { settlement }),
    ),
  );
  const list = h("ul", {}, items);
  return note(
    "warning",
    `The statements have ${count(warnings.length, "kind of warning", "kinds of warning")}.`,
    warnings.length > 1 ? folded("Read the warnings", list) : list,
  );
}

/** @type {Column<Api["BatchPeriod"]>} */
export const PERIOD_COLUMN = textColumn(
  "Period",
  (row) => row.start,
  ({ period, settlement, start }) =>
    settlement ? link(periodText(period), "statement", { settlement }) : `From ${moment(start)}`,
);

/** @param {Effect} effect */
export function failureSection({ failures }) {
  /** @type {Column<Api["BatchPeriod"]>[]} */
  const columns = [PERIOD_COLUMN, textColumn("Why it failed", (row) => row.error?.detail)];
  return (
    failures.length > 0 &&
    section(
      "Periods that failed",
      table({ label: "Failed periods", columns, rows: failures, pageRows: 10 }),
    )
  );
}
