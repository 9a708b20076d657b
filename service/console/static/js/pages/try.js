// A draft statement, from an example or the user's own grid file.

import { get, getFile, path, post } from "../api.js";
import { h, put } from "../dom.js";
import { CHARGES, CHARGE_NAMES } from "../format.js";
import { controls, faultsOf, field, go, hint, note, section, select, submitted } from "../parts.js";

const PRICES = { loss: "50", usage: "0.50", trm: "0", cost: "10" };
const BASES = [
  ["impedance", "its impedance"],
  ["length", "its length"],
  ["branch_rate", "its own rate"],
  ["annual_cost", "its annual cost"],
];
const HOUR_MS = 3_600_000;

// Kept while the console is open, so that a second what-if starts from the first.
/** @type {HTMLFormElement} */
let form;

export default async function tryPage() {
  form ??= newForm(await Promise.all([get("/console/examples"), get(path("methods"))]));
  return [
    h("h1", {}, "Try it"),
    h("p", { class: "subtitle" }, "Settle one hour as a draft. Nothing is billed."),
    form,
  ];
}

/** @param {[{ items: { id: string, name: string }[] }, Api["MethodPage"]]} lists */
function newForm([examples, methods]) {
  const [outcome, button] = [h("div"), h("button", { class: "primary" }, "Settle a draft")];
  const file = h("input", { type: "file", onchange: onGridChosen });
  const choices = [...examples.items.map(({ id, name }) => [id, name]), ["", "My own file"]];
  const example = select({ onchange: onGridChosen }, choices);
  const keep = h("input", {
    type: "checkbox",
    onchange: () => (prices.hidden = prices.disabled = keep.checked),
  });
  const keeping = h("label", { class: "check", hidden: true }, keep, "Use the file's own tariff");
  const prices = h(
    "fieldset",
    { class: "plain" },
    controls(
      field("Currency", h("input", { name: "currency", value: "EUR", required: true, size: 5 })),
    ),
    CHARGE_NAMES.map((charge) => chargeFields(charge, methods.items)),
  );

  /** @param {Event} event */
  async function onGridChosen({ target }) {
    if (target === example) file.value = "";
    else if (file.files.length) example.value = "";
    const hasTariff = Boolean((await jsonIn(file.files[0]))?.tariff);
    prices.hidden = prices.disabled = keep.checked = hasTariff;
    keeping.hidden = !hasTariff;
  }

  /** @param {DragEvent} event */
  function ondrop(event) {
    event.preventDefault();
    file.files = event.dataTransfer.files;
    file.dispatchEvent(new Event("change"));
  }

  /** @param {FormData} data */
  async function settle(data) {
    if (!example.value && !file.files.length) {
      return put(outcome, note("error", "There is no grid.", "Choose an example or a file."));
    }
    button.disabled = true;
    put(outcome, h("p", { role: "status" }, "Reading the grid…"));
    try {
      const grid = file.files[0] ?? (await getFile(`/console/examples/${example.value}.m`));
      const chosen = keep.checked ? {} : { tariff: tariffOf(data) };
      const { id } = await post(path("settlements"), {
        ...(await periodIn(grid)),
        ...chosen,
        draft: true,
      });
      put(outcome);
      go("statement", { settlement: id });
    } catch (error) {
      put(outcome, error.name !== "AbortError" && note("error", "Not settled.", faultsOf(error)));
    } finally {
      button.disabled = false;
    }
  }

  /** @param {DragEvent} event */
  const ondragover = (event) => event.preventDefault();
  return h(
    "form",
    { onsubmit: submitted(settle), ondrop, ondragover },
    section(
      "Grid",
      controls(
        field("Example", example),
        h("div", { class: "drop" }, field("Or drop in a file", file)),
      ),
      hint(
        "MATPOWER .m or .mat, PSS/E RAW, UCTE-DEF, a zip of CGMES, or JSON. A grid is settled on its ",
        "own powers, and a whole submission on its readings.",
      ),
    ),
    section("Tariff", keeping, prices),
    outcome,
    button,
  );
}

/**
 * @param {Charge} charge
 * @param {Api["Method"][]} methods
 */
function chargeFields(charge, methods) {
  /** @type {(name: string, attributes: Attributes) => HTMLInputElement} */
  const input = (name, attributes) =>
    h("input", { name: `${charge}.${name}`, type: "number", step: "any", ...attributes });
  const serving = methods.filter(({ charges }) => charges.includes(charge)).map(({ id }) => id);
  return h(
    "fieldset",
    {},
    h("legend", {}, CHARGES[charge]),
    controls(
      field("Method", select({ name: `${charge}.method` }, serving)),
      field("Price per MWh", input("price", { value: PRICES[charge], required: true })),
      charge === "cost" && field("Times, for each branch", select({ name: "cost.basis" }, BASES)),
      field(
        "Generators' share",
        input("generator_share", { min: 0, max: 1, placeholder: "default" }),
      ),
      charge === "trm" &&
        field("Rating if unrated, MW", input("default_rating_mw", { min: 0, placeholder: "none" })),
    ),
  );
}

/** @param {FormData} data */
function tariffOf(data) {
  /** @param {Charge} charge */
  const rule = (charge) => {
    /** @param {string} name */
    const given = (name) => data.get(`${charge}.${name}`) || undefined;
    /** @param {string} name */
    const figure = (name) => given(name) && Number(given(name));
    return {
      method: given("method"),
      [charge === "cost" ? "price" : "price_per_mwh"]: given("price"),
      basis: given("basis"),
      generator_share: figure("generator_share"),
      default_rating_mw: figure("default_rating_mw"),
    };
  };
  const rules = CHARGE_NAMES.map((charge) => [charge, rule(charge)]);
  const currency = String(data.get("currency")).trim().toUpperCase();
  return { currency, ...Object.fromEntries(rules) };
}

/** @param {Blob} file */
const jsonIn = (file) => new Response(file).json().catch(/** @returns {null} */ () => null);

/**
 * The submission that the file is, or else one for this hour on the grid that it is.
 * @param {Blob} file
 */
async function periodIn(file) {
  const json = await jsonIn(file);
  if (json?.periods) throw new Error("This is a batch of periods. Send it with gridtally submit.");
  if (json?.statement) throw new Error("This is a result. Check a bundle with gridtally verify.");
  if (json?.network || json?.tariff) return json;
  const start = new Date(HOUR_MS * Math.floor(Date.now() / HOUR_MS));
  return { period: { start, minutes: 60 }, network: (await post(path("networks"), file)).id };
}
