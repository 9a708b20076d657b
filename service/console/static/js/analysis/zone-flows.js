// One period's power between zones: what crosses each, and whose trade loads each branch.

import { getAll, path } from "../api.js";
import { largest, stackedBars } from "../charts.js";
import { number } from "../format.js";
import { controls, csvLink, empty, hint, later, section } from "../parts.js";
import { numberColumn, table, textColumn } from "../table.js";

const LEAST_LOOP_MW = 0.005; // less would be written as 0.00

/**
 * @param {string} settlement
 * @param {Pick<Query, "by" | "unzoned">} zoning
 */
export function zoneFlows(settlement, zoning) {
  /**
   * @template Row
   * @param {string} name
   * @param {(rows: Row[]) => Content} content
   */
  const loaded = (name, content) =>
    later(async () => {
      const url = path("settlements", settlement, name);
      try {
        /** @type {{ items: Row[] }} */
        const { items } = await getAll(url, zoning);
        return [content(items), controls(csvLink(url, `${name}-${settlement}`, zoning))];
      } catch (error) {
        // Such as a period on measured flows, which has a matrix all the same.
        if (error.status === 409 || error.status === 422) return empty(error.message);
        throw error;
      }
    });
  return [
    section("Transit", loaded("transit", transit)),
    section("Loop flows", loaded("flow-decomposition", decomposition)),
  ];
}

/** @param {Api["ZoneTransit"][]} rows */
function transit(rows) {
  /** @type {Column<Api["ZoneTransit"]>[]} */
  const columns = [
    textColumn("Zone", (row) => row.id),
    numberColumn("Transit, MW", (row) => row.transit_mw, 1),
    numberColumn("Loss it adds, MW", (row) => row.transit_loss_mw, 3),
    numberColumn("Imports, MW", (row) => row.import_mw, 1),
    numberColumn("Exports, MW", (row) => row.export_mw, 1),
    numberColumn("Loss with it, MW", (row) => row.loss_with_mw, 3),
    numberColumn("Loss without, MW", (row) => row.loss_without_mw, 3),
  ];
  return [
    hint(
      "Transit is the power that only crosses a zone: the lesser of its imports and its exports. ",
      rows.some((row) => row.loss_without_mw == null) &&
        "The loss without it is unknown for measured flows, and where that load flow has no solution.",
    ),
    table({ label: "Transit", columns, rows, sortBy: "Transit, MW" }),
  ];
}

/**
 * With its loop flow from all zones, and the zone that causes most of it.
 * @param {Api["DecomposedFlow"]} branch
 */
function withLoop(branch) {
  const loops = Object.entries(branch.loop);
  const [[cause, mw]] = largest(loops, ([, each]) => each, 1)[0];
  const looped = loops.reduce((total, [, each]) => total + each, 0);
  return { ...branch, looped, cause: Math.abs(mw) < LEAST_LOOP_MW ? null : cause };
}

/** @param {Api["DecomposedFlow"][]} branches */
function decomposition(branches) {
  const rows = branches.filter((branch) => branch.from_zone != null).map(withLoop);
  /** @typedef {(typeof rows)[number]} Row */
  /** @type {[string, (row: Row) => number][]} */
  const parts = [
    ["Between zones", (row) => row.allocated],
    ["Loop", (row) => row.looped],
    ["Internal", (row) => row.internal],
    ["Phase shifters", (row) => row.phase_shift],
  ];
  /** @type {Column<Row>[]} */
  const columns = [
    textColumn("Branch", (row) => row.id),
    numberColumn("Flow, MW", (row) => row.flow_mw),
    ...parts.map(([label, value]) => numberColumn(`${label}, MW`, value)),
    textColumn("Lies in", (row) => [...new Set([row.from_zone, row.to_zone])].join(" – ")),
    textColumn(
      "Most loop flow from",
      (row) => row.cause,
      (row) => row.cause && `${row.cause} (${number(row.loop[row.cause])} MW)`,
    ),
  ];
  const [top, ofAll] = largest(
    rows.filter((row) => row.cause),
    (row) => row.looped,
  );
  const about = "The flow by its cause, on the branches with most loop flow";
  return [
    hint(
      "Each branch's DC flow, by its cause. Internal flow comes from trade within the branch's own ",
      "zone, and loop flow from trade within another. A negative part relieves the branch. ",
      ofAll,
    ),
    top.length
      ? stackedBars({ about, rows: top, name: (row) => row.id, unit: "MW", parts })
      : empty("No branch carries a loop flow in this period."),
    table({ label: "Flows by cause", columns, rows, sortBy: "Loop, MW", pageRows: 12 }),
  ];
}
