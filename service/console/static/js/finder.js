// A search box that offers the best few of any number of things: a combobox, as ARIA has it.

import { h, put } from "./dom.js";
import { number } from "./format.js";

const OFFERED = 8;

/**
 * @template {{ text: string, detail?: string }} Thing
 * @param {object} finder
 * @param {string} finder.id
 * @param {string} finder.label
 * @param {Thing[]} finder.things Found by `text` or `detail`.
 * @param {(thing: Thing) => void} finder.onPick
 * @param {string} [finder.value]
 */
export function finder({ id, label, things, onPick, value }) {
  /** @type {Thing[]} */
  let offered = [];
  let active = 0;

  function draw() {
    const options = offered.map((thing, at) =>
      h(
        "li",
        {
          id: `${id}-${at}`,
          role: "option",
          "aria-selected": String(at === active),
          // Not a click, which would come after the box has lost the focus and closed.
          onmousedown: (/** @type {Event} */ event) => pick(event, thing),
        },
        thing.text,
        thing.detail && [" ", h("small", {}, thing.detail)],
      ),
    );
    put(list, options).hidden = !options.length;
    input.ariaExpanded = String(options.length > 0);
    if (options.length) input.setAttribute("aria-activedescendant", options[active].id);
    else input.removeAttribute("aria-activedescendant");
  }

  /** @param {Thing[]} found */
  function offer(found) {
    [offered, active] = [found.slice(0, OFFERED), 0];
    draw();
  }

  /** @param {string} typed */
  function search(typed) {
    const found = matching(things, typed);
    input.ariaInvalid = String(!found.length);
    status.textContent = found.length ? `${number(found.length, 0)} found` : "Nothing matches.";
    status.className = found.length ? "unseen" : "hint";
    offer(found);
  }

  /**
   * @param {Event} event
   * @param {Thing} thing
   */
  function pick(event, thing) {
    event.preventDefault();
    input.value = thing.text;
    offer([]);
    onPick(thing);
  }

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      event.preventDefault();
      if (!offered.length) return search("");
      active = (active + step + offered.length) % offered.length;
      draw();
    } else if (event.key === "Enter" && offered.length) pick(event, offered[active]);
    else if (event.key === "Escape") offer([]);
  }

  const input = h("input", {
    id,
    value,
    role: "combobox",
    autocomplete: "off",
    placeholder: "Type to search",
    "aria-autocomplete": "list",
    "aria-controls": `${id}-list`,
    oninput: () => search(input.value),
    onclick: () => search(input.value === value ? "" : input.value),
    onfocus: () => input.select(),
    onblur: () => offer([]),
    onkeydown,
  });
  const list = h("ul", { id: `${id}-list`, role: "listbox", "aria-label": `${label}: matches` });
  const status = h("span", { role: "status", class: "unseen" });
  draw();
  const box = h("label", { class: "field" }, h("span", {}, label), input);
  return h("div", { class: "finder" }, box, list, status);
}

/**
 * The same text first, then what starts with it, then what holds it anywhere.
 * @template {{ text: string, detail?: string }} Thing
 * @param {Thing[]} things
 * @param {string} typed
 */
function matching(things, typed) {
  const wanted = typed.trim().toLowerCase();
  /** @type {Thing[][]} */
  const ranks = [[], [], []];
  for (const thing of things) {
    const text = thing.text.toLowerCase();
    if (text === wanted) ranks[0].push(thing);
    else if (text.startsWith(wanted)) ranks[1].push(thing);
    else if (`${text} ${thing.detail?.toLowerCase() ?? ""}`.includes(wanted)) ranks[2].push(thing);
  }
  return ranks.flat();
}
