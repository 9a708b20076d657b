// A draft statement, from an example or the user's own grid file.

import { get, getFile, path, post } from "../api.js";
import { h, put } from "../dom.js";
import {
  controls,
  dropZone,
  faultsOf,
  field,
  go,
  hint,
  note,
  section,
  select,
  submitted,
} from "../parts.js";
import { GRID_FORMATS } from "../register/files.js";
import { tariffForm } from "../tariff/form.js";
import { objectIn } from "../tariff/json.js";

const TARIFF = {
  currency: "EUR",
  loss: { price_per_mwh: "50" },
  usage: { price_per_mwh: "0.50" },
  cost: { basis: "impedance", price: "10" },
};
const HOUR_MS = 3_600_000;
const OWN_FILE = "My own file";

// Kept while the console is open, so that a second what-if starts from the first.
/** @type {HTMLFormElement} */
let form;

export default async function tryPage() {
  form ??= newForm(
    await Promise.all([get("/console/examples"), tariffForm(TARIFF, { id: "try" })]),
  );
  return [
    h("h1", {}, "Try it"),
    h("p", { class: "subtitle" }, "Settle one hour as a draft. Nothing is billed."),
    form,
  ];
}

/** @param {[{ items: { id: string, name: string }[] }, Awaited<ReturnType<typeof tariffForm>>]} loaded */
function newForm([examples, tariff]) {
  const [outcome, button] = [h("div"), h("button", { class: "primary" }, "Settle a draft")];
  const own = h("option", { value: "" }, OWN_FILE);
  const example = select(
    { onchange: () => choose() },
    examples.items.map(({ id, name }) => [id, name]),
  );
  example.append(own);
  /** @type {File | undefined} */
  let file;
  const keep = h("input", {
    type: "checkbox",
    onchange: () => (prices.hidden = prices.disabled = keep.checked),
  });
  const keeping = h("label", { class: "check", hidden: true }, keep, "Use the file's own tariff");
  const prices = h("fieldset", { class: "plain" }, tariff.element);

  /** @param {File} [dropped] With none, the example counts. */
  async function choose(dropped) {
    file = dropped;
    put(own, file?.name ?? OWN_FILE);
    if (file) own.selected = true;
    const hasTariff = Boolean(file && (await objectIn(file))?.["tariff"]);
    if (file !== dropped) return;
    prices.hidden = prices.disabled = keep.checked = hasTariff;
    keeping.hidden = !hasTariff;
  }

  /** @param {File[]} files */
  function onFiles([dropped, other]) {
    put(outcome, other && note("error", "These are several files.", "Drop in only one."));
    if (other) outcome.scrollIntoView({ block: "nearest" });
    else if (dropped) choose(dropped);
  }

  async function settle() {
    if (!example.value && !file) {
      return put(outcome, note("error", "There is no grid.", "Choose an example or a file."));
    }
    button.disabled = true;
    tariff.showFaults();
    put(outcome, h("p", { role: "status" }, "Reading the grid…"));
    try {
      const grid = file ?? (await getFile(`/console/examples/${example.value}.m`));
      const chosen = keep.checked ? {} : { tariff: tariff.value() };
      const { id } = await post(path("settlements"), {
        ...(await periodIn(grid)),
        ...chosen,
        draft: true,
      });
      put(outcome);
      go("statement", { settlement: id });
    } catch (error) {
      if (!keep.checked) tariff.showFaults(error.errors);
      put(outcome, error.name !== "AbortError" && note("error", "Not settled.", faultsOf(error)));
    } finally {
      button.disabled = false;
    }
  }

  return h(
    "form",
    { onsubmit: submitted(settle) },
    section(
      "Grid",
      controls(field("Example", example), dropZone("Or drop in a file", onFiles)),
      hint(
        `${GRID_FORMATS}. A grid is settled on its own powers, and a whole submission on its readings.`,
      ),
    ),
    section("Tariff", keeping, prices),
    outcome,
    button,
  );
}

/**
 * The submission that the file is, or else one for this hour on the grid that it is.
 * @param {Blob} file
 */
async function periodIn(file) {
  const json = await objectIn(file);
  const { periods, statement, network, tariff } = json ?? {};
  if (periods) throw new Error("This is a batch of periods. Send it with gridtally submit.");
  if (statement) throw new Error("This is a result. Check a bundle with gridtally verify.");
  if (network || tariff) return json;
  const start = new Date(HOUR_MS * Math.floor(Date.now() / HOUR_MS));
  return { period: { start, minutes: 60 }, network: (await post(path("networks"), file)).id };
}
