// The choice of one participant among any number.

import { finder } from "../finder.js";

/**
 * @param {string} label
 * @param {string[]} participants One may come more than once.
 * @param {(participant: string) => void} open
 * @param {string} [value]
 */
export const participantFinder = (label, participants, open, value) =>
  finder({
    id: "participant",
    label,
    things: [...new Set(participants)].map((text) => ({ text })),
    onPick: ({ text }) => open(text),
    value,
  });
