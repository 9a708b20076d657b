// Sending a form of the register, and showing why it was refused.

import { h, put } from "../dom.js";
import { faultsOf, note } from "../parts.js";

/**
 * A form's last part: its button, and the place where a refusal is explained.
 * @param {string} text
 * @param {() => Promise<unknown>} attempt
 * @param {(faults: Api["Fault"][]) => void} showFaults
 */
export function attempts(text, attempt, showFaults) {
  const [outcome, button] = [h("div"), h("button", { class: "primary" }, text)];
  async function submit() {
    if (button.ariaDisabled) return;
    button.ariaDisabled = "true";
    showFaults([]);
    put(outcome, h("p", { role: "status" }, "Working out its effect…"));
    try {
      await attempt();
      put(outcome);
    } catch (error) {
      if (error.name === "AbortError") return;
      showFaults(error.errors ?? []);
      put(outcome, note("error", "Nothing was recorded.", faultsOf(error)));
      // The form is longer than the window, and Enter sends it from anywhere.
      /** @type {HTMLElement} */
      const atFault = button.form.querySelector("[aria-invalid=true]");
      atFault?.focus();
      (atFault ?? outcome).scrollIntoView({ block: "center" });
    }
    button.ariaDisabled = null;
  }
  return { element: [outcome, button], submit };
}
