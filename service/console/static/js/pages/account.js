// One participant's bill: its statements, its charges over time, and why they changed.

import { h } from "../dom.js";
import { controls, link } from "../parts.js";
import { marketAndDay, nothingYet } from "./markets.js";

/** @type {Page} */
export default async function accountPage(query, caller) {
  const { market } = await marketAndDay(query.market);
  const title = h("h1", {}, caller.participant ? "My bill" : query.participant);
  if (!market) return [title, nothingYet(caller)];
  return [title, controls(link("This month's charges", "charges", { market }))];
}
