import { signIn } from "../api.js";
import { h, put } from "../dom.js";
import { field, hint, note, submitted } from "../parts.js";

export function signInPage() {
  // It has no name, so that no browser can put it in an address.
  const key = h("input", {
    type: "password",
    required: true,
    autofocus: true,
    autocomplete: "off",
  });
  const refusal = h("div");

  async function enter() {
    try {
      await signIn(key.value.trim());
      location.reload();
    } catch (error) {
      const unknown = "That key is not known, or has been revoked. Paste all of it.";
      put(refusal, note("error", "Not signed in.", error.status === 401 ? unknown : error.message));
    }
  }

  return h(
    "form",
    { class: "sign-in", onsubmit: submitted(enter) },
    h("h1", {}, "Sign in"),
    field("Key", key),
    refusal,
    h("button", { class: "primary" }, "Sign in"),
    hint(
      h("code", {}, "make run"),
      " prints the operator's key. An operator makes others with ",
      h("code", {}, "gridtally keys create"),
      ".",
    ),
  );
}
