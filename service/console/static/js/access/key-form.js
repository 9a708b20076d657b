// What a new key is to be: who holds it, its role, and the markets that it works in.

import { get, getAll, path } from "../api.js";
import { participantFinder } from "../billing/participant-finder.js";
import { h, put } from "../dom.js";
import { controls, field, hint, later, note, submitted } from "../parts.js";
import { option } from "./parts.js";

/** @typedef {Pick<Api["Key"], "name" | "role" | "participant" | "markets">} Wanted */

/** @type {Record<Caller["role"], [name: string, about: string]>} */
export const ROLES = {
  participant: ["Participant", "Sees one participant's own statements, and nothing of others."],
  meter_agent: ["Meter agent", "Delivers meter readings, and nothing else."],
  billing: ["Billing", "Reads all charges and makes billing runs. Cannot settle."],
  submitter: ["Submitter", "Keeps the register, delivers readings and settles. Cannot bill."],
  operator: ["Operator", "Does everything, which includes voids, keys and webhooks."],
};

/**
 * `onWanted` is also told whether the participant is one that the newest statements do not name.
 * @param {string[]} markets
 * @param {Caller} caller
 * @param {(wanted: Wanted, isStranger: boolean) => Promise<boolean>} onWanted Whether it was made.
 */
export function keyForm(markets, caller, onWanted) {
  const [whose, fault] = [h("div", { hidden: true }), h("div")];
  /** @type {string[]} */
  let known = [];

  async function participantField() {
    known = await participantsIn(markets);

    return [
      controls(participantFinder("Whose bills", known, () => {})),
      hint("Choose a participant, or type the id of one that has no statement yet."),
    ];
  }

  function onchange() {
    const data = new FormData(form);
    whose.hidden = data.get("role") !== "participant";
    if (!whose.hidden && !whose.firstChild) put(whose, later(participantField));
    some.hidden = data.has("everywhere");
  }

  /** @param {FormData} data */
  async function ask(data) {
    const role = /** @type {Caller["role"]} */ (data.get("role"));
    const typed = whose.querySelector("input")?.value.trim() ?? "";
    const participant = role === "participant" ? typed : null;
    const only = data.has("everywhere") ? null : data.getAll("market").map(String);
    const lacking =
      (participant === "" && "Say whose bills it may see.") ||
      (only?.length === 0 && "Tick at least one market.");
    put(fault, lacking && note("error", "The key is not made yet.", lacking));
    if (lacking) return;
    const wanted = { name: String(data.get("name")).trim(), role, participant, markets: only };
    if (await onWanted(wanted, participant !== null && !known.includes(participant))) {
      form.reset();
      onchange();
    }
  }

  const roles = Object.entries(ROLES).map(([value, [name, about]]) =>
    option({ type: "radio", name: "role", value, required: true }, name, about),
  );
  const everywhere =
    !caller.markets &&
    option(
      { type: "checkbox", name: "everywhere", checked: true },
      "Every market, also later ones",
    );
  const some = h(
    "div",
    { hidden: Boolean(everywhere) },
    markets.map((value) => option({ type: "checkbox", name: "market", value }, value)),
  );
  const form = h(
    "form",
    { onchange, onsubmit: submitted(ask) },
    controls(field("Who will hold it", h("input", { name: "name", required: true }))),
    h("fieldset", {}, h("legend", {}, "Role"), roles, whose),
    h("fieldset", {}, h("legend", {}, "Where it works"), everywhere, some),
    fault,
    controls(h("button", { class: "primary" }, "Make the key…")),
  );
  return form;
}

/**
 * Those in each market's newest statement.
 * @param {string[]} markets
 */
async function participantsIn(markets) {
  /** @param {string} market */
  async function inNewest(market) {
    const newest = { market, status: "succeeded", draft: false, limit: 1 };
    /** @type {Api["SettlementSummaryPage"]} */
    const { items } = await get(path("settlements"), newest);
    if (!items.length) return [];
    /** @type {{ items: { id: string }[] }} */
    const charged = await getAll(path("settlements", items[0].id, "participants"));
    return charged.items.map(({ id }) => id);
  }
  return [...new Set((await Promise.all(markets.map(inNewest))).flat())];
}
