// A tariff's form, made from the schema that the service serves. A new field, option or plug-in
// method needs no change here.

import { h, put } from "../dom.js";
import { folded } from "../parts.js";
import { faultsAt, propertiesOf, schemaField, shareFaults, valueOf } from "./fields.js";
import { isObject } from "./json.js";
import { labelOf, servedSchemas } from "./schema.js";

/** These come first, in this order. Any other field is folded away until a tariff states it. */
const USUAL = ["price_per_mwh", "price", "basis", "method", "generator_share"];

/**
 * `value()` is the tariff as it now stands in the form, with no default filled in.
 * `showFaults(error.errors, "/tariff")` puts a refusal's faults beside their fields, given the
 * pointer of the tariff in the request.
 * @param {Fields | undefined} tariff
 * @param {{ id: string }} options `id` sets this form's controls apart from any other's.
 */
export async function tariffForm(tariff, { id }) {
  const served = await servedSchemas();
  const schema = served.named("Tariff");
  const parts = propertiesOf(schema, tariff).map(([name, property]) => {
    const [inner, given] = [served.resolved(property), tariff?.[name]];
    const own = { id: `${id}-${name}`, required: schema.required.includes(name) };
    return inner.properties?.["method"] && (given == null || isObject(given))
      ? chargeFields(name, inner, given, own.id, served.methods)
      : schemaField(name, inner, given, own);
  });
  const elements = parts.map((part) => part.element);
  return {
    element: h("div", { class: "tariff" }, elements),
    /** @returns {Fields} */
    value: () => valueOf(parts, tariff) ?? {},
    showFaults: (/** @type {Api["Fault"][]} */ faults = [], at = "/tariff") =>
      shareFaults(parts, faultsAt(faults, at)),
  };
}

/**
 * @param {string} charge
 * @param {Schema} schema
 * @param {Fields | undefined} rule
 * @param {string} id
 * @param {Api["Method"][]} methods
 * @returns {Part}
 */
function chargeFields(charge, schema, rule, id, methods) {
  const fields = propertiesOf(schema, rule)
    .filter(([name]) => name !== "options")
    .map(([name, property]) => {
      // A method goes by its id, as on a statement.
      const text = name === "method" ? String : undefined;
      return schemaField(name, property, rule?.[name], { id: `${id}-${name}`, text });
    });
  const method = fields.find(({ name }) => name === "method");
  const options = optionFields(schema.properties["options"], rule?.["options"], method, id);
  const parts = [...fields, options];
  const value = () => valueOf(parts, rule);

  const usual = USUAL.flatMap((wanted) => fields.filter(({ name }) => name === wanted));
  const others = fields.filter((field) => !usual.includes(field));
  const stated = others.filter(({ name }) => rule?.[name] != null);
  const rare = others.filter((field) => !stated.includes(field));
  const unused = h("p", { class: "hint" });
  function describe() {
    put(method.about, methods.find((each) => each.id === method.control.value)?.summary);
    put(unused, !value() && "Nothing is filled in, so this charge is zero.");
  }
  describe();
  const element = h(
    "fieldset",
    { oninput: describe, onchange: describe },
    h("legend", {}, labelOf(charge)),
    unused,
    side([...usual, ...stated]),
    options.element,
    rare.length > 0 && folded("More settings", side(rare)),
  );
  return { name: charge, element, value, showFaults: (faults) => shareFaults(parts, faults) };
}

/**
 * Those of the chosen method alone. What was typed for another is there again on going back to it.
 * @param {Schema} schema
 * @param {Fields | undefined} given
 * @param {SchemaField} method
 * @param {string} id
 * @returns {Part}
 */
function optionFields(schema, given, { control }, id) {
  const [first, element] = [control.value, h("details")];
  /** @type {Map<string, SchemaField[]>} */
  const byMethod = new Map();
  const own = () => (control.value === first ? given : undefined);
  function fields() {
    if (!byMethod.has(control.value)) {
      const ofMethod = schema.anyOf.find(({ title }) => title === control.value) ?? {};
      const made = propertiesOf(ofMethod, own()).map(([name, property]) =>
        schemaField(name, property, own()?.[name], { id: `${id}-options-${name}` }),
      );
      byMethod.set(control.value, made);
    }
    return byMethod.get(control.value);
  }
  function draw() {
    put(element, h("summary", {}, `Options of ${control.value}`), side(fields()));
    element.hidden = !fields().length;
    element.open ||= fields().some((field) => field.value() != null);
  }
  control.addEventListener("change", draw);
  draw();
  return {
    name: "options",
    element,
    value: () => valueOf(fields(), own()),
    showFaults: (faults) => shareFaults(fields(), faults),
  };
}

/** @param {Part[]} parts */
export const side = (parts) =>
  h(
    "div",
    { class: "side-by-side" },
    parts.map((part) => part.element),
  );
