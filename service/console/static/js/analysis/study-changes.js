// Who would pay more and who would pay less under one of a study's tariffs.

import { valueBars } from "../charts.js";
import { h } from "../dom.js";
import { money, number, signedMoney, signedNumber, sum } from "../format.js";
import { card, choiceIn, controls, empty, go, hint, link, section } from "../parts.js";
import { largestFirst, moneyColumn, numberColumn, table, textColumn } from "../table.js";

const EACH_WAY = 8;

/** @typedef {Api["StudiedParticipant"]} Row */
/** @typedef {{ study: Api["Study"], tariff: Api["StudiedTariff"], query: Query }} Shown */

/** @param {Row} row */
const twoErrors = ({ change_standard_error: error }) => error && sum([error, error]);
/** @param {Pick<Row, "total" | "change">} row */
export const before = (row) => sum([row.total], [row.change]);
/** @param {Api["StudyResult"]} result */
export const baselineOf = (result) => result.baseline ?? "As billed";

/**
 * The ways to size a change.
 * @param {string} currency
 * @returns {Record<string, { unit: string, value: (row: Row) => number, write: (row: Row) => string }>}
 */
const measuresIn = (currency) => ({
  money: {
    unit: currency,
    value: (row) => Number(row.change),
    write: (row) => signedMoney(row.change) + (twoErrors(row) ? ` ± ${money(twoErrors(row))}` : ""),
  },
  percent: {
    unit: "%",
    value: (row) => row.change_percent,
    write: (row) => signedNumber(row.change_percent),
  },
  rate: {
    unit: `${currency}/MWh`,
    value: (row) => (row.change_per_mwh == null ? null : Number(row.change_per_mwh)),
    write: (row) => signedMoney(row.change_per_mwh),
  },
});

/** @param {Shown} shown */
export function winnersAndLosers({ study: { result }, tariff, query }) {
  const { currency, baseline } = result;
  const measures = measuresIn(currency);
  const measure = Object.hasOwn(measures, query.measure) ? query.measure : "money";
  const choice = choiceIn("study", query);
  /** @param {Row} row */
  const own = (row) => ({ ...query, tariff: tariff.id, participant: row.id });
  /** @type {(label: string, name: string) => Column<Row>} */
  const measured = (label, name) => ({
    label,
    value: measures[name].value,
    cell: measures[name].write,
    numeric: true,
  });
  /** @type {Column<Row>[]} */
  const columns = [
    textColumn(
      "Participant",
      (row) => row.id,
      (row) => link(row.id, "study", own(row)),
    ),
    moneyColumn("Change", (row) => row.change, signedMoney),
    result.counts.sampled && moneyColumn("± two standard errors", twoErrors),
    measured("Change, %", "percent"),
    measured("Change per MWh", "rate"),
    moneyColumn(baseline == null ? "Was billed" : "Under the baseline", before),
    moneyColumn("Would pay", (row) => row.total),
    numberColumn("MWh", (row) => row.mwh, 1),
  ];
  const { unit, value, write } = measures[measure];
  const [rows, ofAll] = extremes(tariff.participants, value);
  const chart =
    rows.length > 0 &&
    valueBars({
      about: "The change of each participant's bill",
      rows,
      name: (row) => row.id,
      value,
      write,
      doubt: (row) => (measure === "money" ? Number(twoErrors(row)) : 0),
      unit,
      diverging: true,
      onPick: (row) => go("study", own(row)),
    });
  const from = baseline == null ? "what was billed" : `the first tariff, ${baseline}`;
  const units = Object.entries(measures).map(([name, each]) => [name, each.unit]);
  return section(
    `Winners and losers under ${tariff.id}`,
    controls(
      result.tariffs.length > 1 &&
        choice(
          "Tariff",
          "tariff",
          result.tariffs.map(({ id }) => id),
          tariff.id,
        ),
      choice("Chart the change in", "measure", units, measure),
    ),
    tally(tariff, currency),
    hint(
      `In ${currency}. A change is from ${from}, and is positive for one who would pay more. `,
      ofAll,
    ),
    chart,
    tariff.id === baseline && empty("This is the baseline, so nothing changes under it."),
    table({
      label: "Changes",
      columns,
      rows: largestFirst(tariff.participants, (row) => row.change),
    }),
  );
}

/**
 * The largest rises and the largest falls, in order, and words for that if some were left out.
 * @param {Row[]} rows
 * @param {(row: Row) => number} value
 * @returns {[Row[], string | false]}
 */
function extremes(rows, value) {
  const changed = rows.filter(value).sort((a, b) => value(b) - value(a));
  const rises = changed.filter((row) => value(row) > 0).slice(0, EACH_WAY);
  const falls = changed.filter((row) => value(row) < 0).slice(-EACH_WAY);
  const some = [...rises, ...falls];
  return [some, some.length < changed.length && `The chart has the largest ${EACH_WAY} each way.`];
}

/**
 * @param {Api["StudiedTariff"]} tariff
 * @param {string} currency
 */
function tally({ pay_more, pay_less, participants, totals }, currency) {
  /** @param {number} some */
  const ofAll = (some) => `${number(some, 0)} of ${number(participants.length, 0)}`;
  /** @type {(title: string, side: Api["StudiedChanges"]) => HTMLElement} */
  const side = (title, { participants, change }) =>
    card(title, ofAll(participants), `${signedMoney(change)} ${currency} in all`);
  const same = participants.length - pay_more.participants - pay_less.participants;
  return h(
    "dl",
    { class: "cards" },
    card(
      "Collected",
      money(totals.total),
      `${currency}, a change of ${signedMoney(totals.change)}`,
    ),
    side("Would pay more", pay_more),
    side("Would pay less", pay_less),
    same > 0 && card("Would pay the same", ofAll(same)),
  );
}
