// One study: what each tariff collects, and who would gain and lose by it.

import { byDay } from "../analysis/study-days.js";
import { winnersAndLosers } from "../analysis/study-changes.js";
import { leftOut, workPage } from "../analysis/work.js";
import { path, withQuery } from "../api.js";
import { amountOf } from "../billing/bill-parts.js";
import { stackedBars } from "../charts.js";
import { h } from "../dom.js";
import { count, number, signedMoney } from "../format.js";
import { controls, csvLink, hint, link, note, section } from "../parts.js";
import { chargeColumns, moneyColumn, table, textColumn } from "../table.js";
import { moment } from "../time.js";

/** @type {Page} */
export default function studyPage(query, caller) {
  const frame = { id: query.study, title: "Study", all: "All studies", caller };
  return workPage({ kind: "studies", ...frame }, (/** @type {Api["Study"]} */ study) => {
    const { result } = study;
    const proposals = result.tariffs.filter(({ id }) => id !== result.baseline);
    const tariff =
      result.tariffs.find(({ id }) => id === query.tariff) ?? proposals[0] ?? result.tariffs[0];
    const shown = { study, tariff, query };
    return [
      actions(study),
      caveats(study),
      winnersAndLosers(shown),
      byDay(shown),
      collected(result, query),
    ];
  });
}

/** @param {Api["Study"]} study */
function actions({ id, market, asked }) {
  const url = path("studies", id);
  /** @type {(text: string, format: string, more: Attributes) => HTMLElement} */
  const file = (text, format, more) =>
    h("a", { class: "button", href: withQuery(url, { format }), ...more }, text);
  return controls(
    file("Open the report", "html", { target: "_blank" }),
    csvLink(url, id),
    file("Download workbook", "xlsx", { download: `${id}.xlsx` }),
    asked.from &&
      link("Change the tariffs and study again", "studies", { market, make: "1", like: id }),
  );
}

/** @param {Api["Study"]} study */
function caveats({ asked, result }) {
  const { sampled, periods } = result.counts;
  const effect = "Every tariff's sums leave out the same periods.";
  return [
    sampled &&
      note(
        "plain",
        `These are estimates, from ${number(sampled, 0)} of ${count(periods, "period")}.`,
        "The full study's figure lies within ± two standard errors about 19 times in 20, unless ",
        "a few periods make much of a bill.",
      ),
    asked.billed_prices &&
      note(
        "plain",
        "Prices as billed.",
        "Each period kept its own prices per MWh under every tariff.",
      ),
    leftOut(
      result,
      sampled ? `${effect} The estimates also lack those that they stand for.` : effect,
    ),
    result.warnings.map(({ start, tariff, detail }) =>
      note(
        "warning",
        "Warning.",
        detail,
        hint(`As on ${moment(start)} under ${tariff}. Other periods may have it too.`),
      ),
    ),
  ];
}

/**
 * @param {Api["StudyResult"]} result
 * @param {Query} query
 */
function collected({ tariffs, currency, counts }, query) {
  /** @param {Api["StudiedTariff"]} row */
  const name = (row) => row.id;
  const [total, ...four] = chargeColumns((/** @type {Api["StudiedTariff"]} */ row, charge) =>
    amountOf(row.totals, charge),
  );
  /** @type {Column<Api["StudiedTariff"]>[]} */
  const columns = [
    textColumn("Tariff", name, (row) => link(row.id, "study", { ...query, tariff: row.id })),
    total,
    moneyColumn("Change", (row) => row.totals.change, signedMoney),
    moneyColumn("Generators pay", (row) => row.totals.generators),
    moneyColumn("Loads pay", (row) => row.totals.loads),
    ...four,
  ];
  return section(
    "What each tariff collects",
    hint(
      `In ${currency}, over ${count(counts.sampled ? counts.periods : counts.succeeded, "period")}. A unit counts as a generator while `,
      "it supplies power, so a battery pays on both sides.",
    ),
    stackedBars({
      about: "What generators and loads pay under each tariff",
      rows: tariffs,
      name,
      unit: currency,
      parts: [
        ["Generators", (row) => Number(row.totals.generators)],
        ["Loads", (row) => Number(row.totals.loads)],
      ],
    }),
    table({ label: "Tariffs", columns, rows: tariffs }),
  );
}
