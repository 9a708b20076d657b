// One participant's bill by day, under one of a study's tariffs and under the baseline.

import { getAll, path } from "../api.js";
import { participantFinder } from "../billing/participant-finder.js";
import { comparedLines, largest } from "../charts.js";
import { money, signedMoney } from "../format.js";
import { controls, csvLink, empty, folded, go, hint, later, section } from "../parts.js";
import { moneyColumn, numberColumn, table, textColumn } from "../table.js";
import { date, startOf } from "../time.js";
import { baselineOf, before } from "./study-changes.js";

/** @param {import("./study-changes.js").Shown} shown */
export function byDay({ study: { id: study, result }, tariff, query }) {
  if (result.counts.sampled) {
    return section(
      "By day",
      empty("A sample has no whole days. Study all the periods to see them."),
    );
  }
  const { participants } = tariff;
  const [[mostChanged]] = largest(participants, (row) => row.change, 1);
  const participant = query.participant ?? mostChanged.id;
  const own = participants.find(({ id }) => id === participant);
  const search = participantFinder(
    "Participant",
    participants.map(({ id }) => id),
    (picked) => go("study", { ...query, participant: picked }),
    participant,
  );

  async function days() {
    const [url, asked] = [path("studies", study, "series"), { participant, tariff: tariff.id }];
    /** @type {Api["StudyDayPage"]} */
    const { items: rows } = await getAll(url, asked);
    /** @param {Api["StudyDay"]} row */
    const name = (row) => date(startOf(row.day));
    /** @type {Column<Api["StudyDay"]>[]} */
    const columns = [
      textColumn("Day", (row) => row.day, name),
      moneyColumn("Change", (row) => row.change, signedMoney),
      moneyColumn(baselineOf(result), before),
      moneyColumn("Would pay", (row) => row.total),
      numberColumn("Periods", (row) => row.periods, 0),
    ];
    return [
      comparedLines({
        about: "The bill by day",
        rows,
        name,
        unit: result.currency,
        before: [baselineOf(result), (row) => Number(before(row))],
        after: [tariff.id, (row) => Number(row.total)],
      }),
      folded("As a table", table({ label: "Days", columns, rows })),
      controls(csvLink(url, `${study}-days`, asked)),
    ];
  }

  const element = section(
    `${participant}, by day`,
    controls(search),
    own?.daily &&
      hint(
        `Under ${tariff.id}, a day would cost from ${money(own.daily.min)} to ${money(own.daily.max)} `,
        `${result.currency}, and ${money(own.daily.mean)} on average.`,
      ),
    own ? later(days) : empty("This study has no such participant. Search for another."),
  );
  element.className = "by-day";
  // One that was picked in the chart or the table above is brought into view.
  return Object.assign(element, query.participant && { tabIndex: -1, autofocus: true });
}
