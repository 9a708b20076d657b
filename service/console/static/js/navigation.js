// The pages: which there are, who is offered each, and how they are grouped.

import { h } from "./dom.js";
import { href } from "./parts.js";
import * as roles from "./roles.js";

/** @typedef {[page: PageName, text: string, offered: (caller: Caller) => boolean]} Tab */

/**
 * The main menu. An item leads to the first of its tabs that the caller is offered.
 * @type {Record<string, Tab[]>}
 */
const MENU = {
  "My bill": [["account", "My bill", roles.isParticipant]],
  Map: [["grid", "Map", roles.mayRead]],
  Month: [
    ["calendar", "Calendar", roles.maySeeAll],
    ["deliver", "Deliver", roles.mayDeliver],
    ["register", "Register", roles.maySeeAll],
    ["resettle", "Settle", roles.maySubmit],
    ["billing", "Bill", roles.mayBill],
  ],
  Settlements: [["settlements", "Settlements", roles.mayRead]],
  Charges: [["charges", "Charges", roles.maySum]],
  Analysis: [
    ["studies", "Studies", roles.maySubmit],
    ["factor-sets", "Loss factors", roles.maySeeAll],
    ["zones", "Zones", roles.maySeeAll],
  ],
  "Try it": [["try", "Try it", roles.maySubmit]],
  Access: [
    ["keys", "Keys", roles.isOperator],
    ["webhooks", "Webhooks", roles.isOperator],
  ],
};

/**
 * The other pages, each with the item of the menu that it lies under.
 * @type {Partial<Record<PageName, string>>}
 */
const UNDER = {
  statement: "Settlements",
  participant: "Settlements",
  methods: "Settlements",
  "new-market": "Month",
  entry: "Month",
  "billing-run": "Month",
  "billing-statement": "Month",
  study: "Analysis",
  "factor-set": "Analysis",
};

/** @param {string} page */
const itemOf = (page) =>
  Object.keys(MENU).find((item) => MENU[item].some(([tab]) => tab === page)) ??
  new Map(Object.entries(UNDER)).get(page);

/** @type {(item: string, caller: Caller) => Tab[]} */
const offered = (item, caller) => MENU[item].filter(([, , may]) => may(caller));

/**
 * The page that an address names, or else the first in the caller's menu.
 * @param {string} named
 * @param {Caller} caller
 * @returns {PageName}
 */
export function pageNamed(named, caller) {
  if (itemOf(named)) return /** @type {PageName} */ (named);
  return Object.keys(MENU).flatMap((item) => offered(item, caller))[0][0];
}

/**
 * @param {PageName} page
 * @param {Caller} caller
 */
export const menu = (page, caller) =>
  Object.keys(MENU).map((item) => {
    const [first] = offered(item, caller);
    const current = item === itemOf(page) && "page";
    return first && h("a", { href: href(first[0]), "aria-current": current }, item);
  });

/**
 * The tabs of the page's item in the menu.
 * @param {PageName} page
 * @param {Query} query
 * @param {Caller} caller
 */
export function tabsBeside(page, query, caller) {
  const tabs = offered(itemOf(page), caller).map(([to, text]) =>
    h("a", { href: href(to, query), "aria-current": to === page && "page" }, text),
  );
  return h("nav", { class: "tabs", "aria-label": itemOf(page) }, tabs);
}
