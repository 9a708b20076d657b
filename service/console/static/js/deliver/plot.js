// A delivery's power over time: the market's generation and load, or any one meter.

import { comparedLines, dropCharts, largest } from "../charts.js";
import { h, put } from "../dom.js";
import { finder } from "../finder.js";
import { controls, empty, hint, later } from "../parts.js";
import { momentColumn, numberColumn, table } from "../table.js";
import { moment } from "../time.js";
import { countsFor, nameOf } from "./reading.js";

/** @typedef {[label: string, mw: number[]]} Line */

const SUMS = "Generation and load";

/**
 * @param {DeliveryPreview} preview
 * @param {Api["Market"]} market
 * @param {Upload} upload
 */
export function plotOf({ content, register }, market, upload) {
  if (!content.meters.length) return empty("It has no active power or energy.");
  const place = h("div");
  /** @type {{ text: string, detail?: string, meter?: Api["SentMeter"] }[]} */
  const things = content.meters.map((meter) => ({
    text: nameOf(meter),
    detail: register && countsFor(register, meter),
    meter,
  }));
  const [[biggest]] = largest(things, ({ meter }) => meter.mwh, 1);
  const first = register ? { text: SUMS } : biggest;

  function sums() {
    /** @type {Line[]} */
    const lines = [
      ["Generation", register.generation_mw],
      ["Load", register.load_mw],
    ];
    const about = "Summed over the units with a reading, from this delivery or an earlier one.";
    return [hint(about), plotted(SUMS, content.starts, lines, market)];
  }

  /** @param {Api["SentMeter"]} meter */
  async function single(meter) {
    // A large delivery's preview has the values of only its first meters.
    const at = content.meters.indexOf(meter);
    meter.p_mw ??= (await upload.preview(meter.meter)).content.meters[at].p_mw;
    const chart = plotted(nameOf(meter), content.starts, [[nameOf(meter), meter.p_mw]], market);
    return [hint("The meter's average power in each period, as it was sent."), chart];
  }

  /** @param {(typeof things)[0]} thing */
  function draw({ meter }) {
    dropCharts();
    put(place, meter ? later(() => single(meter)) : sums());
  }

  draw(first);
  const choice = finder({
    id: "plotted",
    label: "Show a meter",
    things: register ? [first, ...things] : things,
    value: first.text,
    onPick: draw,
  });
  return [controls(choice), place];
}

/**
 * @param {string} about
 * @param {string[]} starts
 * @param {Line[]} lines
 * @param {Api["Market"]} market
 */
function plotted(about, starts, lines, { minutes }) {
  const rows = starts.map((start, at) => ({ start, mw: lines.map(([, mw]) => mw[at]) }));
  /** @typedef {(typeof rows)[0]} Row */
  // A line breaks where periods are left out. A day on which the clocks go back is no such gap.
  const withGaps = rows.flatMap((row, at) => {
    const next = Date.parse(row.start) + 60_000 * minutes;
    const isLast = Date.parse(starts[at + 1]) - next > 30_000 * minutes;
    return isLast ? [row, { start: new Date(next).toISOString(), mw: lines.map(() => NaN) }] : row;
  });
  /** @type {[string, (row: Row) => number][]} */
  const [after, before] = lines.map(([label], at) => [label, (row) => row.mw[at]]);
  const chart = comparedLines({
    about: `${about}, in MW by period`,
    rows: withGaps,
    name: (row) => moment(row.start),
    unit: "MW",
    before,
    after,
  });
  const columns = [
    momentColumn("Period from", (/** @type {Row} */ row) => row.start),
    ...lines.map(([label], at) =>
      numberColumn(`${label}, MW`, (/** @type {Row} */ row) => row.mw[at], 3),
    ),
  ];
  const summary = h("summary", {}, "The figures");
  const ontoggle = () => put(figures, table({ label: about, columns, rows, pageRows: 12 }));
  const figures = h("div");
  return [chart, h("details", { ontoggle }, summary, figures)];
}
