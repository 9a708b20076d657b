// How many periods are in each state, which is also the key to the marks.

import { h, put } from "../dom.js";
import { number } from "../format.js";
import { STATES, STATE_NAMES, hasWarning, swatch, warningSwatch } from "./periods.js";

/** @param {(wanted: (period: MarketPeriod) => boolean) => void} onPick */
export function legend(onPick) {
  /** @type {(mark: Content, name: string, wanted: (p: MarketPeriod) => boolean) => Item} */
  const item = (mark, name, wanted) => {
    const figure = h("b");
    const button = h("button", { onclick: () => onPick(wanted) }, mark, figure, ` ${name}`);
    return { button, figure, wanted };
  };
  /** @typedef {{ button: HTMLElement, figure: Element, wanted: (p: MarketPeriod) => boolean }} Item */
  const items = [
    ...STATE_NAMES.map((state) =>
      item(swatch(state), STATES[state].name.toLowerCase(), (period) => period.state === state),
    ),
    item(warningSwatch(), "with warnings", hasWarning),
  ];
  const buttons = items.map(({ button }) => button);
  return {
    element: h(
      "div",
      { class: "counts", role: "group", "aria-label": "Periods by state" },
      buttons,
    ),
    /** @param {MarketPeriod[]} periods */
    draw(periods) {
      for (const { button, figure, wanted } of items) {
        const found = periods.filter(wanted).length;
        put(figure, number(found, 0));
        button.ariaDisabled = String(!found);
      }
    },
  };
}
