// What each method would have charged for one period.

import { get, path, post } from "../api.js";
import { awaited } from "../awaited.js";
import { amountOf } from "../billing/bill-parts.js";
import { participantFinder } from "../billing/participant-finder.js";
import { valueBars } from "../charts.js";
import { h, put } from "../dom.js";
import { CHARGES, CHARGE_NAMES, money } from "../format.js";
import {
  choiceIn,
  controls,
  csvLink,
  empty,
  faultsOf,
  go,
  hint,
  link,
  note,
  section,
  submitted,
} from "../parts.js";
import { moneyColumn, table, textColumn } from "../table.js";
import { framed, participantIn } from "./frame.js";

/** @type {Page} */
export default function methodsPage(query, caller) {
  return framed(
    { page: "methods", title: "Methods side by side", query, caller },
    async (settlement) => {
      if (!query.comparison) return chooser(await get(path("methods")), query);
      const url = path("comparisons", query.comparison);
      /** @type {Api["Comparison"]} */
      const comparison = await get(url);
      return awaited(url, comparison, caller, (ended) => compared(ended, settlement, query));
    },
  );
}

/**
 * @param {Api["MethodPage"]} methods
 * @param {Query} query
 */
function chooser({ items: methods }, query) {
  const refusal = h("div");
  /** @param {FormDataEntryValue[]} [chosen] */
  async function compare(chosen) {
    try {
      const { id } = await post(path("comparisons"), {
        settlement: query.settlement,
        methods: chosen,
      });
      go("methods", { ...query, comparison: id });
    } catch (error) {
      put(refusal, note("error", "Not compared.", faultsOf(error)));
    }
  }
  /** @param {FormData} data */
  function compareTicked(data) {
    const chosen = data.getAll("method");
    if (chosen.length) compare(chosen);
    else put(refusal, note("error", "Tick the methods to compare,", "or compare all that apply."));
  }
  /** @param {Api["Method"]} method */
  const choice = ({ id, summary, charges }) =>
    h(
      "label",
      { class: "check method" },
      h("input", { type: "checkbox", name: "method", value: id }),
      h(
        "span",
        {},
        h("code", {}, id),
        ` for ${charges.map((charge) => CHARGES[charge]).join(", ")}`,
        hint(summary),
      ),
    );
  const buttons = controls(
    h(
      "button",
      { type: "button", class: "primary", onclick: () => compare() },
      "Compare all that apply",
    ),
    h("button", {}, "Compare those ticked"),
  );
  return section(
    "What would the others have charged?",
    hint("This bills nothing. On a large grid, the games take a minute or more."),
    h(
      "form",
      { onsubmit: submitted(compareTicked) },
      buttons,
      refusal,
      h("div", { class: "columns" }, methods.map(choice)),
    ),
  );
}

/**
 * @param {Api["Comparison"]} comparison
 * @param {Api["Settlement"]} settlement
 * @param {Query} query
 */
function compared({ id, status, error, result }, { statement }, query) {
  const again = link("Compare other methods", "methods", {
    ...query,
    comparison: null,
    charge: null,
  });
  if (!result)
    return note("error", `The comparison is ${status}.`, error?.detail, h("p", {}, again));

  const stood = result.methods.filter((method) => !method.error);
  /** @param {string} name */
  const serving = (name) =>
    stood.filter((method) => name === "total" || method.charges.includes(name));
  const amounts = Object.entries({ ...CHARGES, total: "Total" });
  const charges = /** @type {[ChargeOrTotal, string][]} */ (amounts).filter(
    ([name]) => serving(name).length,
  );
  const remarks = result.methods.flatMap(({ id, error, warnings }) => [
    error && note("warning", `${id} gave no result.`, error.detail),
    warnings.map(({ detail }) => note("warning", `${id}:`, detail)),
  ]);
  if (!charges.length) return [remarks, empty(again)];

  const priced = charges.find(
    ([name]) => name === "total" || Number(statement.totals[name].charge),
  );
  const [charge] = charges.find(([name]) => name === query.charge) ?? priced;
  const { id: participant } = participantIn(statement, query.participant);
  const methods = columnsOf(serving(charge), charge, statement);
  const own = result.participants.find((row) => row.id === participant);

  /** @type {Column<Api["ComparedParticipant"]>[]} */
  const columns = [
    textColumn(
      "Participant",
      (row) => row.id,
      (row) => link(row.id, "methods", { ...query, participant: row.id }),
    ),
    moneyColumn("Spread", (row) => row.spread[charge]?.range),
    ...methods.map(({ name, amount }) => moneyColumn(name.replaceAll("_", " "), amount)),
  ];
  return [
    section(
      `What ${participant} would pay`,
      controls(
        choiceIn("methods", query)("Charge", "charge", charges, charge),
        participantFinder(
          "Participant",
          result.participants.map((row) => row.id),
          (participant) => go("methods", { ...query, participant }),
          participant,
        ),
      ),
      charge === "total" &&
        hint("A charge that a method does not serve counts as the tariff has it."),
      valueBars({
        about: "The charge under each method",
        rows: methods.filter(({ amount }) => amount(own) != null),
        name: (method) => method.name,
        value: (method) => Number(method.amount(own)),
        write: (method) => money(method.amount(own)),
        unit: result.currency,
      }),
    ),
    remarks,
    section(
      "Every participant",
      hint(`In ${result.currency}. The spread is the highest method less the lowest.`),
      table({ label: "Charges by method", columns, rows: result.participants, sortBy: "Spread" }),
      controls(csvLink(path("comparisons", id), id), again),
    ),
  ];
}

/**
 * Each method's `name`, and its `amount` for a row. What was settled is always among them.
 * @param {Api["Trial"][]} methods
 * @param {ChargeOrTotal} charge
 * @param {Api["Statement"]} statement
 * @returns {{ name: string, amount: (row: Api["ComparedParticipant"]) => Money }[]}
 */
function columnsOf(methods, charge, statement) {
  /** @param {Api["Trial"]} method */
  const isSettled = ({ tariff }) =>
    (charge === "total" ? CHARGE_NAMES : [charge]).every(
      (name) => JSON.stringify(tariff[name]) === JSON.stringify(statement.audit.tariff[name]),
    );
  /** @type {ReturnType<typeof columnsOf>} */
  const tried = methods.map((method) => ({
    name: method.id + (isSettled(method) ? " (as settled)" : ""),
    amount: (row) => amountOf(row.methods[method.id], charge),
  }));
  if (methods.some(isSettled)) return tried;
  const settled = new Map(statement.participants.map((row) => [row.id, row]));
  return [{ name: "as settled", amount: (row) => amountOf(settled.get(row.id), charge) }, ...tried];
}
