// The grid's flows: all of them, or one participant's, and who uses a branch.

import { detailsOf, get, path } from "../api.js";
import { diagram } from "../diagram.js";
import { h } from "../dom.js";
import { count, megawatts, money, number } from "../format.js";
import { controls, empty, field, go, hint, href, later, link, section, select } from "../parts.js";
import { moneyColumn, numberColumn, table, textColumn } from "../table.js";
import { framed } from "./frame.js";
import { branchesToDraw, loadingOf } from "./grid-part.js";

/**
 * @import { Details } from "../api.js"
 * @typedef {Api["TracedFlow"]} Flow
 * @typedef {Awaited<ReturnType<typeof read>>} Grid
 * @typedef {(branch: FlowingBranch) => string} Address
 */

/** @type {Page} */
export default function gridPage(query, caller) {
  const participant = caller.participant ?? query.participant;
  return framed({ page: "grid", title: "Grid", query, caller }, async (settlement) => {
    const grid = await read(settlement, participant, caller);
    const chosen = grid.branches.find(({ id }) => id === query.branch);
    /** @type {Address} */
    const address = (branch) =>
      !caller.participant && href("grid", { ...query, branch: branch.id });
    return [
      section(
        participant ? `The flows of ${participant}` : "Flows",
        !caller.participant && controls(participantField(settlement, query)),
        picture(grid, chosen, address),
      ),
      chosen &&
        !caller.participant &&
        h(
          "section",
          { autofocus: true, tabindex: -1 },
          h("h2", {}, `Who uses branch ${chosen.id}`),
          later(() => users(settlement, chosen)),
        ),
      grid.branches.length > 0 && section("Branches", branchTable(grid, address)),
    ];
  });
}

/**
 * A participant's key sees only the branches that carry its own power, and only that power.
 * @param {Api["Settlement"]} settlement
 * @param {string} participant
 * @param {Caller} caller
 */
async function read(settlement, participant, caller) {
  const seesAll = !caller.participant;
  /** @type {[Details["branches"][], Details["buses"][], Flow[], Details["units"][]]} */
  const [all, buses, traced, units] = await Promise.all([
    seesAll ? detailsOf(settlement, "branches") : [],
    seesAll ? detailsOf(settlement, "buses") : [],
    participant ? detailsOf(settlement, "traced-flows", { participant }) : [],
    participant ? detailsOf(settlement, "units", { participant }) : [],
  ]);
  const flows = new Map(traced.map((flow) => [flow.branch, flow]));
  /** @type {FlowingBranch[]} */
  const branches = caller.participant
    ? traced.map((flow) => ({
        id: flow.branch,
        from: flow.sending_bus,
        to: flow.receiving_bus,
        in_service: true,
      }))
    : all.map((branch) => {
        const ends = [branch.from_bus, branch.to_bus];
        const [from, to] = branch.p_from_mw >= branch.p_to_mw ? ends : ends.reverse();
        return { ...branch, from, to };
      });
  for (const branch of branches) {
    branch.traced = flows.get(branch.id);
    // The same power may be both supplied and drawn by it, so the two are never added.
    branch.own_mw = Math.max(branch.traced?.supplied_mw ?? 0, branch.traced?.drawn_mw ?? 0);
  }
  return { participant, branches, units, buses: new Map(buses.map((bus) => [bus.id, bus])) };
}

/**
 * @param {Api["Settlement"]} settlement
 * @param {Query} query
 */
function participantField({ statement }, query) {
  const choices = [["", "Nobody: all flows"], ...statement.participants.map(({ id }) => id)];
  /** @param {Chosen} event */
  const onchange = (event) =>
    go("grid", { settlement: query.settlement, participant: event.target.value });
  return field(
    "Light up the flows of",
    select({ id: "participant", onchange }, choices, query.participant),
  );
}

/**
 * @param {Grid} grid
 * @param {FlowingBranch} chosen
 * @param {Address} address
 */
function picture({ participant, branches, units, buses }, chosen, address) {
  const [drawn, which] = branchesToDraw(branches, chosen);
  if (!drawn.length) return empty("No branch carries its power in this period.");
  /** @param {FlowingBranch} branch */
  const size = (branch) => (participant ? branch.own_mw : branch.flow_mw);
  const most = Math.max(...drawn.map(size)) || 1;
  const ownUnits = Map.groupBy(units, (unit) => unit.bus);
  const busIds = new Set(drawn.flatMap((branch) => [branch.from, branch.to]));
  const parts = drawn.map((branch) => {
    /** @type {Record<string, boolean>} */
    const kinds = {
      out: !branch.in_service,
      over: loadingOf(branch) > 100,
      lit: branch.own_mw > 0,
      faint: participant && !branch.own_mw,
      chosen: branch === chosen,
    };
    const lines = branchLines(branch);
    return {
      ...branch,
      lines,
      kind: Object.keys(kinds)
        .filter((kind) => kinds[kind])
        .join(" "),
      weight: Math.sqrt(size(branch) / most),
      href: address(branch),
      about: `Branch ${lines.join(", ")}, from bus ${branch.from} to bus ${branch.to}`,
    };
  });
  return [
    hint(
      which &&
        `This shows ${drawn.length} of ${count(branches.length, "branch", "branches")}: ${which}. `,
      "Arrows follow the power. ",
      buses.size > 0 && "% is of the rating, ▲ is generation and ▼ load, in MW. ",
      participant && "★ marks its own units, and its own power on a branch, by tracing. ",
      address(drawn[0]) && "Choose a branch to see who uses it.",
    ),
    diagram(
      [...busIds].map((id) => busPart(id, buses.get(id), ownUnits.get(id))),
      parts,
    ),
  ];
}

/** @param {FlowingBranch} branch */
function branchLines(branch) {
  if (!branch.in_service) return [branch.id, "out of service"];
  const loading = loadingOf(branch);
  const rated = loading == null ? "" : ` · ${number(loading, 0)}%${loading > 100 ? " over" : ""}`;
  return [
    branch.id,
    branch.flow_mw != null && `${megawatts(branch.flow_mw)} MW${rated}`,
    branch.own_mw > 0 && `★ ${megawatts(branch.own_mw)} MW`,
  ].filter(Boolean);
}

/**
 * @param {string} id
 * @param {Api["SolvedBus"]} [bus]
 * @param {Api["SettledUnit"][]} [units]
 */
function busPart(id, bus, units) {
  const power = [
    bus?.generation_mw > 0 && `▲ ${megawatts(bus.generation_mw)}`,
    bus?.load_mw > 0 && `▼ ${megawatts(bus.load_mw)}`,
  ];
  const own = units && `★ ${units.map((unit) => unit.id).join(", ")}`;
  return {
    id,
    kind: units ? "own" : "",
    lines: [`Bus ${id}`, bus?.name, power.filter(Boolean).join(" "), own],
  };
}

/**
 * @param {Api["Settlement"]} settlement
 * @param {FlowingBranch} branch
 */
async function users(settlement, branch) {
  /** @typedef {Partial<Flow & Api["Share"]>} User */
  /** @type {[Api["BranchShares"], Flow[]]} */
  const [{ shares }, traced] = await Promise.all([
    get(path("settlements", settlement.id, "branches", branch.id)),
    detailsOf(settlement, "traced-flows", { branch: branch.id }),
  ]);
  /** @type {Map<string, User>} */
  const byName = new Map();
  for (const row of [...traced, ...(shares ?? [])]) {
    byName.set(row.participant, { ...byName.get(row.participant), ...row });
  }
  if (!byName.size) return empty("Nobody uses it in this period.");
  const { currency } = settlement.statement;
  /** @param {User} row */
  const name = (row) => row.participant;
  /** @type {Column<User>[]} */
  const columns = [
    textColumn("Participant", name, (row) =>
      link(name(row), "participant", { settlement: settlement.id, participant: name(row) }),
    ),
    numberColumn("Supplies, MW", (row) => row.supplied_mw, 3),
    numberColumn("Draws, MW", (row) => row.drawn_mw, 3),
    moneyColumn(`Cost, ${currency}`, (row) => row.cost),
    numberColumn("Usage, MW", (row) => row.usage_mw, 3),
    numberColumn("Loss, MW", (row) => row.loss_mw, 4),
    numberColumn("TRM, MW", (row) => row.trm_mw, 3),
  ];
  return [
    hint(
      `It carries ${megawatts(branch.flow_mw)} MW, loses ${megawatts(branch.loss_mw)} MW and costs `,
      `${money(branch.cost)} ${currency}. What each supplies and draws is traced. The rest is its `,
      "share under the tariff's methods, before exemptions; a method with no split by branch has none.",
    ),
    table({ label: "Users of the branch", columns, rows: [...byName.values()] }),
  ];
}

/**
 * @param {Grid} grid
 * @param {Address} address
 */
function branchTable({ participant, branches, buses }, address) {
  /** @param {FlowingBranch} row */
  const name = (row) => row.id;
  /** @type {Column<FlowingBranch>[]} */
  const columns = [
    textColumn("Branch", name, (row) =>
      address(row) ? h("a", { href: address(row) }, row.id) : row.id,
    ),
    participant && numberColumn("It supplies, MW", (row) => row.traced?.supplied_mw, 3),
    participant && numberColumn("It draws, MW", (row) => row.traced?.drawn_mw, 3),
    buses.size && numberColumn("Flow, MW", (row) => row.flow_mw),
    buses.size && numberColumn("Loading, %", loadingOf, 0),
    textColumn("From bus", (row) => row.from),
    textColumn("To bus", (row) => row.to),
  ];
  const rows = branches.toSorted((a, b) => b.own_mw - a.own_mw || b.flow_mw - a.flow_mw);
  return table({ label: "Branches", columns: columns.filter(Boolean), rows });
}
