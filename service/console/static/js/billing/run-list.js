// A market's billing runs, newest first, or one participant's statements in them.

import { get, path } from "../api.js";
import { h, put } from "../dom.js";
import { count } from "../format.js";
import { badge, controls, empty, faultsOf, link, note } from "../parts.js";
import { table, textColumn } from "../table.js";
import { moment } from "../time.js";
import { spanName, totalsText } from "./run-parts.js";

// A run's total is summed when it is asked for, so only a few are read at a time.
const RUNS_AT_ONCE = 6;

/** @typedef {Api["BillingRunSummary"] & { totals: Record<string, Money>, adjusted: number }} Listed */

/** @param {{ market: string, participant?: string }} whose */
export async function runList({ market, participant }) {
  /** @type {Listed[]} */
  const rows = [];
  /** @type {string} */
  let cursor;

  /** @param {Api["BillingRunSummary"]} run */
  async function withTotals(run) {
    /** @type {Pick<Listed, "totals"> & Partial<Pick<Api["RunStatement"], "adjustments">>} */
    const { totals, adjustments = [] } = await (participant
      ? get(path("billing-runs", run.id, "statements", participant), { format: "json" })
      : get(path("billing-runs", run.id), { limit: 1 }));
    return { ...run, totals, adjusted: adjustments.length };
  }
  async function readMore() {
    /** @type {Api["BillingRunSummaryPage"]} */
    const page = await get(path("billing-runs"), {
      market,
      participant,
      cursor,
      limit: RUNS_AT_ONCE,
    });
    rows.push(...(await Promise.all(page.items.map(withTotals))));
    cursor = page.next;
  }
  async function onclick() {
    if (more.ariaDisabled === "true") return;
    more.ariaDisabled = "true";
    try {
      await readMore();
      list.update(rows);
      put(fault);
    } catch (error) {
      put(fault, note("error", "They could not be read.", faultsOf(error)));
    }
    more.ariaDisabled = String(!cursor);
  }

  await readMore();
  if (!rows.length) {
    return empty(participant ? "There is no statement yet." : "This market has had no run yet.");
  }
  const label = participant ? "Statements" : "Billing runs";
  const list = table({ label, columns: columns(participant), rows });
  const [more, fault] = [h("button", { onclick }, "Show earlier ones"), h("div")];
  return [list, fault, cursor && controls(more)];
}

/**
 * @param {string} [participant]
 * @returns {Column<Listed>[]}
 */
function columns(participant) {
  /** @param {Listed} run */
  const open = (run) =>
    link(spanName(run), participant ? "billing-statement" : "billing-run", {
      run: run.id,
      participant,
    });
  /** @param {Listed} run */
  const remarks = ({ gaps, include_earlier, adjusted }) => [
    adjusted > 0 && [badge("plain", `corrects ${count(adjusted, "period")}`), " "],
    gaps.length > 0 && badge("gap", count(gaps.length, "gap")),
    include_earlier && [" ", badge("plain", "with earlier adjustments")],
  ];
  return [
    { label: "Span", value: (run) => run.from, cell: open },
    {
      label: participant ? "Amount due" : "Total",
      value: (run) => Number(Object.values(run.totals)[0] ?? 0),
      cell: (run) => totalsText(run.totals),
      numeric: true,
    },
    {
      label: "Made",
      value: (run) => run.billed_at,
      cell: (run) => h("time", { class: "made" }, moment(run.billed_at)),
    },
    textColumn("Notes", (run) => String(run.gaps.length), remarks),
  ];
}
