// Keeping a page up to date while it is open.

import { pause } from "./api.js";
import { put } from "./dom.js";
import { note } from "./parts.js";

/**
 * Reads again and again until the page is left, and draws what differs from `shown`.
 * @template Shown
 * @param {object} following
 * @param {Shown} following.shown
 * @param {() => Promise<Shown>} following.read
 * @param {(newer: Shown) => void} following.draw
 * @param {(shown: Shown) => number} following.seconds Until the next reading.
 * @param {Element} following.trouble Where it says that the service does not answer.
 */
export async function follow({ shown, read, draw, seconds, trouble }) {
  for (;;) {
    try {
      await pause(seconds(shown));
      const newer = await read();
      if (JSON.stringify(newer) !== JSON.stringify(shown)) draw(newer);
      shown = newer;
      put(trouble);
    } catch (error) {
      if (error.name === "AbortError") return;
      if (error.status === 401) return location.reload();
      put(trouble, note("warning", "This may be out of date.", error.message));
    }
  }
}
