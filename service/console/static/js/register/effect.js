// Recording an entry: first its effect, as the service previews it, and then a yes.

import { path, post } from "../api.js";
import { confirmed } from "../confirm.js";
import { h } from "../dom.js";
import { count, number } from "../format.js";
import { hint, note, warnings } from "../parts.js";
import { table, textColumn } from "../table.js";
import { keysOf } from "../tariff/json.js";
import { timeZone } from "../time.js";
import { networkNamed } from "./read.js";
import { gridText, isList, linesOf, momentText, nameOf, stretchText, valueText } from "./words.js";

/** @type {Api["NewEntry"]} */
let recorded;

/** The entry that was last recorded from this window, with what it did. */
export const lastRecorded = () => recorded;

/**
 * Gives the entry, or undefined if the reader backs out. It throws the preview's refusal.
 * @param {object} wanted
 * @param {string} wanted.market
 * @param {Partial<Api["EntryRequest"]>} wanted.request
 * @param {Draft} wanted.draft
 * @param {Api["Entry"][]} [wanted.entries] Those that the market has.
 * @param {{ title: string, verb: string, lead: Content }} wanted.question
 * @param {(to: string) => void} [wanted.onEnd] The reader wants it to end at this time instead.
 */
export async function record({ market, request, draft, entries = [], question, onEnd }) {
  const url = path("markets", market, "entries");
  /** @param {string} [previewed] */
  function form(previewed) {
    const data = new FormData();
    data.append(
      "submission",
      new Blob([JSON.stringify({ ...request, set: draft.set, previewed })]),
    );
    for (const [name, part] of draft.parts ?? []) data.append(name, part);
    return data;
  }
  /** @type {Api["EntryPreview"]} */
  const preview = await post(`${url}/preview`, form());
  const isFirst = Boolean(request.new_market);
  const effect = [
    question.lead,
    h(
      "p",
      {},
      isFirst
        ? `It opens on ${momentText(preview.from)}.`
        : `It holds ${stretchText(preview)} (${timeZone}).`,
    ),
    (!isFirst || preview.made_stale > 0) && consequences(preview),
    isFirst && ownersNote(preview),
    preview.warnings.map((warning) =>
      warning.code === "overrides_later_entries"
        ? overriding(
            preview,
            entries.filter(({ id }) => warning.elements.includes(id)),
            onEnd,
          )
        : warnings([warning]),
    ),
    preview.network?.warnings.map(({ detail }) => note("warning", "In the grid file.", detail)),
    draft.unused?.length > 0 && note("plain", "Not used:", draft.unused.join(", ")),
    await changesTable(preview, isFirst),
  ];
  /** @type {() => Promise<Api["NewEntry"]>} */
  const act = () => post(url, form(preview.digest));
  const made = await confirmed({ ...question, effect, act });
  return made && (recorded = made);
}

/**
 * A preview has no list of the grid's units, so it cannot tell whom the grid file names.
 * @param {Api["EntryPreview"]} preview
 */
function ownersNote({ network, set }) {
  if (!network) return null;
  const { units } = network.counts;
  const unowned = units - Object.values(set["owners"] ?? {}).filter((name) => name != null).length;
  return (
    unowned > 0 &&
    note(
      "plain",
      `You have named no owner for ${number(unowned, 0)} of ${count(units, "unit")}.`,
      "Such a unit is billed as a participant of its own, under its id, unless the grid file names ",
      "its participant. To name owners, go back and drop in owners.csv, with the columns “unit” ",
      "and “participant”, or record them later under Register.",
    )
  );
}

/** @param {Api["EntryPreview"]} preview */
function consequences({ made_stale: stale, queued }) {
  const become = stale === 1 ? "becomes" : "become";
  return [
    stale
      ? note(
          "warning",
          `${count(stale, "settled period")} ${become} stale.`,
          "No bill changes until you settle again.",
        )
      : h("p", {}, "No settled period becomes stale."),
    queued
      ? note(
          "warning",
          `${count(queued, "period")} will be billed at once.`,
          "This market settles a period as soon as it is ready.",
        )
      : h("p", {}, "Nothing is billed at once."),
  ];
}

/**
 * @param {Api["EntryPreview"]} preview
 * @param {Api["Entry"][]} later
 * @param {(to: string) => void} onEnd
 */
function overriding(preview, later, onEnd) {
  const ids = new Set(later.map(({ id }) => id));
  const end = preview.changes.find(({ overrides }) => ids.has(overrides))?.from;
  const named = later
    .slice(-5)
    .map((entry) => h("li", {}, `${entry.reason}, ${stretchText(entry)}`));
  /** @param {Event & { target: HTMLElement }} event */
  function onclick({ target }) {
    const dialog = target.closest("dialog");
    // After the page has heard that this preview was turned down.
    dialog.addEventListener("close", () => setTimeout(onEnd, 0, end));
    dialog.close();
  }
  return note(
    "warning",
    "It overrides entries that begin later.",
    "Where two entries set the same value, the one made last prevails.",
    h("ul", {}, named.reverse(), later.length > 5 && h("li", {}, `and ${later.length - 5} more`)),
    end && h("p", {}, h("button", { onclick }, `End it on ${momentText(end)} instead`)),
  );
}

/** @typedef {Stretch & { what: string, before: string, after: string }} Change */

/**
 * @param {Api["EntryPreview"]} preview
 * @param {boolean} isFirst There is nothing before it.
 */
async function changesTable(preview, isFirst) {
  // The grid matters most, so it is never on a later page.
  const [grids, others] = [true, false].map((isGrid) =>
    preview.changes.filter(({ pointer }) => (pointer === "/network") === isGrid),
  );
  const rows = (await Promise.all([...grids, ...others].map((c) => rowsOf(c, preview)))).flat();
  if (!rows.length) {
    return note("warning", "It changes no value.", "The terms of that time already say so.");
  }
  const varies = rows.some(({ from, to }) => from !== rows[0].from || to !== preview.to);
  /** @type {Column<Change>[]} */
  const columns = [
    textColumn("What", (row) => row.what),
    !isFirst && textColumn("Before", (row) => row.before),
    textColumn(isFirst ? "Value" : "After", (row) => row.after),
    varies && textColumn("When", (row) => row.from, stretchText),
  ];
  const hidden = preview.change_count - preview.changes.length;
  return h(
    "div",
    { class: "terms" },
    table({ label: "What changes", columns, rows, pageRows: 20 }),
    hidden > 0 && hint(`${number(hidden, 0)} later changes are not listed.`),
  );
}

/**
 * A list gives a row for each meter or contract that differs.
 * @param {Api["TermsDifference"]} change
 * @param {Api["EntryPreview"]} preview
 * @returns {Promise<Change[]>}
 */
async function rowsOf({ pointer, from, to, before, after }, { network }) {
  const keys = keysOf(pointer);
  if (isList(keys)) {
    const [was, is] = [before, after].map((/** @type {any} */ list) => {
      const lines = list?.length ? linesOf(list, keys) : [];
      return new Map(lines.map(({ what, text }) => [what, text]));
    });
    return [...new Set([...is.keys(), ...was.keys()])]
      .map((what) => ({
        what,
        from,
        to,
        before: was.get(what) ?? "none",
        after: is.get(what) ?? "none",
      }))
      .filter((row) => row.before !== row.after);
  }
  /** @param {any} value */
  async function text(value) {
    if (pointer !== "/network" || !value) return valueText(keys, value);
    return gridText(value === network?.id ? network : await networkNamed(value));
  }
  return [{ what: nameOf(keys), from, to, before: await text(before), after: await text(after) }];
}
