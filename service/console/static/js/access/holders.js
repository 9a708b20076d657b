// Who holds the key that something was done with.

import { getAll, path } from "../api.js";
import { isOperator } from "../roles.js";

/**
 * Only an operator can read the names of keys. Where there is none, a key goes by its id.
 * @param {Caller} caller
 * @returns {Promise<(key: string) => string>}
 */
export async function keyHolders(caller) {
  if (!isOperator(caller)) return (key) => (key === caller.key_id ? "this key" : key);
  /** @type {Api["KeyPage"]} */
  const { items } = await getAll(path("keys"));
  const names = new Map(items.map(({ id, name }) => [id, name]));
  return (key) => names.get(key) ?? key;
}
