// From figures to colours, in a few classes. The ordered scales go by lightness, and the others
// by hues that stay apart under the common kinds of colour blindness.

import { number } from "../format.js";
import { byName } from "../table.js";

export const NIGHT = "#0e1b2a";
export const NO_FIGURE = "#566576";
export const OVERLOADED = "#ffffff";
export const ALARM = "#ff4d4d";

const RISING = ["#4f83d9", "#27b3c4", "#3fd18b", "#b3e042", "#ffe53d"];
// Each from next to zero to far from it.
const BLUES = ["#3a6fd0", "#5db0f5", "#d6f1ff"];
const ORANGES = ["#a3713d", "#f59a33", "#ffe7ad"];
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

/**
 * `count` colours at even steps along a ramp.
 * @param {string[]} ramp
 * @param {number} count
 */
function along(ramp, count) {
  return Array.from({ length: count }, (_, step) => {
    const at = (step * (ramp.length - 1)) / Math.max(count - 1, 1);
    const channels = [1, 3, 5].map((digit) => {
      const [low, high] = [Math.floor(at), Math.ceil(at)].map((stop) =>
        parseInt(ramp[stop].slice(digit, digit + 2), 16),
      );
      return Math.round(low + (high - low) * (at % 1));
    });
    return `#${channels.map((channel) => channel.toString(16).padStart(2, "0")).join("")}`;
  });
}

export const loadingScale = () => classes([20, 40, 60, 80, 100], [...RISING, OVERLOADED]);
export const shareScale = () => classes([10, 25, 50, 75], along(ORANGES, 5));

/** @type {(values: number[], share: number) => number} */
const quantile = (values, share) =>
  Float64Array.from(values).sort()[Math.floor(share * (values.length - 1))];

/**
 * @param {number[]} values
 * @param {number[]} shares Of the values, under each limit.
 */
export function risingScale(values, shares = [0.2, 0.4, 0.6, 0.8]) {
  const limits = [...new Set(shares.map((share) => rounded(quantile(values, share))))];
  return classes(limits, along(RISING, limits.length + 1));
}

/**
 * Round steps from zero, as far to each side as the values go: blue below it, and orange above.
 * @param {number[]} values
 */
export function signedScale(values) {
  const [low, high] = [Math.min(quantile(values, 0.02), 0), Math.max(quantile(values, 0.98), 0)];
  const least = (high - low) / 6 || 1;
  const decade = 10 ** Math.floor(Math.log10(least));
  const step = [1, 2, 5, 10].find((times) => times * decade >= least) * decade;
  const [below, above] = [-low, high].map((far) => Math.max(Math.ceil(far / step), 1));
  const limits = Array.from({ length: below + above - 1 }, (_, at) =>
    rounded((at + 1 - below) * step),
  );
  const [blues, oranges] = [BLUES, ORANGES].map((ramp) => along(ramp, Math.max(below, above)));
  return classes(limits, [...blues.slice(0, below).reverse(), ...oranges.slice(0, above)]);
}

/**
 * Beyond the palette the colours come round again, and only the names on the map tell them apart.
 * @param {string[]} names
 * @returns {Scale<string>}
 */
export function namedScale(names) {
  const sorted = [...new Set(names)].sort(byName);
  const colours = new Map(sorted.map((name, at) => [name, DISTINCT[at % DISTINCT.length]]));
  return {
    colourOf: (name) => colours.get(name) ?? NO_FIGURE,
    keys: sorted.slice(0, DISTINCT.length).map((name, at) => {
      const more = Math.ceil((sorted.length - at) / DISTINCT.length) - 1;
      return [DISTINCT[at], more ? `${name} and ${more} more` : name];
    }),
  };
}
