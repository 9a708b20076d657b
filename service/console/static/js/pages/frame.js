// What all the pages of one settlement share: its heading and tabs, and the wait for its result.

import { get, isPending, path } from "../api.js";
import { awaited } from "../awaited.js";
import { h, put } from "../dom.js";
import { allMarkets, enterMarket, exampleNote } from "../markets.js";
import { href, link, note } from "../parts.js";
import { maySeeAll, maySubmit } from "../roles.js";
import { dayOf, periodText, timeZone } from "../time.js";

/** @typedef {(settlement: Api["Settlement"], query: Query) => Content} Reframe */

/**
 * `content(settlement, reframe)` is called once the settlement has its statement. A page that moves
 * to another settlement in place calls `reframe`.
 * @param {{ page: PageName, title: string, query: Query, caller: Caller }} frame
 * @param {(settlement: Api["Settlement"], reframe: Reframe) => Content | Promise<Content>} content
 */
export async function framed({ page, title, query, caller }, content) {
  const url = path("settlements", query.settlement);
  const frame = h("div", { class: "frame" });
  /** @type {Reframe} */
  const reframe = (settlement, { participant }) =>
    put(
      frame,
      heading(settlement, page, title, participant, caller),
      exampleNote(settlement.market),
      standing(settlement),
    );
  /** @param {Api["Settlement"]} settlement */
  const withResult = async (settlement) => [
    reframe(settlement, query),
    settlement.statement ? await content(settlement, reframe) : noStatement(settlement, caller),
  ];
  /** @type {[Api["Settlement"], Api["Market"][]]} */
  const [settlement, markets] = await Promise.all([get(url), allMarkets()]);
  enterMarket(settlement.market, markets);
  if (!isPending(settlement)) return withResult(settlement);
  return awaited(url, settlement, caller, withResult, h("h1", {}, title));
}

/**
 * @param {Api["Settlement"]} settlement
 * @param {PageName} page
 * @param {string} title
 * @param {string} participant
 * @param {Caller} caller
 */
function heading(
  { id, market, period, revision, run, statement },
  page,
  title,
  participant,
  caller,
) {
  /** @type {(text: string, to: PageName) => HTMLElement} */
  const tab = (text, to) => {
    const address = href(to, { settlement: id, participant });
    return h("a", { href: address, "aria-current": to === page && "page" }, text);
  };
  const facts = [`${periodText(period)} (${timeZone})`, `revision ${revision}`, run].filter(
    Boolean,
  );
  return [
    h("h1", {}, title),
    h(
      "p",
      { class: "subtitle" },
      link(`Market ${market}`, "settlements", { market, day: dayOf(period.start) }),
      facts.map((fact) => ` · ${fact}`),
    ),
    statement &&
      h(
        "nav",
        { class: "tabs", "aria-label": "This period" },
        tab("Statement", "statement"),
        tab("Participant", "participant"),
        tab("Map", "grid"),
        maySeeAll(caller) && tab("Zones", "zones"),
        maySubmit(caller) && tab("Methods", "methods"),
      ),
  ];
}

/**
 * Says so where these figures are not the ones that are billed.
 * @param {Api["Settlement"]} settlement
 */
function standing({ status, draft, superseded_by: settlement, void_reason }) {
  if (status === "void") return note("warning", "Void.", "This is no longer billed. ", void_reason);
  if (settlement) {
    const newer = link("Open the later revision.", "statement", { settlement });
    return note("warning", "Superseded.", "This is no longer billed. ", newer);
  }
  return (
    draft && status === "succeeded" && note("plain", "Draft.", "A what-if, which is never billed.")
  );
}

/**
 * @param {Api["Settlement"]} settlement
 * @param {Caller} caller
 */
function noStatement({ status, error, draft, revises }, caller) {
  /** @type {Content} */
  let next = "Nothing is billed under it. It can be sent again.";
  if (revises) {
    const earlier = link("the revision before it", "statement", { settlement: revises });
    next = ["It does not replace ", earlier, ". It can be sent again, as a revision."];
  } else if (draft && maySubmit(caller)) next = link("Try again with other inputs.", "try");
  const title = status === "failed" ? "This settlement failed." : `This settlement is ${status}.`;
  return note("error", title, error?.detail, h("p", {}, next));
}

/**
 * The participant asked for, if it has a bill in this period, or else the one that pays most.
 * @param {Api["Statement"]} statement
 * @param {string} [asked]
 */
export function participantIn({ participants }, asked) {
  return (
    participants.find(({ id }) => id === asked) ??
    participants.reduce((a, b) => (Number(b.total) > Number(a.total) ? b : a))
  );
}
