// Billing a month, or other days: the preview of the run, and the runs that have been made.

import { runList } from "../billing/run-list.js";
import { spanName } from "../billing/run-parts.js";
import { runPreview } from "../billing/run-preview.js";
import { h, put } from "../dom.js";
import {
  controls,
  dayInput,
  empty,
  field,
  go,
  hint,
  later,
  note,
  section,
  show,
  submitted,
} from "../parts.js";
import { mayBill } from "../roles.js";
import { addDays, isDay, startOf } from "../time.js";
import { inMarket } from "./market-frame.js";
import { timeZoneField } from "./markets.js";

/** @import { Asked } from "../billing/run-preview.js" */

/** @type {Page} */
export default function billingPage(query, caller) {
  const inMonth = { month: query.from?.slice(0, 7), ...query };
  return inMarket(
    { page: "billing", title: "Bill", query: inMonth, caller },
    ({ market, register, span }) => {
      if (!mayBill(caller)) return empty("Only an operator's or a billing key can bill.");
      const { from = span.from, to = span.to } = query;
      const asked = { ...span, market, from, to, include_earlier: query.include === "earlier" };
      return [
        // With no register, nothing else says where the market's days begin.
        !register?.timezone && controls(timeZoneField()),
        nextRun(asked, caller),
        section(
          "Runs so far",
          later(() => runList({ market })),
        ),
      ];
    },
  );
}

/** @type {(asked: Asked, caller: Caller) => Content} */
function nextRun(asked, caller) {
  const { from, to } = asked;
  if (!isDay(from) || !isDay(to) || to <= from) {
    const cure = "Give a first day, and a last day that is not before it.";
    return section("Next run", choices(asked), note("error", "These days cannot be billed.", cure));
  }
  const place = h("div", { tabindex: -1 });
  const preview = () => runPreview(asked, caller, renew);
  async function renew() {
    const why = note("warning", "This is a new preview.", "The last one was out of date.");
    await show(place, async () => [why, await preview()]);
    place.focus();
  }
  show(place, preview);
  const name = spanName({ from: startOf(from).toISOString(), to: startOf(to).toISOString() });
  return section(
    `Next run: ${name}`,
    hint("A preview. Nothing is billed until you confirm."),
    whileUnchanged(choices(asked), place),
  );
}

/**
 * A run cannot be undone, so it is not offered while the form shows other days than its own.
 * @type {(form: HTMLFormElement, preview: HTMLElement) => Content}
 */
function whileUnchanged(form, preview) {
  const days = () => [...form.querySelectorAll("input")].map((input) => input.value).join();
  const [previewed, instead] = [days(), h("div", { role: "status" })];
  form.addEventListener("input", () => {
    preview.hidden = days() !== previewed;
    put(instead, preview.hidden && empty("Preview these days to see what they come to."));
  });
  return [form, instead, preview];
}

/** @param {Asked} asked */
function choices({ market, from, to, include_earlier }) {
  const first = dayInput({ id: "first-day", value: from });
  const last = dayInput({ id: "last-day", value: isDay(to) && addDays(to, -1) });
  const earlier = h("input", {
    type: "checkbox",
    id: "earlier",
    checked: include_earlier,
    onchange: () => earlier.form.requestSubmit(),
  });
  const onsubmit = submitted(() =>
    go("billing", {
      market,
      from: first.value,
      to: addDays(last.value, 1),
      include: earlier.checked ? "earlier" : null,
    }),
  );
  return h(
    "form",
    { onsubmit },
    controls(
      field("First day", first),
      field("Last day", last),
      h("button", { id: "preview" }, "Preview these days"),
      h("label", { class: "check" }, earlier, "Add the earlier adjustments"),
    ),
  );
}
