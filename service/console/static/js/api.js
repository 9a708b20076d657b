// The HTTP API, as the signed-in caller. The key is sent once, and never kept by the page.

const PAGE_ROWS = 10000;
const KEPT_TABLES = 8;

/** @returns {null} */
const nothing = () => null;

let csrfToken = "";
let leaving = new AbortController();
/** @type {Map<string, any[]>} */
const kept = new Map();

/** An answer in problem+json, or no answer at all. */
class Problem extends Error {
  /** @param {Partial<Api["Problem"]>} problem */
  constructor({ status, code, detail, errors = [], progress }) {
    super(detail);
    this.status = status;
    this.code = code;
    this.errors = errors;
    this.progress = progress;
  }
}

/** Aborts when the page that is shown now is left. */
export const pageSignal = () => leaving.signal;

/** Ends the requests and the waiting of the page that is being left. */
export function leavePage() {
  leaving.abort();
  leaving = new AbortController();
}

/**
 * @param {number} seconds
 * @returns {Promise<void>}
 */
export function pause(seconds) {
  const { signal } = leaving;
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    signal.addEventListener("abort", abort);
    setTimeout(() => {
      signal.removeEventListener("abort", abort);
      resolve();
    }, 1000 * seconds);
  });
}

/**
 * @param {string} path
 * @param {object} [query]
 */
export function withQuery(path, query = {}) {
  const given = Object.entries(query).filter(([, value]) => value != null && value !== "");
  return given.length ? `${path}?${new URLSearchParams(given)}` : path;
}

/**
 * `path("settlements", id)` is /v1/settlements/ID, whatever the id holds.
 * @param {...string} parts
 */
export const path = (...parts) => `/v1/${parts.map(encodeURIComponent).join("/")}`;

/**
 * @param {string} method
 * @param {string} url
 * @param {{ body?: BodyInit, headers?: Record<string, string>, read?: "json" | "blob" }} [options]
 */
async function call(method, url, { body, headers, read = "json" } = {}) {
  const { signal } = leaving;
  headers = { "X-CSRF-Token": csrfToken, ...headers };
  const response = await fetch(url, { method, body, headers, signal }).catch(nothing);
  const answer =
    response?.status === 204 || (await response?.[response.ok ? read : "json"]().catch(nothing));
  signal.throwIfAborted();
  if (!answer) {
    throw new Problem({ detail: "The service does not answer. Check that it is running." });
  }
  if (!response.ok) throw new Problem(answer);
  return answer;
}

/**
 * The caller declares the answer's type. Until it does, no field of the answer passes the check.
 * @type {<Answer = never>(url: string, query?: object) => Promise<Answer>}
 */
export const get = (url, query) => call("GET", withQuery(url, query));

/** @type {(url: string) => Promise<Blob>} */
export const getFile = (url) => call("GET", url, { read: "blob" });

/**
 * Sends a file or a form as it is, and anything else as JSON.
 * @template [Answer={ id: string }]
 * @param {"POST" | "PUT"} method
 * @param {string} url
 * @param {object} content
 * @param {Record<string, string>} [headers]
 * @returns {Promise<Answer>}
 */
export function send(method, url, content, headers) {
  if (content instanceof Blob || content instanceof FormData) {
    return call(method, url, { body: content, headers });
  }
  headers = { "Content-Type": "application/json", ...headers };
  return call(method, url, { body: JSON.stringify(content), headers });
}

/** @type {<Answer = { id: string }>(url: string, content?: object) => Promise<Answer>} */
export const post = (url, content = {}) => send("POST", url, content);

/** @type {(url: string) => Promise<unknown>} */
export const remove = (url) => call("DELETE", url);

/**
 * The first page, with the rows of all pages in `field`.
 * @template [Answer=never]
 * @param {string} url
 * @param {object} [query]
 * @returns {Promise<Answer>}
 */
export async function getAll(url, query, field = "items") {
  /** @type {any} */
  const first = await get(url, { ...query, limit: PAGE_ROWS });
  for (let page = first; page.next;) {
    page = await get(url, { ...query, limit: PAGE_ROWS, cursor: page.next });
    first[field] = first[field].concat(page[field]);
  }
  return first;
}

/**
 * @typedef {object} Details
 * @property {Api["SolvedBranch"]} branches
 * @property {Api["SolvedBus"]} buses
 * @property {Api["TracedFlow"]} traced-flows
 * @property {Api["SettledUnit"]} units
 */

/**
 * One of a statement's tables. Those never change, so the last few are kept.
 * @template {keyof Details} Table
 * @param {{ id: string }} settlement
 * @param {Table} table
 * @param {object} [query]
 * @returns {Promise<Details[Table][]>}
 */
export async function detailsOf(settlement, table, query) {
  const url = path("settlements", settlement.id, table);
  const name = withQuery(url, query);
  /** @type {() => Promise<{ items: Details[Table][] }>} */
  const read = () => getAll(url, query);
  const rows = kept.get(name) ?? (await read()).items;
  kept.delete(name);
  kept.set(name, rows);
  if (kept.size > KEPT_TABLES) kept.delete(kept.keys().next().value);
  return rows;
}

/** @param {{ status: string }} work */
export const isPending = (work) => work.status === "queued" || work.status === "running";

/** @param {{ caller: Caller, csrf_token: string }} session */
function remember(session) {
  csrfToken = session.csrf_token;
  return session.caller;
}

/** Null if nobody is signed in. */
export const currentCaller = () => get("/console/session").then(remember);

/** @param {string} key */
export function signIn(key) {
  const headers = { Authorization: `Bearer ${encodeHeader(key)}` };
  return call("POST", "/console/session", { headers });
}

export const signOut = () => call("DELETE", "/console/session");

// A header holds bytes, and fetch refuses any other character.
/** @param {string} text */
const encodeHeader = (text) => String.fromCharCode(...new TextEncoder().encode(text));
