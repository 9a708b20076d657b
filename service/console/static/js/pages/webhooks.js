// Calls to the operator's own systems: the webhooks, adding and deleting one, and what each sent.

import { deliveriesOf } from "../access/deliveries.js";
import { forOperator, option, showSecret } from "../access/parts.js";
import { getAll, path, post, remove } from "../api.js";
import { confirmed } from "../confirm.js";
import { h, put } from "../dom.js";
import { allMarkets } from "../markets.js";
import {
  badge,
  controls,
  empty,
  facts,
  field,
  hint,
  link,
  note,
  section,
  select,
  submitted,
} from "../parts.js";
import { table, textColumn } from "../table.js";
import { moment } from "../time.js";

/** @typedef {Pick<Api["Webhook"], "url" | "events" | "market">} Wanted */

/** @type {Record<string, string>} */
const EVENTS = {
  "batch.finished": "A run of many periods has ended, or a preview has.",
  "settlement.finished": "One period's settlement has ended. There is one for each period.",
  "period.stale": "A correction has put a period's bill out of date.",
  "billing_run.created": "A billing run has been made.",
};

/** @param {Wanted} webhook */
const marketText = ({ market }) => market ?? "Every market";

/** @param {Wanted} webhook */
const described = (webhook) =>
  facts([
    ["Address", webhook.url],
    ["Events", webhook.events.join(", ")],
    ["Market", marketText(webhook)],
  ]);

/** @type {Page} */
export default function webhooksPage(query, caller) {
  return forOperator({ page: "webhooks", title: "Webhooks", caller }, async () => {
    /** @type {Api["WebhookPage"]} */
    const { items } = await getAll(path("webhooks"));
    if (!query.webhook) return webhooksAndForm(items, caller);
    const webhook = items.find(({ id }) => id === query.webhook);
    const back = link("← All webhooks", "webhooks");
    if (!webhook) return empty("There is no such webhook. ", back);
    const deleted = webhook.removed_at && note("plain", "Deleted.", "It sends nothing more.");
    return [back, section("Deliveries", described(webhook), deleted, await deliveriesOf(webhook))];
  });
}

/**
 * @param {Api["Webhook"][]} webhooks
 * @param {Caller} caller
 */
async function webhooksAndForm(webhooks, caller) {
  const [secret, list] = [h("div"), h("div", { tabindex: -1 })];

  /** @param {Wanted} wanted */
  async function add(wanted) {
    /** @type {Api["NewWebhook"]} */
    const made = await confirmed({
      title: "Add this webhook?",
      effect: [described(wanted), h("p", {}, "From now on, each such event is sent there.")],
      verb: "Add the webhook",
      act: () => post(path("webhooks"), wanted),
    });
    if (!made) return false;
    const { secret: text, ...kept } = made;
    webhooks.unshift(kept);
    draw();
    const advice =
      "The receiver checks each call's signature with it, as Standard Webhooks lays down.";
    showSecret(secret, { title: "The webhook's signing secret", secret: text, advice });
    return true;
  }

  /** @param {Api["Webhook"]} webhook */
  async function drop(webhook) {
    const words =
      "Nothing more is sent, not even what is still pending. Its deliveries stay on record.";
    const removed = await confirmed({
      title: "Delete this webhook?",
      effect: [described(webhook), h("p", {}, words)],
      verb: "Delete the webhook",
      dangerous: true,
      act: () => remove(path("webhooks", webhook.id)),
    });
    if (!removed) return;
    Object.assign(webhook, removed);
    draw();
    list.focus();
  }

  /** @param {Api["Webhook"]} hook */
  const standing = (hook) =>
    hook.removed_at
      ? badge("cancelled", `Deleted ${moment(hook.removed_at)}`)
      : h("button", { onclick: () => drop(hook), "aria-label": `Delete ${hook.url}` }, "Delete");
  /** @type {Column<Api["Webhook"]>[]} */
  const columns = [
    textColumn(
      "Address",
      (hook) => hook.url,
      (hook) => link(hook.url, "webhooks", { webhook: hook.id }),
    ),
    textColumn("Sending", (hook) => hook.removed_at ?? "", standing),
    textColumn("Events", (hook) => hook.events.join(", ")),
    textColumn("Market", marketText),
  ];
  const rows = table({ label: "Webhooks", columns, rows: [], pageRows: 10 });
  function draw() {
    rows.update(webhooks);
    const none =
      "There is none yet. A webhook tells a system of yours when something has happened.";
    put(list, webhooks.length ? [hint("Open an address for its deliveries."), rows] : empty(none));
  }
  draw();
  const markets = caller.markets ?? [
    ["", "Every market"],
    ...(await allMarkets()).map(({ id }) => id),
  ];
  return [
    secret,
    section("Webhooks that have been added", list),
    section("A new webhook", webhookForm(markets, add)),
  ];
}

/**
 * @param {Choice[]} markets
 * @param {(wanted: Wanted) => Promise<boolean>} onWanted Whether it was added.
 */
function webhookForm(markets, onWanted) {
  const fault = h("div");
  /** @param {FormData} data */
  async function ask(data) {
    const events = data.getAll("event").map(String);
    put(fault, !events.length && note("error", "It is not added yet.", "Tick at least one event."));
    const [url, market] = [String(data.get("url")), String(data.get("market")) || null];
    if (events.length && (await onWanted({ url, events, market }))) form.reset();
  }
  const events = Object.entries(EVENTS).map(([value, about]) =>
    option({ type: "checkbox", name: "event", value }, value, about),
  );
  const form = h(
    "form",
    { onsubmit: submitted(ask) },
    controls(
      field(
        "Address to call",
        h("input", { type: "url", name: "url", required: true, class: "url" }),
      ),
      field("Market", select({ name: "market" }, markets)),
    ),
    hint("Whoever runs the service must first allow its host, in GRIDTALLY_WEBHOOK_HOSTS."),
    h("fieldset", {}, h("legend", {}, "Events"), events),
    fault,
    controls(h("button", { class: "primary" }, "Add the webhook…")),
  );
  return form;
}
