// How meter files were understood: their layout and times, their meters, and what they change most.

import { h } from "../dom.js";
import { READING_UNITS, count, number } from "../format.js";
import { facts, hint, section } from "../parts.js";
import { momentColumn, numberColumn, table, textColumn } from "../table.js";

const NAMED_UNITS = 3;
const PAGE_ROWS = 10;

const FACTS = {
  layout: "Layout",
  unit: "Unit",
  zone: "Time zone",
  stamps: "Times",
  length: "Interval",
  first: "First",
  last: "Last",
  meters: "Meters",
  time_columns: "Times from",
  label_columns: "Names from",
  value_columns: "Values from",
  unread_columns: "Columns left out",
  unread_lines: "Lines left out",
  unread_sheets: "Sheets left out",
  note: "Note",
};

/** @param {Pick<Api["SentMeter"], "meter" | "direction">} sent */
export const nameOf = ({ meter, direction }) => (direction ? `${meter} (${direction})` : meter);

/**
 * @param {DeliveryPreview} preview
 * @param {Api["Market"]} market
 * @param {Upload} upload
 */
export function understanding({ understood }, market, upload) {
  if (!understood.length) return hint("It is JSON, which says its own units and times.");
  const files = understood.map((file) => [
    h("h3", {}, file["file"]),
    facts(Object.entries(FACTS).map(([name, label]) => [label, file[name]])),
  ]);
  const assumed =
    `A time with no zone or offset is taken to be on the market's clock, ${market.timezone}. ` +
    "If it is not, set “Timezone” under “How to read the files”.";
  return [!upload.isTold("timezone") && hint(assumed), files];
}

/**
 * The units that a meter counts for, in words.
 * @param {Api["DeliveryOutlook"]} outlook
 * @param {Api["SentMeter"]} sent
 */
export function countsFor({ units }, { meter }) {
  if (!Object.hasOwn(units, meter)) return "no unit";
  const { items, count: all } = units[meter];
  /** @param {Api["MeterShare"]} share */
  const named = ({ unit, factor }) =>
    factor === 1 ? unit : `${unit} × ${Number(factor.toPrecision(6))}`.replace("× -", "× −");
  if (all === 1)
    return `${items[0].is_generator ? "generator" : "load"} ${items.map(named).join(", then ")}`;
  if (items.length <= NAMED_UNITS) return items.map(named).join(", ");
  const some = items.slice(0, NAMED_UNITS).map(({ unit }) => unit);
  return `${count(all, "unit")}: ${some.join(", ")}…`;
}

/** @param {DeliveryPreview} preview */
export function metersOf({ content, register }) {
  /** @type {Column<Api["SentMeter"]>[]} */
  const columns = [
    textColumn("Meter", nameOf),
    register && textColumn("Counts for", (meter) => countsFor(register, meter)),
    numberColumn("Periods", (meter) => meter.periods, 0),
    numberColumn("MWh", (meter) => meter.mwh, 3),
  ];
  return table({ label: "Meters", columns, rows: content.meters, pageRows: PAGE_ROWS });
}

/** @param {DeliveryPreview} preview */
export function largestChanges({ register, changed }) {
  const rows = register?.largest_changes ?? [];
  /** @type {(label: string, side: "before" | "after") => Column<Api["ChangedValue"]>} */
  const valueColumn = (label, side) => ({
    ...numberColumn(label, (row) => row[side]),
    cell: (row) =>
      row[side] == null ? null : `${number(row[side], 3)} ${READING_UNITS[row.field]}`,
  });
  /** @type {Column<Api["ChangedValue"]>[]} */
  const columns = [
    textColumn("Meter", nameOf),
    momentColumn("Period from", (row) => row.start),
    valueColumn("On record", "before"),
    valueColumn("In this delivery", "after"),
  ];
  return (
    rows.length > 0 &&
    section(
      "Changed values",
      changed > rows.length && hint(`The largest ${rows.length} of ${number(changed, 0)}.`),
      table({ label: "Changed values", columns, rows }),
    )
  );
}
