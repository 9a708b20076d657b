// From figures to colours, in a few classes. The ordered scales go by lightness, and the others
// by hues that stay apart under the common kinds of colour blindness.

import { number } from "../format.js";

export const NIGHT = "#0e1b2a";
export const NO_FIGURE = "#566576";
export const OVERLOADED = "#ffffff";
export const ALARM = "#ff4d4d";

const RISING = ["#4a6db3", "#2a93a8", "#2fb884", "#8ed645", "#fde725"];
const AROUND_ZERO = ["#b5e2ff", "#4fa3f0", "#4a6f9c", "#9c7a4a", "#ee9433", "#ffdf9e"];
// Okabe and Ito's, with white for black.
const DISTINCT = [
  "#56b4e9",
  "#e69f00",
  "#009e73",
  "#f0e442",
  "#cc79a7",
  "#d55e00",
  "#ffffff",
  "#0072b2",
];

/** @param {number} value */
const rounded = (value) => Number(value.toPrecision(2));

/** @param {number} value */
const plain = (value) =>
  number(value, value.toFixed(8).replace(/0+$/, "").split(".")[1]?.length ?? 0);

/**
 * A value that equals a limit is in the class below it.
 * @param {number[]} limits
 * @param {string[]} colours One more than the limits.
 * @returns {Scale<number>}
 */
function classes(limits, colours) {
  const texts = limits.map(plain);
  /** @param {number} at */
  function range(at) {
    if (at === 0) return `up to ${texts[0]}`;
    return at === limits.length ? `over ${texts[at - 1]}` : `${texts[at - 1]} to ${texts[at]}`;
  }
  return {
    colourOf: (value) =>
      value == null ? NO_FIGURE : colours[limits.findLastIndex((limit) => value > limit) + 1],
    keys: colours.map((colour, at) => [colour, range(at)]),
  };
}

export const loadingScale = () => classes([25, 50, 70, 90, 100], [...RISING, OVERLOADED]);

/** @type {(values: number[], share: number) => number} */
const quantile = (values, share) =>
  Float64Array.from(values).sort()[Math.floor(share * (values.length - 1))];

/**
 * @param {number[]} values
 * @param {number[]} shares Of the values, under each limit.
 */
export function risingScale(values, shares = [0.2, 0.4, 0.6, 0.8]) {
  const limits = [...new Set(shares.map((share) => rounded(quantile(values, share))))];
  const step = (RISING.length - 1) / limits.length;
  const colours = [0, ...limits].map((_, at) => RISING[Math.round(at * step)]);
  return classes(limits, colours);
}

/** @param {number[]} values */
export function signedScale(values) {
  const step = rounded(quantile(values.map(Math.abs), 0.95) / 3) || 1;
  return classes([-2 * step, -step, 0, step, 2 * step], AROUND_ZERO);
}

/**
 * Beyond the palette the colours come round again, and only the names on the map tell them apart.
 * @param {string[]} names
 * @returns {Scale<string>}
 */
export function namedScale(names) {
  const sorted = [...new Set(names)].sort(new Intl.Collator("en", { numeric: true }).compare);
  const colours = new Map(sorted.map((name, at) => [name, DISTINCT[at % DISTINCT.length]]));
  return {
    colourOf: (name) => colours.get(name) ?? NO_FIGURE,
    keys: sorted.slice(0, DISTINCT.length).map((name, at) => {
      const more = Math.ceil((sorted.length - at) / DISTINCT.length) - 1;
      return [DISTINCT[at], more ? `${name} and ${more} more` : name];
    }),
  };
}
