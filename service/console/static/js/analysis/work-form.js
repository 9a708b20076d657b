// The form that queues work over some days of a market.

import { h, put } from "../dom.js";
import {
  controls,
  dayInput,
  faultsOf,
  field,
  hint,
  link,
  note,
  section,
  submitted,
} from "../parts.js";
import { addDays, timeZone } from "../time.js";

/** What the form itself refuses, before anything is sent. */
export class Unsound extends Error {}

/**
 * @param {object} form
 * @param {string} form.title
 * @param {import("./work.js").Kind} form.kind
 * @param {string} form.market
 * @param {{ from: string, to: string }} form.days At first. `to` is the day after the last.
 * @param {Content} form.fields
 * @param {string} form.verb
 * @param {(periods: object) => Promise<void>} form.start Gets the market and its span.
 */
export function workForm({ title, kind, market, days, fields, verb, start }) {
  const first = dayInput({ id: "first-day", value: days.from });
  const last = dayInput({ id: "last-day", value: addDays(days.to, -1) });
  const [refusal, button] = [h("div"), h("button", { class: "primary" }, verb)];

  async function send() {
    if (button.ariaDisabled) return;
    button.ariaDisabled = "true";
    put(refusal);
    try {
      if (last.value < first.value) throw new Unsound("The last day is before the first.");
      await start({ market, from: first.value, to: addDays(last.value, 1), timezone: timeZone });
    } catch (error) {
      if (error.name === "AbortError") return;
      const unknown = !error.status && !(error instanceof Unsound);
      const lead = unknown ? "It is not known whether this was started." : "Not started.";
      put(refusal, note("error", lead, faultsOf(error))).scrollIntoView({ block: "nearest" });
    }
    button.ariaDisabled = null;
  }

  return h(
    "form",
    { onsubmit: submitted(send) },
    section(
      title,
      hint(
        `It takes the billed periods of these days, in ${timeZone}. If none is billed, it takes `,
        "those that have all their readings. It bills nothing.",
      ),
      controls(field("First day", first), field("Last day", last)),
    ),
    fields,
    refusal,
    controls(button, link("Back to the list", kind, { market })),
  );
}
