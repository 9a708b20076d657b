// One period: who pays what.

import { get, path } from "../api.js";
import { aboutCharge, amountOf } from "../billing/bill-parts.js";
import { doubtColumns, doubtNotes, ofTotal } from "../billing/doubt.js";
import { chargeBars, largest, valueBars } from "../charts.js";
import { h } from "../dom.js";
import { CHARGES, CHARGE_NAMES, count, money, number } from "../format.js";
import {
  chargeCards,
  controls,
  csvLink,
  facts,
  folded,
  go,
  hint,
  later,
  link,
  section,
  warnings,
} from "../parts.js";
import { chargeColumns, numberColumn, table, textColumn } from "../table.js";
import { framed } from "./frame.js";

/** @type {Page} */
export default function statementPage(query, caller) {
  return framed({ page: "statement", title: "Statement", query, caller }, (settlement) => {
    const { statement } = settlement;
    return [
      chargeCards(
        statement.totals,
        statement.currency,
        aboutCharge(statement.totals, statement.audit.tariff),
      ),
      doubtNotes(ofTotal(statement.totals), statement.currency),
      warnings(statement.warnings),
      byParticipant(settlement),
      statement.audit.seed != null && later(() => sampledGames(settlement)),
      particulars(settlement),
    ];
  });
}

/** @param {Api["Settlement"]} settlement */
function byParticipant({ id: settlement, statement: { participants: rows, totals, currency } }) {
  /** @param {Api["Participant"]} row */
  const name = (row) => row.id;
  /** @param {Api["Participant"]} row */
  const query = (row) => ({ settlement, participant: row.id });
  const [top, ofAll] = largest(rows, (row) => row.total);
  /** @type {Column<Api["Participant"]>[]} */
  const columns = [
    textColumn("Participant", name, (row) =>
      row.id ? link(row.id, "participant", query(row)) : "All",
    ),
    ...chargeColumns(amountOf),
    ...doubtColumns(rows, ofTotal),
    numberColumn("Loss, MW", (row) => row.loss.mw, 3),
  ];
  /** @param {Api["Participant"]} row */
  const onPick = (row) => go("participant", query(row));
  return section(
    "Who pays",
    hint(ofAll, " Open a participant to see why. A negative charge is a credit."),
    chargeBars({
      about: "Charges by participant",
      rows: top,
      name,
      amount: amountOf,
      unit: currency,
      onPick,
    }),
    table({ label: "Charges", columns, rows, sortBy: "Total", footer: rows.length > 1 && totals }),
    controls(csvLink(path("settlements", settlement, "participants"), settlement)),
  );
}

/** @param {Api["Settlement"]} settlement */
async function sampledGames({ id, statement }) {
  // Only a method that samples has a target for its error.
  const charges = CHARGE_NAMES.filter(
    (c) => "target_error" in /** @type {object} */ (statement.audit.tariff[c].options),
  );
  /** @type {Api["Game"][]} */
  const games = await Promise.all(charges.map((c) => get(path("settlements", id, "games", c))));
  return games.filter((game) => !game.exact && game.players.length).map(errorBars);
}

/** @param {Api["Game"]} game */
function errorBars({ charge, unit, players, error }) {
  /** @param {Api["Player"]} player */
  const name = (player) => player.id;
  /** @type {((player: Api["Player"]) => number)[]} */
  const [value, doubt] = [(player) => player.value, (player) => 2 * player.std_error];
  const [rows, ofAll] = largest(players, value);
  /** @param {Api["Player"]} player */
  const write = (player) => `${number(value(player), 4)} ± ${number(doubt(player), 4)}`;
  const columns = [
    textColumn("Player", name),
    numberColumn(`Value, ${unit}`, value, 4),
    numberColumn("± two standard errors", doubt, 4),
  ];
  return section(
    `${CHARGES[charge]} was sampled, to an error of ${number(100 * error)}%`,
    hint(
      "A player is a load or a contract, and shares its value with its suppliers. Its exact value ",
      "lies within the whisker about 19 times in 20. The total is exact. ",
      ofAll,
    ),
    valueBars({ about: "Values, with error bars", rows, name, value, doubt, write, unit }),
    folded("As a table", table({ label: "Players", columns, rows: players })),
  );
}

/** @param {Api["Settlement"]} settlement */
function particulars({ id, revises, statement: { system, unassigned, audit, currency } }) {
  const proRata = CHARGE_NAMES.filter((name) => Number(unassigned?.[name].charge ?? 0)).map(
    (name) => `${CHARGES[name]} ${money(unassigned[name].charge)} ${currency}`,
  );
  const known = {
    Grid:
      system &&
      `${number(system.generation_mw)} MW generated, ${number(system.load_mw)} MW drawn and ` +
        `${number(system.loss_mw, 3)} MW lost, in ${count(system.islands, "island")}`,
    Meters:
      system?.metered_loss_mw != null &&
      `${number(system.metered_loss_mw, 3)} MW lost, so ${number(system.unaccounted_mw, 3)} MW ` +
        `unaccounted. The ${audit.tariff.loss.quantity ?? "solved"} loss is billed`,
    "With no user, shared pro rata": proRata.join(", "),
    Revises: revises && link(revises, "statement", { settlement: revises }),
    Settlement: h("code", {}, id),
    "Input SHA-256": h("code", {}, audit.input_sha256),
    Engine: audit.engine_version,
  };
  return section("Particulars", facts(Object.entries(known)));
}
