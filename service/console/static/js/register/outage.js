// The form for an outage, and for taking one back.

import { h } from "../dom.js";
import { finder } from "../finder.js";
import { hint } from "../parts.js";
import { elementsOf } from "./read.js";

/** @type {[state: string, inService: boolean | null, text: string][]} */
const STATES = [
  ["out", false, "It is out of service"],
  ["back", null, "Take an outage back: it is as the grid file has it"],
  ["in", true, "It is in service, whatever the grid file says"],
];

/**
 * @param {EntryPlace} place
 * @returns {Promise<EntryEditor>}
 */
export async function outageEditor({ terms, query }) {
  const [branches, units] = await Promise.all([
    elementsOf(terms, "branches"),
    elementsOf(terms, "units"),
  ]);
  /** @type {(member: string, row: Api["Branch"] | Api["Unit"], about: string) => typeof picked} */
  const thing = (member, { id, name }, about) => ({
    member,
    text: String(id),
    detail: name ? `${name}, ${about}` : about,
  });
  const things = [
    ...branches.map((row) =>
      thing("branches", row, `branch from ${row.from_bus} to ${row.to_bus}`),
    ),
    ...units.map((row) => thing("units", row, `${row.kind} at bus ${row.bus}`)),
  ];
  /** @type {{ member: string, text: string, detail: string }} */
  let picked = things.find(
    ({ member, text }) => text === (member === "branches" ? query.branch : query.unit),
  );
  const box = finder({
    id: "element",
    label: "Branch or unit",
    things,
    value: picked?.text,
    onPick: (chosen) => (picked = chosen),
  });
  const chosen = Math.max(
    STATES.findIndex(([state]) => state === query.state),
    0,
  );
  const radios = STATES.map((_, at) =>
    h("input", { type: "radio", name: "state", checked: at === chosen }),
  );

  function draft() {
    if (box.querySelector("input").value !== picked?.text) {
      throw new Error(
        "No branch or unit is picked. Type its id or name, and pick it from the list.",
      );
    }
    const [, in_service] = STATES[radios.findIndex((radio) => radio.checked)];
    return { set: { [picked.member]: { [picked.text]: { in_service } } } };
  }

  const states = STATES.map(([, , text], at) => h("label", { class: "check" }, radios[at], text));
  const element = [
    box,
    !things.length && hint("There is no grid on that date."),
    h("fieldset", { class: "plain states", "aria-label": "In that time" }, states),
    hint("Many outages at once go in as a table, under Add tables."),
  ];
  return { element, draft };
}
