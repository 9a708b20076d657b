// Why one participant pays what it pays: over time, against the period before, and by branch.

import { getAll, path } from "../api.js";
import { aboutCharge, billOf, partsOf } from "../billing/bill-parts.js";
import { doubtNotes, ofTotal } from "../billing/doubt.js";
import { chargesOverTime } from "../billing/over-time.js";
import { participantFinder } from "../billing/participant-finder.js";
import { whatChanged } from "../billing/period-changes.js";
import { chargeBars, largest } from "../charts.js";
import { allMarkets, enterMarket } from "../markets.js";
import {
  chargeCards,
  choiceIn,
  controls,
  csvLink,
  empty,
  go,
  hint,
  later,
  link,
  section,
} from "../parts.js";
import { maySum } from "../roles.js";
import { chargeColumns, numberColumn, table, textColumn } from "../table.js";
import { dayOf, daySpan, monthSpan } from "../time.js";
import { framed, participantIn } from "./frame.js";

const RANGES = [
  ["day", "This day, by period"],
  ["month", "This month, by day"],
];

/** @type {Page} */
export default async function participantPage(query, caller) {
  if (!query.settlement) return openDearestPeriod(query);
  const title = query.participant ?? "Participant";
  return framed({ page: "participant", title, query, caller }, async (settlement) => {
    const { statement } = settlement;
    if (!query.participant) {
      return go(
        "participant",
        { ...query, participant: participantIn(statement).id },
        { replace: true },
      );
    }
    const bill = await billOf(settlement, query.participant);
    const everyone = statement.participants.map(({ id }) => id);
    /** @param {string} participant */
    const open = (participant) => go("participant", { ...query, participant });
    return [
      everyone.length > 1 && controls(participantFinder("Another participant", everyone, open)),
      chargeCards(bill, statement.currency, aboutCharge(bill, statement.audit.tariff)),
      doubtNotes(ofTotal(bill), statement.currency),
      maySum(caller) && !settlement.draft && overTime(settlement, query),
      section(
        "What changed",
        later(() => whatChanged(settlement, bill, query, caller)),
      ),
      byBranch(settlement, bill),
    ];
  });
}

/**
 * From a day's or a month's sum, to the period in it that cost this participant most.
 * @param {Query} query
 */
async function openDearestPeriod({ participant, market, day, month }) {
  enterMarket(market, await allMarkets()); // the sum was of a day or a month on its clock
  const days = month ? monthSpan(month) : daySpan(day);
  /** @type {Api["ChargesPage"]} */
  const { items } = await getAll(path("charges"), {
    participant,
    market,
    ...days,
    group_by: "period",
  });
  if (!items.length) return empty("It has no charges then. ", link("See all charges.", "charges"));
  const [[{ settlement }]] = largest(items, (row) => row.total, 1);
  go("participant", { settlement, participant, range: month && "month" }, { replace: true });
}

/**
 * @param {Api["Settlement"]} settlement
 * @param {Query} query
 */
function overTime({ id, market, period, statement: { currency } }, query) {
  const { participant, range = "day" } = query;
  const [day, byDay] = [dayOf(period.start), range === "month"];
  const days = byDay ? monthSpan(day) : daySpan(day);
  const asked = { participant, market, ...days, group_by: byDay ? "day" : "period" };

  /** @param {Api["Charged"]} row */
  const target = (row) => ({
    participant,
    ...(byDay ? { market, day: row.day } : { settlement: row.settlement }),
  });

  async function chart() {
    /** @type {Api["ChargesPage"]} */
    const { items, gaps } = await getAll(path("charges"), asked);
    const rows = items.filter((row) => row.currency === currency);
    if (!rows.length) return empty("It is billed nothing in this time.");
    const chosen = rows.find((row) => (byDay ? row.day === day : row.settlement === id));
    const about = [
      "As billed now. Choose a bar to open it.",
      gaps.length > 0 && " Time that has no settlement is left out.",
      rows.length < items.length && ` Charges that are not in ${currency} are left out.`,
    ];
    return chargesOverTime({ rows, chosen, page: "participant", target, about });
  }

  const picker = choiceIn("participant", query)("Show", "range", RANGES, range);
  const month = day.slice(0, 7);
  const account = link("Statements and earlier months", "account", { market, month, participant });
  return section("Charges over time", controls(picker, account), later(chart));
}

/**
 * @param {Api["Settlement"]} settlement
 * @param {Api["ParticipantBill"]} bill
 */
function byBranch({ id: settlement, statement: { currency } }, bill) {
  const rows = partsOf(bill);
  if (!rows.length) return section("What it pays for", empty("It uses no branch in this period."));
  /** @type {[(row: BillPart) => string, (row: BillPart, charge: ChargeOrTotal) => Money]} */
  const [name, amount] = [(row) => row.name, (row, charge) => row[charge]];
  /** @param {BillPart} row */
  const onGrid = (row) => ({ settlement, participant: bill.id, branch: row.id });
  const [top, ofAll] = largest(rows, (row) => row.total);
  /** @type {Column<BillPart>[]} */
  const columns = [
    textColumn("Branch", name, (row) => (row.id ? link(row.id, "grid", onGrid(row)) : row.name)),
    ...chargeColumns(amount),
    numberColumn("Its usage, MW", (row) => row.usage_mw, 3),
    numberColumn("Its loss, MW", (row) => row.loss_mw, 4),
  ];
  /** @param {BillPart} row */
  const onPick = (row) => go("grid", onGrid(row));
  return section(
    "What it pays for",
    hint(
      "These add up to its bill. ",
      rows.some(({ key }) => key === "exemption") &&
        "Exemptions take off its own part if it is exempt, or else add its share of what the exempt do not pay. ",
      rows.some(({ key }) => key === "unaccounted") &&
        "Unaccounted power is the loss that the meters show, less the load flow's. It is shared by the readings. ",
      ofAll,
    ),
    chargeBars({ about: "Charges by branch", rows: top, name, amount, unit: currency, onPick }),
    table({ label: "Charges by branch", columns, rows, sortBy: "Total" }),
    controls(
      csvLink(path("settlements", settlement, "participants", bill.id), `${settlement}-branches`),
    ),
  );
}
