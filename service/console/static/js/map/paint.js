// Draws a scene on a canvas. Marks grow with the zoom, and arrows and names come as they fit.

import { megawatts } from "../format.js";
import { apart, courseOf } from "./geometry.js";
import { endsOf, greatest, tracedMw } from "./grid.js";
import { labeller } from "./labels.js";
import { ALARM, NIGHT, NO_FIGURE, OVERLOADED } from "./scales.js";

const [PLAIN_BUS, OUT_OF_SERVICE, UNLIT, CHOSEN] = ["#dbe6f0", "#9aa8b6", "#2c3d50", "#ffffff"];
// A branch needs this length on the screen for its arrow, and for its MW.
const [ARROW_PX, FIGURE_PX] = [26, 55];
// Buses need this room between them for their names, and for the MW of every branch.
const [NAMES_PX, FIGURES_PX] = [38, 105];
const FIGURES_WHEN_LIT = 5;

/** @typedef {{ branch: MapBranch, course: Pixel[], length: number, mw: number }} Line */

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Scene} scene
 * @param {{ pixelOf: (place: { x: number, y: number }) => Pixel, size: number[], km: number }} frame
 *   `km` is what a pixel spans.
 */
export function paint(pen, scene, { pixelOf, size: [width, height], km }) {
  const { grid, lit, chosen } = scene;
  /** @type {(a: Pixel, b?: Pixel) => boolean} */
  const inSight = (a, b = a) =>
    Math.max(a[0], b[0]) > -20 &&
    Math.min(a[0], b[0]) < width + 20 &&
    Math.max(a[1], b[1]) > -20 &&
    Math.min(a[1], b[1]) < height + 20;
  /** @param {MapBranch} branch */
  const mwOf = (branch) => (lit ? tracedMw(lit.flows.get(branch.id)) : (branch.flow_mw ?? 0));
  const mostMw = greatest(grid.branches.values(), mwOf) || 1;
  const mostBusMw = greatest(grid.buses.values(), powerOf);

  /** @type {Line[]} */
  const lines = [];
  for (const branch of grid.branches.values()) {
    const course = courseOf(branch, pixelOf);
    if (!inSight(course[0], course.at(-1))) continue;
    lines.push({ branch, course, length: apart(course[0], course.at(-1)), mw: mwOf(branch) });
  }
  lines.sort((a, b) => Number(a.branch === chosen) - Number(b.branch === chosen) || a.mw - b.mw);
  const buses = [...grid.buses.values()].filter((bus) => inSight(pixelOf(bus)));
  buses.sort((a, b) => powerOf(a) - powerOf(b));
  // A city has less room between its buses than the grid has as a whole.
  const roomPx = Math.min(
    grid.usualBranchKm / km,
    0.8 * Math.sqrt((width * height) / buses.length),
  );
  const zoom = Math.min(Math.max(roomPx / 60, 0.2), 1.1);
  const boldness = lit ? Math.max(zoom, 0.7) : zoom;
  /** @param {Line} line */
  const widthOf = ({ mw }) => Math.max(1, 1.6 * zoom + 4.5 * boldness * Math.sqrt(mw / mostMw));
  /** @param {MapBus} bus */
  const radiusOf = (bus) =>
    (lit?.buses.has(bus) ? boldness : zoom) *
    (bus.units.length ? 4.2 + 5 * Math.sqrt(mostBusMw ? powerOf(bus) / mostBusMw : 0.5) : 3);

  pen.lineJoin = "round";
  for (const line of lines) drawGlow(pen, scene, line, widthOf(line));
  for (const line of lines) drawBranch(pen, scene, line, widthOf(line));
  for (const bus of buses) drawBus(pen, scene, bus, pixelOf(bus), radiusOf(bus));
  drawLabels(pen, scene, { lines, buses, roomPx, pixelOf, radiusOf });
}

/**
 * What is chosen comes first, and then the largest.
 * @param {CanvasRenderingContext2D} pen
 * @param {Scene} scene
 * @param {object} drawn Its lines and buses end with the largest.
 * @param {Line[]} drawn.lines
 * @param {MapBus[]} drawn.buses
 * @param {number} drawn.roomPx
 * @param {(place: { x: number, y: number }) => Pixel} drawn.pixelOf
 * @param {(bus: MapBus) => number} drawn.radiusOf
 */
function drawLabels(pen, scene, { lines, buses, roomPx, pixelOf, radiusOf }) {
  const [{ lit, chosen }, label, ends] = [scene, labeller(pen), endsOf(scene.chosen)];
  const named = roomPx < NAMES_PX ? [] : buses.toReversed();
  if (named.length) for (const { course } of lines) label.avoid(course);
  for (const bus of named) label.keepClear(pixelOf(bus), radiusOf(bus));
  for (const [name, centre] of regionCentres(scene)) label.region(name, pixelOf(centre));

  /** @param {MapBus} bus */
  const stands = (bus) => ends.includes(bus) || (lit?.buses.has(bus) && lit.buses.size < 50);
  for (const bus of new Set([...buses.filter(stands), ...named])) {
    const isFaint = lit && !stands(bus) && !bus.branches.some(({ id }) => lit.flows.has(id));
    const ring = bus === chosen || lit?.buses.has(bus) ? 5 : 0;
    label.beside(bus.name ?? bus.id, pixelOf(bus), radiusOf(bus) + ring, isFaint);
  }
  const figures = roomPx > FIGURES_PX ? Infinity : lit ? FIGURES_WHEN_LIT : 0;
  for (const [rank, { branch, course, length, mw }] of lines.toReversed().entries()) {
    if (mw && (branch === chosen || (rank < figures && length > FIGURE_PX))) {
      label.figure(`${megawatts(mw)} MW`, course[course.length >> 1]);
    }
  }
}

/** @param {MapBus} bus */
const powerOf = (bus) => Math.max(bus.generation_mw, bus.load_mw);

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {Pixel[]} points
 * @param {string} colour
 * @param {number} width
 */
function stroke(pen, points, colour, width) {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  pen.stroke();
}

/**
 * Of the half at its sending end, and of the other.
 * @param {Scene} scene
 * @param {Line} line
 */
function coloursOf({ colouring: { ofBranch, ofBus }, lit }, { branch, mw }) {
  if (lit && !mw) return [UNLIT, UNLIT];
  if (ofBranch) return Array(2).fill(ofBranch(branch));
  const ends = [ofBus(branch.from), ofBus(branch.to)];
  return lit ? ends.map((colour) => (colour === NO_FIGURE ? PLAIN_BUS : colour)) : ends;
}

/** @type {(pen: CanvasRenderingContext2D, scene: Scene, line: Line, width: number) => void} */
function drawGlow(pen, scene, line, width) {
  const [colour] = coloursOf(scene, line);
  if (scene.colouring.ofBranch && colour === OVERLOADED) {
    stroke(pen, line.course, ALARM, width + 5);
  } else if (width > 3 || (scene.lit && line.mw)) {
    for (const times of [2.2, 3.6])
      stroke(pen, line.course, colour + (scene.lit ? "22" : "16"), times * width);
  }
}

/** @type {(pen: CanvasRenderingContext2D, scene: Scene, line: Line, width: number) => void} */
function drawBranch(pen, scene, line, width) {
  const { branch, course, length, mw } = line;
  if (branch === scene.chosen) {
    stroke(pen, course, CHOSEN, width + 10);
    stroke(pen, course, NIGHT, width + 6);
  }
  if (!branch.in_service) {
    pen.setLineDash([4, 4]);
    stroke(pen, course, OUT_OF_SERVICE, 1.5);
    return pen.setLineDash([]);
  }
  const [[first, second], middle] = [coloursOf(scene, line), course.length >> 1];
  if (first === second) stroke(pen, course, first, width);
  else {
    stroke(pen, course.slice(0, middle + 1), first, width);
    stroke(pen, course.slice(middle), second, width);
  }
  if (!mw || length < ARROW_PX || width < 1.3) return;
  const [[x, y], size] = [course[middle], 3.2 + 0.75 * width];
  const [dx, dy] = [0, 1].map((axis) => (size * (course.at(-1)[axis] - course[0][axis])) / length);
  /** @type {Pixel[]} */
  const head = [
    [x - 0.8 * (dx + dy), y - 0.8 * (dy - dx)],
    [x + 1.1 * dx, y + 1.1 * dy],
    [x - 0.8 * (dx - dy), y - 0.8 * (dy + dx)],
  ];
  stroke(pen, head, NIGHT, 2);
  pen.fillStyle = first;
  pen.fill();
}

/**
 * A diamond where it gives more than it takes, and else a disc.
 * @param {CanvasRenderingContext2D} pen
 * @param {Scene} scene
 * @param {MapBus} bus
 * @param {Pixel} pixel
 * @param {number} radius
 */
function drawBus(pen, { colouring, lit, chosen }, bus, [x, y], radius) {
  const isOwn = lit?.buses.has(bus);
  const colour = colouring.ofBus?.(bus) ?? (bus.units.length ? PLAIN_BUS : OUT_OF_SERVICE);
  pen.fillStyle = lit && !isOwn ? NO_FIGURE : colour;
  if (radius < 1.6) {
    // On a whole large grid, plain buses would hide the branches' colours.
    if (colouring.ofBus && !lit) pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
  } else {
    pen.beginPath();
    if (bus.generation_mw > bus.load_mw) {
      const reach = 1.3 * radius;
      pen.moveTo(x - reach, y);
      pen.lineTo(x, y - reach);
      pen.lineTo(x + reach, y);
      pen.lineTo(x, y + reach);
      pen.closePath();
    } else pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.strokeStyle = NIGHT;
    pen.lineWidth = Math.min(3, radius / 1.5);
    pen.stroke();
    pen.fill();
  }
  if (!isOwn && bus !== chosen) return;
  pen.beginPath();
  pen.arc(x, y, 1.3 * radius + 3.5, 0, 2 * Math.PI);
  pen.strokeStyle = CHOSEN;
  pen.lineWidth = bus === chosen ? 3 : 1.2;
  pen.stroke();
}

/** @param {Scene} scene */
function* regionCentres({ grid, colouring: { regionOf } }) {
  if (!regionOf) return;
  for (const [name, buses] of Map.groupBy(grid.buses.values(), regionOf)) {
    /** @param {"x" | "y"} axis */
    const median = (axis) => Float64Array.from(buses, (bus) => bus[axis]).sort()[buses.length >> 1];
    if (name) yield /** @type {const} */ ([name, { x: median("x"), y: median("y") }]);
  }
}
