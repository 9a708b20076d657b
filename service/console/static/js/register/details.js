// Terms value by value: those that one entry sets, and those in force in one period.

import { h } from "../dom.js";
import { count } from "../format.js";
import { controls, empty, go, hint, later, link, note, section, submitted } from "../parts.js";
import { maySubmit } from "../roles.js";
import { table, textColumn } from "../table.js";
import { keysOf } from "../tariff/json.js";
import { addDays, dayOf, moment, monthSpan, periodText } from "../time.js";
import { lastRecorded } from "./effect.js";
import { momentField } from "./moment.js";
import { networkNamed, termsAt } from "./read.js";
import { gridText, laneOf, linesOf, momentText, stretchText } from "./words.js";

/** @typedef {import("./timeline.js").Told} Told */

/**
 * @typedef {object} View
 * @property {Api["Market"]} register
 * @property {Told[]} told
 * @property {string[]} months Those that have readings, in order.
 * @property {string} at The time that the page is about.
 * @property {Query} query
 * @property {Caller} caller
 * @property {(key: string) => string} holderOf
 * @property {(entry: Api["Entry"]) => string} address
 */

/**
 * A grid is named by its id, which says little, so its size is fetched for those who may.
 * @param {TermLine} line
 * @param {Caller} caller
 */
const valueCell = ({ keys, text }, caller) =>
  keys[0] === "network" && text !== "none" && maySubmit(caller)
    ? later(async () => gridText(await networkNamed(text)))
    : text;

/**
 * @param {Told} chosen
 * @param {View} view
 */
export function entrySection(
  { entry, lines },
  { register: { id: market }, months, caller, holderOf },
) {
  /** @param {Told["lines"][number]} line */
  function takeBack({ keys: [member, id], text, from, to }) {
    const element = member === "branches" ? { branch: id } : { unit: id };
    const query = { market, kind: "outage", state: "back", from, to, ...element };
    return text === "out of service" && link("Take it back", "entry", query);
  }
  const hasOutages = maySubmit(caller) && lines.some((line) => laneOf(line) === "Outages");
  /** @type {Column<Told["lines"][number]>[]} */
  const columns = [
    textColumn("What", (line) => line.what),
    textColumn(
      "Set to",
      (line) => line.text,
      (line) => valueCell(line, caller),
    ),
    entry.outages.length > 0 && textColumn("When", (line) => line.from, stretchText),
    hasOutages && textColumn("Mistaken?", (line) => line.text, takeBack),
  ];
  return h(
    "section",
    { class: "chosen terms", "aria-labelledby": "chosen" },
    h("h2", { id: "chosen", tabindex: -1, autofocus: true }, entry.reason),
    justRecorded(entry, market, months),
    h(
      "p",
      { class: "subtitle" },
      `It holds ${stretchText(entry)}. Made on ${moment(entry.made_at)} by ${holderOf(entry.made_by)}. `,
      h("code", {}, entry.id),
    ),
    table({
      label: "What it sets",
      columns,
      rows: lines,
      pageRows: 12,
    }),
  );
}

/**
 * @param {Api["Entry"]} entry
 * @param {string} market
 * @param {string[]} months
 */
function justRecorded(entry, market, months) {
  if (lastRecorded()?.id !== entry.id) return null;
  const { made_stale: stale, batch } = lastRecorded();
  const days = daysWithReadings(entry, months);
  return note(
    "plain",
    "Recorded.",
    `It made ${stale ? count(stale, "period") : "no period"} stale. `,
    stale > 0 && [link("See who gains and loses.", "resettle", { market, ...days }), " "],
    batch &&
      link("See the periods that it has had billed.", "calendar", {
        market,
        month: days.from.slice(0, 7),
      }),
  );
}

/**
 * The days of an entry, within the months that have readings. `to` is the day after the last.
 * @param {Stretch} entry
 * @param {string[]} months
 */
function daysWithReadings({ from, to }, months) {
  const spans = months.map(monthSpan).filter((month) => month.to > dayOf(from));
  const starts = [dayOf(from), spans[0]?.from];
  const ends = [to && addDays(dayOf(Date.parse(to) - 1), 1), spans.at(-1)?.to];
  return { from: starts.filter(Boolean).sort().at(-1), to: ends.filter(Boolean).sort()[0] };
}

/** @param {View} view */
export function termsSection({ register, told, at, query, caller, address }) {
  const daily = register.minutes === 1440;
  const when = momentField({ id: "at", label: "On", given: at, required: true, daily });
  const onsubmit = submitted(() => go("register", { ...query, at: when.value() }));
  const entries = new Map(told.map(({ entry }) => [entry.id, entry]));

  async function inForce() {
    const { period, origins, entries: holding, ...terms } = await termsAt(register.id, at);
    if (!holding.length) {
      const first = told.map(({ entry }) => entry.from).sort()[0];
      return empty(`No entry holds then. The first holds from ${momentText(first)}.`);
    }
    const setters = new Map(
      Object.entries(origins).map(([pointer, id]) => [
        JSON.stringify(keysOf(pointer)),
        entries.get(id),
      ]),
    );
    /** @param {TermLine} line */
    const setter = (line) => setters.get(JSON.stringify(line.keys));
    /** @type {Column<TermLine>[]} */
    const columns = [
      textColumn("What", (line) => line.what),
      textColumn(
        "Value",
        (line) => line.text,
        (line) => valueCell(line, caller),
      ),
      textColumn(
        "Set by",
        (line) => setter(line)?.reason,
        (line) => setter(line) && h("a", { href: address(setter(line)) }, setter(line).reason),
      ),
    ];
    return h(
      "div",
      { class: "terms" },
      hint(
        `For the period ${periodText(period)}. What is not listed has its default, or is as in the grid file.`,
      ),
      table({ label: "Terms in force", columns, rows: linesOf(terms) }),
    );
  }

  const ask = controls(when.element, h("button", { id: "show-terms" }, "Show the terms"));
  return section("Terms in force", h("form", { onsubmit }, ask), later(inForce));
}
