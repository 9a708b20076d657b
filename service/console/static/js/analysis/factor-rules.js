// A factor set's rules, in words.

const monthName = new Intl.DateTimeFormat("en-GB", { month: "long", timeZone: "UTC" });

export const MONTHS = Array.from({ length: 12 }, (_, at) => monthName.format(Date.UTC(2000, at)));

/** @type {Record<string, string>} */
export const REFERENCES = { slack: "The slack", load: "All loads, in proportion" };

/** @param {Api["FactorSetAsked"]} rules */
export function referenceOf({ reference }) {
  if (typeof reference === "string") return REFERENCES[reference];
  return `Bus ${/** @type {{ bus: string }} */ (reference).bus}`;
}

/** @param {Api["FactorSetAsked"]} rules */
export const kindOf = ({ by, flow_model, scale }) =>
  `By ${by}, ${flow_model.toUpperCase()}${scale === 1 ? "" : `, scaled by ${scale}`}`;

/** @param {number[]} months From 1 for January. */
export const monthsText = (months) =>
  months.length === MONTHS.length
    ? "the whole year"
    : months.map((month) => MONTHS[month - 1]).join(", ");
