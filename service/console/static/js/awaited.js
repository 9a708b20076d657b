// The wait for queued work: a settlement, a batch, a comparison, a study or a factor set.

import { get, isPending, pause, post } from "./api.js";
import { h, put } from "./dom.js";
import { badge, controls, faultsOf, note, progressBar, show } from "./parts.js";
import { maySubmit } from "./roles.js";

/**
 * Shows the progress of queued work, and then `content(work)` in its place.
 * @template {Work} Awaiting
 * @param {string} url
 * @param {Awaiting} work
 * @param {Caller} caller
 * @param {(work: Awaiting) => Content | Promise<Content>} content
 * @param {Content} [title]
 */
export function awaited(url, work, caller, content, title) {
  const [place, progress] = [h("div"), h("span", { class: "progress" })];
  const cancel = () =>
    post(`${url}/cancel`).catch((error) =>
      place.append(note("error", "Not cancelled.", faultsOf(error))),
    );
  show(place, async () => {
    const stop = maySubmit(caller) && h("button", { onclick: cancel }, "Cancel it");
    put(
      place,
      title,
      h("section", {}, controls(progress, stop), h("p", {}, "The result will appear here.")),
    );
    for (let seconds = 0.1; isPending(work); seconds = Math.min(2 * seconds, 1)) {
      put(progress, badge(work.status), progressBar(work.progress));
      await pause(seconds);
      work = await get(url);
    }
    return content(work);
  });
  return place;
}
