// What a billing run would hold, with what it leaves out first, and the step that makes it.

import { getAll, path, post, send } from "../api.js";
import { confirmed } from "../confirm.js";
import { h } from "../dom.js";
import { count, number, signedMoney } from "../format.js";
import { gapsNote, openingTime } from "../gaps.js";
import { controls, empty, go, hint, link, note } from "../parts.js";
import { maySubmit } from "../roles.js";
import { owedTables, runWarning, spanName, sumCards, totalsText } from "./run-parts.js";

/** @typedef {Api["BillingRunPreview"]} Preview */
/** @typedef {Api["BillingRunPreviewRequest"] & { market: string }} Asked */

const REASONS = {
  new: "billed for the first time",
  late: "settled late",
  revised: "revised",
  voided: "withdrawn",
};

/**
 * @param {Asked} asked
 * @param {Caller} caller
 * @param {() => void} onOutdated Called once the reader has seen that the run was refused.
 */
export async function runPreview(asked, caller, onOutdated) {
  /** @type {Preview} */
  const preview = await post(path("billing-runs", "preview"), asked);
  /** @type {Api["BillingRunSummaryPage"]} */
  const { items: runs } = await getAll(path("billing-runs"), { market: asked.market });
  const opens = preview.gaps.length ? await openingTime(asked.market) : undefined;
  const cautions = () => [
    gapsNote(preview.gaps, "span", opens),
    preview.warnings.map((warning) => warningNote(warning, asked, caller)),
    skippedNote(preview, runs),
    leftOutNote(preview),
  ];
  if (!preview.items.length) {
    const why = "Nothing is due: every settled period of this span is billed as it stands.";
    return [cautions(), empty(why)];
  }
  const onclick = () => confirm(asked, preview, cautions(), onOutdated);
  return [
    cautions(),
    sumCards(preview.items),
    h("p", {}, periodsText(preview)),
    controls(h("button", { class: "primary", onclick }, "Make the run…")),
    h("h3", {}, "Who would owe what"),
    owedTables(preview),
  ];
}

/** @param {Preview} preview */
function periodsText({ periods }) {
  const kinds = Object.entries(REASONS)
    .map(([reason, words]) => ({ n: Number(periods[reason]), words }))
    .filter(({ n }) => n);
  const all = count(
    kinds.reduce((total, { n }) => total + n, 0),
    "period",
  );
  if (kinds.length === 1) return `${all}, ${kinds[0].words}.`;
  return `${all}: ${kinds.map(({ n, words }) => `${number(n, 0)} ${words}`).join(", ")}.`;
}

/** @type {(warning: Api["Warning"], asked: Asked, caller: Caller) => Content} */
function warningNote(warning, { market, from, to }, caller) {
  const settle = warning.code === "stale_periods" && maySubmit(caller);
  const cure = settle && [" ", link("Go to Settle.", "resettle", { market, from, to })];
  return runWarning(warning, cure);
}

/**
 * No later run picks up time that no run has covered.
 * @param {Preview} preview
 * @param {Api["BillingRunSummary"][]} runs
 */
function skippedNote(preview, runs) {
  const start = Date.parse(preview.from);
  const earlier = runs.filter((run) => Date.parse(run.from) < start);
  const reached = Math.max(...earlier.map((run) => Date.parse(run.to)));
  if (!earlier.length || reached >= start) return null;
  const skipped = spanName({ from: new Date(reached).toISOString(), to: preview.from });
  return note(
    "warning",
    `No run covers ${skipped}.`,
    "That lies between the last run and this one, and needs a run of its own.",
  );
}

/** @param {Preview} preview */
function leftOutNote({ earlier_adjustments: due }) {
  if (!Object.keys(due).length) return null;
  return note(
    "warning",
    `Adjustments of ${totalsText(due, signedMoney)} are left out.`,
    "Periods of earlier runs have changed since they were billed. Add the earlier adjustments to ",
    "this run, or they wait for a later one. ",
    Object.values(due).some((total) => !Number(total)) &&
      "They cancel out in total, but can move money between participants.",
  );
}

/**
 * @param {Asked} asked
 * @param {Preview} preview
 * @param {Content} cautions
 * @param {() => void} onOutdated
 */
async function confirm(asked, preview, cautions, onOutdated) {
  const { fingerprint, gaps, items, totals } = preview;
  const participants = count(new Set(items.map((row) => row.participant)).size, "participant");
  const request = { ...asked, fingerprint, accept_gaps: gaps.length > 0 };
  // With this key, a second try after a lost answer gets the run that the first one made.
  const act = () => send("POST", path("billing-runs"), request, { "Idempotency-Key": fingerprint });
  const run = await confirmed({
    title: `Bill ${spanName(preview)}?`,
    effect: [
      h(
        "p",
        { class: "lead" },
        `${totalsText(totals)}, to ${participants} of market ${preview.market}`,
      ),
      hint(periodsText(preview)),
      cautions,
      h(
        "p",
        {},
        "A run cannot be undone, and each participant can read its statement at once. ",
        "What is settled or corrected afterwards goes into a later run.",
      ),
    ],
    verb: gaps.length ? "Accept the gaps and bill" : "Bill",
    act,
    onOutdated,
  });
  if (run) go("billing-run", { run: run.id });
}
