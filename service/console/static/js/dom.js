// Elements are only ever made here, and a string is only ever text: no markup is parsed.

/**
 * Replaces the children. Lists are flattened, and what is null, false or "" is left out.
 * @template {Element} Parent
 * @param {Parent} element
 * @param {...Content} children
 */
export function put(element, ...children) {
  const flat = /** @type {any[]} */ (children).flat(Infinity);
  element.replaceChildren(...flat.filter((child) => child || child === 0));
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {...Content} children
 */
export function h(tag, attributes, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(/** @type {Fields} */ (attributes ?? {}))) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "style") Object.assign(element.style, value);
    else if (value != null && value !== false) element.setAttribute(name, value);
  }
  return put(element, children);
}
