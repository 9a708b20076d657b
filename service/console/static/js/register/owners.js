// The form for a sale: units picked one by one, or a table of them.

import { h } from "../dom.js";
import { finder } from "../finder.js";
import { count } from "../format.js";
import { hint } from "../parts.js";
import { fileDrop } from "./files.js";
import { elementsOf } from "./read.js";

/**
 * @param {EntryPlace} place
 * @returns {Promise<EntryEditor>}
 */
export async function ownersEditor({ terms }) {
  const named = new Map(Object.entries(terms.owners ?? {}));
  const units = (await elementsOf(terms, "units")).map((unit) => {
    const owner = String(named.get(String(unit.id)) ?? unit.participant ?? unit.id);
    const kind = owner === String(unit.id) ? unit.kind : `${unit.kind} of ${owner}`;
    const detail = unit.name ? `${unit.name}, ${kind}` : kind;
    return { text: String(unit.id), owner, detail };
  });
  const participants = [...Map.groupBy(units, ({ owner }) => owner)].map(([name, own]) => ({
    name,
    text: name,
    detail: count(own.length, "unit"),
  }));
  const files = await fileDrop({ label: "Or a table of unit and participant", roles: ["owners"] });
  /** @type {Map<string, HTMLInputElement>} */
  const buyers = new Map();
  const list = h("ul", { class: "dropped", "aria-label": "Units that change hands" });

  /** @param {(typeof units)[number]} unit */
  function onPick({ text: unit, owner }) {
    search.value = "";
    if (!buyers.has(unit)) {
      const id = `buyer-${units.findIndex(({ text }) => text === unit)}`;
      const box = buyerFinder(id, `New owner of ${unit}`, participants);
      const onclick = () => {
        buyers.delete(unit);
        item.remove();
        search.focus();
      };
      const remove = h(
        "button",
        { type: "button", "aria-label": `Remove ${unit}`, onclick },
        "Remove",
      );
      const item = h("li", {}, h("span", {}, `${unit}, now billed to ${owner}`), box, remove);
      list.append(item);
      buyers.set(unit, box.querySelector("input"));
    }
    buyers.get(unit).focus();
  }

  function draft() {
    const table = files.draft();
    if (buyers.size && table.parts.length) {
      throw new Error(
        "There are both picked units and a table. Keep one, and record the other next.",
      );
    }
    if (table.parts.length) return table;
    if (!buyers.size) throw new Error("No unit is picked. Find one, or drop in a table.");
    const sales = [...buyers].map(([unit, input]) => [unit, input.value.trim()]);
    return { set: { owners: Object.fromEntries(sales) } };
  }

  const picker = finder({ id: "unit", label: "Unit that changes hands", things: units, onPick });
  const search = picker.querySelector("input");
  const about = units.length ? "Pick as many as you need." : "There is no grid on that date.";
  return { ...files, element: [picker, hint(about), list, files.element], draft };
}

/**
 * It offers the participants that there are, and last a new one of the name that is typed.
 * @param {string} id
 * @param {string} label
 * @param {{ name: string, text: string }[]} participants
 */
function buyerFinder(id, label, participants) {
  const fresh = { name: "", text: "A new participant: type its name" };
  /** @param {typeof fresh} picked */
  function onPick({ name }) {
    input.value = name;
  }
  const box = finder({ id, label, things: [...participants, fresh], onPick });
  const input = Object.assign(box.querySelector("input"), { required: true });
  function rename() {
    fresh.name = input.value.trim();
    const isKnown = participants.some(({ name }) => name === fresh.name);
    fresh.text = isKnown ? "" : `A new participant: ${fresh.name}`;
  }
  box.addEventListener("input", rename, { capture: true });
  return box;
}
