// The shell: who is signed in, and which page the address names.

import { currentCaller, leavePage, signOut } from "./api.js";
import { dropCharts } from "./charts.js";
import { h, put } from "./dom.js";
import { menu, pageNamed } from "./navigation.js";
import { signInPage } from "./pages/sign-in.js";
import { show } from "./parts.js";
import { readersTimeZone, useTimeZone } from "./time.js";

const main = document.querySelector("main");
/** @type {Caller} */
let caller;
/** @type {string} */
let lastPage;

/** @param {PageName} page */
function showHeader(page) {
  put(document.querySelector("header nav"), menu(page, caller), h("a", { href: "/docs" }, "API"));
  const leave = () => show(main, () => signOut().then(() => location.assign("/")));
  put(
    document.querySelector("#caller"),
    h("span", {}, caller.participant ?? caller.role),
    h("button", { onclick: leave }, "Sign out"),
  );
}

async function route() {
  const [, named, query] = location.hash.match(/^(?:#\/)?([^?]*)\??(.*)/);
  const [focusedId, scrolled] = [document.activeElement.id, scrollY];
  const asked = location.hash;
  leavePage();
  dropCharts();
  useTimeZone(readersTimeZone());
  // Within one page, the reader stays where it was.
  main.style.minHeight = named === lastPage ? `${main.offsetHeight}px` : "";
  await show(main, async () => {
    caller ??= await currentCaller();
    if (!caller) return signInPage();
    const page = pageNamed(named, caller);
    showHeader(page);
    /** @type {{ default: Page }} */
    const module = await import(`./pages/${page}.js`);
    if (asked !== location.hash) throw new DOMException("The page was left.", "AbortError");
    return module.default(Object.fromEntries(new URLSearchParams(query)), caller);
  });
  if (asked !== location.hash) return;
  document.title = `${main.querySelector("h1")?.textContent ?? "Error"} · Gridtally`;
  /** @type {HTMLElement} */
  const focused = document.getElementById(focusedId) ?? main.querySelector("[autofocus]") ?? main;
  focused.focus({ preventScroll: true });
  scrollTo(0, named === lastPage ? scrolled : 0);
  if (focused.autofocus) focused.scrollIntoView({ block: "nearest" });
  lastPage = named;
}

addEventListener("hashchange", route);
route();
