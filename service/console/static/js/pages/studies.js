// A market's studies, and the way to a new one.

import { newStudy } from "../analysis/new-study.js";
import { workTable } from "../analysis/work.js";
import { controls, empty, hint, link, linkButton, section } from "../parts.js";
import { textColumn } from "../table.js";
import { inMarket } from "./market-frame.js";

/** @type {Page} */
export default function studiesPage(query, caller) {
  const frame = { title: "Studies", query, caller, monthly: false };
  return inMarket({ page: "studies", ...frame }, (place) =>
    query.make ? newStudy(place, query) : listed(place.market, query.month),
  );
}

/**
 * @param {string} market
 * @param {string} [month]
 */
async function listed(market, month) {
  /** @param {Api["StudySummary"]} row */
  const names = (row) => row.asked.tariffs.join(", ");
  const studies = await workTable("studies", market, "Studies", [
    textColumn("Tariffs", names, (row) => link(names(row), "study", { study: row.id })),
  ]);

  return section(
    "Who would gain and who would lose?",
    hint(
      "A study works out what past periods would have billed under other tariffs. It bills nothing.",
    ),
    controls(linkButton("New study", "studies", { market, month, make: "1" })),
    studies || empty("This market has no study yet. A new one starts from the tariff in force."),
  );
}
