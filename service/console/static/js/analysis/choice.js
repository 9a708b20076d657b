// A choice that lives in the page's address.

import { field, go, select } from "../parts.js";

/**
 * @param {PageName} page
 * @param {Query} query
 * @returns {(label: string, id: keyof Query, choices: Choice[], chosen: string) => HTMLElement}
 */
export const choiceIn = (page, query) => (label, id, choices, chosen) => {
  /** @param {Chosen} event */
  const onchange = (event) => go(page, { ...query, [id]: event.target.value });
  return field(label, select({ id, onchange }, choices, chosen));
};
