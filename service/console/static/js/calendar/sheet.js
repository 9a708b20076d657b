// The month as a picture with one tab stop. A click or the arrow keys choose a period.

import { h, put } from "../dom.js";
import { layOut } from "./layout.js";
import { looksOf, markOf } from "./periods.js";

// Shorter periods are too narrow for a mark each, so neighbours in one state share a block.
export const SHORTEST_ALONE_MINUTES = 60;
const ROUNDING = 1e-9;

/** @param {number} fraction */
const percent = (fraction) => `${100 * fraction}%`;

/**
 * @param {object} sheet
 * @param {MarketPeriod[]} sheet.periods
 * @param {string} sheet.firstDay
 * @param {number} sheet.minutes
 * @param {(at: number) => void} sheet.onMove
 * @param {(at: number) => void} sheet.onOpen
 */
export function sheet({ periods, firstDay, minutes, onMove, onOpen }) {
  const { kind, axis, rows } = layOut(periods, firstDay, minutes);
  const places = rows.flatMap(({ cells }, row) => cells.map((cell) => ({ ...cell, row })));
  const strips = rows.map(() => h("div", { class: "strip" }));
  const cursor = h("span");
  let chosen = 0;

  /** @param {number} at */
  function point(at) {
    const { left, width, pass = "", row } = places[(chosen = at)];
    cursor.className = `cursor ${pass}`;
    Object.assign(cursor.style, { left: percent(left), width: percent(width) });
    strips[row].append(cursor);
  }

  /** @param {MarketPeriod[]} now */
  function draw(now) {
    rows.forEach(({ cells }, row) => {
      const runs = minutes < SHORTEST_ALONE_MINUTES ? alike(cells, now) : cells.map((c) => [c]);
      put(
        strips[row],
        runs.map((run) => block(run, now[run[0].at], onOpen)),
      );
    });
    point(chosen);
  }

  /** @param {number} step */
  function inRowBeside(step) {
    const { row, left, width } = places[chosen];
    const cells = rows[row + step]?.cells ?? [places[chosen]];
    return (cells.find((cell) => cell.left + cell.width > left + width / 2) ?? cells.at(-1)).at;
  }

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    if (event.altKey || event.metaKey) return;
    const line = event.ctrlKey ? places : rows[places[chosen].row].cells;
    const to = {
      ArrowLeft: Math.max(chosen - 1, 0),
      ArrowRight: Math.min(chosen + 1, places.length - 1),
      ArrowUp: inRowBeside(-1),
      ArrowDown: inRowBeside(1),
      Home: line[0].at,
      End: line.at(-1).at,
      Enter: chosen,
    }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    if (event.key === "Enter") return onOpen(to);
    onMove(to);
    cursor.scrollIntoView({ block: "nearest" });
  }

  const lines = rows.map(({ label, hours }, row) => [
    label && h("span", { class: "label" }, label, hours && h("b", {}, ` ${hours} h`)),
    strips[row],
  ]);
  const ticks = axis.map((text) => h("span", {}, text));
  const element = h(
    "div",
    {
      class: "sheet",
      role: "application",
      tabindex: 0,
      "aria-label": "The month's periods",
      "aria-describedby": "sheet-keys",
      onkeydown,
    },
    h("div", { class: kind, "aria-hidden": "true" }, h("div", { class: "axis" }, ticks), lines),
  );
  return { element, draw, point };
}

/**
 * A row's cells, as runs that touch and look the same.
 * @param {CalendarCell[]} cells
 * @param {MarketPeriod[]} periods
 */
function alike(cells, periods) {
  /** @type {CalendarCell[][]} */
  const runs = [];
  cells.forEach((cell, at) => {
    const before = cells[at - 1];
    const joins =
      before &&
      before.pass === cell.pass &&
      Math.abs(before.left + before.width - cell.left) < ROUNDING &&
      looksOf(periods[before.at]) === looksOf(periods[cell.at]);
    if (joins) runs.at(-1).push(cell);
    else runs.push([cell]);
  });
  return runs;
}

/**
 * @param {CalendarCell[]} run
 * @param {MarketPeriod} period Its first.
 * @param {(at: number) => void} onOpen
 */
function block(run, period, onOpen) {
  const [{ at, left, width, pass = "", text }] = run;
  /** @param {MouseEvent} event */
  function onclick({ clientX }) {
    const box = element.getBoundingClientRect();
    const within = Math.floor((run.length * (clientX - box.left)) / box.width);
    onOpen(at + Math.min(Math.max(within, 0), run.length - 1));
  }
  const style = { left: percent(left), width: percent(width * run.length) };
  const element = h(
    "span",
    { class: `swatch ${looksOf(period)} ${pass}`, style, onclick },
    text && h("small", {}, text),
    // In a long block, a dot would look like one period.
    (run.length === 1 || period.state !== "ready") && h("i", {}, markOf(period)),
  );
  return element;
}
