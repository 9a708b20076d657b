// What studies and factor sets share: both are queued work over many periods of a market.

import { get, isPending, path } from "../api.js";
import { awaited } from "../awaited.js";
import { h } from "../dom.js";
import { count } from "../format.js";
import { gapsNote } from "../gaps.js";
import { allMarkets, enterMarket, exampleNote } from "../markets.js";
import { badge, folded, hint, link, note } from "../parts.js";
import { maySubmit } from "../roles.js";
import { momentColumn, table, textColumn } from "../table.js";
import { moment, useTimeZone } from "../time.js";

/** @typedef {"studies" | "factor-sets"} Kind Its route, and the page that lists it. */

const LISTED = 200;

/** @param {PeriodWork} work */
function daysOf({ asked: { from, to, timezone } }) {
  if (!from) return "A batch of periods";
  const days = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeZone: timezone });
  return days.formatRange(Date.parse(from), Date.parse(to) - 1);
}

/**
 * A market's newest, or false if it has none. The first of `columns` leads to each.
 * @template {PeriodWork} Row
 * @param {Kind} kind
 * @param {string} market
 * @param {string} label
 * @param {Column<Row>[]} columns
 */
export async function workTable(kind, market, label, columns) {
  /** @type {{ items: Row[], next: string }} */
  const { items, next } = await get(path(kind), { market, limit: LISTED });
  /** @type {Column<Row>[]} */
  const common = [
    textColumn("Days", (row) => row.asked.from, daysOf),
    textColumn(
      "Status",
      (row) => row.status,
      (row) => badge(row.status),
    ),
    momentColumn("Made", (row) => row.submitted_at),
  ];
  return (
    items.length > 0 && [
      table({ label, columns: [...columns, ...common], rows: items }),
      next && hint(`These are the newest ${LISTED}.`),
    ]
  );
}

/**
 * The last that was finished. It never changes, and each choice on its page draws the page anew.
 * @type {PeriodWork}
 */
let kept;

/**
 * `content(work)` is called once the work has its result.
 * @template {PeriodWork & { result: object }} Awaiting
 * @param {{ kind: Kind, id: string, title: string, all: string, caller: Caller }} frame
 * @param {(work: Awaiting) => Content} content
 */
export async function workPage({ kind, id, title, all, caller }, content) {
  if (!id) return [h("h1", {}, title), h("p", {}, link(all, kind))];
  const url = path(kind, id);
  const [work, markets] = await Promise.all([
    /** @type {Awaiting | Promise<Awaiting>} */ (kept?.id === id ? kept : get(url)),
    allMarkets(),
  ]);
  const { market, asked } = work;
  enterMarket(market, markets);
  useTimeZone(asked.timezone);

  /** @param {Awaiting} ended */
  function outcome(ended) {
    kept = ended;
    if (ended.result) return content(ended);
    const again =
      maySubmit(caller) && h("p", {}, link("Start another", kind, { market, make: "1" }));
    if (ended.status === "cancelled") return note("plain", "This was cancelled.", again);
    return note("error", "This failed.", ended.error?.detail, again);
  }
  const facts = ` · market ${market} · ${daysOf(work)} (${asked.timezone})`;
  return [
    h("h1", {}, title),
    h("p", { class: "subtitle" }, link(all, kind, { market }), facts),
    exampleNote(market),
    isPending(work) ? awaited(url, work, caller, outcome) : outcome(work),
  ];
}

/**
 * The periods that a result lacks: those that failed, and the times that had none.
 * @param {Pick<Api["StudyResult"], "failed" | "span">} result
 * @param {string} effect What became of those that failed.
 */
export function leftOut({ failed, span }, effect) {
  /** @type {Column<Api["FailedPeriod"]>[]} */
  const columns = [
    textColumn(
      "Period",
      (row) => row.start,
      (row) => (row.start ? moment(row.start) : `Number ${row.position + 1}`),
    ),
    failed.some((row) => row.tariff) && textColumn("Under", (row) => row.tariff),
    textColumn("Why", (row) => row.detail),
  ];
  const which = table({
    label: "Failed periods",
    columns,
    rows: failed,
    pageRows: 10,
  });
  return [
    failed.length > 0 &&
      note(
        "warning",
        `${count(failed.length, "period")} failed.`,
        effect,
        folded("Which, and why", which),
      ),
    span && gapsNote(span.gaps, "span"),
  ];
}
