// A market's earlier deliveries. A meter agent gets only its own.

import { get, getAll, path } from "../api.js";
import { number } from "../format.js";
import { controls, csvLink, empty, hint } from "../parts.js";
import { isOperator, maySeeAll } from "../roles.js";
import { momentColumn, numberColumn, table, textColumn } from "../table.js";

const NEWEST = 200;

/**
 * @param {string} market
 * @param {Caller} caller
 */
export async function earlierDeliveries(market, caller) {
  const url = path("markets", market, "deliveries");
  /** @type {[Api["MeterDeliveryPage"], Map<string, string>]} */
  const [{ items, next }, names] = await Promise.all([
    get(url, { limit: NEWEST }),
    keyNames(caller),
  ]);
  if (!items.length) {
    return empty(maySeeAll(caller) ? "There is none yet." : "This key has made none yet.");
  }
  /** @type {Column<Api["MeterDelivery"]>[]} */
  const columns = [
    textColumn("Files", (row) => row.files.join(", ") || "JSON"),
    momentColumn("Delivered", (row) => row.delivered_at),
    textColumn("By", (row) => names.get(row.delivered_by) ?? row.delivered_by),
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

/**
 * By id. Only an operator can read the names of other keys.
 * @param {Caller} caller
 */
async function keyNames(caller) {
  if (!isOperator(caller)) return new Map([[caller.key_id, "this key"]]);
  /** @type {Api["KeyPage"]} */
  const { items } = await getAll(path("keys"));
  return new Map(items.map(({ id, name }) => [id, name]));
}
