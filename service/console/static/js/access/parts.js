// What the pages of keys and webhooks share.

import { h, put } from "../dom.js";
import { tabsBeside } from "../navigation.js";
import { controls, empty, hint } from "../parts.js";
import { isOperator } from "../roles.js";

/**
 * @param {{ page: PageName, title: string, caller: Caller }} frame
 * @param {() => Promise<Content>} content
 */
export async function forOperator({ page, title, caller }, content) {
  const heading = h("h1", {}, title);
  if (!isOperator(caller)) return [heading, empty("Only an operator's key can open this page.")];
  return [heading, tabsBeside(page, {}, caller), await content()];
}

/**
 * A radio button or a checkbox, with a sentence under its name.
 * @param {Attributes} input
 * @param {string} name
 * @param {string} [about]
 */
export const option = (input, name, about) =>
  h(
    "label",
    { class: "check" },
    h("input", input),
    h("span", {}, name, about && [" ", h("span", { class: "hint about" }, about)]),
  );

/**
 * Shows a secret in `place` until it is dismissed. It is text and not a field, whose value the
 * browser would keep in its history.
 * @param {HTMLElement} place
 * @param {{ title: string, secret: string, advice: string }} shown
 */
export function showSecret(place, { title, secret, advice }) {
  const [text, status] = [h("code", { class: "secret" }, secret), h("span", { role: "status" })];
  async function copy() {
    try {
      await navigator.clipboard.writeText(secret);
      put(status, "Copied.");
    } catch {
      // A page that is served without TLS has no clipboard.
      getSelection().selectAllChildren(text);
      put(status, "It is selected. Copy it with your keyboard.");
    }
  }
  function dismiss() {
    box.remove();
    place.closest("main").focus();
  }
  const heading = h("h2", { tabindex: -1 }, title);
  const buttons = controls(
    h("button", { class: "primary", onclick: copy }, "Copy"),
    h("button", { onclick: dismiss }, "I have stored it"),
    status,
  );
  const warning = hint(h("strong", {}, "It is shown this once. "), advice);
  const box = h("section", { class: "once" }, heading, warning, text, buttons);
  place.prepend(box); // an earlier one may not have been stored yet
  heading.focus();
}
