// Delivering meter files: drop them, answer any doubt, see what they would do, and confirm.

import { dropCharts } from "../charts.js";
import { confirmed } from "../confirm.js";
import { delivered, effectOf, inBrief } from "../deliver/effect.js";
import { earlierDeliveries } from "../deliver/history.js";
import { plotOf } from "../deliver/plot.js";
import { refusalOf } from "../deliver/questions.js";
import { largestChanges, metersOf, understanding } from "../deliver/reading.js";
import { newUpload } from "../deliver/upload.js";
import { h, put } from "../dom.js";
import { controls, empty, hint, later, section } from "../parts.js";
import { isParticipant, mayDeliver } from "../roles.js";
import { inMarket } from "./market-frame.js";
import { noRegister } from "./markets.js";

/** @type {Page} */
export default function deliverPage(query, caller) {
  const frame = { title: "Deliver", query, caller, monthly: false };
  return inMarket({ ...frame, page: "deliver" }, async ({ market, register }) => {
    if (!register?.minutes) return noRegister(market, caller);
    const history = h("div");
    const showHistory = () =>
      put(
        history,
        later(() => earlierDeliveries(market, caller)),
      );
    return [
      mayDeliver(caller)
        ? await delivering(register, caller, showHistory)
        : empty("Only an operator's, a submitter's or a meter agent's key can deliver."),
      !isParticipant(caller) && section("Earlier deliveries", showHistory()),
    ];
  });
}

/**
 * @param {Api["Market"]} market
 * @param {Caller} caller
 * @param {() => unknown} onDelivered
 */
async function delivering(market, caller, onDelivered) {
  const [outcome, upload] = [h("div"), await newUpload(market, preview)];
  let turn = 0;

  /** @param {Content} content */
  function showOutcome(content) {
    put(outcome, content)
      .querySelector(/** @type {"div"} */ ("[tabindex='-1']"))
      ?.focus();
  }

  async function preview() {
    const own = ++turn;
    dropCharts();
    upload.showFaults([]);
    put(outcome, upload.hasFiles() && h("p", { class: "empty", role: "status" }, "Reading…"));
    if (!upload.hasFiles()) return;
    try {
      const shown = await upload.preview();
      if (own === turn) showOutcome(previewed(shown));
    } catch (error) {
      if (own !== turn || error.name === "AbortError") return;
      if (error.status === 401) return location.reload();
      if (!error.errors) console.error(error);
      upload.showFaults(error.errors ?? []);
      showOutcome(refusalOf(error, upload, preview));
    }
  }

  /** @param {DeliveryPreview} shown */
  function previewed(shown) {
    const send = h("button", { class: "primary", onclick: () => confirm(shown) }, "Deliver…");
    return [
      h(
        "section",
        {},
        h("h2", { tabindex: -1 }, "What it would do"),
        hint("Nothing is stored yet. Check below that it was read as you mean it."),
        effectOf(shown),
        controls(send),
      ),
      section("Power", plotOf(shown, market, upload)),
      h(
        "div",
        { class: "columns" },
        section("How it was read", understanding(shown, market, upload)),
        section("Meters", metersOf(shown)),
      ),
      largestChanges(shown),
    ];
  }

  /** @param {DeliveryPreview} shown */
  async function confirm(shown) {
    const made = await confirmed({
      title: `Deliver to ${market.id}?`,
      effect: inBrief(shown),
      verb: "Deliver",
      act: () => upload.deliver(shown.digest),
      onOutdated: preview,
    });
    if (made) {
      upload.clear();
      dropCharts();
      showOutcome(delivered(made, shown, caller));
      onDelivered();
    }
  }

  return h("div", { class: "deliver" }, section("Meter files", upload.element), outcome);
}
