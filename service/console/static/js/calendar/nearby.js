// The periods around the chosen one, enlarged: in the month, five minutes are too thin to aim at.

import { h, put } from "../dom.js";
import { clock } from "../time.js";
import { stateText, swatchOf } from "./periods.js";

const SHOWN = 12;

/** @param {(at: number) => void} onChoose */
export function nearby(onChoose) {
  let first = 0;
  // The same buttons throughout, so that the one that was pressed keeps the focus.
  const buttons = Array.from({ length: SHOWN }, (_, step) =>
    h("button", { onclick: () => onChoose(first + step) }),
  );
  return {
    element: h("div", { class: "nearby", role: "group", "aria-label": "Periods nearby" }, buttons),
    /** @type {(periods: MarketPeriod[], chosen: number) => void} */
    draw(periods, chosen) {
      first = chosen - (chosen % SHOWN);
      buttons.forEach((button, step) => {
        const period = periods[first + step];
        button.hidden = !period;
        if (!period) return;
        put(button, swatchOf(period), clock(period.start).slice(0, 5));
        button.ariaLabel = `${clock(period.start)}: ${stateText(period)}`;
        button.ariaPressed = String(first + step === chosen);
      });
    },
  };
}
