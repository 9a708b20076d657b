// What a delivery would do to the market's periods, what looks wrong in it, and what it did.

import { STATES, STATE_NAMES, swatch } from "../calendar/periods.js";
import { h } from "../dom.js";
import { count, number } from "../format.js";
import { card, controls, facts, folded, hint, linkButton, note } from "../parts.js";
import { maySubmit } from "../roles.js";
import { moment, monthOf, span } from "../time.js";

const SHOWN_STRETCHES = 3;

/** @type {Record<string, string>} */
const TITLES = {
  missing_readings: "Readings are missing",
  negative_loss: "More load than generation",
  one_way: "Only one direction",
  period_void: "A void period",
  stuck_meter: "A meter may be stuck",
  submitted_directly: "A period that the register leaves alone",
  unfilled_period: "Part of a period is missing",
  unread_units: "Some units have no reading",
  unusual_loss: "An unusual loss",
  unusual_size: "An unusually large value",
  wrong_sign: "A sign may be wrong",
};

/** @param {DeliveryPreview} preview */
const spanOf = ({ content }) => span(content.starts[0], content.end);
/** @param {DeliveryPreview} preview */
const changesNothing = (preview) => !preview.new && !preview.changed;
/** @param {Api["PeriodStretch"][]} stretches */
const periodsIn = (stretches) => stretches.reduce((sum, { periods }) => sum + periods, 0);

/** @param {DeliveryPreview} preview */
export function effectOf(preview) {
  const { register, warning_groups: warnings } = preview;
  return [
    h(
      "dl",
      { class: "cards" },
      card("Periods", number(preview.periods, 0), spanOf(preview)),
      card("New values", number(preview.new, 0), "the first for their meter and period"),
      card("Changed values", number(preview.changed, 0), "replace earlier ones"),
      card("Unchanged values", number(preview.unchanged, 0), "are on record already"),
    ),
    consequences(preview),
    register && [
      h("h3", {}, "Its periods would then be"),
      h("ul", { class: "outlook", "aria-label": "Its periods" }, states(register)),
      register.waiting_for.map((group) => groupNote("plain", group)),
    ],
    h("h3", {}, "Screening"),
    warnings.map((group) => groupNote("warning", group)),
    !warnings.length &&
      hint(changesNothing(preview) ? "There is nothing new to screen." : "Nothing looks wrong."),
  ];
}

/**
 * What becomes of bills.
 * @param {DeliveryPreview} preview
 */
function consequences(preview) {
  const { register, made_stale: stale } = preview;
  const atOnce = register?.settled_at_once;
  return [
    changesNothing(preview) &&
      note("plain", "It changes nothing.", "The market has all of these values already."),
    stale > 0 &&
      note(
        "warning",
        `${count(stale, "settled period")} would become stale.`,
        register && `${inWords(register.stale)}. `,
        "A stale period's bill stands until it is settled again.",
      ),
    preview.settles_at_once &&
      note(
        "warning",
        `${atOnce ? count(periodsIn(atOnce), "period") : "Some periods"} would be billed at once.`,
        atOnce && `${inWords(atOnce)}. `,
        "This market settles a period as soon as it is ready and has no warning.",
      ),
  ];
}

/** @param {Api["DeliveryOutlook"]} outlook */
const states = ({ states }) =>
  STATE_NAMES.filter((state) => states[state]).map((state) =>
    h(
      "li",
      {},
      swatch(state),
      h("strong", {}, `${number(periodsIn(states[state]), 0)} ${STATES[state].name.toLowerCase()}`),
      " ",
      h("span", {}, inWords(states[state])),
    ),
  );

/** @param {Api["PeriodStretch"][]} stretches */
function inWords(stretches) {
  const shown = stretches.slice(0, SHOWN_STRETCHES).map(({ start, end }) => span(start, end));
  const rest = periodsIn(stretches.slice(SHOWN_STRETCHES));
  return shown.join("; ") + (rest ? `; and ${count(rest, "later period")}` : "");
}

/**
 * One note for all the periods that have a warning of one kind.
 * @param {"warning" | "plain"} kind
 * @param {Api["WarningGroup"]} group
 */
function groupNote(kind, { code, detail, elements, periods, first_start, last_start }) {
  const when =
    periods === 1
      ? `in the period from ${moment(first_start)}.`
      : `in ${count(periods, "period")}, from ${moment(first_start)} to ${moment(last_start)}.`;

  const hasOthers = elements.some((id) => !detail.includes(`'${id}'`));
  return note(
    kind,
    TITLES[code] ?? "Something is amiss",
    when,
    h("p", {}, periods > 1 && "In the first: ", detail),
    hasOthers && folded("The units and meters concerned", elements.join(", ")),
  );
}

/**
 * For the confirmation.
 * @param {DeliveryPreview} preview
 */
export function inBrief(preview) {
  const files = preview.understood.map(({ file, unit, zone }) =>
    h("div", {}, file, hint(`${unit} · ${zone}`)),
  );
  const warnings = preview.warning_groups.map(({ code, periods }) =>
    h("li", {}, `${TITLES[code] ?? code}, in ${count(periods, "period")}`),
  );
  return [
    facts([
      ["Files", files.length > 0 && files],
      ["Periods", `${number(preview.periods, 0)}: ${spanOf(preview)}`],
      ["Values", valuesOf(preview)],
    ]),
    consequences(preview),
    warnings.length > 0 && note("warning", "The screening warns of:", h("ul", {}, warnings)),
    hint(
      "A delivery cannot be withdrawn. A later one replaces its values, and both stay on record.",
    ),
  ];
}

/** @param {DeliveryPreview | Api["NewMeterDelivery"]} delivery */
const valuesOf = (delivery) =>
  /** @type {const} */ (["new", "changed", "unchanged"])
    .map((kind) => `${number(delivery[kind], 0)} ${kind}`)
    .join(", ");

/**
 * @param {Api["NewMeterDelivery"]} made
 * @param {DeliveryPreview} preview
 * @param {Caller} caller
 */
export function delivered(made, { content, register }, caller) {
  const { ready = [], stale = [] } = register?.states ?? {};
  const [due] = [...ready, ...stale];
  const here = { market: made.market, month: monthOf(due?.start ?? content.starts[0]) };
  return h(
    "section",
    {},
    h("h2", { tabindex: -1 }, "Delivered"),
    h("p", {}, `${valuesOf(made)} values in ${count(made.periods, "period")}.`),
    ready.length > 0 && h("p", {}, `Ready to settle: ${count(periodsIn(ready), "period")}.`),
    made.made_stale > 0 && h("p", {}, `Now stale: ${count(made.made_stale, "period")}.`),
    made.batch && h("p", {}, "The periods that it made ready are being settled."),
    hint("Its id is ", h("code", {}, made.id), "."),
    maySubmit(caller) &&
      controls(
        due && linkButton("Go on to settle", "resettle", here),
        linkButton("See the calendar", "calendar", here),
      ),
  );
}
