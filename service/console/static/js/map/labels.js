// Writes on the map where there is still room, so that what comes first is never covered.

import { shortened } from "../format.js";
import { apart } from "./geometry.js";
import { NIGHT } from "./scales.js";

const CELL_PX = 4;
const MOST_STEPS = 400; // along a branch, which may run far out of sight
const FAMILY = getComputedStyle(document.body).fontFamily;
// East and south, in order of preference.
const SIDES = [
  [0, 1],
  [0, -1],
  [1, 0],
  [-1, 0],
  [0.8, 0.8],
  [-0.8, 0.8],
  [0.8, -0.8],
  [-0.8, -0.8],
];

/** @type {(centre: Pixel, halfWidth: number, halfHeight: number) => number[]} */
function cellsOf([x, y], halfWidth, halfHeight) {
  const edges = [x - halfWidth, x + halfWidth, y - halfHeight, y + halfHeight];
  const [left, right, top, bottom] = edges.map((px) => Math.round(px / CELL_PX));
  const cells = [];
  for (let row = top; row < bottom; row++) {
    for (let column = left; column < right; column++) cells.push(row * 2 ** 14 + column);
  }
  return cells;
}

/** @param {CanvasRenderingContext2D} pen */
export function labeller(pen) {
  /** @type {Set<number>} Never written over. */
  const taken = new Set();
  /** @type {Set<number>} Written over as little as can be. */
  const crossed = new Set();

  /**
   * @param {string} text
   * @param {Pixel} pixel
   * @param {{ px: number, weight: number, colour: string, gap: number }} style
   */
  function write(text, [x, y], { px, weight, colour, gap }) {
    pen.font = `${weight} ${px}px ${FAMILY}`;
    const [halfWidth, halfHeight] = [pen.measureText(text).width / 2 + 2, px / 2 + 1];
    const places = SIDES.map(([east, south]) => {
      /** @type {Pixel} */
      const centre = [x + east * (gap + halfWidth), y + south * (gap + halfHeight)];
      const cells = cellsOf(centre, halfWidth, halfHeight);
      return { centre, cells, crossings: cells.filter((cell) => crossed.has(cell)).length };
    });
    const free = places.filter(({ cells }) => !cells.some((cell) => taken.has(cell)));
    const [best] = free.sort((a, b) => a.crossings - b.crossings);
    if (!best) return;
    best.cells.forEach((cell) => taken.add(cell));
    Object.assign(pen, { strokeStyle: NIGHT, lineWidth: 3.5, fillStyle: colour });
    pen.strokeText(text, ...best.centre);
    pen.fillText(text, ...best.centre);
  }

  /** @param {Pixel[]} course */
  function avoid(course) {
    const [start, end] = [course[0], course.at(-1)];
    const steps = Math.min(Math.ceil(apart(start, end) / CELL_PX), MOST_STEPS);
    for (let step = 1; step < steps; step++) {
      const [x, y] = start.map((from, axis) => from + ((end[axis] - from) * step) / steps);
      cellsOf([x, y], CELL_PX / 2, CELL_PX / 2).forEach((cell) => crossed.add(cell));
    }
  }

  Object.assign(pen, { textAlign: "center", textBaseline: "middle" });
  return {
    avoid,
    /** @type {(pixel: Pixel, radius: number) => void} */
    keepClear: (pixel, radius) => cellsOf(pixel, radius, radius).forEach((cell) => taken.add(cell)),
    /** @type {(name: string, pixel: Pixel, radius: number, isFaint: boolean) => void} */
    beside(name, pixel, radius, isFaint) {
      const colour = isFaint ? "#8494a5" : "#e6eef6";
      write(shortened(name, 24), pixel, { px: 11.5, weight: 500, colour, gap: radius + 5 });
    },
    /** @type {(text: string, pixel: Pixel) => void} */
    figure: (text, pixel) =>
      write(text, pixel, { px: 10.5, weight: 600, colour: "#ffe9b8", gap: 9 }),
    /** @type {(name: string, pixel: Pixel) => void} */
    region: (name, pixel) =>
      write(shortened(name, 24), pixel, { px: 16, weight: 700, colour: "#fff", gap: 12 }),
  };
}
