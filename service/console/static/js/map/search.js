// One box that finds any participant, bus, unit or branch of a grid, by its id or its name.

import { finder } from "../finder.js";

/**
 * @param {MapGrid} grid
 * @param {(choice: MapChoice) => void} choose A unit is chosen by its bus.
 */
export function mapSearch(grid, choose) {
  /** @type {(kind: string, of: { id: string, name?: string }, choice: MapChoice) => Thing} */
  const thing = (kind, { id, name }, choice) => ({
    text: id,
    detail: name && name !== id ? `${name} · ${kind}` : kind,
    choice,
  });
  /** @typedef {{ text: string, detail: string, choice: MapChoice }} Thing */
  const things = [
    ...[...grid.participants.keys()]
      .filter(Boolean)
      .map((id) => thing("participant", { id }, { participant: id })),
    ...[...grid.buses.values()].map((bus) => thing("bus", bus, { bus: bus.id })),
    ...grid.units.map((unit) => thing("unit", unit, { bus: unit.at.id })),
    ...[...grid.branches.values()].map((branch) => thing("branch", branch, { branch: branch.id })),
  ];
  const label = "Find on the map";
  const box = finder({ id: "map-search", label, things, onPick: ({ choice }) => choose(choice) });
  const kinds = grid.units[0]?.participant ? "unit, branch or participant" : "unit or branch";
  box.querySelector("input").placeholder = `Bus, ${kinds}`;
  return box;
}
