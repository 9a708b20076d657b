// What a period's map can be coloured by.

import { number } from "../format.js";
import { loadingOf, tracedMw } from "./grid.js";
import {
  NO_FIGURE,
  loadingScale,
  namedScale,
  risingScale,
  shareScale,
  signedScale,
} from "./scales.js";

/**
 * @typedef {object} Measure
 * @property {string} label
 * @property {"buses" | "branches"} of
 * @property {(element: any) => any} value Null where the element has none.
 * @property {(values: any[]) => Scale<any>} scale
 * @property {string} [unit] With none, the values are names.
 * @property {number} [decimals]
 * @property {string} [lacking] Words for the elements that have no value.
 */

/**
 * A few branches carry and lose most, so the upper classes are narrow.
 * @param {number[]} values
 */
const skewedScale = (values) => risingScale(values, [0.35, 0.6, 0.8, 0.94]);

/** @type {Omit<Measure, "value">} */
export const LOSS_FACTOR = {
  label: "Loss factor",
  of: "buses",
  unit: "% of a MW injected",
  scale: signedScale,
  lacking: "no factor",
};

/**
 * Those that this grid has figures for, by their name in the address. The first is the default.
 * @param {MapGrid} grid
 * @param {string} currency
 * @param {Lit} [lit] One participant's part of the grid's flows.
 */
export function measuresOf(grid, currency, lit) {
  /** @type {Record<string, Measure>} */
  const all = {
    share: {
      label: "Traced share",
      of: "branches",
      unit: "% of the flow",
      decimals: 0,
      value: (/** @type {MapBranch} */ { id, flow_mw }) =>
        lit && flow_mw ? (100 * tracedMw(lit.flows.get(id))) / flow_mw : null,
      scale: shareScale,
    },
    loading: {
      label: "Loading",
      of: "branches",
      unit: "% of rating",
      decimals: 0,
      value: loadingOf,
      scale: loadingScale,
      lacking: "no rating",
    },
    flow: {
      label: "Flow",
      of: "branches",
      unit: "MW",
      value: (/** @type {MapBranch} */ branch) => branch.flow_mw,
      scale: skewedScale,
    },
    loss: {
      label: "Loss",
      of: "branches",
      unit: "MW",
      decimals: 3,
      value: (/** @type {MapBranch} */ branch) => branch.loss_mw,
      scale: skewedScale,
    },
    "loss-factor": {
      ...LOSS_FACTOR,
      value: (/** @type {MapBus} */ { loss_factor }) =>
        loss_factor == null ? null : 100 * loss_factor,
    },
    zone: {
      label: "Zone",
      of: "buses",
      value: (/** @type {MapBus} */ bus) => bus.zone,
      scale: namedScale,
      lacking: "no zone",
    },
    area: {
      label: "Area",
      of: "buses",
      value: (/** @type {MapBus} */ bus) => bus.area,
      scale: namedScale,
      lacking: "no area",
    },
    charge: {
      label: "Charge per MWh",
      of: "buses",
      unit: `${currency}/MWh`,
      value: (/** @type {MapBus} */ bus) => bus.charge_per_mwh,
      scale: risingScale,
      lacking: "no energy",
    },
  };
  return new Map(Object.entries(all).filter(([, measure]) => valuesOf(grid, measure).length));
}

/** @type {(grid: MapGrid, measure: Measure) => any[]} */
export const valuesOf = (grid, { of, value }) =>
  [...grid[of].values()].map(value).filter((each) => each != null);

/**
 * @param {MapGrid} grid
 * @param {Measure} measure
 * @param {Scale<any>} scale
 * @returns {Colouring}
 */
export function colouringBy(grid, { label, of, value, unit, decimals, lacking }, scale) {
  /** @param {MapElement} element */
  const colourOf = (element) => scale.colourOf(value(element));
  /** @param {MapElement} element */
  const lacks = (element) =>
    value(element) == null && (element.kind === "bus" || element.in_service);
  /** @type {LegendKey[]} */
  const grey = lacking && [...grid[of].values()].some(lacks) ? [[NO_FIGURE, lacking]] : [];
  return {
    title: unit ? `${label}, ${unit}` : label,
    keys: [...scale.keys, ...grey],
    [of === "buses" ? "ofBus" : "ofBranch"]: colourOf,
    regionOf: unit ? undefined : value,
    told(element) {
      const own = (element.kind === "bus") === (of === "buses") ? value(element) : null;
      return own != null && `${label}: ${unit ? `${number(own, decimals)} ${unit}` : own}`;
    },
  };
}
