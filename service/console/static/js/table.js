// A table that sorts, searches and pages, so that it stays quick with thousands of rows.

import { h, put } from "./dom.js";
import { CHARGES, CHARGE_NAMES, NONE, money, number } from "./format.js";
import { moment } from "./time.js";

export const byName = new Intl.Collator("en", { numeric: true }).compare;

/**
 * A column has a `label`, the `value` that it sorts by, and the `cell` that it shows.
 * @template Row
 * @param {string} label
 * @param {(row: Row) => string} value
 * @param {(row: Row) => Content} [cell]
 * @returns {Column<Row>}
 */
export const textColumn = (label, value, cell = value) => ({ label, value, cell });

/** @type {<Row>(label: string, time: (row: Row) => string) => Column<Row>} */
export const momentColumn = (label, time) => textColumn(label, time, (row) => moment(time(row)));

/** @type {<Row>(label: string, value: (row: Row) => number, decimals?: number) => Column<Row>} */
export const numberColumn = (label, value, decimals) => ({
  label,
  value,
  cell: (row) => number(value(row), decimals),
  numeric: true,
});

/**
 * @template Row
 * @param {string} label
 * @param {(row: Row) => Money} amount
 * @returns {Column<Row>}
 */
export const moneyColumn = (label, amount, write = money) => ({
  label,
  value: (row) => (amount(row) == null ? null : Number(amount(row))),
  cell: (row) => write(amount(row)),
  numeric: true,
});

/**
 * The total and the four charges. The total comes first, so that a phone shows it.
 * @template Row
 * @param {(row: Row, charge: ChargeOrTotal) => Money} amount
 * @param {typeof money} [write]
 * @returns {Column<Row>[]}
 */
export const chargeColumns = (amount, write) => [
  moneyColumn("Total", (row) => amount(row, "total"), write),
  ...CHARGE_NAMES.map((name) =>
    moneyColumn(CHARGES[name], (/** @type {Row} */ row) => amount(row, name), write),
  ),
];

/**
 * `sortBy` is the label of a column; figures go largest first. `footer` is one more row.
 * The element that is returned has `update(rows)`, which keeps the order, search and page.
 * @template Row
 * @param {object} table
 * @param {string} table.label
 * @param {Column<Row>[]} table.columns One that is false is left out.
 * @param {Row[]} table.rows
 * @param {string} [table.sortBy]
 * @param {Partial<Row>} [table.footer]
 * @param {number} [table.pageRows]
 */
export function table({ label, columns, rows, sortBy, footer, pageRows = 25 }) {
  columns = columns.filter(Boolean);
  const column = columns.find((each) => each.label === sortBy);
  const state = { column, descending: column?.numeric, page: 0, search: "" };

  /** @param {Partial<typeof state>} changes */
  const change = (changes) => {
    Object.assign(state, { page: 0 }, changes);
    draw();
  };
  /** @param {Column<Row>} column */
  const sortOn = (column) =>
    change({ column, descending: column === state.column ? !state.descending : column.numeric });
  /** @type {(text: string, step: number) => HTMLButtonElement} */
  const turner = (text, step) =>
    h("button", { onclick: () => change({ page: state.page + step }) }, text);

  const heads = columns.map((column) =>
    h(
      "th",
      { scope: "col", class: column.numeric && "numeric" },
      h("button", { onclick: () => sortOn(column) }, column.label),
    ),
  );
  const search = h("input", {
    type: "search",
    placeholder: `Find by ${columns[0].label.toLowerCase()}`,
    "aria-label": `Find in ${label}`,
    oninput: () => change({ search: search.value.trim().toLowerCase() }),
  });
  const [body, position] = [h("tbody"), h("span", { role: "status" })];
  const [previous, next] = [turner("Previous", -1), turner("Next", 1)];
  const pager = h("div", { class: "pager" }, search, position, previous, next);

  /** @param {Row} row */
  function line(row) {
    const cells = columns.map((column) =>
      h("td", { class: column.numeric && "numeric" }, column.cell(row) ?? NONE),
    );
    return h("tr", {}, cells);
  }

  function draw() {
    /** @param {Row} row */
    const matches = (row) => String(columns[0].value(row)).toLowerCase().includes(state.search);
    const found = sorted(rows.filter(matches), state);
    const lastPage = Math.max(Math.ceil(found.length / pageRows) - 1, 0);
    state.page = Math.min(Math.max(state.page, 0), lastPage);
    const first = state.page * pageRows;
    const shown = found.slice(first, first + pageRows);
    keepingFocus(body, () => put(body, shown.map(line)));
    position.textContent = found.length
      ? `${first + 1}–${first + shown.length} of ${number(found.length, 0)}`
      : "Nothing matches. Shorten the search.";
    previous.ariaDisabled = String(state.page === 0);
    next.ariaDisabled = String(state.page === lastPage);
    pager.hidden = rows.length <= pageRows;
    const order = state.descending ? "descending" : "ascending";
    heads.forEach((head, at) => (head.ariaSort = columns[at] === state.column ? order : null));
  }

  draw();
  const foot = footer && h("tfoot", {}, line(/** @type {Row} */ (footer)));
  const parts = [h("thead", {}, h("tr", {}, heads)), body, foot];
  const scroller = h("div", { class: "scroller" }, h("table", { "aria-label": label }, parts));
  /** @param {Row[]} newer */
  const update = (newer) => {
    rows = newer;
    draw();
  };
  return Object.assign(h("div", {}, pager, scroller), { update });
}

/**
 * Whatever their sign, so that a large credit is not left for the last page.
 * @template Row
 * @param {Row[]} rows
 * @param {(row: Row) => number | Money} size
 */
export function largestFirst(rows, size) {
  /** @param {Row} row */
  const distance = (row) => Math.abs(Number(size(row)));
  return rows.toSorted((a, b) => distance(b) - distance(a));
}

/**
 * @template Row
 * @param {Row[]} rows
 * @param {{ column?: Column<Row>, descending?: boolean }} order
 */
function sorted(rows, { column, descending }) {
  if (!column) return rows;
  /** @type {(a: any, b: any) => number} */
  const compare = column.numeric ? (a, b) => a - b : byName;
  return rows.sort((one, other) => {
    const [a, b] = [column.value(one), column.value(other)];
    if (a == null || b == null) return Number(a == null) - Number(b == null);
    return descending ? compare(b, a) : compare(a, b);
  });
}

/**
 * @param {HTMLElement} body
 * @param {() => unknown} redraw
 */
function keepingFocus(body, redraw) {
  const address = [...body.querySelectorAll("a")].find((a) => a === document.activeElement)?.href;
  redraw();
  if (address) [...body.querySelectorAll("a")].find((a) => a.href === address)?.focus();
}
