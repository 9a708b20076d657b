// A market's earlier deliveries. A meter agent gets only its own.

import { keyHolders } from "../access/holders.js";
import { get, path } from "../api.js";
import { number } from "../format.js";
import { controls, csvLink, empty, hint } from "../parts.js";
import { maySeeAll } from "../roles.js";
import { momentColumn, numberColumn, table, textColumn } from "../table.js";

const NEWEST = 200;

/**
 * @param {string} market
 * @param {Caller} caller
 */
export async function earlierDeliveries(market, caller) {
  const url = path("markets", market, "deliveries");
  /** @type {[Api["MeterDeliveryPage"], (key: string) => string]} */
  const [{ items, next }, holderOf] = await Promise.all([
    get(url, { limit: NEWEST }),
    keyHolders(caller),
  ]);
  if (!items.length) {
    return empty(maySeeAll(caller) ? "There is none yet." : "This key has made none yet.");
  }
  /** @type {Column<Api["MeterDelivery"]>[]} */
  const columns = [
    textColumn("Files", (row) => row.files.join(", ") || "JSON"),
    momentColumn("Delivered", (row) => row.delivered_at),
    textColumn("By", (row) => holderOf(row.delivered_by)),
    numberColumn("Periods", (row) => row.periods, 0),
    numberColumn("New", (row) => row.new, 0),
    numberColumn("Changed", (row) => row.changed, 0),
    numberColumn("Unchanged", (row) => row.unchanged, 0),
  ];
  return [
    next && hint(`The newest ${number(NEWEST, 0)}. The download has them all.`),
    table({ label: "Earlier deliveries", columns, rows: items, pageRows: 10 }),
    controls(csvLink(url, "deliveries")),
  ];
}
