// What the pages that list a market share: the choice of market and time zone, and where to start.

import { get, path } from "../api.js";
import { empty, field, link, select } from "../parts.js";
import { maySubmit } from "../roles.js";
import { TIME_ZONE, chooseTimeZone, dayOf } from "../time.js";

/** The market asked for, or the one last used; and the day of its newest settlement. */
export async function marketAndDay(asked) {
  const newest = async (draft) =>
    (await get(path("settlements"), { market: asked, draft, limit: 1 })).items[0];
  const [markets, billed] = await Promise.all([get(path("markets")), newest(false)]);
  const latest = billed ?? (await newest(true));
  const market = asked ?? latest?.market;
  const ids = [...new Set([...markets.items.map(({ id }) => id), market])];
  return {
    market,
    day: dayOf(latest?.period.start ?? Date.now()),
    marketField: (choose) =>
      field(
        "Market",
        select({ id: "market", onchange: (e) => choose(e.target.value) }, ids, market),
      ),
  };
}

export function timeZoneField() {
  const zones = new Set(["UTC", TIME_ZONE, ...Intl.supportedValuesOf("timeZone")]);
  const onchange = (event) => chooseTimeZone(event.target.value);
  return field("Time zone", select({ id: "zone", onchange }, [...zones], TIME_ZONE));
}

export function nothingYet(caller) {
  const next = [link("Try a period as a draft", "try"), ", or send one with gridtally submit."];
  return empty("Nothing has been settled yet. ", maySubmit(caller) ? next : "Come back later.");
}
