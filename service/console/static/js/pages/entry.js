// A new entry in a market's register: from when, what, and why.

import { h, put } from "../dom.js";
import { exampleNote } from "../markets.js";
import {
  controls,
  empty,
  field,
  go,
  hint,
  href,
  link,
  note,
  section,
  submitted,
} from "../parts.js";
import { attempts } from "../register/attempts.js";
import { KINDS, openingEarlier } from "../register/editors.js";
import { record } from "../register/effect.js";
import { momentField } from "../register/moment.js";
import { entriesOf, openingOf, termsFrom } from "../register/read.js";
import { maySubmit } from "../roles.js";
import { dayOf, timeZone, useTimeZone } from "../time.js";
import { marketAndDay, noRegister } from "./markets.js";

/** @type {Page} */
export default async function entryPage(query, caller) {
  const { market, register } = await marketAndDay(query.market);
  const heading = h("h1", {}, "New entry");
  if (!maySubmit(caller)) return [heading, empty("An operator or a submitter makes entries.")];
  if (!register?.minutes) return [heading, noRegister(market, caller)];
  useTimeZone(register.timezone);

  const entries = await entriesOf(market);
  const opening = query.kind === "earlier" && openingOf(entries);
  const named = Object.hasOwn(KINDS, query.kind) ? query.kind : "tariff";
  const kind = opening ? openingEarlier(opening) : KINDS[named];
  const tabs = h("nav", { class: "tabs", "aria-label": "Kind of entry" });

  /** @param {Query} dates */
  function drawTabs({ from }) {
    const links = Object.entries(KINDS).map(([name, each]) => {
      const address = href("entry", { market, kind: name, from });
      return h("a", { href: address, "aria-current": each === kind && "page" }, each.title);
    });
    put(tabs, links);
  }

  /** @param {Query} dates The address and the tabs keep them, with no new page drawn. */
  function keep(dates) {
    history.replaceState(null, "", href("entry", { ...query, market, ...dates }));
    drawTabs(dates);
  }

  const dates = opening ? { to: opening.from } : { from: dayOf(Date.now()) };
  drawTabs(query);
  return [
    heading,
    h(
      "p",
      { class: "subtitle" },
      link(`Register of ${market}`, "register", { market }),
      ` · times are in ${timeZone}`,
    ),
    exampleNote(market),
    tabs,
    await entryForm(register, kind, entries, { ...dates, ...query }, keep),
  ];
}

/**
 * @param {Api["Market"]} register
 * @param {import("../register/editors.js").Kind} kind
 * @param {Api["Entry"][]} entries
 * @param {Query} query
 * @param {(dates: Query) => void} keep
 */
async function entryForm({ id: market, minutes }, kind, entries, query, keep) {
  const daily = minutes === 1440;
  const from = momentField({ id: "from", label: "From", given: query.from, required: true, daily });
  const to = momentField({ id: "to", label: "Until", given: query.to, daily });
  const reason = h("input", { id: "reason", required: true, maxlength: 1000, autocomplete: "off" });
  const [place, notice] = [h("div"), h("div", { role: "status" })];
  /** @type {{ editor: EntryEditor, basis: string, from: string }} */
  let shown;

  /** The form starts from the terms of the first period. It is made anew only if those differ. */
  async function follow() {
    const start = from.value();
    if (shown && (!kind.basis || !start || start === shown.from)) return;
    const terms = kind.basis && (await termsFrom(market, start ?? new Date().toISOString()));
    const basis = JSON.stringify(kind.basis?.(terms));
    const isSame = shown && basis === shown.basis;
    const editor = isSame ? shown.editor : await kind.editor({ terms, entries, query });
    if (start !== from.value()) return;
    const afresh = "The terms are different on that date, so the form starts again from those.";
    put(notice, shown && !isSame && note("plain", "Filled in anew.", afresh));
    if (!isSame) put(place, editor.element);
    shown = { editor, basis, from: start };
  }

  /** @type {Promise<unknown>} */
  let following = Promise.resolve();
  function onDates() {
    keep({ from: from.value(), to: to.value() });
    // A failure shows when the form is sent, which follows the date once more.
    following = following.then(follow).catch(() => {});
  }

  async function attempt() {
    await following;
    await follow();
    const made = await record({
      market,
      entries,
      request: { from: from.value(), to: to.value(), reason: reason.value.trim() },
      draft: shown.editor.draft(),
      question: {
        title: "Record this entry?",
        verb: "Record the entry",
        lead: h("p", { class: "lead" }, reason.value),
      },
      onEnd(end) {
        to.set(end);
        onDates();
        form.requestSubmit();
      },
    });
    if (made) go("register", { market, entry: made.id });
  }

  await follow();
  const sending = attempts("Preview the effect", attempt, (f) => shown.editor.showFaults?.(f));
  const form = h(
    "form",
    { class: "entry", onsubmit: submitted(sending.submit) },
    section(
      "When",
      h("div", { onchange: onDates }, controls(from.element, to.element)),
      hint(
        "It holds for the periods that start at From or later, and before Until. Leave Until empty for no end.",
      ),
    ),
    section(kind.title, notice, place),
    section(
      "Why",
      field("Reason", reason),
      hint("It is printed on the statements that it changes, so write it for the participants."),
    ),
    sending.element,
  );
  return form;
}
