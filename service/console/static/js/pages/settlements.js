// One market's day: its periods, their revisions, and the gaps between them.

import { getAll, isPending, path } from "../api.js";
import { h, put } from "../dom.js";
import { follow } from "../follow.js";
import { count } from "../format.js";
import { exampleNote } from "../markets.js";
import {
  badge,
  controls,
  dayInput,
  field,
  go,
  hint,
  href,
  link,
  linkButton,
  progressBar,
  submitted,
} from "../parts.js";
import { table, textColumn } from "../table.js";
import { addDays, clock, dayOf, endOf, isDay, span, startOf } from "../time.js";
import { marketAndDay, nothingYet, timeZoneField } from "./markets.js";

/**
 * A settlement or a gap, on the day that is shown.
 * @typedef {object} Placed
 * @property {string} day
 * @property {string} start
 * @property {Time} end
 * @property {string} status
 * @typedef {Placed & Partial<Pick<Api["Settlement"], Shown>>} Row
 * @typedef {"id" | "revision" | "run" | "draft" | "progress" | "error" | Standing} Shown
 * @typedef {"revises" | "superseded_by" | "void_reason"} Standing
 */

/** @type {Column<Row>[]} */
const COLUMNS = [
  textColumn(
    "Period",
    (row) => new Date(row.start).toISOString(),
    (row) => {
      const text = span(row.start, row.end, row.day);
      return row.id ? link(text, "statement", { settlement: row.id }) : text;
    },
  ),
  textColumn("Status", statusOf, (row) => badge(statusOf(row))),
  textColumn("Revision", (row) => row.id && [row.revision, row.run].filter(Boolean).join(" · ")),
  textColumn("Note", (row) => row.error?.code, noteOn),
];

/** @type {Page} */
export default async function settlementsPage(query, caller) {
  const { market, marketField, ...latest } = await marketAndDay(query.market);
  const title = h("h1", {}, "Settlements");
  if (!market) return [title, nothingYet(caller)];

  const day = isDay(query.day) ? query.day : latest.day;
  const [start, end] = [startOf(day), startOf(addDays(day, 1))];
  /** @type {(text: string, id: string, days: number) => HTMLElement} */
  const turn = (text, id, days) =>
    Object.assign(linkButton(text, "settlements", { market, day: addDays(day, days) }), { id });
  const picker = dayInput({ id: "day", value: day });
  const onsubmit = submitted(() => go("settlements", { market, day: picker.value }));

  const [trouble, overview] = [h("div"), h("div")];
  const list = table({ label: "Periods", columns: COLUMNS, rows: [], pageRows: 100 });
  /** @param {Row[]} rows */
  const draw = (rows) => {
    put(overview, summary(rows, start, end));
    list.update(rows);
  };
  const read = () => rowsOf(market, start, end);
  const rows = await read();
  draw(rows);
  follow({ shown: rows, read, draw, seconds: (now) => (now.some(isPending) ? 1 : 5), trouble });
  return [
    title,
    exampleNote(market),
    h(
      "form",
      { onsubmit },
      controls(
        marketField((market) => go("settlements", { market })),
        timeZoneField(),
        field("Day", picker),
        h("button", { id: "show" }, "Show"),
        turn("← Day before", "earlier", -1),
        turn("Day after →", "later", 1),
      ),
    ),
    h("section", { class: "periods" }, trouble, overview, list),
  ];
}

/** @type {(market: string, start: Date, end: Date) => Promise<Row[]>} */
async function rowsOf(market, start, end) {
  const [from, to, day] = [start.toISOString(), end.toISOString(), dayOf(start)];
  /** @type {[Api["SettlementSummaryPage"], Api["GapPage"]]} */
  const [settlements, gaps] = await Promise.all([
    getAll(path("settlements"), { market, ends_after: from, to }),
    getAll(path("gaps"), { market, from, to }),
  ]);
  return [
    ...settlements.items.map((s) => ({ ...s, day, start: s.period.start, end: endOf(s.period) })),
    ...gaps.items.map((gap) => ({ ...gap, day, status: "gap" })),
  ].sort((a, b) => Date.parse(a.start) - Date.parse(b.start));
}

/** @param {Row} row */
function statusOf(row) {
  if (row.status !== "succeeded") return row.status;
  return row.draft ? "draft" : row.superseded_by ? "superseded" : row.status;
}

/** @param {Row} row */
function noteOn(row) {
  if (isPending(row)) return progressBar(row.progress);
  if (row.error) return [row.error.detail, row.revises && " It replaces no earlier revision."];
  if (row.status === "gap") return "Nothing is billed for this time.";
  if (row.status === "void") return row.void_reason ?? "Withdrawn.";
  if (row.superseded_by)
    return link("See its revision", "statement", { settlement: row.superseded_by });
  return row.draft ? "A what-if, never billed." : "";
}

/**
 * The day as a strip, and in words. The table holds the same, for the keyboard.
 * @param {Row[]} rows
 * @param {Date} start
 * @param {Date} end
 */
function summary(rows, start, end) {
  const [from, to] = [start.getTime(), end.getTime()];
  /** @param {Time} time */
  const percent = (time) =>
    (100 * (Math.min(Math.max(new Date(time).getTime(), from), to) - from)) / (to - from);
  /** @param {string} status */
  const having = (status) => rows.filter((row) => statusOf(row) === status);
  /** @param {Row} row */
  const block = (row) => {
    const style = { left: `${percent(row.start)}%`, right: `${100 - percent(row.end)}%` };
    const address = row.id && href("statement", { settlement: row.id });
    const title = `${span(row.start, row.end)}: ${row.status}`;
    return h("a", { class: row.status, href: address, title, style, tabindex: -1 });
  };
  const hours = [0, 6, 12, 18].map((hour) => from + hour * 3_600_000);
  const counts = [
    count(having("succeeded").length, "period") + " billed",
    count(having("gap").length, "gap"),
    ...["running", "queued", "failed"].map((s) => having(s).length && `${having(s).length} ${s}`),
  ];
  return [
    h(
      "div",
      { class: "day", "aria-hidden": "true" },
      [...having("gap"), ...having("succeeded")].map(block),
      hours.map((hour) => h("span", { style: { left: `${percent(hour)}%` } }, clock(hour))),
    ),
    hint(counts.filter(Boolean).join(", "), ". Gaps are hatched. Open a period for its statement."),
  ];
}
