// A control for any field that a JSON Schema describes.
//
// One that nobody touched gives back the very value that it was given. What cannot be understood
// is sent as it was typed, so that the service refuses it and nothing is dropped in silence.

import { h, put } from "../dom.js";
import { select } from "../parts.js";
import { isObject, keysOf, parseExact, plainText } from "./json.js";
import { hintOf, inWords, labelOf } from "./schema.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** @typedef {{ control: FieldControl, read: (text: string) => unknown, how?: string }} Editor */

/** @type {(text: string) => unknown} */
const asNumber = (text) => (NUMBER.test(text) && isFinite(Number(text)) ? Number(text) : text);
/** @param {string} text */
const linesOf = (text) => text.split(/\s*\n\s*/);

/** @param {string} text */
function asJson(text) {
  try {
    return parseExact(text);
  } catch {
    return text;
  }
}

/**
 * @param {string} name
 * @param {Schema} schema
 * @param {any} given
 * @param {{ id: string, label?: string, text?: (choice: string) => string, required?: boolean }} how
 * @returns {SchemaField}
 */
export function schemaField(name, schema, given, { id, label, text = inWords, required }) {
  const { control, read, how } = editor(schema, given, text);
  const untouched = control.value;
  const about = h("small", { id: `${id}-about` }, [hintOf(schema), how].filter(Boolean).join(" "));
  const fault = h("small", { id: `${id}-fault`, class: "fault" });
  Object.assign(control, { id, required });
  control.setAttribute("aria-describedby", `${fault.id} ${about.id}`);
  const title = h("label", { for: id }, label ?? labelOf(name));
  return {
    name,
    control,
    about,
    element: h("div", { class: "described" }, title, control, fault, about),
    value() {
      if (control.value === untouched) return given;
      return control.value.trim() ? read(control.value.trim()) : undefined;
    },
    showFaults: (faults) => showBeside(control, fault, faults),
  };
}

/**
 * @param {HTMLElement} control
 * @param {HTMLElement} place
 * @param {Api["Fault"][]} faults The control's own.
 */
export function showBeside(control, place, faults) {
  const lines = faults.map(({ pointer, detail }) => [...keysOf(pointer), detail].join(": "));
  put(place, lines.join(" "));
  control.ariaInvalid = faults.length ? "true" : null;
  if (faults.length) control.closest("details")?.setAttribute("open", "");
}

/**
 * @param {Schema} schema
 * @param {any} given
 * @param {(choice: string) => string} text
 * @returns {Editor}
 */
function editor(schema, given, text) {
  const types = [schema.type ?? []].flat();
  if (schema.enum) return chooser(schema.enum, schema.default, given, text);
  if (types.includes("boolean")) return chooser([true, false], schema.default, given, text);

  /** @type {(lines: string[]) => HTMLTextAreaElement} */
  const box = (lines) => h("textarea", { rows: 3, spellcheck: "false" }, lines.join("\n"));
  /** @type {(inner?: Schema | boolean) => string[]} */
  const typesOf = (inner) => (typeof inner === "object" ? [inner.type].flat() : []);
  if (typesOf(schema.items).includes("string") && (given == null || Array.isArray(given))) {
    return { control: box((given ?? []).map(plainText)), read: linesOf, how: "One on each line." };
  }
  const isByName = typesOf(schema.additionalProperties).includes("number");
  if (isByName && (given == null || isObject(given))) {
    const lines = Object.entries(given ?? {}).map(([key, n]) => `${key}: ${plainText(n)}`);
    return { control: box(lines), read: byName, how: "One on each line, as in G1: 0.02." };
  }

  const control = h("input", {
    value: given == null ? "" : plainText(given),
    placeholder: schema.default == null ? null : plainText(schema.default),
    autocomplete: "off",
    spellcheck: "false",
  });
  // A price may be text or a number. As text it keeps every digit.
  if (types.includes("string")) {
    const mayBeJson = types.includes("object");
    return { control, read: (typed) => (mayBeJson && typed[0] === "{" ? asJson(typed) : typed) };
  }
  if (types.includes("number") || types.includes("integer")) return { control, read: asNumber };
  return { control, read: asJson, how: "In JSON." };
}

/**
 * To choose the default is to leave the field out.
 * @param {unknown[]} values
 * @param {unknown} usual
 * @param {unknown} given
 * @param {(choice: string) => string} text
 * @returns {Editor}
 */
function chooser(values, usual, given, text) {
  const offered = [...new Set([...values, given])].filter((value) => value != null);
  /** @param {unknown} value */
  const words = (value) => (value === true ? "yes" : value === false ? "no" : text(String(value)));
  const choices = offered.map((v) => [String(v), words(v) + (v === usual ? " (default)" : "")]);
  if (usual == null) choices.unshift(["", "(default)"]);
  return {
    control: select({}, choices, String(given ?? usual ?? "")),
    read: (chosen) => offered.find((value) => String(value) === chosen && value !== usual),
  };
}

/** @param {string} text */
function byName(text) {
  const pairs = linesOf(text).map((line) => line.match(/^(.*\S)\s*:\s*(.*)$/));
  if (pairs.includes(null) || new Set(pairs.map(([, key]) => key)).size < pairs.length) return text;
  return Object.fromEntries(pairs.map(([, key, figure]) => [key, asNumber(figure)]));
}

/**
 * The schema's fields, and any that were given beside them, which the service will then name.
 * @param {Schema} schema
 * @param {Fields} [given]
 * @returns {[string, Schema][]}
 */
export function propertiesOf({ properties = {} }, given) {
  const strays = Object.keys(given ?? {}).filter((name) => !Object.hasOwn(properties, name));
  return Object.entries({ ...properties, ...Object.fromEntries(strays.map((n) => [n, {}])) });
}

/**
 * The object that some fields make up. One with nothing in it is left out, unless it came so.
 * @param {Part[]} parts
 * @param {Fields} [given]
 */
export function valueOf(parts, given) {
  const stated = parts.map((part) => [part.name, part.value()]).filter(([, v]) => v !== undefined);
  if (stated.length) return Object.fromEntries(stated);
  return Object.keys(given ?? {}).length ? undefined : given;
}

/**
 * Those under a pointer, with the rest of their own.
 * @param {Api["Fault"][]} faults
 * @param {string} at
 */
export const faultsAt = (faults, at) =>
  faults
    .filter(({ pointer }) => `${pointer}/`.startsWith(`${at}/`))
    .map(({ pointer, detail }) => ({ pointer: pointer.slice(at.length), detail }));

/** @type {(parts: Part[], faults: Api["Fault"][]) => void} */
export const shareFaults = (parts, faults) =>
  parts.forEach((part) => part.showFaults(faultsAt(faults, `/${part.name}`)));
