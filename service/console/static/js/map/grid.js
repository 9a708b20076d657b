// The API's columns as buses, branches and units that know one another.

/**
 * @param {Api["GridMap"]} columns
 * @returns {MapGrid}
 */
export function gridOf(columns) {
  /** @type {MapBus[]} */
  const buses = rowsOf(columns.buses);
  /** @type {MapBranch[]} */
  const branches = rowsOf(columns.branches);
  /** @type {MapUnit[]} */
  const units = rowsOf(columns.units);
  for (const bus of buses) {
    Object.assign(bus, { kind: "bus", branches: [], units: [], generation_mw: 0, load_mw: 0 });
  }
  for (const unit of units) {
    unit.at = buses[unit.bus];
    unit.at.units.push(unit);
    if (unit.injection_mw > 0) unit.at.generation_mw += unit.injection_mw;
    if (unit.injection_mw < 0) unit.at.load_mw -= unit.injection_mw;
  }
  for (const branch of branches) {
    const ends = [buses[branch.from_bus], buses[branch.to_bus]];
    [branch.from, branch.to] = branch.flow_mw < 0 ? ends.toReversed() : ends;
    branch.flow_mw &&= Math.abs(branch.flow_mw);
    branch.kind = "branch";
    for (const bus of ends) bus.branches.push(branch);
  }
  /** @param {MapBranch} branch */
  const pair = ({ from_bus: a, to_bus: b }) => Math.min(a, b) * buses.length + Math.max(a, b);
  for (const parallel of Map.groupBy(branches, pair).values()) {
    parallel.forEach((branch, at) => (branch.lane = at - (parallel.length - 1) / 2));
  }
  return {
    layout: columns.layout,
    buses: new Map(buses.map((bus) => [bus.id, bus])),
    branches: new Map(branches.map((branch) => [branch.id, branch])),
    units,
    participants: Map.groupBy(units, (unit) => unit.participant),
    usualBranchKm: usualKm(branches) ?? 20,
  };
}

/** @param {Record<string, any>} table */
function rowsOf(table) {
  const names = Object.keys(table);
  return table["id"].map((/** @type {string} */ _, /** @type {number} */ at) => {
    /** @type {Record<string, unknown>} */
    const row = {};
    for (const name of names) row[name] = table[name][at];
    return row;
  });
}

/**
 * The median length, if there is one.
 * @param {MapBranch[]} branches
 */
function usualKm(branches) {
  const lengths = branches.map(({ from, to }) => Math.hypot(from.x - to.x, from.y - to.y));
  return Float64Array.from(lengths.filter(Boolean)).sort()[lengths.filter(Boolean).length >> 1];
}

/**
 * A participant's own map has no flows but these.
 * @param {MapGrid} grid
 * @param {Api["TracedFlow"][]} flows
 */
export function carryOnly(grid, flows) {
  for (const flow of flows) {
    const [from, to] = [flow.sending_bus, flow.receiving_bus].map((id) => grid.buses.get(id));
    Object.assign(grid.branches.get(flow.branch), { from, to, flow_mw: tracedMw(flow) });
  }
}

/**
 * The same power may be both supplied and drawn by one participant, so the two are never added.
 * @param {Api["TracedFlow"]} [flow]
 */
export const tracedMw = (flow) => (flow ? Math.max(flow.supplied_mw, flow.drawn_mw) : 0);

/** @param {MapBranch} branch */
export const loadingOf = (branch) =>
  branch.rating_mw && branch.in_service && branch.flow_mw != null
    ? (100 * branch.flow_mw) / branch.rating_mw
    : null;

/**
 * A branch's two buses, a bus itself, or none.
 * @param {MapElement} [element]
 */
export const endsOf = (element) =>
  element?.kind === "branch" ? [element.from, element.to] : element ? [element] : [];

/** @param {MapBus} bus */
export const busName = (bus) => bus.name ?? `Bus ${bus.id}`;

/** @param {MapElement} element */
export const titleOf = ({ kind, id }) => `${kind === "bus" ? "Bus" : "Branch"} ${id}`;

/**
 * Unlike `Math.max(...)`, for any number of things. 0 if there are none.
 * @template Thing
 * @param {Iterable<Thing>} things
 * @param {(thing: Thing) => number} size
 */
export function greatest(things, size) {
  let most = 0;
  for (const thing of things) most = Math.max(most, size(thing) || 0);
  return most;
}
