// What the map's colours and marks mean.

import { h } from "../dom.js";
import { count, megawatts } from "../format.js";
import { greatest, tracedMw } from "./grid.js";
import { ALARM, OVERLOADED } from "./scales.js";

/** @param {Scene} scene */
export function legendOf({ grid, colouring, lit }) {
  const [buses, branches] = [[...grid.buses.values()], [...grid.branches.values()]];
  const keys = colouring.keys.map(([background, text]) => {
    const outline = colouring.ofBranch && background === OVERLOADED ? `2px solid ${ALARM}` : "";
    return h("li", {}, h("i", { style: { background, outline } }), text);
  });
  const mostMw = lit
    ? greatest(lit.flows.values(), tracedMw)
    : greatest(branches, (branch) => branch.flow_mw);
  const unplaced = buses.filter((bus) => !bus.has_coordinates).length;
  const marks = [
    buses.some((bus) => bus.generation_mw > bus.load_mw) && "◆ generation",
    buses.some((bus) => bus.load_mw) && "● load",
    lit && `◎ units of ${lit.participant}`,
    mostMw > 0 && `Width: ${lit ? "its traced flow" : "flow"}, up to ${megawatts(mostMw)} MW`,
    branches.some((branch) => !branch.in_service) && "╌ out of service",
    unplaced === buses.length
      ? "No coordinates: laid out by connections"
      : unplaced > 0 && `${count(unplaced, "bus", "buses")} placed by connections`,
  ];
  const items = marks.map((mark) => mark && h("li", {}, mark));
  return [
    h("ul", { "aria-label": "Legend" }, h("li", {}, h("strong", {}, colouring.title)), keys),
    h("ul", { "aria-label": "Marks", class: "marks" }, items),
  ];
}
