// What each participant owes for a month.

import { getAll, path } from "../api.js";
import { doubtColumns } from "../billing/doubt.js";
import { participantFinder } from "../billing/participant-finder.js";
import { sumsOf } from "../billing/run-parts.js";
import { chargeBars, largest } from "../charts.js";
import { h } from "../dom.js";
import { gapsNote } from "../gaps.js";
import { exampleNote } from "../markets.js";
import {
  controls,
  csvLink,
  empty,
  field,
  go,
  hint,
  link,
  monthInput,
  section,
  submitted,
} from "../parts.js";
import { chargeColumns, numberColumn, table, textColumn } from "../table.js";
import { isDay, monthSpan } from "../time.js";
import { marketAndDay, nothingYet, timeZoneField } from "./markets.js";

/** @type {Page} */
export default async function chargesPage(query, caller) {
  const { market, marketField, day } = await marketAndDay(query.market);
  const title = h("h1", {}, "Charges for a month");
  if (!market) return [title, nothingYet(caller)];

  const month = isDay(`${query.month}-01`) ? query.month : day.slice(0, 7);
  const asked = { market, ...monthSpan(month) };
  /** @type {Api["ChargesPage"]} */
  const { items, gaps } = await getAll(path("charges"), asked);

  const picker = monthInput(month);
  const onsubmit = submitted(() => go("charges", { market, month: picker.value }));
  const everyone = items.map((row) => row.participant);
  /** @param {string} participant */
  const open = (participant) => go("account", { market, month, participant });
  const byCurrency = Map.groupBy(items, (row) => row.currency);
  const nothing = empty(
    "No billed period starts in this month, and drafts are never billed. Choose another month, or see the ",
    link("settlements", "settlements", { market }),
    ".",
  );
  return [
    title,
    exampleNote(market),
    h(
      "form",
      { onsubmit },
      controls(
        marketField((market) => go("charges", { market })),
        timeZoneField(),
        field("Month", picker),
        h("button", { id: "show" }, "Show"),
        items.length > 0 && csvLink(path("charges"), `charges-${month}`, asked),
      ),
    ),
    hint(
      "A period counts, whole, in the month in which it starts. Choose the market's own time zone.",
    ),
    items.length ? gapsNote(gaps) : nothing,
    items.length > 1 && controls(participantFinder("Open a participant's bill", everyone, open)),
    [...byCurrency].map(([currency, rows]) => owed(currency, rows, asked)),
  ];
}

/**
 * @param {string} currency
 * @param {Api["Charged"][]} rows
 * @param {{ market: string, from: string }} asked
 */
function owed(currency, rows, { market, from }) {
  /** @param {Api["Charged"]} row */
  const query = (row) => ({ participant: row.participant, market, month: from.slice(0, 7) });
  /** @type {(row: Api["Charged"], charge: ChargeOrTotal) => Money} */
  const amount = (row, charge) => row[charge];
  const [top, ofAll] = largest(rows, (row) => row.total);
  /** @param {Api["Charged"]} row */
  const name = (row) => row.participant;
  /** @type {Column<Api["Charged"]>[]} */
  const columns = [
    textColumn("Participant", name, (row) =>
      name(row) ? link(name(row), "participant", query(row)) : "All",
    ),
    ...chargeColumns(amount),
    ...doubtColumns(rows, (row) => row),
    numberColumn("Periods", (row) => row.periods, 0),
  ];
  /** @param {Api["Charged"]} row */
  const onPick = (row) => go("participant", query(row));
  return section(
    `In ${currency}`,
    ofAll && hint(ofAll),
    chargeBars({
      about: "Charges by participant",
      rows: top,
      name,
      amount,
      unit: currency,
      onPick,
    }),
    table({
      label: "Charges",
      columns,
      rows,
      sortBy: "Total",
      footer: rows.length > 1 && sumsOf(rows),
    }),
  );
}
