// One set of loss factors: the factors, and how well they would have billed their own periods.

import { backtest } from "../analysis/backtest.js";
import { kindOf, monthsText, referenceOf } from "../analysis/factor-rules.js";
import { leftOut, workPage } from "../analysis/work.js";
import { path } from "../api.js";
import { h } from "../dom.js";
import { count } from "../format.js";
import { factorMap } from "../map/factors.js";
import { choiceIn, controls, csvLink, hint, link, section, warnings } from "../parts.js";
import { maySubmit } from "../roles.js";
import { numberColumn, table, textColumn } from "../table.js";

const DECIMALS = 5;

/** @type {Page} */
export default function factorSetPage(query, caller) {
  const frame = { id: query.factor_set, title: "Set of loss factors", all: "All sets", caller };
  return workPage({ kind: "factor-sets", ...frame }, (/** @type {Api["FactorSet"]} */ set) => {
    const { result } = set;
    const seasons = [...new Set(result.factors.map(({ season }) => season))];
    const season = seasons.includes(query.season) ? query.season : seasons[0];
    const choices = seasons.map((name) => [name, `${name}: ${monthsText(result.seasons[name])}`]);
    return [
      leftOut(result, "No factor rests on such a period."),
      warnings(result.warnings),
      seasons.length > 1 &&
        controls(choiceIn("factor-set", query)("Season", "season", choices, season)),
      factors(set, season),
      backtest(result.backtest),
      use(set, caller),
    ];
  });
}

/**
 * @param {Api["FactorSet"]} set
 * @param {string} season
 */
function factors(set, season) {
  const { id, asked, result } = set;
  const rows = result.factors.filter((row) => row.season === season);
  /** @type {(label: string, value: (row: Api["SetFactor"]) => number) => Column<Api["SetFactor"]>} */
  const figure = (label, value) => numberColumn(label, value, DECIMALS);
  const hasTwo = rows.some((row) => row.factor_consuming != null);
  /** @type {Column<Api["SetFactor"]>[]} */
  const columns = [
    textColumn(result.by === "unit" ? "Unit" : "Zone", (row) => row.id),
    figure("Factor", (row) => row.factor),
    figure("Least", (row) => row.min),
    figure("Most", (row) => row.max),
    figure("MLF", (row) => 1 - row.factor),
    figure("TLF", (row) => -row.factor),
    hasTwo && figure("Generating", (row) => row.factor_generating),
    hasTwo && figure("Consuming", (row) => row.factor_consuming),
    numberColumn("MWh", (row) => row.mwh, 1),
  ];
  return section(
    "Factors",
    h(
      "p",
      {},
      `${kindOf(asked)}, for ${monthsText(result.seasons[season])}. Reference: ${referenceOf(asked)}. `,
      `The set rests on ${count(result.counts.succeeded, "period")}.`,
    ),
    factorMap(set, season),
    hint(
      "A factor is the MW of loss that one more MW injected adds, so a load with a negative factor ",
      "pays. Least and Most are those of single periods. Australia's marginal loss factor (MLF) is ",
      "1 − factor, and Great Britain's transmission loss factor (TLF) is − factor. ",
      hasTwo && "A unit that both gave and took is billed by a factor for each direction.",
    ),
    table({
      label: "Factors",
      columns,
      rows,
      sortBy: "Factor",
      pageRows: 12,
    }),
    controls(csvLink(path("factor-sets", id), id)),
  );
}

/**
 * @param {Api["FactorSet"]} set
 * @param {Caller} caller
 */
function use({ id, market }, caller) {
  const study = link("Study who would gain and lose by it", "studies", {
    market,
    make: "1",
    factor_set: id,
  });
  return section(
    "Bill by this set",
    h(
      "p",
      {},
      "The set bills nothing until a tariff names it. In the ",
      link("register", "register", { market }),
      ", give the loss the method ",
      h("code", {}, "loss_factors"),
      ", with the factor set ",
      h("code", { class: "whole" }, id),
      ".",
    ),
    maySubmit(caller) && controls(study),
  );
}
