// What to settle: the days, what is due in them, and the request for a preview.

import { path, post } from "../api.js";
import { hasReason, hasWarning, isDue, periodsIn, swatch } from "../calendar/periods.js";
import { h, put } from "../dom.js";
import { count } from "../format.js";
import {
  controls,
  dayInput,
  faultsOf,
  field,
  go,
  hint,
  href,
  later,
  link,
  note,
  section,
  submitted,
} from "../parts.js";
import { addDays, isDay, monthOf, timeZone } from "../time.js";

const MOST_DAYS = 366;

/** @type {Record<string, string>} */
export const INCLUDABLE = {
  failed: "Try failed periods again, though their input is the same",
  void: "Bill void periods again, though an operator withdrew them",
  direct: "Replace bills that were submitted directly with bills from the register",
};

/** @type {(choice: SettleChoice, more?: Query) => Query} */
export const addressOf = (choice, more) => ({
  ...choice,
  month: choice.from.slice(0, 7),
  include: choice.include.join(),
  ...more,
});

/**
 * @param {SettleChoice} choice
 * @param {{ preview: true } | { previewed: string }} step
 * @returns {Promise<Api["Batch"]>}
 */
export const askToSettle = ({ market, run, ...rest }, step) =>
  post(path("markets", market, "settle"), { ...rest, run: run || undefined, ...step });

/** @param {SettleChoice} choice */
export function faultIn({ from, to }) {
  if (!isDay(from) || !isDay(to)) return "Give a first day and a last day.";
  if (to <= from) return "The last day must not be before the first.";
  return to > addDays(from, MOST_DAYS) && "Settle at most a year at a time.";
}

/**
 * A button's action, which leads to the new preview or says in `refusal` why there is none.
 * @param {() => SettleChoice} chosen
 * @param {Element} refusal
 */
export function previewing(chosen, refusal) {
  let busy = false;
  return async () => {
    const choice = chosen();
    if (busy || faultIn(choice)) return;
    busy = true;
    try {
      const { id } = await askToSettle(choice, { preview: true });
      go("resettle", addressOf(choice, { preview: id }));
    } catch (error) {
      put(refusal, note("error", "There is no preview.", faultsOf(error)));
      busy = false;
    }
  };
}

/** @param {SettleChoice} given */
export function choiceForm(given) {
  const first = dayInput({ value: given.from });
  const last = dayInput({ value: isDay(given.to) && addDays(given.to, -1) });
  const run = h("input", { value: given.run, placeholder: "Such as initial or R1" });
  const boxes = Object.keys(INCLUDABLE).map((value) =>
    h("input", { type: "checkbox", value, checked: given.include.includes(value) }),
  );
  const [outlookPlace, refusal] = [h("div", { "aria-live": "polite" }), h("div")];

  /** @returns {SettleChoice} */
  const chosen = () => ({
    market: given.market,
    from: first.value,
    to: isDay(last.value) ? addDays(last.value, 1) : "",
    run: run.value.trim(),
    include: boxes.filter((box) => box.checked).map((box) => box.value),
  });

  /** @type {{ days?: string, periods?: Promise<MarketPeriod[]> }} */
  let read = {};
  function drawOutlook() {
    const choice = chosen();
    const fault = faultIn(choice);
    if (fault) return put(outlookPlace, note("error", "These days cannot be settled.", fault));
    const days = `${choice.from} ${choice.to}`;
    async function load() {
      if (read.days !== days) read = { days, periods: periodsIn(choice.market, choice) };
      const periods = await read.periods.catch((error) => {
        read = {};
        throw error;
      });
      return outlook(periods, choice);
    }
    put(outlookPlace, later(load));
  }

  function onchange() {
    history.replaceState(null, "", href("resettle", addressOf(chosen())));
  }

  for (const input of [first, last, ...boxes]) input.addEventListener("change", drawOutlook);
  drawOutlook();
  const checks = boxes.map((box) => h("label", { class: "check" }, box, INCLUDABLE[box.value]));
  return h(
    "form",
    { onchange, onsubmit: submitted(previewing(chosen, refusal)) },
    section(
      "What to settle",
      controls(field("First day", first), field("Last day", last), field("Name of the run", run)),
      hint(`Days are those of ${timeZone}. The name is optional, and labels each statement.`),
      outlookPlace,
      h("fieldset", {}, h("legend", {}, "Left alone, unless you tick it"), checks),
      refusal,
      controls(h("button", { class: "primary" }, "Preview")),
      hint("A preview bills nothing. You confirm once you have seen it."),
    ),
  );
}

/**
 * What settling would do with each kind of period.
 * @param {MarketPeriod[]} periods
 * @param {SettleChoice} choice
 */
function outlook(periods, choice) {
  /** @type {(kind: string, does: string) => string} */
  const onRequest = (kind, does) => (choice.include.includes(kind) ? does : "Left alone.");
  /** @type {[kind: string, state: PeriodState, name: string, fate: string][]} */
  const kinds = [
    ["ready", "ready", "ready", "Will be billed for the first time."],
    ["stale", "stale", "stale", "Will be revised, where the new input is complete."],
    ["estimable", "waiting", "waiting, with estimates at hand", "Will be billed on estimates."],
    ["waiting", "waiting", "waiting", "Left out, unless the market's rules give estimates."],
    ["failed", "failed", "failed", onRequest("failed", "Will be tried again.")],
    ["void", "void", "void", onRequest("void", "Will be billed again.")],
    ["direct", "settled", "submitted directly", onRequest("direct", "Will be revised.")],
    ["settling", "settling", "being settled now", "Left alone."],
    ["settled", "settled", "settled", "Left alone."],
  ];
  const byKind = Map.groupBy(periods, kindOf);
  const lines = kinds
    .filter(([kind]) => byKind.has(kind))
    .map(([kind, state, name, fate]) => {
      const figure = h("strong", {}, `${count(byKind.get(kind).length, "period")} ${name}.`);
      return h("li", {}, swatch(state), h("span", {}, figure, " ", fate));
    });
  return [
    h("ul", { class: "outlook", "aria-label": "Periods in these days" }, lines),
    screeningNote(periods, choice.market),
  ];
}

/** @type {(period: MarketPeriod, choice: SettleChoice) => boolean} */
export const isWanted = (period, { include }) => isDue(period) || include.includes(kindOf(period));

/** @type {(period: MarketPeriod) => string} */
function kindOf(period) {
  if (hasReason(period, "estimates_at_hand")) return "estimable";
  return hasReason(period, "submitted_directly") ? "direct" : period.state;
}

/**
 * @param {MarketPeriod[]} periods
 * @param {string} market
 */
export function screeningNote(periods, market) {
  const warned = periods.filter((period) => isDue(period) && hasWarning(period));
  if (!warned.length) return null;
  const [{ start }] = warned;
  return note(
    "warning",
    `Readings look wrong in ${count(warned.length, "period")}.`,
    "Settling bills them as they are. ",
    link("See the warnings", "calendar", {
      market,
      month: monthOf(start),
      period: start,
    }),
  );
}
