// The entries over time, with a lane for each kind of term.

import { h } from "../dom.js";
import { count } from "../format.js";
import { hint } from "../parts.js";
import { addDays, date, dayOf, monthSpan, startOf } from "../time.js";
import { LANES, laneOf, stretchText, summaryOf } from "./words.js";

const DAY_MS = 86_400_000;
const ALWAYS_SHOWN = ["Tariff", "Owners", "Grid", "Outages"];
const MOST_ROWS = 8;
const MOST_TICKS = 4;
/** Of the track's width, in percent: what even the shortest bar keeps free for its label. */
const LABEL_ROOM = 24;

/** @typedef {{ entry: Api["Entry"], lines: (TermLine & Stretch)[] }} Told */
/** @typedef {Told & Stretch & { lane: string }} Bar */

/**
 * @param {object} timeline
 * @param {Told[]} timeline.told The newest first.
 * @param {string} timeline.range "month" or "year", of `at`; or else all time.
 * @param {string} timeline.at
 * @param {string} timeline.chosen An entry's id.
 * @param {(entry: Api["Entry"]) => string} timeline.address
 */
export function timeline({ told, range, at, chosen, address }) {
  const bars = told.flatMap(barsOf);
  const [first, last] = windowOf(bars, range, dayOf(at));
  /** @param {Time} time */
  const percent = (time) => (100 * (+new Date(time) - first)) / (last - first);

  /** @param {Bar} bar */
  function placed(bar) {
    const [start, end] = [Math.max(percent(bar.from), 0), Math.min(percent(bar.to ?? last), 100)];
    const left = Math.min(start, 100 - LABEL_ROOM);
    return { bar, start, end, left, right: Math.max(end, left + LABEL_ROOM) };
  }

  /** @param {ReturnType<typeof placed>} place */
  function mark({ bar, start, end, left, right }) {
    /** @param {number} width */
    const within = (width) => `${(100 * width) / (right - left)}%`;
    const about = `${bar.entry.reason}: ${summaryOf(bar.lines)}, ${stretchText(bar)}`;
    const style = { marginLeft: within(start - left), width: within(end - start) };
    return h(
      "a",
      {
        href: address(bar.entry),
        title: about,
        "aria-label": about,
        "aria-current": bar.entry.id === chosen && "true",
        style: { left: `${left}%`, width: `${right - left}%` },
      },
      h("span", {}, bar.entry.reason),
      h("i", { class: !bar.to && "open", style }),
    );
  }

  /** @param {string} name */
  function lane(name) {
    const own = bars.filter((bar) => bar.lane === name);
    if (!own.length && !ALWAYS_SHOWN.includes(name)) return null;
    const seen = own.map(placed).filter(({ start, end }) => start < end);
    seen.sort((a, b) => Number(b.bar.entry.id === chosen) - Number(a.bar.entry.id === chosen));
    const rows = packed(seen);
    const left = seen.length - rows.flat().length;
    // Drawn in the order of making, so that a bar lies under those that it prevails over.
    rows.sort((a, b) => a[0].bar.entry.made_at.localeCompare(b[0].bar.entry.made_at));
    const track = [
      rows.map((row) => h("div", {}, row.sort((a, b) => a.left - b.left).map(mark))),
      !seen.length && hint("None"),
      left > 0 && hint(`${count(left, "older one")} not drawn. The table has them all.`),
    ];
    return h(
      "div",
      { class: `lane lane-${LANES.indexOf(name)}`, role: "group", "aria-label": name },
      h("strong", {}, name),
      h("div", { class: "track" }, track),
    );
  }

  const days = ticks(first, last).filter((day) => percent(startOf(day)) < 100 - LABEL_ROOM);
  const labels = days.map((day) =>
    h("span", { style: { left: `${percent(startOf(day))}%` } }, date(startOf(day))),
  );
  const axis = h("div", { class: "lane axis" }, h("span"), h("div", { class: "track" }, labels));
  return h("div", { class: "timeline" }, axis, LANES.map(lane));
}

/**
 * One for each lane that the entry touches, and for each outage of its table.
 * @param {Told} told
 * @returns {Bar[]}
 */
function barsOf({ entry, lines }) {
  const groups = Map.groupBy(lines, (line) => `${laneOf(line)} ${line.from} ${line.to}`);
  return [...groups.values()].map((own) => {
    const [{ from, to }] = own;
    return { entry, lines: own, lane: laneOf(own[0]), from, to };
  });
}

/**
 * @param {Bar[]} bars
 * @param {string} range
 * @param {string} day
 */
function windowOf(bars, range, day) {
  const year = Number(day.slice(0, 4));
  if (range === "year") return [year, year + 1].map((each) => +startOf(`${each}-01-01`));
  if (range === "month") return [+startOf(monthSpan(day).from), +startOf(monthSpan(day).to)];
  const bounds = bars.flatMap(({ from, to }) => [from, to ?? from]).sort();
  const first = +startOf(dayOf(bounds[0] ?? startOf(day)));
  const length = Date.parse(bounds.at(-1)) - first || 21 * DAY_MS;
  return [first, first + Math.max(1.4 * length, DAY_MS)];
}

/**
 * In rows, with none over another. Those that find no room are left out.
 * @template {{ left: number, right: number }} Box
 * @param {Box[]} boxes
 */
function packed(boxes) {
  /** @type {Box[][]} */
  const rows = [];
  for (const box of boxes) {
    const free = rows.find((row) => row.every((b) => b.right <= box.left || box.right <= b.left));
    if (free) free.push(box);
    else if (rows.length < MOST_ROWS) rows.push([box]);
  }
  return rows;
}

/**
 * A few days that begin years, or else months, or else any.
 * @param {number} first
 * @param {number} last
 */
function ticks(first, last) {
  const [start, length] = [dayOf(first), (last - first) / DAY_MS];
  const [year, month] = start.split("-").map(Number);
  /** @type {(months: number) => string} */
  const after = (months) => new Date(Date.UTC(year, months)).toISOString().slice(0, 10);
  const unit = length > 1100 ? 365 : length > 100 ? 30.5 : 1;
  const step = Math.max(Math.ceil(length / unit / MOST_TICKS - 0.05), 1);
  const days = Array.from({ length: MOST_TICKS + 1 }, (_, n) => {
    if (unit === 1) return addDays(start, n * step);
    return after(unit === 365 ? 12 * n * step : month - 1 + n * step);
  });
  return days.filter((day) => day >= start);
}
