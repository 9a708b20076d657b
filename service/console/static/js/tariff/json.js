// JSON in which no digit of a price is lost on its way through the browser.

/**
 * A number with more digits than a float holds stays as it was written, and is sent so again.
 * @param {string} text
 * @returns {any}
 */
export function parseExact(text) {
  /** @type {(key: string, value: unknown, context?: { source?: string }) => unknown} */
  const keep = (_, value, { source = "" } = {}) =>
    typeof value === "number" && source.replace(/\D/g, "").length > 15 && source !== String(value)
      ? JSON.rawJSON(source)
      : value;
  return JSON.parse(text, keep);
}

/** @type {(value: unknown) => value is Fields} */
export const isObject = (value) =>
  typeof value === "object" && value !== null && !Array.isArray(value) && !JSON.isRawJSON?.(value);

/**
 * Undefined if the file is not a JSON object.
 * @param {Blob} file
 * @returns {Promise<Fields | undefined>}
 */
export async function objectIn(file) {
  if (!(await file.slice(0, 256).text()).trimStart().startsWith("{")) return undefined;
  try {
    return parseExact(await file.text());
  } catch {
    return undefined;
  }
}

/** @param {unknown} value */
export const plainText = (value) => (typeof value === "string" ? value : JSON.stringify(value));

/**
 * The keys that a JSON Pointer names.
 * @param {string} pointer
 */
export const keysOf = (pointer) =>
  pointer
    .split("/")
    .slice(1)
    .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));

/**
 * What to merge into `before` to get `after`, as RFC 7386 has it. Undefined if they are the same.
 * @param {any} before
 * @param {any} after
 * @returns {any}
 */
export function patchFrom(before, after) {
  if (!isObject(before) || !isObject(after)) {
    return JSON.stringify(before ?? null) === JSON.stringify(after ?? null)
      ? undefined
      : (after ?? null);
  }
  const [was, is] = [before, after].map((fields) => new Map(Object.entries(fields)));
  const changes = [...new Set([...was.keys(), ...is.keys()])]
    .map((name) => [name, patchFrom(was.get(name), is.get(name))])
    .filter(([, change]) => change !== undefined);
  return changes.length ? Object.fromEntries(changes) : undefined;
}
