// The files at hand, and what their sender has said about how to read them.

import { path, post, withQuery } from "../api.js";
import { h, put } from "../dom.js";
import { controls, dropZone, folded, hint, note, submitted } from "../parts.js";
import { schemaField, shareFaults } from "../tariff/fields.js";
import { side } from "../tariff/form.js";
import { formOf, labelOf } from "../tariff/schema.js";

/** The options that hold lists, which an answer adds to. */
const LISTS = ["ignore_columns", "ignore_meters"];
/** Those that are on or off. A form has only text, so its schema does not say. */
const FLAGS = ["cumulative", "ignore_signs"];

/**
 * @param {Api["Market"]} market
 * @param {() => unknown} onChange
 * @returns {Promise<Upload>}
 */
export async function newUpload(market, onChange) {
  const url = path("markets", market.id, "readings");
  const { properties } = await formOf("/v1/markets/{market}/readings");
  const options = Object.keys(properties).filter((name) => name !== "readings");
  /** @type {Map<string, File>} */
  const files = new Map();
  /** @type {Map<string, { value: string, words: string }>} */
  const told = new Map();
  /** @type {SchemaField[]} */
  let fields = [];

  /** @param {File[]} dropped */
  async function add(dropped) {
    let copies;
    try {
      // What is sent must be what was previewed, also if the file is saved again meanwhile.
      copies = await Promise.all(
        dropped.map(async (f) => new File([await f.arrayBuffer()], f.name)),
      );
    } catch {
      return put(
        unreadable,
        note("error", "This could not be opened.", "Drop files, not a folder."),
      );
    }
    for (const file of copies) files.set(file.name, file);
    // An answer was about the files before, and a wrong unit or zone would pass unnoticed.
    told.clear();
    changed();
  }

  /** @type {Upload["answer"]} */
  function answer({ option, value, label }, question) {
    const earlier = LISTS.includes(option) && told.get(option);
    if (!value) told.delete(option);
    else if (earlier) tell(option, `${earlier.value},${value}`);
    else told.set(option, { value, words: `${question} ${label}` });
    changed();
  }

  /** @type {(option: string, value: string) => unknown} */
  const tell = (option, value) =>
    told.set(option, { value, words: `${labelOf(option)}: ${value}` });

  function readAgain() {
    for (const { name, control } of fields) {
      const value = control.value.trim();
      if (!value) told.delete(name);
      else if (value !== told.get(name)?.value) tell(name, value);
    }
    howToRead.open = false;
    changed();
  }

  function changed() {
    if (!files.size) told.clear();
    draw();
    onChange();
  }

  /** @type {(text: string, verb: string, remove: () => unknown) => HTMLElement} */
  function item(text, verb, remove) {
    const onclick = () => {
      remove();
      zone.querySelector("input").focus();
      changed();
    };
    const button = h("button", { "aria-label": `${verb} ${text}`, onclick }, verb);
    return h("li", {}, h("span", {}, text), button);
  }

  function draw() {
    put(unreadable);
    const names = [...files.keys()].map((name) => item(name, "Remove", () => files.delete(name)));
    put(fileList, names).hidden = !files.size;
    const said = [...told].map(([name, { words }]) => item(words, "Undo", () => told.delete(name)));
    put(answerList, said).hidden = !told.size;
    fields = options.map((name) => {
      const schema = { ...properties[name], ...(FLAGS.includes(name) && { enum: [true] }) };
      const value = told.get(name)?.value;
      const given = FLAGS.includes(name) && value ? true : value;
      return schemaField(name, schema, given, { id: `reading-${name}` });
    });
    put(form, side(fields), controls(h("button", {}, "Read again")));
    howToRead.hidden = !files.size || isJson();
  }

  const isJson = () => files.size === 1 && /\.json$/i.test([...files.keys()][0]);

  function body() {
    if (isJson()) return new Blob([...files.values()], { type: "application/json" });
    const parts = new FormData();
    for (const file of files.values()) parts.append("readings", file);
    for (const [option, { value }] of told) parts.append(option, value);
    return parts;
  }

  const zone = dropZone("Drop in meter files, or choose them", add);
  const fileList = h("ul", { class: "dropped", "aria-label": "Files" });
  const answerList = h("ul", { class: "dropped answers", "aria-label": "Your answers" });
  const [unreadable, form] = [h("div"), h("form", { onsubmit: submitted(readAgain) })];
  const howToRead = folded("How to read the files", form);
  const about = hint(
    "CSV, Excel or NEM12, in the layout that you have. Files that belong together, such as ",
    "generation and load, are best dropped together.",
  );
  draw();
  return {
    element: h("div", {}, zone, about, unreadable, fileList, answerList, howToRead),
    hasFiles: () => files.size > 0,
    hasSeveral: () => files.size > 1,
    isTold: (option) => told.has(option),
    answer,
    showFaults: (faults) => shareFaults(fields, faults),
    preview: (meter) => post(withQuery(`${url}/preview`, { meter }), body()),
    deliver: (previewed) => post(withQuery(url, { previewed }), body()),
    clear() {
      files.clear();
      told.clear();
      draw();
    },
  };
}
