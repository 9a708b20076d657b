// The form for a new set of loss factors: its days, and the rules that define a factor.

import { detailsOf, path, post } from "../api.js";
import { lastBilled } from "../billed.js";
import { h } from "../dom.js";
import { finder } from "../finder.js";
import { controls, field, go, hint, section, select, show } from "../parts.js";
import { MONTHS, REFERENCES } from "./factor-rules.js";
import { Unsound, workForm } from "./work-form.js";

const SEASONS = ["winter", "spring", "summer", "autumn"];

/** @param {import("../pages/market-frame.js").InMarket} place */
export function newFactorSet(place) {
  const by = select({}, [
    ["unit", "Unit"],
    ["zone", "Zone"],
  ]);
  const flowModel = select({}, [
    ["ac", "AC"],
    ["dc", "DC"],
  ]);
  const scale = h("input", {
    type: "number",
    value: 1,
    min: 0,
    max: 2,
    step: "any",
    required: true,
  });
  const [reference, seasons] = [referenceFields(place), seasonFields()];

  /** @param {object} periods */
  async function start(periods) {
    const { id } = await post(path("factor-sets"), {
      ...periods,
      by: by.value,
      reference: reference.value(),
      flow_model: flowModel.value,
      scale: scale.valueAsNumber,
      seasons: seasons.value(),
    });
    go("factor-set", { factor_set: id });
  }

  const fields = section(
    "Rules",
    controls(field("A factor for each", by), field("Load flow", flowModel), field("Scale", scale)),
    hint("The scale multiplies every factor: 1 gives marginal losses, and 0.5 average ones."),
    reference.element,
    seasons.element,
  );
  const { market, span: days } = place;
  return workForm({
    title: "New set of loss factors",
    kind: "factor-sets",
    market,
    days,
    fields,
    verb: "Make the set",
    start,
  });
}

/** @param {import("../pages/market-frame.js").InMarket} place */
function referenceFields({ market, span }) {
  const bus = h("div");
  async function busField() {
    const billed = await lastBilled(market, span);
    if (!billed) return field("Reference bus", h("input", { autocomplete: "off" }));
    const things = (await detailsOf(billed, "buses")).map(({ id, name }) => ({
      text: id,
      detail: name,
    }));
    return finder({ id: "reference-bus", label: "Reference bus", things, onPick() {} });
  }
  function onchange() {
    bus.hidden = kind.value !== "bus";
    if (!bus.hidden && !bus.hasChildNodes()) show(bus, busField);
  }
  const kind = select({ onchange }, Object.entries({ ...REFERENCES, bus: "One bus" }));
  function value() {
    if (kind.value !== "bus") return kind.value;
    const id = bus.querySelector("input")?.value;
    if (!id) throw new Unsound("Choose the reference bus.");
    return { bus: id };
  }
  const about = hint("The reference takes up each extra MW, so every factor is relative to it.");
  return { element: [controls(field("Reference", kind), bus), about], value };
}

function seasonFields() {
  const names = MONTHS.map((_, at) =>
    h("input", { value: SEASONS[Math.floor((at + 1) / 3) % 4], autocomplete: "off" }),
  );
  const months = h(
    "fieldset",
    { class: "plain", hidden: true },
    h("legend", {}, "Each month's season"),
    hint(
      "Months with the same name share a factor. A month left empty has none, and cannot be billed by this set.",
    ),
    h(
      "div",
      { class: "months" },
      MONTHS.map((month, at) => field(month, names[at])),
    ),
  );
  const seasonal = h("input", {
    type: "checkbox",
    onchange: () => (months.hidden = !seasonal.checked),
  });
  function value() {
    if (!seasonal.checked) return undefined;
    const numbers = names.map((_, at) => at + 1);
    const seasons = Map.groupBy(numbers, (month) => names[month - 1].value.trim());
    seasons.delete("");
    return Object.fromEntries(seasons);
  }
  return {
    element: [h("label", { class: "check" }, seasonal, "A factor for each season"), months],
    value,
  };
}
