// A factor set's factors on its grid.

import { get, path } from "../api.js";
import { h, put } from "../dom.js";
import { count, number } from "../format.js";
import { controls, hint, later } from "../parts.js";
import { endsOf, gridOf, titleOf } from "./grid.js";
import { LOSS_FACTOR, colouringBy } from "./measures.js";
import { mapSearch } from "./search.js";
import { mapView } from "./view.js";

/**
 * An element that loads by itself. All seasons share one scale, so that they can be compared.
 * @param {Api["FactorSet"]} factorSet One that has succeeded.
 * @param {string} [season] By default, its first.
 */
export function factorMap({ id, result }, season = Object.keys(result.seasons)[0]) {
  return later(async () => {
    const grid = gridOf(await get(path("factor-sets", id, "map")));
    const inSeason = result.factors.filter((row) => row.season === season);
    const factors = new Map(inSeason.map((row) => [row.id, row]));
    const byZone = result.by === "zone";
    /** @param {MapBus} bus */
    const idsAt = (bus) => (byZone ? [bus.zone] : bus.units.map((unit) => unit.id));
    /** @param {MapBus} bus */
    const rowsAt = (bus) =>
      idsAt(bus)
        .map((name) => factors.get(name))
        .filter(Boolean);

    const measure = { ...LOSS_FACTOR, value: (/** @type {MapBus} */ bus) => percent(rowsAt(bus)) };
    const scale = measure.scale(result.factors.map((row) => 100 * row.factor));
    const colouring = colouringBy(grid, measure, scale);
    if (byZone) colouring.regionOf = (bus) => bus.zone;
    const told = h("p", { role: "status" });
    const map = mapView({ grid, colouring }, { onPick: choose });

    /** @param {MapElement} [chosen] */
    function choose(chosen) {
      map.draw({ grid, colouring, chosen });
      const ends = endsOf(chosen);
      const figures = [...new Set(ends.flatMap(rowsAt))].map(
        (row) => `${result.by} ${row.id} has ${number(100 * row.factor)}%`,
      );
      put(told, chosen && `${titleOf(chosen)}: ${figures.join("; ") || "no factor"}.`);
      return ends;
    }

    const search = mapSearch(grid, ({ bus, branch }) =>
      map.zoomTo(choose(grid.buses.get(bus) ?? grid.branches.get(branch))),
    );
    const drawn = new Set([...grid.buses.values()].flatMap(rowsAt));
    const missing = inSeason.length - drawn.size;
    return [
      controls(search, told),
      map.element,
      hint(
        "Power that is injected at an orange bus adds to the loss, and at a blue bus lessens it. ",
        !byZone && "A bus with several units has the mean of their factors, by MWh. ",
        missing > 0 &&
          `Not shown: ${count(missing, result.by)} that the first period's grid lacks.`,
      ),
    ];
  });
}

/**
 * Their mean by MWh; with no energy, the plain mean.
 * @param {Api["SetFactor"][]} rows
 */
function percent(rows) {
  if (!rows.length) return null;
  const mwh = rows.reduce((sum, row) => sum + row.mwh, 0);
  const weighted = rows.map((row) => row.factor * (mwh ? row.mwh / mwh : 1 / rows.length));
  return 100 * weighted.reduce((sum, part) => sum + part);
}
