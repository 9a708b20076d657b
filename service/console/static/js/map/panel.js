// Beside the map: the chosen branch, bus or participant in brief, or else the period.

import { h } from "../dom.js";
import { count, megawatts, money, number } from "../format.js";
import { empty, facts, hint, later, link } from "../parts.js";
import { busName, greatest, loadingOf, titleOf, tracedMw } from "./grid.js";

/** @import { User } from "./tables.js" */

const LISTED = 5;

/**
 * @param {MapPeriod} period
 * @param {MapChoice} choice
 * @param {Promise<User[]>} [users] Of the chosen branch, for a caller who may see them.
 */
export function panelOf(period, { participant, branch, bus }, users) {
  const { chosen, lit, caller, chooser } = period;
  const clear = chooser("Clear", { bus: null, branch: null });
  const unlight = participant && !caller.participant && chooser("Clear", { participant: null });
  const absent = empty("It is not on this period's map.");
  if (!branch && !bus) {
    if (!participant) return overview(period);
    return [head(participant, unlight), lit ? participantPanel(period) : absent];
  }
  return [
    unlight && h("p", { class: "map-lit" }, h("span", {}, `Flows of ${participant}`), unlight),
    head(chosen ? titleOf(chosen) : (branch ?? bus), clear),
    chosen?.name && hint(chosen.name),
    !chosen && absent,
    chosen?.kind === "bus" && busPanel(period, chosen),
    chosen?.kind === "branch" && branchPanel(period, chosen, users),
  ];
}

/** @type {(title: string, action?: Content) => HTMLElement} */
const head = (title, action) => h("div", { class: "map-head" }, h("h2", {}, title), action);

/** @param {number} [power] */
const inMw = (power) => power != null && `${megawatts(power)} MW`;

/**
 * The largest few, each with a bar.
 * @template Row
 * @param {string} title
 * @param {Row[]} rows
 * @param {{ name: (row: Row) => Content, size: (row: Row) => number, text: (row: Row) => string, full?: number }} of
 *   A whole bar is `full`, or the largest if that is more.
 */
function ranking(title, rows, { name, size, text, full = 0 }, listed = LISTED) {
  if (!rows.length) return null;
  const most =
    Math.max(
      greatest(rows, (row) => Math.abs(size(row))),
      full,
    ) || 1;
  const top = rows.toSorted((a, b) => Math.abs(size(b)) - Math.abs(size(a))).slice(0, listed);
  const items = top.map((row) => {
    const bar = h("i", { style: { width: `${(100 * Math.abs(size(row))) / most}%` } });
    return h("li", {}, name(row), h("span", {}, text(row)), bar);
  });
  const which = rows.length > listed && h("small", {}, ` ${listed} of ${number(rows.length, 0)}`);
  return [h("h3", {}, title, which), h("ol", { class: "map-ranking", "aria-label": title }, items)];
}

/** @type {(period: MapPeriod) => (branch: MapBranch) => Content} */
const branchLink =
  ({ chooser }) =>
  ({ id, name }) =>
    chooser(name ?? id, { branch: id });

/** @param {MapPeriod} period */
function overview(period) {
  const { grid, settlement, chooser } = period;
  const { system, totals, currency, participants } = settlement.statement;
  const branches = [...grid.branches.values()];
  const rated = branches.filter((branch) => loadingOf(branch) != null);
  const out = branches.filter((branch) => !branch.in_service);
  const name = branchLink(period);
  return [
    head("This period"),
    facts([
      ["Charges", `${money(totals.total)} ${currency}`],
      ["Load", inMw(system.load_mw)],
      ["Loss", inMw(system.loss_mw)],
      [
        "Out of service",
        out.length === 1 ? name(out[0]) : out.length > 1 && count(out.length, "branch", "branches"),
      ],
    ]),
    branches.some((branch) => branch.flow_mw == null) &&
      hint("It was settled on its readings alone, so it has no flows."),
    ranking(
      "Most loaded",
      rated,
      { name, size: loadingOf, full: 100, text: (branch) => `${number(loadingOf(branch), 0)}%` },
      4,
    ),
    ranking(
      "Largest bills",
      participants,
      {
        name: ({ id }) => chooser(id, { participant: id }),
        size: ({ total }) => Number(total),
        text: ({ total }) => `${money(total)} ${currency}`,
      },
      4,
    ),
    hint("Choose a branch to see who pays for it, or a participant to light up its flows."),
  ];
}

/** @param {MapPeriod} period */
function participantPanel(period) {
  const { grid, settlement, lit, chooser } = period;
  const { participant, flows } = lit;
  const { participants, currency } = settlement.statement;
  const { total } = participants.find(({ id }) => id === participant);
  /** @param {MapBranch} branch */
  const size = (branch) => tracedMw(flows.get(branch.id));
  const carrying = [...flows.keys()].map((id) => grid.branches.get(id));
  return [
    facts([["Pays", `${money(total)} ${currency}`]]),
    hint(link("Why it pays this", "participant", { settlement: settlement.id, participant })),
    ranking(
      "Its units",
      grid.participants.get(participant),
      {
        name: (unit) => chooser(unit.name ?? unit.id, { bus: unit.at.id }),
        size: (unit) => unit.injection_mw,
        text: powerText,
      },
      4,
    ),
    ranking("Its traced flows", carrying, {
      name: branchLink(period),
      size,
      text: (branch) => inMw(size(branch)) || "",
    }) ?? empty("No branch carries its power in this period."),
  ];
}

/** @param {MapUnit} unit */
const powerText = ({ injection_mw: mw }) => `${mw < 0 ? "takes" : "gives"} ${inMw(Math.abs(mw))}`;

/**
 * @param {MapPeriod} period
 * @param {MapBus} bus
 */
function busPanel(period, bus) {
  const { caller, chooser, settlement } = period;
  const { currency } = settlement.statement;
  const units = bus.units.map((unit) => {
    const { id, name, participant, total } = unit;
    const owner = caller.participant
      ? participant
      : chooser(participant, { participant, bus: null });
    return h(
      "li",
      {},
      h("strong", {}, name ? `${id} · ${name}` : id),
      h("span", {}, powerText(unit)),
      h("div", {}, owner),
      h("span", {}, `${money(total)} ${currency}`),
    );
  });
  /** @param {MapBranch} branch */
  const flowText = ({ in_service, flow_mw, from }) =>
    in_service
      ? flow_mw == null
        ? ""
        : `${inMw(flow_mw)} ${from === bus ? "out" : "in"}`
      : "out of service";
  const flows = {
    name: branchLink(period),
    size: (/** @type {MapBranch} */ b) => b.flow_mw ?? 0,
    text: flowText,
  };
  return [
    facts([
      ["Zone", bus.zone],
      ["Area", bus.area],
      ["Voltage", bus.base_kv > 0 && `${bus.base_kv} kV`],
      ["Loss factor", bus.loss_factor != null && `${number(100 * bus.loss_factor)}%`],
      ["Charge", bus.charge_per_mwh != null && `${number(bus.charge_per_mwh)} ${currency}/MWh`],
    ]),
    h("h3", {}, caller.participant ? "Your units" : "Units"),
    units.length
      ? h("ul", { class: "map-ranking", "aria-label": "Units" }, units)
      : hint("None is in service here."),
    ranking(caller.participant ? "Your traced flows" : "Branches", bus.branches, flows, Infinity),
  ];
}

/**
 * @param {MapPeriod} period
 * @param {MapBranch} branch
 * @param {Promise<User[]>} [users]
 */
function branchPanel({ caller, chooser, lit, settlement }, branch, users) {
  const [own, loading] = [lit?.flows.get(branch.id), loadingOf(branch)];
  /** @param {MapBus} bus */
  const end = (bus) => chooser(busName(bus), { bus: bus.id });
  /** @param {User} user */
  const name = ({ participant }) => chooser(participant, { participant });
  /** @param {User[]} rows */
  function payers(rows) {
    const [paying, losing] = [
      rows.filter((row) => Number(row.cost)),
      rows.filter((row) => row.loss_mw),
    ];
    if (!paying.length && !losing.length) {
      return hint("Neither a cost nor a loss is shared out on it. Its users are under the map.");
    }
    const { currency } = settlement.statement;
    return [
      ranking("Who pays its cost", paying, {
        name,
        size: ({ cost }) => Number(cost),
        text: ({ cost }) => `${money(cost)} ${currency}`,
      }),
      ranking("Who bears its loss", losing, {
        name,
        size: ({ loss_mw }) => loss_mw,
        text: ({ loss_mw }) => `${megawatts(loss_mw)} MW`,
      }),
    ];
  }
  return [
    facts([
      ["From", end(branch.from)],
      ["To", end(branch.to)],
      [
        "Flow",
        !caller.participant && (branch.in_service ? inMw(branch.flow_mw) : "Out of service"),
      ],
      ["Loading", loading != null && `${number(loading, 0)}% of ${inMw(branch.rating_mw)}`],
      ["Loss", branch.in_service && inMw(branch.loss_mw)],
      [`Supplied by ${lit?.participant}`, own?.supplied_mw > 0 && inMw(own.supplied_mw)],
      [`Drawn by ${lit?.participant}`, own?.drawn_mw > 0 && inMw(own.drawn_mw)],
    ]),
    users && later(() => users.then(payers)),
  ];
}
