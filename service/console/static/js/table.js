// A table that sorts, searches and pages, so that it stays quick with thousands of rows.

import { h, put } from "./dom.js";
import { CHARGES, NONE, money, number } from "./format.js";

const byName = new Intl.Collator("en", { numeric: true }).compare;

// A column has a `label`, the `value` that it sorts by, and the `cell` that it shows.
export const textColumn = (label, value, cell = value) => ({ label, value, cell });

export const numberColumn = (label, value, decimals) => ({
  label,
  value,
  cell: (row) => number(value(row), decimals),
  numeric: true,
});

export const moneyColumn = (label, amount, write = money) => ({
  label,
  value: (row) => (amount(row) == null ? null : Number(amount(row))),
  cell: (row) => write(amount(row)),
  numeric: true,
});

/** The total and the four charges. The total comes first, so that a phone shows it. */
export const chargeColumns = (amount, write) =>
  Object.entries({ total: "Total", ...CHARGES }).map(([name, label]) =>
    moneyColumn(label, (row) => amount(row, name), write),
  );

/**
 * `sortBy` is the label of a column; figures go largest first. `footer` is one more row.
 * The element that is returned has `update(rows)`, which keeps the order, search and page.
 */
export function table({ label, columns, rows, sortBy, footer, pageRows = 25 }) {
  const state = { column: columns.find((column) => column.label === sortBy), page: 0, search: "" };
  state.descending = state.column?.numeric;

  const change = (changes) => {
    Object.assign(state, { page: 0 }, changes);
    draw();
  };
  const sortOn = (column) =>
    change({ column, descending: column === state.column ? !state.descending : column.numeric });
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

  function line(row) {
    const cells = columns.map((column) =>
      h("td", { class: column.numeric && "numeric" }, column.cell(row) ?? NONE),
    );
    return h("tr", {}, cells);
  }

  function draw() {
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
    previous.ariaDisabled = state.page === 0;
    next.ariaDisabled = state.page === lastPage;
    pager.hidden = rows.length <= pageRows;
    const order = state.descending ? "descending" : "ascending";
    heads.forEach((head, at) => (head.ariaSort = columns[at] === state.column ? order : null));
  }

  draw();
  const parts = [h("thead", {}, h("tr", {}, heads)), body, footer && h("tfoot", {}, line(footer))];
  const scroller = h("div", { class: "scroller" }, h("table", { "aria-label": label }, parts));
  const update = (newer) => {
    rows = newer;
    draw();
  };
  return Object.assign(h("div", {}, pager, scroller), { update });
}

function sorted(rows, { column, descending }) {
  if (!column) return rows;
  const compare = column.numeric ? (a, b) => a - b : byName;
  return rows.sort((one, other) => {
    const [a, b] = [column.value(one), column.value(other)];
    if (a == null || b == null) return (a == null) - (b == null);
    return descending ? compare(b, a) : compare(a, b);
  });
}

function keepingFocus(body, redraw) {
  const address = body.contains(document.activeElement) && document.activeElement.href;
  redraw();
  if (address) [...body.querySelectorAll("a")].find((a) => a.href === address)?.focus();
}
