// The times that a sum over many periods lacks.

import { h } from "./dom.js";
import { count } from "./format.js";
import { link, note } from "./parts.js";
import { dayOf, span } from "./time.js";

const GAPS_LISTED = 5;

/** @param {Api["Gap"][]} gaps */
export function gapsNote(gaps, whole = "month") {
  /** @param {Api["Gap"]} gap */
  const item = ({ market, start, end }) =>
    h("li", {}, link(span(start, end), "settlements", { market, day: dayOf(start) }));
  const more = gaps.length > GAPS_LISTED && h("li", {}, `and ${gaps.length - GAPS_LISTED} more`);
  const list = h("ul", {}, gaps.slice(0, GAPS_LISTED).map(item), more);
  const title = `This ${whole} has ${count(gaps.length, "gap")}.`;
  return gaps.length > 0 && note("warning", title, "The sums lack this time:", list);
}
