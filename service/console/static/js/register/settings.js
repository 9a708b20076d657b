// A market's own settings: its clock, and whether it settles by itself.

import { path, send } from "../api.js";
import { confirmed } from "../confirm.js";
import { h, put } from "../dom.js";
import { count } from "../format.js";
import { faultsOf, note } from "../parts.js";
import { isOperator } from "../roles.js";
import { settingsText } from "./words.js";

/**
 * @param {Api["Market"]} register
 * @param {Caller} caller
 */
export function settings({ id, timezone, minutes, auto_settle: isOn }, caller) {
  const [text, outcome] = [h("span", { role: "status" }), h("div")];
  const button = h("button", { id: "auto-settle", onclick: change });

  function draw() {
    put(text, settingsText({ timezone, minutes, auto_settle: isOn }));
    put(button, isOn ? "Settle only on request" : "Settle automatically");
  }

  /** @type {(preview: boolean) => Promise<Api["Register"]>} */
  const turn = (preview) =>
    send("PUT", path("markets", id), { timezone, minutes, auto_settle: !isOn, preview });

  async function change() {
    put(outcome);
    try {
      const { queued } = await turn(true);
      async function act() {
        const now = await turn(true);
        if (now.queued === queued) return turn(false);
        const detail = `By now ${count(now.queued, "period")} would be billed. Go back, and ask again.`;
        throw Object.assign(new Error(detail), { status: 409 });
      }
      const changed = await confirmed({ ...question(!isOn, queued), act });
      if (changed) isOn = changed.auto_settle;
      draw();
    } catch (error) {
      put(outcome, error.name !== "AbortError" && note("error", "Not changed.", faultsOf(error)));
    }
  }

  draw();
  return [h("p", { class: "settings" }, text, isOperator(caller) && button), outcome];
}

/**
 * @param {boolean} turnsOn
 * @param {number} queued
 */
function question(turnsOn, queued) {
  if (!turnsOn) {
    const effect = h(
      "p",
      {},
      "A period that is ready will wait until someone settles it. No bill changes.",
    );
    return { title: "Settle only on request?", verb: "Turn it off", effect };
  }
  const effect = [
    queued
      ? note("warning", `${count(queued, "period")} will be billed at once.`, "They are ready now.")
      : h("p", {}, "Nothing is billed at once."),
    h(
      "p",
      {},
      "From now on a period is billed as soon as its last reading arrives. One with a warning ",
      "still waits for you, and a stale one is revised only when you ask.",
    ),
  ];
  return { title: "Settle automatically?", verb: "Turn it on", effect };
}
