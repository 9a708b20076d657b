// One participant's bill: its statements, its charges over time, and why they changed.

import { getAll, path } from "../api.js";
import { billChange } from "../billing/bill-change.js";
import { doubtNotes } from "../billing/doubt.js";
import { chargesOverTime, timeName } from "../billing/over-time.js";
import { runList } from "../billing/run-list.js";
import { sumCards } from "../billing/run-parts.js";
import { largest } from "../charts.js";
import { h } from "../dom.js";
import { count, sum } from "../format.js";
import { choiceIn, controls, csvLink, empty, hint, later, link, section } from "../parts.js";
import { maySum } from "../roles.js";
import { addDays, monthName, monthSpan } from "../time.js";
import { inMarket } from "./market-frame.js";

/** @typedef {Api["Charged"]} Charged */
/** @typedef {Query & { market: string, month: string, participant: string }} Address */

const RANGES = [
  ["month", "This month, by day"],
  ["year", "Twelve months, by month"],
];

/** @type {Page} */
export default function accountPage(query, caller) {
  const { participant = caller.participant } = query;
  const title = caller.participant ? "My bill" : `The bill of ${participant ?? "a participant"}`;
  const frame = { title, query, caller, tabs: false, kept: { participant: query.participant } };
  return inMarket({ ...frame, page: "account" }, async ({ market, month, span }) => {
    if (!maySum(caller)) return empty("This key cannot read sums of charges.");
    if (!participant) return empty(link("Choose one among the charges.", "charges", { market }));
    /** @type {Api["ChargesPage"]} */
    const charges = await getAll(path("charges"), { market, participant, ...span });
    return [
      monthSoFar(charges, month),
      section(
        "Statements",
        hint("What has been billed. A later correction comes on a later statement."),
        later(() => runList({ market, participant })),
      ),
      await overTime({ ...query, market, month, participant }),
    ];
  });
}

/** @type {(charges: Api["ChargesPage"], month: string) => Content} */
function monthSoFar({ items, gaps }, month) {
  if (!items.length) return empty(`Nothing is charged for ${monthName(month)}.`);
  const periods = items.reduce((total, row) => total + row.periods, 0);
  return [
    h("h2", {}, `${monthName(month)}, as settled now`),
    sumCards(items),
    hint(
      `From ${count(periods, "period")}.`,
      gaps.length > 0 && " Part of the month is not settled, and is not in these sums.",
    ),
    items.map((row) => doubtNotes(row, row.currency)),
  ];
}

/** @param {Address} address */
async function overTime(address) {
  const { market, participant, month, range = "month" } = address;
  const span = monthSpan(month);
  const days =
    range === "year"
      ? { from: monthSpan(addDays(span.to, -360)).from, group_by: "month" }
      : { group_by: "day" };
  const asked = { market, participant, ...span, ...days };
  /** @type {Api["ChargesPage"]} */
  const { items } = await getAll(path("charges"), asked);

  const choices = controls(
    choiceIn("account", { ...address, day: null })("Show", "range", RANGES, range),
    items.length > 0 && csvLink(path("charges"), `charges-${month}`, asked),
  );
  if (!items.length)
    return section("Over time", choices, empty("Nothing is charged in this time."));

  const { currency } = items.at(-1);
  const rows = items.filter((row) => row.currency === currency);
  const at = chosenIn(rows, address);
  return [
    section(
      "Over time",
      choices,
      chargesOverTime({
        rows,
        chosen: rows[at],
        page: "account",
        target: (row) => ({ ...address, day: row.day ?? `${row.month}-01` }),
        about: "Choose a bar to compare it with the one before.",
      }),
      rows.length < items.length && hint(`Charges that are not in ${currency} are left out.`),
    ),
    section(
      "Why it changed",
      at > 0
        ? billChange([rows[at - 1], rows[at]], timeName, market)
        : empty(`There is nothing before ${timeName(rows[at])} here to compare it with.`),
    ),
  ];
}

/**
 * The place of the day that was asked for, or else of the largest step; among months, of the last.
 * @type {(rows: Charged[], address: Address) => number}
 */
function chosenIn(rows, { day }) {
  const asked = rows.findIndex((row) => day && (row.day ?? `${row.month}-01`) === day);
  if (asked >= 0) return asked;
  if (!rows[0].day || rows.length === 1) return rows.length - 1;
  const steps = [...rows.keys()].slice(1);
  return largest(steps, (at) => sum([rows[at].total], [rows[at - 1].total]), 1)[0][0];
}
