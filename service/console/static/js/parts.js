// What the pages are made of: links, fields, notes, and the states of something that loads.

import { withQuery } from "./api.js";
import { h, put } from "./dom.js";
import { CHARGES, CHARGE_NAMES, money } from "./format.js";
import { FIRST_DAY, LAST_DAY } from "./time.js";

/** @type {Record<string, string>} */
const STATUS_MARKS = {
  succeeded: "✓",
  failed: "✕",
  cancelled: "✕",
  queued: "…",
  running: "…",
  gap: "!",
};

/** @type {(page: PageName, query?: Query) => string} */
export const href = (page, query) => withQuery(`#/${page}`, query);
/** @type {(text: string, page: PageName, query?: Query) => HTMLAnchorElement} */
export const link = (text, page, query) => h("a", { href: href(page, query) }, text);

/** @type {typeof link} */
export const linkButton = (text, page, query) =>
  h("a", { class: "button", href: href(page, query) }, text);

/**
 * @param {PageName} page
 * @param {Query} query
 */
export function go(page, query, { replace = false } = {}) {
  location[replace ? "replace" : "assign"](href(page, query));
}

/** @type {(text: string, url: string, fileName: string) => HTMLElement} */
export const fileLink = (text, url, fileName) =>
  h("a", { class: "button", href: url, download: fileName }, text);

/**
 * @param {string} url
 * @param {string} name
 * @param {object} [query]
 */
export const csvLink = (url, name, query, text = "Download CSV") =>
  fileLink(text, withQuery(url, { ...query, format: "csv" }), `${name}.csv`);

/** @type {(label: string, control: HTMLElement) => HTMLElement} */
export const field = (label, control) =>
  h("label", { class: "field" }, h("span", {}, label), control);

/**
 * Takes files that are dropped on it or chosen, also the same one again.
 * @param {string} label
 * @param {(files: File[]) => unknown} onFiles
 */
export function dropZone(label, onFiles) {
  function onchange() {
    onFiles([...input.files]);
    input.value = "";
  }
  /** @param {DragEvent} event */
  function ondrop(event) {
    event.preventDefault();
    if (event.dataTransfer.files.length) onFiles([...event.dataTransfer.files]);
  }
  const input = h("input", { type: "file", multiple: true, onchange });
  const ondragover = (/** @type {DragEvent} */ event) => event.preventDefault();
  return h("div", { class: "drop", ondrop, ondragover }, field(label, input));
}

/**
 * `choices` are values, or pairs of a value and its text.
 * @param {Attributes} attributes
 * @param {Choice[]} choices
 * @param {string} [chosen]
 */
export function select(attributes, choices, chosen) {
  const options = choices.map((choice) => {
    const [value, text] = Array.isArray(choice) ? choice : [choice, choice];
    return h("option", { value, selected: value === chosen }, text);
  });
  return h("select", attributes, options);
}

/**
 * Makes the choices that live in a page's address.
 * @param {PageName} page
 * @param {Query} query
 * @returns {(label: string, id: keyof Query, choices: Choice[], chosen: string) => HTMLElement}
 */
export const choiceIn = (page, query) => (label, id, choices, chosen) => {
  /** @param {Chosen} event */
  const onchange = (event) => go(page, { ...query, [id]: event.target.value });
  return field(label, select({ id, onchange }, choices, chosen));
};

/** @param {Attributes} attributes */
export const dayInput = (attributes) =>
  h("input", { type: "date", required: true, min: FIRST_DAY, max: LAST_DAY, ...attributes });

/** @param {string} value Such as "2026-03". The pattern is for browsers with no picker of months. */
export const monthInput = (value) =>
  h("input", { type: "month", id: "month", value, required: true, pattern: "\\d{4}-\\d\\d" });

/**
 * A form's handler. No form is ever sent by the browser itself.
 * @param {(data: FormData) => unknown} act
 * @returns {(event: SubmitEvent & { target: HTMLFormElement }) => void}
 */
export const submitted = (act) => (event) => {
  event.preventDefault();
  act(new FormData(event.target));
};

/** @param {...Content} children */
export const controls = (...children) => h("div", { class: "controls" }, children);
/** @param {...Content} children */
export const hint = (...children) => h("p", { class: "hint" }, children);
/** @param {...Content} children */
export const empty = (...children) => h("p", { class: "empty" }, children);
export const loading = () => h("p", { class: "empty", role: "status" }, "Loading…");

/**
 * @param {"error" | "warning" | "plain"} kind
 * @param {string} title
 * @param {...Content} children
 */
export function note(kind, title, ...children) {
  const role = kind === "error" ? "alert" : "note";
  return h("div", { class: `note ${kind}`, role }, h("strong", {}, title), " ", children);
}

/** @param {Api["Warning"][]} list */
export const warnings = (list) => list.map(({ detail }) => note("warning", "Warning.", detail));

/** @param {string} status */
export function badge(status, text = status) {
  const mark = STATUS_MARKS[status];
  return h(
    "span",
    { class: `badge ${status}` },
    mark && h("i", { "aria-hidden": "true" }, mark),
    text,
  );
}

/** @param {Api["Progress"]} progress */
export function progressBar({ done, total }) {
  const bar = h("progress", { max: total, value: total > 1 && done, "aria-label": "Progress" });
  return h("span", { class: "progress" }, bar, total > 1 && `${done} of ${total}`);
}

/**
 * One figure in a `dl.cards`.
 * @type {(title: string, figure: string, detail?: Content) => HTMLElement}
 */
export const card = (title, figure, detail) =>
  h("div", {}, h("dt", {}, title), h("dd", {}, figure), h("dd", {}, detail));

/**
 * The four charges and their total, of a statement or of one participant.
 * @param {Api["Charges"]} charges
 * @param {string} currency
 * @param {(charge: Charge) => Content} about
 */
export function chargeCards(charges, currency, about) {
  const four = CHARGE_NAMES.map((name) =>
    card(CHARGES[name], money(charges[name].charge), about(name)),
  );
  return h("dl", { class: "cards" }, card("Total", money(charges.total), currency), four);
}

/** @param {[name: string, value: Content][]} pairs */
export const facts = (pairs) =>
  h(
    "dl",
    { class: "facts" },
    pairs.map(([name, value]) => value && [h("dt", {}, name), h("dd", {}, value)]),
  );

/** @param {Error & { errors?: Api["Fault"][] }} error */
export function faultsOf(error) {
  const faults = error.errors ?? [];
  const items = faults.map((f) =>
    h("li", {}, f.pointer && [h("code", {}, f.pointer), " "], f.detail),
  );
  return faults.length ? h("ul", {}, items) : error.message;
}

/** @type {WeakMap<Element, Element>} The sign of each place's newest load. */
const newest = new WeakMap();

/**
 * Shows in `place` what `load` gives: first that it is loading, and then that or the error.
 * Of loads that overlap, only the last is shown.
 * @param {Element} place
 * @param {() => Promise<Content>} load
 */
export async function show(place, load) {
  const sign = loading();
  newest.set(put(place, sign), sign);
  try {
    const content = await load();
    if (newest.get(place) === sign) put(place, content);
  } catch (error) {
    if (error.name === "AbortError" || newest.get(place) !== sign) return;
    if (error.status === 401) return location.reload();
    if (!error.errors) console.error(error);
    const again = h("button", { onclick: () => show(place, load) }, "Try again");
    const next = controls(again, link("Back to the settlements", "settlements"));
    put(place, note("error", "This could not be shown.", faultsOf(error), next));
  }
}

/** @type {(title: string, ...children: Content[]) => HTMLElement} */
export const section = (title, ...children) => h("section", {}, h("h2", {}, title), children);

/** @type {(summary: string, ...children: Content[]) => HTMLDetailsElement} */
export const folded = (summary, ...children) =>
  h("details", {}, h("summary", {}, summary), children);

/**
 * Content that loads on its own, so that the rest of the page need not wait.
 * @param {() => Promise<Content>} load
 */
export function later(load) {
  const place = h("div");
  show(place, load);
  return place;
}
