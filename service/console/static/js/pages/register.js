// A market's register: its entries over time, each one's content, and the terms that they give.

import { keyHolders } from "../access/holders.js";
import { h } from "../dom.js";
import { empty, hint, href, link, linkButton, note, section } from "../parts.js";
import { entrySection, termsSection } from "../register/details.js";
import { KINDS } from "../register/editors.js";
import { entriesOf, openingOf } from "../register/read.js";
import { settings } from "../register/settings.js";
import { timeline } from "../register/timeline.js";
import { contentOf, laneOf, momentText, stretchText, summaryOf } from "../register/words.js";
import { isOperator, maySubmit } from "../roles.js";
import { momentColumn, table, textColumn } from "../table.js";
import { date, dayOf, isDay, startOf } from "../time.js";
import { inMarket, monthsWithReadings } from "./market-frame.js";
import { noRegister } from "./markets.js";

/** @typedef {import("../register/timeline.js").Told} Told */
/** @typedef {import("../register/details.js").View} View */

/** @type {Page} */
export default function registerPage(query, caller) {
  const frame = { title: "Register", query, caller, monthly: false };
  return inMarket({ page: "register", ...frame }, async ({ market, register, month }) => {
    if (!register?.minutes) return noRegister(market, caller);
    const [entries, months, holderOf] = await Promise.all([
      entriesOf(market),
      monthsWithReadings(market),
      keyHolders(caller),
    ]);
    if (!entries.length) {
      const next =
        isOperator(caller) && link("Give it a grid and a tariff.", "new-market", { market });
      return [settings(register, caller), empty("The register has no entry yet. ", next)];
    }
    const told = entries.map((entry) => ({ entry, lines: contentOf(entry) }));
    const chosen = told.find(({ entry }) => entry.id === query.entry);
    const at =
      instant(query.at) ??
      chosen?.entry.from ??
      instant(`${query.month}-01`) ??
      instant(dayOf(Date.now()));
    /** @type {View["address"]} */
    const address = ({ id }) => href("register", { ...query, market, entry: id });
    const view = {
      register,
      told,
      months,
      at,
      query: { ...query, market },
      caller,
      holderOf,
      address,
    };
    return [
      settings(register, caller),
      maySubmit(caller) && newEntries(market, at),
      overTime(view, query.at || chosen ? at : instant(`${month}-01`)),
      chosen
        ? entrySection(chosen, view)
        : query.entry &&
          note("warning", "No such entry.", `This market has no entry ${query.entry}.`),
      section("Entries", entriesTable(view)),
      termsSection(view),
    ];
  });
}

/**
 * Of a day or a time in the address. Undefined if it is neither.
 * @param {string} [text]
 */
function instant(text = "") {
  if (isDay(text)) return startOf(text).toISOString();
  return isDay(text.slice(0, 10)) && Date.parse(text) ? new Date(text).toISOString() : undefined;
}

/**
 * @param {string} market
 * @param {string} from
 */
function newEntries(market, from) {
  const links = Object.entries(KINDS).map(([kind, { title }]) =>
    linkButton(title, "entry", { market, kind, from }),
  );
  return h("nav", { class: "controls", "aria-label": "New entry" }, links);
}

/**
 * @param {View} view
 * @param {string} at A time in the year and the month that can be shown.
 */
function overTime({ told, query, caller, address }, at) {
  const opening = openingOf(told.map(({ entry }) => entry));
  const month = date(at).replace(/^\d+ /, "");
  const ranges = [
    ["", "All time"],
    ["year", dayOf(at).slice(0, 4)],
    ["month", month],
  ].map(([range, text]) => {
    const current = range === (query.range ?? "") && "true";
    const to = href("register", { ...query, range });
    return h("a", { id: `range-${range}`, href: to, "aria-current": current }, text);
  });
  return section(
    "Timeline",
    h("nav", { class: "ranges", "aria-label": "Time shown" }, ranges),
    timeline({ told, at, address, range: query.range, chosen: query.entry }),
    hint(
      "Each entry sets only some values. Where two set the same one, the one made last prevails.",
    ),
    opening &&
      hint(
        `The market opens on ${momentText(opening.from)}, and settles nothing before that. `,
        maySubmit(caller) &&
          link("Open it earlier", "entry", { market: query.market, kind: "earlier" }),
      ),
  );
}

/** @param {View} view */
function entriesTable({ told, holderOf, address }) {
  /** @type {Column<Told>[]} */
  const columns = [
    textColumn(
      "Reason",
      ({ entry }) => entry.reason,
      ({ entry }) => h("a", { href: address(entry) }, entry.reason),
    ),
    textColumn(
      "Holds",
      ({ entry }) => entry.from,
      ({ entry }) => stretchText(entry),
    ),
    textColumn("Sets", ({ lines }) => {
      const lanes = new Set(lines.map(laneOf));
      return lanes.size > 1 ? [...lanes].join(", ") : summaryOf(lines);
    }),
    momentColumn("Made", ({ entry }) => entry.made_at),
    textColumn("By", ({ entry }) => holderOf(entry.made_by)),
  ];
  return h(
    "div",
    { class: "entries" },
    table({ label: "Entries", columns, rows: told, pageRows: 10 }),
  );
}
