// A period's map with its controls, panel and tables. A choice or a step changes them in place, and
// is written to the address, from which the same can be made again.

import { detailsOf, get, path } from "../api.js";
import { h, put } from "../dom.js";
import { faultsOf, field, href, note, select } from "../parts.js";
import { carryOnly, endsOf, gridOf, tracedMw } from "./grid.js";
import { colouringBy, measuresOf, valuesOf } from "./measures.js";
import { panelOf } from "./panel.js";
import { NO_FIGURE } from "./scales.js";
import { mapSearch } from "./search.js";
import { stepper } from "./stepper.js";
import { branchSection, busSection, useOf, usersSection } from "./tables.js";
import { mapView } from "./view.js";

/** @type {Colouring} */
const UNCOLOURED = { title: "No figures", keys: [], ofBranch: () => NO_FIGURE, told: () => false };

/**
 * @param {Api["Settlement"]} first
 * @param {object} page
 * @param {Query} page.query
 * @param {Caller} page.caller
 * @param {Content} page.marketField
 * @param {(settlement: Api["Settlement"], query: Query) => void} page.reframe
 */
export async function explorer(first, { query, caller, marketField, reframe }) {
  /** @type {Query} */
  let state = { ...query, market: null, settlement: first.id };
  if (caller.participant) state.participant = null;
  /** @type {MapPeriod} */
  let shown;
  /** @type {ReturnType<typeof mapView>} */
  let map;
  /** @type {Map<string, Scale<any>>} A colour keeps its meaning from period to period. */
  const scales = new Map();
  let [address, turn] = [location.hash, 0];
  /** @type {Query} What is asked for and not yet shown, so that a later change keeps it. */
  let pending = {};

  const steps = !first.draft && stepper(first.market, (find) => change({}, { find }));
  const colours = select({ id: "colour", onchange: () => change({ colour: colours.value }) }, []);
  const [search, trouble, stage, uses, tables] = Array.from({ length: 5 }, () => h("div"));
  const panel = h("div", {
    class: "map-panel",
    role: "region",
    "aria-label": "Details",
    tabindex: 0,
  });
  const tools = h(
    "div",
    { class: "controls" },
    marketField,
    field("Colour by", colours),
    search,
    steps?.element,
  );
  const card = h(
    "section",
    { class: "map-card" },
    tools,
    trouble,
    h("div", { class: "map-body" }, stage, panel),
  );

  /**
   * @param {Query} changes
   * @param {"pushState" | "replaceState"} how
   */
  function record(changes, how = "replaceState") {
    state = { ...state, ...changes };
    if (location.hash !== address) return; // another page is on its way
    history[how](null, "", href("grid", state));
    address = location.hash;
  }

  /**
   * Of changes that overlap, the last is shown.
   * @param {Query} changes
   * @param {{ find?: () => Promise<string>, zoom?: boolean }} [options]
   */
  async function change(changes, { find, zoom } = {}) {
    const own = ++turn;
    pending = { ...pending, ...changes };
    card.ariaBusy = "true";
    try {
      const settlement = await find?.();
      if (own !== turn) return;
      if (settlement) pending = { ...pending, settlement };
      const draw = await prepare({ ...state, ...pending });
      if (own !== turn) return;
      record(pending, find || "colour" in changes ? "replaceState" : "pushState");
      draw();
      put(trouble);
      if (zoom)
        map.zoomTo(changes.participant && !shown.chosen ? litBuses(shown) : endsOf(shown.chosen));
    } catch (error) {
      if (error.name === "AbortError" || own !== turn) return;
      if (error.status === 401) return location.reload();
      if (!error.errors && !(error instanceof RangeError)) console.error(error);
      put(trouble, note("error", "The map is as it was.", faultsOf(error)));
    }
    [pending, card.ariaBusy] = [{}, "false"];
  }

  /** @type {(choice: MapChoice, zoom?: boolean) => Promise<void>} */
  const choose = (choice, zoom) => change(replacing(choice), { zoom });

  /** @type {MapPeriod["chooser"]} */
  function chooser(text, choice) {
    /** @param {MouseEvent} event */
    async function onclick(event) {
      if (event.ctrlKey || event.metaKey || event.shiftKey) return;
      event.preventDefault();
      await choose(choice, Object.values(choice).some(Boolean));
      panel.focus({ preventScroll: true }); // where the answer is
      stage.scrollIntoView({ block: "nearest" });
    }
    const to = href("grid", { ...state, ...replacing(choice), view: null });
    return h("a", { href: to, onclick }, text);
  }

  /**
   * Reads all that `wanted` needs, and gives the function that shows it.
   * @param {Query} wanted
   */
  async function prepare(wanted) {
    const url = path("settlements", wanted.settlement);
    const stays = wanted.settlement === shown?.settlement.id;
    /** @type {Promise<Api["Settlement"]>} */
    const reading = Promise.resolve(stays ? shown.settlement : shown ? get(url) : first);
    const [settlement, grid, moveSteps] = await Promise.all([
      reading,
      stays ? shown.grid : get(`${url}/map`).then(gridOf),
      !stays && steps && reading.then(steps.prepare),
    ]);
    const participant = caller.participant ?? wanted.participant;
    const lit = await litOf(settlement, grid, participant);
    if (caller.participant) carryOnly(grid, [...lit.flows.values()]);
    const chosen = grid.branches.get(wanted.branch) ?? grid.buses.get(wanted.bus);
    return () => {
      const before = shown;
      if (before?.grid.layout !== grid.layout) scales.clear();
      const colouring = colouringOf(grid, settlement.statement.currency, lit);
      shown = { settlement, grid, lit, chosen, colouring, caller, chooser };
      if (moveSteps) moveSteps();
      if (!stays)
        put(
          search,
          mapSearch(grid, (found) => choose({ bus: null, ...found }, true)),
        );
      drawMap(before);
      drawBeside({ ...wanted, participant });
      // They keep their order and search while their figures stay.
      if (!stays || before.lit?.participant !== lit?.participant) {
        put(tables, branchSection(shown), busSection(shown));
      }
      if (before) reframe(settlement, state);
    };
  }

  /** @type {(grid: MapGrid, currency: string, lit?: Lit) => Colouring} */
  function colouringOf(grid, currency, lit) {
    // A participant is not told the whole flow, so it has no share of it.
    const measures = measuresOf(grid, currency, caller.participant ? null : lit);
    const name = measures.has(state.colour) ? state.colour : measures.keys().next().value;
    put(
      colours,
      [...measures].map(([value, { label }]) => h("option", { value }, label)),
    );
    colours.value = name;
    if (!name) return UNCOLOURED;
    const measure = measures.get(name);
    // Zones may come and go, so their scale is never kept.
    if (!scales.has(name) || !measure.unit)
      scales.set(name, measure.scale(valuesOf(grid, measure)));
    return colouringBy(grid, measure, scales.get(name));
  }

  /** @param {MapPeriod} [before] */
  function drawMap(before) {
    if (before?.grid.layout === shown.grid.layout) return map.draw(shown);
    map?.release();
    map = mapView(shown, {
      opensAt: before ? null : state.view,
      opensOn: endsOf(shown.chosen),
      onMove: (view) => view !== (state.view ?? null) && record({ view }),
      onPick: (element) =>
        element ? choose({ [element.kind]: element.id }) : shown.chosen && choose({ bus: null }),
    });
    put(stage, map.element);
  }

  /** @param {MapChoice} choice */
  function drawBeside(choice) {
    const { settlement, chosen } = shown;
    const isOpen = chosen?.kind === "branch" && chosen.flow_mw != null && !caller.participant;
    const use = isOpen ? useOf(settlement, chosen) : null;
    const users = use?.then((found) => found.users);
    put(panel, panelOf(shown, choice, users)).scrollTop = 0;
    put(uses, use && usersSection(shown, use));
  }

  (await prepare(state))();
  return [card, uses, tables];
}

/**
 * A bus and a branch are never chosen together. A participant's flows stay lit beside either.
 * @param {MapChoice} choice
 * @returns {MapChoice}
 */
const replacing = (choice) =>
  "bus" in choice || "branch" in choice ? { bus: null, branch: null, ...choice } : choice;

/**
 * @param {Api["Settlement"]} settlement
 * @param {MapGrid} grid
 * @param {string} [participant]
 * @returns {Promise<Lit | undefined>}
 */
async function litOf(settlement, grid, participant) {
  if (!participant || !grid.participants.has(participant)) return;
  const traced = await detailsOf(settlement, "traced-flows", { participant }).catch((error) => {
    if (error.code === "no_load_flow") return /** @type {Api["TracedFlow"][]} */ ([]);
    throw error;
  });
  return {
    participant,
    flows: new Map(traced.map((flow) => [flow.branch, flow])),
    buses: new Set(grid.participants.get(participant).map((unit) => unit.at)),
  };
}

/**
 * Its own buses, and the ends of the branches that carry a hundredth of its largest flow.
 * @param {Scene} scene
 */
function litBuses({ grid, lit }) {
  const flows = [...(lit?.flows.values() ?? [])];
  const large = flows.filter((flow) => tracedMw(flow) >= tracedMw(flows[0]) / 100);
  const ends = large.flatMap((flow) => [flow.sending_bus, flow.receiving_bus]);
  return [...(lit?.buses ?? []), ...ends.map((id) => grid.buses.get(id))];
}
