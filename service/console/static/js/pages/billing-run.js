// A billing run that has been made: its files, and who owes what under it.

import { getAll, path } from "../api.js";
import { participantFinder } from "../billing/participant-finder.js";
import { owedTables, runWarning, spanName, sumCards, totalsText } from "../billing/run-parts.js";
import { h } from "../dom.js";
import { signedMoney } from "../format.js";
import { gapsNote, openingTime } from "../gaps.js";
import { allMarkets, enterMarket, exampleNote } from "../markets.js";
import { controls, csvLink, empty, facts, fileLink, go, hint, link, section } from "../parts.js";
import { moment, monthOf, timeZone, useTimeZone } from "../time.js";

/** @type {Page} */
export default async function billingRunPage(query) {
  /** @type {[Api["BillingRun"], Api["Market"][]]} */
  const [run, markets] = await Promise.all([getAll(path("billing-runs", query.run)), allMarkets()]);
  const { market } = run;
  useTimeZone(enterMarket(market, markets)?.timezone ?? timeZone);
  const opens = run.gaps.length ? await openingTime(market) : undefined;
  const back = link(`Market ${market}`, "billing", { market, month: monthOf(run.from) });
  return [
    h("h1", {}, `Billing run for ${spanName(run)}`),
    h("p", { class: "subtitle" }, back, ` · made ${moment(run.billed_at)} (${timeZone})`),
    exampleNote(market),
    sumCards(run.items),
    run.items.length ? [files(run), whoOwes(run)] : empty("Nothing was due, so this run is empty."),
    asMade(run, opens),
  ];
}

/** @param {Api["BillingRun"]} run */
function files({ id }) {
  const url = path("billing-runs", id);
  return section(
    "Download",
    controls(
      fileLink("All statements (ZIP)", `${url}/statements`, `${id}-statements.zip`),
      csvLink(`${url}/journal`, `${id}-journal`, {}, "Journal (CSV)"),
      csvLink(url, id, {}, "Charges (CSV)"),
      csvLink(`${url}/earnings`, `${id}-earnings`, {}, "Owners' earnings (CSV)"),
      csvLink(`${url}/periods`, `${id}-periods`, {}, "Periods (CSV)"),
    ),
    hint(
      "The ZIP has a page to print and a CSV for each participant. ",
      "The journal has double entries for your ledger.",
    ),
  );
}

/** @param {Api["BillingRun"]} run */
function whoOwes(run) {
  const participants = run.items.map((row) => row.participant);
  /** @param {string} participant */
  const open = (participant) => go("billing-statement", { run: run.id, participant });
  return section(
    "Who owes what",
    controls(participantFinder("Open a statement", participants, open)),
    owedTables(run, (participant) =>
      link(participant, "billing-statement", { run: run.id, participant }),
    ),
  );
}

/** @type {(run: Api["BillingRun"], opens?: string) => HTMLElement} */
function asMade(run, opens) {
  const left = run.earlier_adjustments ?? {};
  return section(
    "When it was made",
    gapsNote(run.gaps, "run", opens),
    run.warnings.map((warning) => runWarning(warning)),
    facts([
      [
        "Earlier adjustments",
        run.include_earlier
          ? "Added to this run"
          : Object.keys(left).length > 0 &&
            `${totalsText(left, signedMoney)}, left for a later run`,
      ],
      ["Run", h("code", {}, run.id)],
      ["Made with the key", h("code", {}, run.billed_by)],
    ]),
  );
}
