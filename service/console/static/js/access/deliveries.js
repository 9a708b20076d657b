// What a webhook has sent, and how each call went.

import { get, path } from "../api.js";
import { h, put } from "../dom.js";
import { follow } from "../follow.js";
import { count } from "../format.js";
import { badge, controls, csvLink, empty, hint } from "../parts.js";
import { table, textColumn } from "../table.js";
import { moment } from "../time.js";

const NEWEST = 500;
const BADGES = { delivered: "succeeded", pending: "queued", failed: "failed" };

/** @type {Column<Api["Delivery"]>[]} */
const COLUMNS = [
  textColumn("Event", (row) => row.event),
  textColumn(
    "Status",
    (row) => row.status,
    (row) => badge(BADGES[row.status], row.status),
  ),
  textColumn("Attempts", (row) => row.attempts.at(-1)?.at, attemptsText),
  textColumn("About", (row) => row.subject_id),
];

/** @param {Api["Webhook"]} webhook */
export async function deliveriesOf(webhook) {
  const url = path("webhooks", webhook.id, "deliveries");
  /** @type {() => Promise<Api["DeliveryPage"]>} */
  const read = () => get(url, { limit: NEWEST });
  const [summary, trouble] = [h("div"), h("div")];
  const list = table({ label: "Deliveries", columns: COLUMNS, rows: [] });
  /** @param {Api["DeliveryPage"]} page */
  function draw({ items, next }) {
    list.update(items);
    list.hidden = !items.length;
    put(
      summary,
      next && hint(`These are the newest ${NEWEST}. The CSV has them all.`),
      items.length ? controls(csvLink(url, "deliveries")) : empty("No event has been sent."),
    );
  }
  const shown = await read();
  draw(shown);
  if (!webhook.removed_at) follow({ shown, read, draw, seconds: () => 2, trouble });
  return [trouble, list, summary];
}

/** @param {Api["Delivery"]} delivery */
function attemptsText({ attempts, status, due_at }) {
  const last = attempts.at(-1);
  if (!last) return "None.";
  const outcome = last.status_code ? `HTTP ${last.status_code}` : `no answer (${last.error})`;
  return [
    `${count(attempts.length, "attempt")}. The last, ${moment(last.at)}: ${outcome}.`,
    status === "pending" && ` The next: ${moment(due_at)}.`,
  ];
}
