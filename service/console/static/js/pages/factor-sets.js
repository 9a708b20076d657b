// A market's sets of loss factors, and the way to a new one.

import { kindOf, referenceOf } from "../analysis/factor-rules.js";
import { newFactorSet } from "../analysis/new-factor-set.js";
import { workTable } from "../analysis/work.js";
import { controls, empty, hint, link, linkButton, section } from "../parts.js";
import { maySubmit } from "../roles.js";
import { textColumn } from "../table.js";
import { inMarket } from "./market-frame.js";

/** @type {Column<Api["FactorSetSummary"]>[]} */
const COLUMNS = [
  textColumn(
    "Set",
    (row) => kindOf(row.asked),
    (row) => link(kindOf(row.asked), "factor-set", { factor_set: row.id }),
  ),
  textColumn("Reference", (row) => referenceOf(row.asked)),
  textColumn("Seasons", (row) => Object.keys(row.asked.seasons).join(", ")),
];

/** @type {Page} */
export default function factorSetsPage(query, caller) {
  const frame = { title: "Loss factors", query, caller, monthly: false };
  return inMarket({ page: "factor-sets", ...frame }, async (place) => {
    if (query.make && maySubmit(caller)) return newFactorSet(place);
    const { market } = place;
    const make = linkButton("New set", "factor-sets", { market, month: query.month, make: "1" });
    const next = maySubmit(caller)
      ? "Make one from its settled periods."
      : "The operator can make one.";
    return section(
      "Loss factors set in advance",
      hint(
        "A factor is the loss that one more MW from a unit or a zone adds, averaged over past ",
        "periods. A tariff can then bill losses by a set of them, as in Great Britain and Australia.",
      ),
      maySubmit(caller) && controls(make),
      (await workTable("factor-sets", market, "Factor sets", COLUMNS)) ||
        empty("This market has no set yet. ", next),
    );
  });
}
