// A refusal of meter files: a question where an answer would settle it, and else what to mend.

import { h } from "../dom.js";
import { controls, field, folded, hint, note, submitted } from "../parts.js";

/**
 * @param {Error & { status?: number, errors?: Api["Fault"][] }} error
 * @param {Upload} upload
 * @param {() => unknown} retry
 */
export function refusalOf(error, upload, retry) {
  const faults = error.errors ?? [];
  const asked = faults.find(({ doubt }) => doubt);
  if (asked) return question(asked, upload);
  const reasons = faults.length ? h("ul", {}, faults.map(faultItem)) : error.message;
  const next = faults.length
    ? h("p", {}, "Nothing was stored. Drop in a corrected file, or change how it is read.")
    : controls(h("button", { onclick: retry }, "Try again"));
  return h("div", { tabindex: -1 }, note("error", "This cannot be delivered.", reasons, next));
}

/**
 * Only JSON and the options have a pointer that tells more than the words do.
 * @param {Api["Fault"]} fault
 */
const faultItem = ({ pointer, detail }) =>
  h("li", {}, !["", "/readings"].includes(pointer) && [h("code", {}, pointer), " "], detail);

/**
 * Nearly every newcomer is asked for the unit, and the service's cure for that is a program's.
 * @param {Api["Fault"]} fault
 * @param {Upload} upload
 */
function whyAsked({ detail, doubt, file }, upload) {
  if (doubt.option !== "quantity" || upload.isTold("quantity")) return hint(detail);
  return [
    hint(`A header in ${file ?? "the file"} does not say. Choose the unit below.`),
    folded("Which header", hint(detail)),
  ];
}

/**
 * No answer is chosen beforehand: each of them makes another bill.
 * @param {Api["Fault"]} fault
 * @param {Upload} upload
 */
function question(fault, upload) {
  const { doubt } = fault;
  const { option, answers } = doubt;
  /** @param {Api["Answer"]} answer */
  const choose = (answer) => upload.answer(answer, doubt.question);
  const buttons = answers.map((each) => h("button", { onclick: () => choose(each) }, each.label));
  const typed = h("input", { required: true, pattern: ".*\\S.*", autocomplete: "off" });
  const useTyped = () => choose({ option, value: typed.value.trim(), label: typed.value.trim() });
  return h(
    "section",
    { class: "question" },
    h("h2", { id: "doubt", tabindex: -1 }, doubt.question),
    whyAsked(fault, upload),
    h("div", { class: "choices", role: "group", "aria-labelledby": "doubt" }, buttons),
    doubt.takes_others &&
      h(
        "form",
        { onsubmit: submitted(useTyped) },
        controls(field("Another answer", typed), h("button", {}, "Use this")),
      ),
    upload.hasSeveral() &&
      hint(
        "The answer holds for every file here that leaves this open. ",
        "If they differ in it, deliver them one at a time.",
      ),
  );
}
