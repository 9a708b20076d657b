// Whatever changes money or access shows its effect here first, and waits for a yes.

import { pageSignal } from "./api.js";
import { h, put } from "./dom.js";
import { controls, faultsOf, note } from "./parts.js";

/**
 * Gives what `act` gave, or undefined if the reader backs out. A refusal stays in the dialog.
 * The focus starts on the title, so that one Enter too many confirms nothing.
 * @template Result
 * @param {object} question
 * @param {string} question.title
 * @param {Content} question.effect
 * @param {string} question.verb On the button that does it.
 * @param {() => Promise<Result>} question.act
 * @param {boolean} [question.dangerous]
 * @param {() => void} [question.onOutdated] The reader has gone back from an effect that is out of date.
 * @returns {Promise<Result | undefined>}
 */
export function confirmed({ title, effect, verb, act, dangerous = false, onOutdated }) {
  /** @type {Result | undefined} */
  let result;
  let [busy, isOutdated] = [false, false];

  /** @param {boolean} now */
  function setBusy(now) {
    busy = now;
    yes.ariaDisabled = no.ariaDisabled = String(now);
  }

  async function onYes() {
    if (busy) return;
    setBusy(true);
    try {
      result = await act();
      dialog.close();
    } catch (error) {
      if (error.name === "AbortError") return;
      isOutdated = error.code === "preview_outdated";
      // With no status there was no answer, and the service may have acted all the same.
      const lead = error.status ? "This was refused." : "It is not known whether this was done.";
      put(refusal, note("error", lead, faultsOf(error)));
      refusal.scrollIntoView({ block: "nearest" });
    }
    setBusy(false);
  }

  const refusal = h("div");
  const yes = h("button", { class: dangerous ? "danger" : "primary", onclick: onYes }, verb);
  const no = h("button", { onclick: () => busy || dialog.close() }, "Go back");
  const dialog = h(
    "dialog",
    {
      "aria-labelledby": "question",
      oncancel: (/** @type {Event} */ event) => busy && event.preventDefault(),
    },
    h("h2", { id: "question", tabindex: -1, autofocus: true }, title),
    effect,
    refusal,
    controls(yes, no),
  );
  const signal = pageSignal();
  signal.addEventListener("abort", () => dialog.close());
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(result);
      if (isOutdated && !result && !signal.aborted) onOutdated?.();
    });
  });
}
