// Writes on the map where there is still room, so that what comes first is never covered.

import { shortened } from "../format.js";
import { NIGHT } from "./scales.js";

const CELL_PX = 5;
const FAMILY = getComputedStyle(document.body).fontFamily;

/** @param {CanvasRenderingContext2D} pen */
export function labeller(pen) {
  /** @type {Set<number>} */
  const taken = new Set();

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

  /**
   * At the first of the sides of `pixel` that is free.
   * @param {string} text
   * @param {Pixel} pixel
   * @param {{ px: number, weight: number, colour: string, gap: number, sides: Pixel[] }} style
   */
  function write(text, [x, y], { px, weight, colour, gap, sides }) {
    pen.font = `${weight} ${px}px ${FAMILY}`;
    const [halfWidth, halfHeight] = [pen.measureText(text).width / 2 + 2, px / 2 + 1];
    for (const [east, south] of sides) {
      /** @type {Pixel} */
      const centre = [x + east * (gap + halfWidth), y + south * (gap + halfHeight)];
      const cells = cellsOf(centre, halfWidth, halfHeight);
      if (cells.some((cell) => taken.has(cell))) continue;
      cells.forEach((cell) => taken.add(cell));
      Object.assign(pen, { strokeStyle: NIGHT, lineWidth: 3.5, fillStyle: colour });
      pen.strokeText(text, ...centre);
      return pen.fillText(text, ...centre);
    }
  }

  /** @type {Pixel[]} */
  const sides = [
    [0, 1],
    [0, -1],
    [1, 0],
    [-1, 0],
  ];
  Object.assign(pen, { textAlign: "center", textBaseline: "middle" });
  return {
    /** @type {(pixel: Pixel, radius: number) => void} */
    keepClear: (pixel, radius) => cellsOf(pixel, radius, radius).forEach((cell) => taken.add(cell)),
    /** @type {(name: string, pixel: Pixel, radius: number, isFaint: boolean) => void} */
    beside(name, pixel, radius, isFaint) {
      const colour = isFaint ? "#8494a5" : "#e6eef6";
      write(name, pixel, { px: 11.5, weight: 500, colour, gap: radius + 4, sides });
    },
    /** @type {(text: string, pixel: Pixel) => void} */
    figure: (text, pixel) =>
      write(text, pixel, { px: 10.5, weight: 400, colour: "#a9bbcd", gap: 9, sides }),
    /** @type {(name: string, pixel: Pixel) => void} */
    region: (name, pixel) =>
      write(shortened(name, 24), pixel, { px: 16, weight: 700, colour: "#fff", gap: 16, sides }),
  };
}
