// Setting up a market: its clock and its first entry, which are made together or not at all.

import { h, put } from "../dom.js";
import { allMarkets } from "../markets.js";
import {
  controls,
  dayInput,
  empty,
  field,
  folded,
  go,
  hint,
  note,
  section,
  select,
  submitted,
} from "../parts.js";
import { attempts } from "../register/attempts.js";
import { record } from "../register/effect.js";
import { GRID_FORMATS, TABLES, fileDrop, tableKinds } from "../register/files.js";
import { rulesForm, rulesIn } from "../register/rules.js";
import { readTermsFile } from "../register/terms-file.js";
import { settingsText } from "../register/words.js";
import { isOperator } from "../roles.js";
import { faultsAt } from "../tariff/fields.js";
import { tariffForm } from "../tariff/form.js";
import { inWords } from "../tariff/schema.js";
import { dayOf, timeZone, useTimeZone } from "../time.js";

/** @typedef {import("../register/files.js").Dropped} Dropped */
/** @typedef {import("../register/terms-file.js").TermsFile} TermsFile */

/** @type {Page} */
export default async function newMarketPage(query, caller) {
  const heading = h("h1", {}, "Set up a market");
  if (!isOperator(caller)) return [heading, empty("Only an operator can set up a market.")];
  const markets = await allMarkets();
  const settings = settingsFields(
    markets.find(({ id }) => id === query.market) ?? { id: query.market },
  );
  const [tariffPlace, rulesPlace, account] = [h("div"), h("div"), h("div", { role: "status" })];

  /** @param {Dropped} [source] The file of terms, which fills the forms in. */
  async function fill(source) {
    const read = source?.json && (await readTermsFile(source.json));
    const terms = read?.terms ?? {};
    const [tariff, rules] = await Promise.all([
      tariffForm(terms["tariff"], { id: "tariff" }),
      rulesForm(terms),
    ]);
    const refused = !source
      ? []
      : read
        ? [...read.refused, ...settings.fill(read.settings)]
        : [["", "It is not a JSON object. Correct it, or say what else it is."]];
    put(tariffPlace, tariff.element);
    put(rulesPlace, rules.element);
    put(account, source && accountOf(source.file.name, read, refused));
    return { source, terms, tariff, rules, refused };
  }

  let filled = await fill();
  let filling = Promise.resolve();
  const files = await fileDrop({
    label: "Drop in or choose files",
    roles: ["network", "terms", ...TABLES],
    onChange(dropped) {
      const source = dropped.find(({ role }) => role === "terms");
      filling = filling.then(async () => {
        if (source !== filled.source) filled = await fill(source);
      });
    },
  });

  async function attempt() {
    await filling;
    const [{ parts, unused }, { source, terms, tariff, rules, refused }] = [files.draft(), filled];
    if (refused.length) throw new Error(`${source.file.name}: ${refused.map(said).join(" ")}`);
    const sent = parts.map(([name]) => name);
    const twice = sent.find((name) => terms[name] != null);
    if (twice)
      throw new Error(`${source.file.name} has “${twice}”, and so has another file. Keep one.`);
    if (!sent.includes("network") && !terms["network"] && !sent.includes("buses")) {
      throw new Error("There is no grid. Drop in a grid file.");
    }
    const { market, from, ...new_market } = settings.value();
    const set = { ...terms, ...rulesIn(rules.value()), tariff: tariff.value() };
    useTimeZone(new_market.timezone);
    const made = await record({
      market,
      request: { from, reason: "The market opens", new_market },
      draft: { set, parts, unused },
      question: {
        title: `Set up ${market}?`,
        verb: "Set up the market",
        lead: lead(
          new_market,
          set.tariff,
          markets.some(({ id, minutes }) => id === market && !minutes),
        ),
      },
    });
    if (made) go("deliver", { market });
  }

  const sending = attempts("Check the market", attempt, (faults) => {
    files.showFaults(faults);
    filled.tariff.showFaults(faults, "/set/tariff");
    filled.rules.showFaults(faultsAt(faults, "/set"));
  });
  return [
    heading,
    h(
      "p",
      { class: "subtitle" },
      "Give it a grid and a tariff. Its meter readings come in the next step.",
    ),
    h(
      "form",
      { onsubmit: submitted(sending.submit) },
      section(
        "Files",
        hint(
          `A grid file is needed: ${GRID_FORMATS}. Beside it you may drop tables, such as of meters or owners, and a JSON file of terms, which fills in this page.`,
        ),
        files.element,
        account,
        folded("Which tables there are", tableKinds()),
      ),
      section("Market", settings.element),
      section("Tariff", tariffPlace),
      section("Rules", rulesPlace),
      sending.element,
    ),
  ];
}

/** @param {Api["Market"]} given */
function settingsFields(given) {
  const zones = new Set(["UTC", given.timezone ?? timeZone, ...Intl.supportedValuesOf("timeZone")]);
  const name = h("input", { required: true, maxlength: 128, value: given.id, autocomplete: "off" });
  const zone = select({}, [...zones], given.timezone ?? timeZone);
  const minutes = h("input", {
    type: "number",
    required: true,
    min: 1,
    max: 1440,
    value: given.minutes ?? 60,
  });
  // It has no default: today would leave every earlier reading without a grid.
  const opens = dayInput({ "aria-describedby": "opens" });
  const auto = h("input", { type: "checkbox", checked: given.auto_settle });

  /**
   * Gives those that it cannot take, each with the cure.
   * @param {Fields} settings
   */
  function fill({ market, timezone, minutes: length, auto_settle, start }) {
    /** @type {[string, string][]} */
    const refused = [];
    if (market != null) name.value = market;
    if (length != null) minutes.value = length;
    if (typeof auto_settle === "boolean") auto.checked = auto_settle;
    else if (auto_settle != null) refused.push(["auto_settle", "It must be true or false."]);
    try {
      useTimeZone(timezone ?? zone.value);
      const day = dayOf(start ?? Date.now());
      if (start) opens.value ||= day;
      if (!zones.has(timeZone)) zone.append(h("option", {}, timeZone));
      zone.value = timeZone;
    } catch {
      refused.push(["timezone", "It must name a time zone, such as Europe/Berlin."]);
    }
    return refused;
  }

  const element = [
    controls(
      field("Name", name),
      field("Time zone", zone),
      field("Minutes in a period", minutes),
      field("Opens on", opens),
    ),
    h(
      "p",
      { id: "opens", class: "hint" },
      "It must open no later than the first day of your readings, even if that is years ago.",
    ),
    hint(
      "Readings with no offset are read in this time zone. The time zone and the period's length cannot change later.",
    ),
    h("label", { class: "check" }, auto, "Settle each period as soon as it is ready"),
  ];
  const value = () => ({
    market: name.value.trim(),
    from: opens.value,
    timezone: zone.value,
    minutes: minutes.valueAsNumber,
    auto_settle: auto.checked,
  });
  return { element, fill, value };
}

/** @param {string[]} field Its name, and what there is to say of it. */
const said = ([name, about]) => (name ? `“${name}”: ${about}` : about);

/**
 * What became of each field of the file.
 * @param {string} name
 * @param {TermsFile | undefined} read
 * @param {string[][]} refused
 */
function accountOf(name, read, refused) {
  /** @param {string[][]} fields */
  const listed = (fields) =>
    h(
      "ul",
      {},
      fields.map((each) => h("li", {}, said(each))),
    );
  const used = read?.used.filter((each) => !refused.some(([other]) => other === each)) ?? [];
  return [
    used.length > 0 && note("plain", `Taken from ${name}:`, `${used.map(inWords).join(", ")}.`),
    read?.skipped.length > 0 && note("plain", "Not needed here:", listed(read.skipped)),
    refused.length > 0 && note("error", `${name} cannot be used as it is.`, listed(refused)),
  ];
}

/**
 * @param {Api["MarketSettings"]} settings
 * @param {Fields} tariff
 * @param {boolean} hasBills
 */
function lead(settings, tariff, hasBills) {
  return [
    h("p", {}, settingsText(settings)),
    Object.keys(tariff).length < 2 &&
      note("warning", "The tariff has no price.", "Every bill will be zero until it has one."),
    hasBills &&
      note(
        "warning",
        "A market of this name already has bills.",
        "They stand, and the register leaves their periods alone.",
      ),
  ];
}
