// The form for a new study: its days, and its named tariffs.

import { get, path, post } from "../api.js";
import { h, put } from "../dom.js";
import { controls, faultsOf, field, go, hint, note, section } from "../parts.js";
import { tariffForm } from "../tariff/form.js";
import { addDays } from "../time.js";
import { tariffInForce, withFactorSet } from "./starting-tariff.js";
import { Unsound, workForm } from "./work-form.js";

const MOST_TARIFFS = 20;

/**
 * @typedef {object} Named
 * @property {HTMLInputElement} name
 * @property {Awaited<ReturnType<typeof tariffForm>>} form
 */

/**
 * @param {import("../pages/market-frame.js").InMarket} place
 * @param {Query} query
 */
export async function newStudy(place, query) {
  /** @type {[Awaited<ReturnType<typeof tariffInForce>>, Api["Study"]]} */
  const [inForce, like] = await Promise.all([
    tariffInForce(place),
    query.like && get(path("studies", query.like)),
  ]);
  const earlier = like?.result;
  const list = tariffList(inForce.tariff);
  if (earlier) for (const { id, tariff } of earlier.tariffs) await list.add(id, tariff);
  else if (!query.factor_set) await list.add();
  else await list.add("By loss factors", withFactorSet(inForce.tariff, query.factor_set));

  const billedPrices = h("input", { type: "checkbox", checked: like?.asked.billed_prices });
  const sample = h("input", {
    type: "number",
    min: 2,
    step: 1,
    placeholder: "All",
    value: earlier?.counts.sampled,
  });

  /** @param {object} periods */
  async function start(periods) {
    const named = list.named();
    const options = {
      billed_prices: billedPrices.checked,
      sample: Number(sample.value) || undefined,
    };
    try {
      const { id } = await post(path("studies"), request({ ...periods, ...options }, named));
      go("study", { study: id });
    } catch (error) {
      for (const [name, form] of named) {
        form.showFaults(
          error.errors,
          `/tariffs/${name.replaceAll("~", "~0").replaceAll("/", "~1")}`,
        );
      }
      throw error;
    }
  }

  const fields = [
    hint(earlier ? "These are the earlier study's tariffs. " : "", inForce.whence),
    list.element,
    section(
      "Options",
      h(
        "label",
        { class: "check" },
        billedPrices,
        h(
          "span",
          {},
          "Keep each period's prices as they were billed",
          hint(
            "Tick this where prices change by period, to see the effect of the methods alone. ",
            "The prices per MWh above for loss, usage and TRM are then not used.",
          ),
        ),
      ),
      controls(field("Periods to sample", sample)),
      hint(
        "A sample makes a costly method such as shapley quick, and gives estimates with errors.",
      ),
    ),
  ];
  const days = earlier ? { from: earlier.first_day, to: addDays(earlier.last_day, 1) } : place.span;
  const { market } = place;
  return workForm({
    title: "New study",
    kind: "studies",
    market,
    days,
    fields,
    verb: "Start the study",
    start,
  });
}

/**
 * Written in order, since the first tariff may be the baseline: an object would put a name
 * such as "2027" first.
 * @param {object} others
 * @param {[string, Named["form"]][]} named
 */
function request(others, named) {
  const tariffs = named.map(
    ([name, form]) => `${JSON.stringify(name)}:${JSON.stringify(form.value())}`,
  );
  const text = `{"tariffs":{${tariffs.join(",")}},${JSON.stringify(others).slice(1)}`;
  return new Blob([text], { type: "application/json" });
}

/** @param {Fields} [inForce] What a tariff that is added starts from. */
function tariffList(inForce) {
  /** @type {Set<Named>} */
  const all = new Set();
  const [list, refusal] = [h("div"), h("div")];
  const more = h("button", { type: "button", onclick: addAnother }, "Add another tariff");
  let made = 0;

  function offer() {
    more.hidden = all.size >= MOST_TARIFFS;
    list.classList.toggle("only-one", all.size === 1);
  }

  async function add(text = `Proposal ${made + 1}`, tariff = inForce) {
    const number = ++made;
    const form = await tariffForm(tariff, { id: `tariff-${number}` });
    const name = h("input", { value: text, required: true, autocomplete: "off" });
    const named = { name, form };
    function onclick() {
      all.delete(named);
      element.remove();
      offer();
      more.focus();
    }
    const remove = h("button", { type: "button", class: "remove", onclick }, "Remove this tariff");
    const element = section(
      `Tariff ${number}`,
      controls(field("Name", name), remove),
      form.element,
    );
    element.ariaLabel = `Tariff ${number}`;
    all.add(named);
    list.append(element);
    offer();
    return name;
  }

  async function addAnother() {
    try {
      (await add()).focus();
    } catch (error) {
      put(refusal, note("error", "Not added.", faultsOf(error)));
    }
  }

  /** @returns {[string, Named["form"]][]} */
  function named() {
    const names = [...all].map(({ name }) => name.value.trim());
    const twice = names.find((name, at) => names.indexOf(name) < at);
    if (twice != null) throw new Unsound(`Two tariffs are named “${twice}”. Rename one.`);
    return [...all].map(({ form }, at) => [names[at], form]);
  }

  return { element: [list, refusal, controls(more)], add, named };
}
