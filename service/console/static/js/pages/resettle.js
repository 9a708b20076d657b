// Settling a market's days: choose them, preview who pays what and why, confirm, see the result.

import { get, isPending, path } from "../api.js";
import { awaited } from "../awaited.js";
import { periodsIn } from "../calendar/periods.js";
import { confirmed } from "../confirm.js";
import { h } from "../dom.js";
import { count } from "../format.js";
import { controls, empty, go, link, linkButton, note, section } from "../parts.js";
import {
  INCLUDABLE,
  addressOf,
  askToSettle,
  choiceForm,
  faultIn,
  isWanted,
  previewing,
  screeningNote,
} from "../resettle/choice.js";
import { effectOf, failureSection, inBrief, statementWarnings } from "../resettle/effect.js";
import { byParticipant } from "../resettle/participants.js";
import { mayBill, maySubmit } from "../roles.js";
import { daysText } from "../time.js";
import { inMarket } from "./market-frame.js";
import { noRegister } from "./markets.js";

/** @import { Effect } from "../resettle/effect.js" */

/** @type {Page} */
export default function resettlePage(query, caller) {
  const frame = { title: "Settle", caller, monthly: false };
  const inMonth = { month: query.from?.slice(0, 7), ...query };
  return inMarket({ ...frame, page: "resettle", query: inMonth }, async (place) => {
    const { market, register, span } = place;
    if (!register?.minutes) return noRegister(market, caller);
    if (!maySubmit(caller)) return empty("Only an operator's or a submitter's key can settle.");
    const { from = span.from, to = span.to, run } = query;
    const include = query.include?.split(",").filter((kind) => Object.hasOwn(INCLUDABLE, kind));
    const choice = { market, from, to, run, include: include ?? [] };
    const id = query.batch ?? query.preview;
    if (!id || faultIn(choice)) return choiceForm(choice);

    const url = path("batches", id);
    /** @type {Api["Batch"]} */
    const batch = await get(url, { limit: 1 });
    /** @param {Api["Batch"]} ended */
    const content = (ended) => (query.batch ? result : preview)(ended, choice, caller);
    if (!isPending(batch)) return content(batch);
    const doing = query.batch ? "Settling" : "Previewing";
    return awaited(url, batch, caller, content, h("h2", {}, `${doing} ${daysText(choice)}`));
  });
}

/** @param {SettleChoice} choice */
const about = (choice) =>
  h(
    "p",
    { class: "subtitle" },
    [choice.market, daysText(choice), choice.run && `run ${choice.run}`]
      .filter(Boolean)
      .join(" · "),
  );

/** @type {(batch: Api["Batch"], choice: SettleChoice) => Promise<Content>} */
async function preview(batch, choice) {
  const { market, month } = addressOf(choice);
  const refusal = h("div");
  const again = h("button", { onclick: previewing(() => choice, refusal) }, "Preview again");
  const back = linkButton("Change the choice", "resettle", addressOf(choice));
  if (batch.status === "cancelled" || batch.counts["cancelled"]) {
    const words = h("p", {}, "Nothing has been billed.");
    return section("The preview was cancelled", words, refusal, controls(again, back));
  }
  if (!batch.progress.total) {
    const why = link("The calendar shows what each period waits for.", "calendar", {
      market,
      month,
    });
    const words = h("p", {}, "No period in these days is ready or stale. ", why);
    return section("Nothing is due", about(choice), words, controls(back));
  }

  const [effect, periods] = await Promise.all([effectOf(batch), periodsIn(market, choice)]);
  const { failures, overtaken } = effect;
  const stillDue = periods.filter((period) => isWanted(period, choice)).length;
  if (overtaken || stillDue < batch.progress.total) {
    // Its figures would be held against bills that it never saw, so none is shown.
    const words = overtaken
      ? `The input of ${count(overtaken, "period")} has changed since.`
      : "Periods in it have been settled or withdrawn since.";
    const content = [about(choice), h("p", {}, words), refusal, controls(again, back)];
    return section("This preview is out of date", content);
  }
  const cautions = () => [
    failures.length > 0 &&
      note(
        "warning",
        `${count(failures.length, "period")} failed in the preview.`,
        "The figures leave out what failed. Settling tries it again, and the calendar shows the outcome.",
      ),
    screeningNote(periods, market),
    statementWarnings(effect),
  ];
  const onclick = () => confirm(effect, choice, cautions());
  const settle = h("button", { class: "primary", onclick }, "Settle…");
  return [
    section(
      "Preview: nothing is billed yet",
      about(choice),
      inBrief(effect),
      cautions(),
      refusal,
      controls(effect.periods > 0 && settle, again, back),
    ),
    failureSection(effect),
    byParticipant(effect),
  ];
}

/** @type {(effect: Effect, choice: SettleChoice, cautions: Content) => Promise<void>} */
async function confirm(effect, choice, cautions) {
  const periods = count(effect.batch.progress.total, "period");
  const batch = await confirmed({
    title: `Settle ${periods}?`,
    effect: [
      about(choice),
      inBrief(effect),
      choice.include.map((kind) => h("p", {}, `You chose: ${INCLUDABLE[kind]}.`)),
      cautions,
      h(
        "p",
        {},
        "Participants will see these statements. ",
        effect.revised.periods > 0 && "The ones that they replace stay on record. ",
        "If any input has changed since the preview, nothing is settled.",
      ),
    ],
    verb: `Settle ${periods}`,
    act: () => askToSettle(choice, { previewed: effect.batch.id }),
  });
  // In the preview's place, so that Back does not offer it once more.
  if (batch) go("resettle", addressOf(choice, { batch: batch.id }), { replace: true });
}

/** @type {(batch: Api["Batch"], choice: SettleChoice, caller: Caller) => Promise<Content>} */
async function result(batch, choice, caller) {
  const { market, month } = addressOf(choice);
  /** @type {[Effect, Api["Batch"]]} */
  const [effect, { items }] = await Promise.all([
    effectOf(batch),
    get(path("batches", batch.id), { status: "succeeded", limit: 1 }),
  ]);
  const { periods, failures, overtaken } = effect;
  const [settlement, cancelled] = [items[0]?.settlement, batch.counts["cancelled"]];
  const outcome = periods < batch.progress.total ? "Partly settled" : "Settled";
  /** @type {(some: number, what: string, words: string) => Content} */
  const caution = (some, what, words) =>
    some > 0 && note("warning", `${count(some, "period")} ${what}.`, words);
  return [
    section(
      periods ? outcome : "Nothing was settled",
      about(choice),
      inBrief(effect, { isDone: true }),
      caution(cancelled, "cancelled", "What was settled before the cancel stands."),
      caution(failures.length, "failed", "Correct the readings or the register, and settle again."),
      caution(overtaken, "changed since", "Settle again to bill the new input."),
      statementWarnings(effect),
      controls(
        linkButton("See the calendar", "calendar", { market, month }),
        settlement && [
          linkButton("Open a statement", "statement", { settlement }),
          linkButton("See it on the map", "grid", { settlement }),
          mayBill(caller) && linkButton("Bill the month", "billing", { market, month }),
        ],
      ),
    ),
    failureSection(effect),
    byParticipant(effect),
  ];
}
