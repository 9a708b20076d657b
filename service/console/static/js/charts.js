// Charts, on Chart.js. Each has a table beside it, which holds the same for a screen reader.

import { h } from "./dom.js";
import { CHARGES, CHARGE_NAMES, number, shortened } from "./format.js";
import { largestFirst } from "./table.js";

/** @import { Chart as Drawn, ChartDataset, ChartOptions, Plugin } from "chart.js" */

const { Chart } = window;
const INK = "#1b2733";
const BLUE = "#0072b2";
const ORANGE = "#d55e00";
const LABEL_GAP_PX = 6;
// Each part of a stack has a texture too, so that its colour is not needed to tell it.
/** @type {[colour: string, lines: string][]} */
const LOOKS = [
  [BLUE, ""],
  ["#e69f00", "M-2 2L2-2M0 8L8 0M6 10L10 6"],
  ["#009e73", "M3 4h2"],
  ["#cc79a7", "M-2 6L2 10M0 0L8 8M6-2L10 2"],
];

Object.assign(Chart.defaults, { animation: false, maintainAspectRatio: false, locale: "en-GB" });
Chart.defaults.color = INK;
Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;

export function dropCharts() {
  Object.values(Chart.instances).forEach((chart) => chart.destroy());
}

/** @type {(colour: string, lines: string) => CanvasPattern} */
function texture(colour, lines) {
  const tile = h("canvas", { width: 8, height: 8 }).getContext("2d");
  Object.assign(tile, { fillStyle: colour, strokeStyle: "#fffc", lineWidth: 1.5 });
  tile.fillRect(0, 0, 8, 8);
  tile.stroke(new Path2D(lines));
  return tile.createPattern(tile.canvas, "repeat");
}

/**
 * Lying bars, or upright ones for time. `onPick` gets the row that was clicked.
 * @template Row
 * @param {Bars<Row>} chart
 * @param {ChartDataset<"bar">[]} datasets
 * @param {Plugin<"bar">[]} plugins
 * @param {{ suggestedMin: number, suggestedMax: number }} [range]
 */
function bars({ about, rows, name, unit, upright, onPick, padding = 0 }, datasets, plugins, range) {
  const canvas = h("canvas", { role: "img", "aria-label": about });
  const labels = rows.map(name);
  /** @param {number | string} at */
  const tick = (at) => shortened(labels[Number(at)], innerWidth < 600 ? 12 : 28);
  const names = { stacked: true, grid: { display: false }, ticks: { callback: tick } };
  Object.assign(
    names.ticks,
    upright ? { maxRotation: 0, autoSkipPadding: 12 } : { autoSkip: false },
  );
  const values = { stacked: true, title: { display: true, text: unit }, ...range };
  const hasLegend = datasets.some((dataset) => dataset.label);
  const height = upright ? 280 : 28 * rows.length + (hasLegend ? 100 : 66);
  const frame = h("div", { class: "chart", style: { height: `${height}px` } }, canvas);
  /** @type {ChartOptions<"bar">} */
  const options = {
    layout: { padding },
    indexAxis: upright ? "x" : "y",
    scales: upright ? { x: names, y: values } : { x: values, y: names },
    interaction: { mode: "index", intersect: false, axis: upright ? "x" : "y" },
    datasets: { bar: { maxBarThickness: 48 } },
    plugins: { legend: { display: hasLegend, align: "end", labels: { boxWidth: 20 } } },
    // Later, since picking may destroy the chart, which is still handling this click.
    onClick: (_, [bar]) => bar && onPick && setTimeout(onPick, 0, rows[bar.index]),
  };
  canvas.classList.toggle("picks", Boolean(onPick));
  new Chart(canvas, { type: "bar", data: { labels, datasets }, options, plugins });
  return frame;
}

/**
 * Up to four parts of each row, stacked. A part that is zero throughout is left out.
 * @template Row
 * @param {Bars<Row> & { parts: [label: string, value: (row: Row) => number][] }} chart
 * @param {Plugin<"bar">[]} [plugins]
 */
export function stackedBars({ parts, ...chart }, plugins = []) {
  const datasets = parts.map(([label, value], at) => ({
    label,
    data: chart.rows.map(value),
    backgroundColor: texture(...LOOKS[at]),
  }));
  return bars(
    chart,
    datasets.filter(({ data }) => data.some(Boolean)),
    plugins,
  );
}

/**
 * The four charges of each row, stacked. The row that `isChosen` is framed.
 * @template Row
 * @param {Bars<Row> & {
 *   amount: (row: Row, charge: Charge) => Money,
 *   isChosen?: (row: Row) => boolean,
 * }} chart
 */
export function chargeBars({ amount, isChosen = () => false, ...chart }) {
  /** @type {[string, (row: Row) => number][]} */
  const parts = CHARGE_NAMES.map((charge) => [
    CHARGES[charge],
    (row) => Number(amount(row, charge) ?? 0),
  ]);
  const chosen = chart.rows.findIndex(isChosen);
  /** @param {Drawn<"bar">} chart */
  function beforeDatasetsDraw({ ctx, scales: { x }, chartArea: { top, height, width } }) {
    const slot = Math.min(width / chart.rows.length, 64);
    /** @type {[number, number, number, number]} */
    const box = [x.getPixelForValue(chosen) - slot / 2, top, slot, height];
    Object.assign(ctx, { fillStyle: "#0072b21a", strokeStyle: INK, lineWidth: 1 });
    ctx.fillRect(...box);
    ctx.strokeRect(...box);
  }
  return stackedBars({ ...chart, parts }, chosen < 0 ? [] : [{ id: "chosen", beforeDatasetsDraw }]);
}

/**
 * One value for each row, written beside its bar, with a whisker of ± `doubt`.
 * If it is `diverging`, a bar above zero has another colour than one below.
 * @template Row
 * @param {Bars<Row> & {
 *   value: (row: Row) => number,
 *   doubt?: (row: Row) => number,
 *   write?: (row: Row) => string,
 *   diverging?: boolean,
 * }} chart
 */
export function valueBars({
  value,
  doubt = () => 0,
  write = (row) => number(value(row)),
  diverging = false,
  ...chart
}) {
  const font = `12px ${Chart.defaults.font.family}`;
  const ends = chart.rows.map((row) => [value(row) - doubt(row), value(row) + doubt(row)]);
  /** @param {Drawn<"bar">} chart */
  function afterDatasetsDraw({ ctx, scales: { x, y } }) {
    Object.assign(ctx, { strokeStyle: INK, fillStyle: INK, lineWidth: 1.5 });
    Object.assign(ctx, { font, textBaseline: "middle" });
    chart.rows.forEach((row, at) => {
      const [low, high] = ends[at].map((end) => x.getPixelForValue(end));
      const middle = y.getPixelForValue(at);
      const whisker = `M${low} ${middle - 5}v10m0-5H${high}m0-5v10`;
      if (doubt(row)) ctx.stroke(new Path2D(whisker));
      ctx.fillText(write(row), Math.max(high, x.getPixelForValue(0)) + LABEL_GAP_PX, middle);
    });
  }
  const [low, high] = [Math.min(0, ...ends.flat()), Math.max(0, ...ends.flat())];
  // Measured, since a figure that is cut off reads as another figure.
  const ruler = Object.assign(h("canvas").getContext("2d"), { font });
  const widest = Math.max(0, ...chart.rows.map((row) => ruler.measureText(write(row)).width));
  const padding = { right: Math.ceil(widest) + 2 * LABEL_GAP_PX };
  const data = chart.rows.map(value);
  const backgroundColor = data.map((each) => (diverging && each > 0 ? "#f0a875" : "#7db8dc"));
  const datasets = [{ data, backgroundColor }];
  const range = { suggestedMin: low, suggestedMax: high };
  return bars({ ...chart, padding }, datasets, [{ id: "values", afterDatasetsDraw }], range);
}

/**
 * Two lines over time: what is, dashed, and what would be. Without `before` there is one.
 * @template Row
 * @param {Pick<Bars<Row>, "about" | "rows" | "name" | "unit"> &
 *   Partial<Record<"before" | "after", [label: string, value: (row: Row) => number]>>} chart
 */
export function comparedLines({ about, rows, name, unit, before, after }) {
  const canvas = h("canvas", { role: "img", "aria-label": about });
  const frame = h("div", { class: "chart", style: { height: "280px" } }, canvas);
  /** @type {(line: typeof before, colour: string, borderDash: number[]) => ChartDataset<"line">} */
  const dataset = ([label, value], colour, borderDash) => ({
    label: shortened(label, 28),
    data: rows.map(value),
    borderColor: colour,
    backgroundColor: colour,
    borderDash,
    borderWidth: 2,
    pointRadius: rows.length > 40 ? 0 : 3,
  });
  const datasets = [before && dataset(before, INK, [6, 4]), dataset(after, ORANGE, [])].filter(
    Boolean,
  );
  /** @type {ChartOptions<"line">} */
  const options = {
    scales: {
      x: { offset: true, grid: { display: false }, ticks: { maxRotation: 0, autoSkipPadding: 12 } },
      y: { beginAtZero: true, title: { display: true, text: unit } },
    },
    interaction: { mode: "index", intersect: false },
    plugins: { legend: { align: "end", labels: { boxWidth: 28, boxHeight: 0 } } },
  };
  new Chart(canvas, { type: "line", data: { labels: rows.map(name), datasets }, options });
  return frame;
}

/**
 * The `most` rows that are furthest from zero, and words for that if some were left out.
 * @template Row
 * @param {Row[]} rows
 * @param {(row: Row) => number | Money} size
 * @returns {[Row[], string | false]}
 */
export function largest(rows, size, most = 12) {
  const top = largestFirst(rows, size).slice(0, most);
  return [top, rows.length > most && `The largest ${most} of ${number(rows.length, 0)}.`];
}
