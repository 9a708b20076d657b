// Under the map: its figures in full, for sorting and for those who cannot see it.

import { detailsOf, get, path } from "../api.js";
import { megawatts, money } from "../format.js";
import { empty, hint, later, link, section } from "../parts.js";
import { moneyColumn, numberColumn, table, textColumn } from "../table.js";
import { loadingOf, tracedMw } from "./grid.js";

/** @typedef {Partial<Api["TracedFlow"] & Api["Share"]>} User */

/**
 * A branch's figures, and each participant's traced power on it and share of it.
 * @param {Api["Settlement"]} settlement
 * @param {MapBranch} branch
 */
export async function useOf(settlement, { id }) {
  /** @type {[Api["BranchShares"], Api["TracedFlow"][]]} */
  const [branch, traced] = await Promise.all([
    get(path("settlements", settlement.id, "branches", id)),
    detailsOf(settlement, "traced-flows", { branch: id }),
  ]);
  /** @type {Map<string, User>} */
  const byName = new Map();
  for (const row of [...traced, ...(branch.shares ?? [])]) {
    byName.set(row.participant, { ...byName.get(row.participant), ...row });
  }
  return { branch, users: [...byName.values()] };
}

/**
 * @param {MapPeriod} period
 * @param {ReturnType<typeof useOf>} use Of the chosen branch.
 */
export function usersSection({ settlement, chosen }, use) {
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
  const content = later(async () => {
    const { branch, users } = await use;
    if (!users.length) return empty("Nobody uses it in this period.");
    return [
      hint(
        `It carries ${megawatts(branch.flow_mw)} MW, loses ${megawatts(branch.loss_mw)} MW and costs `,
        `${money(branch.cost)} ${currency}. What each supplies and draws is traced. The rest is its `,
        "share under the tariff's methods, before exemptions; a method with no split by branch has none.",
      ),
      table({ label: "Users of the branch", columns, rows: users }),
    ];
  });
  return section(`Who uses branch ${chosen.id}`, content);
}

/** @param {MapPeriod} period */
export function branchSection({ grid, lit, caller, chooser }) {
  if (!grid.branches.size) return null;
  /** @param {MapBranch} row */
  const own = (row) => lit?.flows.get(row.id);
  /** @type {Column<MapBranch>[]} */
  const ofParticipant = [
    numberColumn("It supplies, MW", (row) => own(row)?.supplied_mw, 3),
    numberColumn("It draws, MW", (row) => own(row)?.drawn_mw, 3),
  ];
  /** @type {Column<MapBranch>[]} */
  const ofAll = [
    numberColumn("Flow, MW", (row) => (row.in_service ? row.flow_mw : null)),
    numberColumn("Loading, %", loadingOf, 0),
    numberColumn("Loss, MW", (row) => (row.in_service ? row.loss_mw : null), 3),
  ];
  /** @type {Column<MapBranch>[]} */
  const columns = [
    textColumn(
      "Branch",
      ({ id }) => id,
      ({ id, in_service }) => [chooser(id, { branch: id }), !in_service && " (out of service)"],
    ),
    ...(lit ? ofParticipant : []),
    ...(caller.participant ? [] : ofAll),
    textColumn("From bus", (row) => row.from.id),
    textColumn("To bus", (row) => row.to.id),
  ];
  const rows = [...grid.branches.values()].sort(
    (a, b) => tracedMw(own(b)) - tracedMw(own(a)) || b.flow_mw - a.flow_mw,
  );
  return section(
    lit ? `Branches, with the flows of ${lit.participant}` : "Branches",
    table({ label: "Branches", columns, rows, pageRows: 15 }),
  );
}

/** @param {MapPeriod} period */
export function busSection({ grid, settlement, caller, chooser }) {
  if (caller.participant) return null;
  /** @type {Column<MapBus>[]} */
  const columns = [
    textColumn(
      "Bus",
      ({ id, name }) => `${id} ${name ?? ""}`,
      ({ id, name }) => [chooser(id, { bus: id }), name && ` ${name}`],
    ),
    numberColumn("Generation, MW", (row) => row.generation_mw),
    numberColumn("Load, MW", (row) => row.load_mw),
    numberColumn("Loss factor, %", (row) => row.loss_factor && 100 * row.loss_factor),
    numberColumn(`Charge, ${settlement.statement.currency}/MWh`, (row) => row.charge_per_mwh),
    textColumn("Zone", (row) => row.zone),
  ];
  const rows = [...grid.buses.values()];
  return section("Buses", table({ label: "Buses", columns, rows, pageRows: 15 }));
}
