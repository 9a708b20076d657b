// What one zone owes another: over a month, or in one period with its transit and loop flows.

import { periodPicker } from "../analysis/period-picker.js";
import { zoneFlows } from "../analysis/zone-flows.js";
import { zoneMoney } from "../analysis/zone-matrix.js";
import { get, getAll, path } from "../api.js";
import { lastBilled } from "../billed.js";
import { amountOf } from "../billing/bill-parts.js";
import { h, put } from "../dom.js";
import { CHARGES, CHARGE_NAMES } from "../format.js";
import { gapsNote } from "../gaps.js";
import {
  choiceIn,
  controls,
  csvLink,
  empty,
  folded,
  go,
  hint,
  later,
  link,
  loading,
  progressBar,
  section,
  show,
} from "../parts.js";
import { mayBill } from "../roles.js";
import { monthOf, periodText } from "../time.js";
import { framed } from "./frame.js";
import { inMarket } from "./market-frame.js";

/** @import { InMarket } from "./market-frame.js" */

const LABELS = ["zone", "area", "owner"];

/** @type {Page} */
export default function zonesPage(asked, caller) {
  /** @type {Query} */
  const query = {
    ...asked,
    by: LABELS.includes(asked.by) ? asked.by : "zone",
    charge: CHARGE_NAMES.find((name) => name === asked.charge) ?? "total",
  };
  const frame = { page: /** @type {const} */ ("zones"), title: "Zones", query, caller };
  if (query.settlement) return framed(frame, (settlement) => ofPeriod(settlement, query, caller));
  return inMarket(frame, async (place) => {
    const { market, month, span } = place;
    const last = await lastBilled(market, span);
    if (!last) {
      const settlements = link("settlements", "settlements", { market });
      return empty(
        "Nothing is billed in this month. Choose another, or see the ",
        settlements,
        ".",
      );
    }
    const here = { ...query, market, month };
    if (mayBill(caller)) return ofMonth(place, last, here);
    return [
      h("p", { class: "lead" }, periodText(last.period)),
      hint("Your key sees one period at a time. The operator and billing see a month's sums."),
      ofPeriod(await get(path("settlements", last.id)), here, caller),
    ];
  });
}

/** @param {Query} query */
const zoningOf = ({ by, unzoned }) => ({ by, unzoned });

/** @param {Query} query */
const opener = (query) => (/** @type {string} */ settlement) =>
  go("zones", { settlement, charge: query.charge, ...zoningOf(query) });

/** @param {Query} query */
function choices(query) {
  const choice = choiceIn("zones", query);
  const charges = Object.entries({ total: "All charges", ...CHARGES });
  const labels = LABELS.map((label) => [label, `The buses' ${label}`]);
  return [
    choice("Charge", "charge", charges, query.charge),
    choice("Group by", "by", labels, query.by),
  ];
}

/**
 * @param {InMarket} place
 * @param {Api["SettlementSummary"]} last
 * @param {Query} query
 */
function ofMonth({ market, month, span }, last, query) {
  const [url, asked] = [path("zone-compensation"), { market, ...span, ...zoningOf(query) }];
  const place = h("div");

  /** The service works out a long month in turns, and keeps what it has done. */
  async function summed() {
    for (;;) {
      try {
        return /** @type {Api["ZoneCompensation"]} */ (await getAll(url, asked));
      } catch (error) {
        if (error.code !== "still_summing") throw error;
        const why = hint("Each period is worked out once, and then kept.");
        put(place, loading(), progressBar(error.progress), why);
      }
    }
  }

  async function content() {
    const { items, gaps } = await summed();
    const byCurrency = [...Map.groupBy(items, (row) => row.currency)];
    const matrixCsv = () => csvLink(url, `zone-matrix-${month}`, asked);
    const netsCsv = () =>
      query.charge === "total" && csvLink(url, `zone-nets-${month}`, { ...asked, table: "nets" });
    return [
      gapsNote(gaps),
      !items.length && empty("Nobody was charged in this month."),
      byCurrency.map(([currency, rows]) =>
        zoneMoney(
          rows.map((row) => flowOf(row, row[query.charge])),
          { currency, matrixCsv: matrixCsv(), netsCsv: netsCsv() },
        ),
      ),
      section(
        "One period",
        hint("A period has its own matrix, and also its transit and its loop flows."),
        periodPicker(last, opener(query)),
      ),
    ];
  }

  show(place, () => ifZoned(content, query));
  return [controls(choices(query)), place];
}

/**
 * @param {Api["Settlement"]} settlement
 * @param {Query} query
 * @param {Caller} caller
 */
function ofPeriod(settlement, query, caller) {
  const { id, market, period } = settlement;
  const [url, zoning] = [path("settlements", id, "zones"), zoningOf(query)];

  async function content() {
    /** @type {Api["ZonePairPage"]} */
    const { items } = await getAll(url, zoning);
    const flows = items.map((row) => flowOf(row, amountOf(row, query.charge)));
    const matrixCsv = csvLink(url, `zone-matrix-${id}`, zoning);
    return [
      flows.length
        ? zoneMoney(flows, { currency: settlement.statement.currency, matrixCsv })
        : empty("Nobody was charged in this period."),
      zoneFlows(id, zoning),
    ];
  }

  const month = { market, month: monthOf(period.start), charge: query.charge, ...zoning };
  return [
    h(
      "div",
      { class: "toolbar" },
      controls(choices(query)),
      periodPicker(settlement, opener(query)),
      mayBill(caller) && controls(link("See the whole month", "zones", month)),
    ),
    later(() => ifZoned(content, query)),
  ];
}

/** @type {(pair: { user_zone: string, grid_zone: string }, amount: Money) => ZoneFlow} */
const flowOf = (pair, amount) => ({ users: pair.user_zone, grid: pair.grid_zone, amount });

/**
 * The content, or else what to do about buses that are in no zone.
 * @param {() => Promise<Content>} content
 * @param {Query} query
 */
async function ifZoned(content, query) {
  try {
    return await content();
  } catch (error) {
    if (error.code !== "zone_missing") throw error;
    const { by } = query;
    const grouped = link("Count those buses as one more zone", "zones", {
      ...query,
      unzoned: "group",
    });
    return section(
      `This grid has buses with no ${by}`,
      h("p", {}, `To see what one zone owes another, every bus in use needs its ${by}. You can:`),
      h(
        "ul",
        { class: "ways" },
        h("li", {}, "Group by another label above, if the grid has one."),
        h("li", {}, grouped, ", if only some lack it."),
        h("li", {}, `Give each bus its ${by} in the grid file, and settle with that grid.`),
      ),
      folded("Which buses", hint(error.message)),
    );
  }
}
