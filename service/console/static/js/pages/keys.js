// Who may do what: the keys, making one, and revoking one.

import { ROLES, keyForm } from "../access/key-form.js";
import { forOperator, showSecret } from "../access/parts.js";
import { getAll, path, post, remove } from "../api.js";
import { confirmed } from "../confirm.js";
import { h, put } from "../dom.js";
import { allMarkets } from "../markets.js";
import { badge, empty, facts, note, section } from "../parts.js";
import { momentColumn, table, textColumn } from "../table.js";
import { moment } from "../time.js";

/** @import { Wanted } from "../access/key-form.js" */

/** @param {Wanted} key */
const marketsText = ({ markets }) => markets?.join(", ") ?? "Every market";

/** @param {Wanted} key */
const described = (key) =>
  facts([
    ["Holder", key.name],
    ["Role", ROLES[key.role].join(". ")],
    ["Participant", key.participant],
    ["Works in", marketsText(key)],
  ]);

/** @type {Page} */
export default function keysPage(_, caller) {
  return forOperator({ page: "keys", title: "Keys", caller }, () => keysAndForm(caller));
}

/** @param {Caller} caller */
async function keysAndForm(caller) {
  /** @type {[Api["KeyPage"], Api["Market"][]]} */
  const [{ items: keys }, markets] = await Promise.all([getAll(path("keys")), allMarkets()]);
  const [secret, list] = [h("div"), h("div", { tabindex: -1 })];

  /** @type {(wanted: Wanted, isStranger: boolean) => Promise<boolean>} */
  async function make(wanted, isStranger) {
    const doubt = "No market's newest statement names this participant. Check the spelling.";
    /** @type {Api["NewKey"]} */
    const made = await confirmed({
      title: "Make this key?",
      effect: [described(wanted), isStranger && note("warning", "Not known.", doubt)],
      verb: "Make the key",
      act: () => post(path("keys"), wanted),
    });
    if (!made) return false;
    const { key, ...kept } = made;
    keys.unshift(kept);
    draw();
    const advice = "Hand it over by a safe way. If it is lost, revoke it and make another.";
    showSecret(secret, { title: `The key for ${made.name}`, secret: key, advice });
    return true;
  }

  /** @param {Api["Key"]} key */
  async function revoke(key) {
    const isOwn = key.id === caller.key_id;
    const revoked = await confirmed({
      title: "Revoke this key?",
      effect: [
        described(key),
        h(
          "p",
          {},
          "It stops working at once, and for good. What was done with it stays on record.",
        ),
        isOwn && note("warning", "You are signed in with it.", "You will be signed out."),
      ],
      verb: "Revoke the key",
      dangerous: true,
      act: () => remove(path("keys", key.id)),
    });
    if (!revoked) return;
    if (isOwn) return location.reload();
    Object.assign(key, revoked);
    draw();
    list.focus();
  }

  /** @param {Api["Key"]} key */
  const standing = (key) =>
    key.revoked_at
      ? badge("cancelled", `Revoked ${moment(key.revoked_at)}`)
      : h("button", { onclick: () => revoke(key), "aria-label": `Revoke ${key.name}` }, "Revoke");
  /** @type {Column<Api["Key"]>[]} */
  const columns = [
    textColumn(
      "Holder",
      (key) => key.name,
      (key) => [key.name, key.id === caller.key_id && [" ", badge("own", "yours")]],
    ),
    textColumn("Access", (key) => key.revoked_at ?? "", standing),
    textColumn("Role", (key) => [ROLES[key.role][0], key.participant].filter(Boolean).join(": ")),
    textColumn("Works in", marketsText),
    momentColumn("Made", (key) => key.created_at),
  ];
  const rows = table({ label: "Keys", columns, rows: [], pageRows: 10 });
  function draw() {
    rows.update(keys);
    put(list, keys.length ? rows : empty("No key has been made yet. Make one for each holder."));
  }
  draw();
  const names = caller.markets ?? markets.map(({ id }) => id);
  return [
    secret,
    section("Keys that have been made", list),
    section("A new key", keyForm(names, caller, make)),
  ];
}
