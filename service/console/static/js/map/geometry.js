// Where buses and branches lie in pixels, for drawing them and for finding them under a pointer.

const LANE_PX = 8;
const [BUS_REACH_PX, BRANCH_REACH_PX] = [10, 7];

/**
 * @param {number[]} corner The place of the top left pixel.
 * @param {number} kmPerPixel
 * @returns {(place: { x: number, y: number }) => Pixel}
 */
export const projector =
  ([left, top], kmPerPixel) =>
  ({ x, y }) => [(x - left) / kmPerPixel, (top - y) / kmPerPixel];

/**
 * An odd number of points, from its sending end. Parallel branches run side by side.
 * @param {MapBranch} branch
 * @param {(bus: MapBus) => Pixel} pixelOf
 * @returns {Pixel[]}
 */
export function courseOf({ from, to, lane }, pixelOf) {
  const [start, end] = [pixelOf(from), pixelOf(to)];
  const [dx, dy] = [end[0] - start[0], end[1] - start[1]];
  const length = Math.hypot(dx, dy) || 1;
  // A branch keeps its side when its flow turns round.
  const aside = (from.id < to.id ? lane : -lane) * Math.min(LANE_PX / length, 0.16);
  /** @type {(share: number) => Pixel} */
  const at = (share) => [start[0] + share * dx - aside * dy, start[1] + share * dy + aside * dx];
  const bend = Math.min(0.25, 18 / length);
  return lane ? [start, at(bend), at(0.5), at(1 - bend), end] : [start, at(0.5), end];
}

/** @type {(a: Pixel, b: Pixel) => number} */
export const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/**
 * The bus, or else the branch, that is within reach of the projector's origin.
 * @param {MapGrid} grid
 * @param {(bus: MapBus) => Pixel} pixelOf
 * @returns {MapElement | undefined}
 */
export function elementAtOrigin(grid, pixelOf) {
  /** @param {MapBranch} branch */
  function toBranch(branch) {
    const course = courseOf(branch, pixelOf);
    return Math.min(...course.slice(1).map((end, at) => toSegment(course[at], end)));
  }
  return (
    nearest(grid.buses.values(), (bus) => apart(pixelOf(bus), [0, 0]), BUS_REACH_PX) ??
    nearest(grid.branches.values(), toBranch, BRANCH_REACH_PX)
  );
}

/** @type {(start: Pixel, end: Pixel) => number} */
function toSegment([x, y], [endX, endY]) {
  const [dx, dy] = [endX - x, endY - y];
  const share = Math.min(Math.max(-(x * dx + y * dy) / (dx * dx + dy * dy || 1), 0), 1);
  return Math.hypot(x + share * dx, y + share * dy);
}

/**
 * @template Thing
 * @param {Iterable<Thing>} things
 * @param {(thing: Thing) => number} distance
 * @param {number} reach
 */
function nearest(things, distance, reach) {
  let found;
  for (const thing of things) {
    const own = distance(thing);
    if (own < reach) [found, reach] = [thing, own];
  }
  return found;
}

/**
 * Left, bottom, right and top, in km.
 * @param {Iterable<MapBus>} buses
 */
export function extentOf(buses) {
  let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y } of buses) {
    [left, right] = [Math.min(left, x), Math.max(right, x)];
    [bottom, top] = [Math.min(bottom, y), Math.max(top, y)];
  }
  return [left, bottom, right, top];
}

/**
 * How far from the middle of some buses one must look to see `count` of the grid's, in km.
 * @param {MapGrid} grid
 * @param {MapBus[]} buses
 * @param {number} count
 */
export function reachKm(grid, buses, count) {
  const [left, bottom, right, top] = extentOf(buses);
  const [x, y] = [(left + right) / 2, (bottom + top) / 2];
  const km = Float64Array.from(grid.buses.values(), (bus) => Math.hypot(bus.x - x, bus.y - y));
  return km.sort()[Math.min(count, km.length) - 1];
}
