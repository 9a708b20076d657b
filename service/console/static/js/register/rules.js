// The terms beside the tariff that say how readings become a load flow.

import { h } from "../dom.js";
import { propertiesOf, schemaField, shareFaults, valueOf } from "../tariff/fields.js";
import { side } from "../tariff/form.js";
import { servedSchemas } from "../tariff/schema.js";
import { RULE_WORDS } from "./words.js";

/** @param {Fields} terms */
export const rulesIn = ({ missing_readings, commitment, load_flow }) => ({
  missing_readings,
  commitment,
  load_flow,
});

/** @param {Fields} terms */
export async function rulesForm(terms) {
  const served = await servedSchemas();
  const [ofPeriod, ofRegister] = ["Submission", "TermsChange"].map(
    (n) => served.named(n).properties,
  );
  const choices = Object.entries(RULE_WORDS).map(([name, words]) => {
    const schema = { ...ofPeriod[name], enum: ofRegister[name].enum ?? ofPeriod[name].enum };
    const text = (/** @type {string} */ choice) => words[choice] ?? choice;
    return schemaField(name, schema, terms[name], { id: `rule-${name}`, text });
  });
  const given = terms["load_flow"];
  const flow = propertiesOf(served.named("LoadFlow"), given).map(([name, schema]) => {
    // The slack's default depends on the tariff, so either kind must be there to state.
    const own = name === "slack" ? { ...schema, default: null } : schema;
    return schemaField(name, own, given?.[name], { id: `rule-${name}` });
  });
  /** @type {Part} */
  const loadFlow = {
    name: "load_flow",
    element: h("fieldset", {}, h("legend", {}, "Load flow"), side(flow)),
    value: () => valueOf(flow, given),
    showFaults: (faults) => shareFaults(flow, faults),
  };
  const parts = [...choices, loadFlow];
  return {
    element: h("div", {}, side(choices), loadFlow.element),
    /** @returns {Fields} */
    value: () => valueOf(parts) ?? {},
    /** @param {Api["Fault"][]} faults With pointers into the terms. */
    showFaults: (faults) => shareFaults(parts, faults),
  };
}
