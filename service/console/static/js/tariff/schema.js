// What the service says of its own fields, and their names in words.

import { get, path } from "../api.js";

/** @type {Record<string, string>} */
const SPELLINGS = { mw: "MW", mwh: "MWh", mvar: "Mvar", km: "km", trm: "TRM", q: "Q" };

/** @type {Served} */
let served;
/** @type {{ components: { schemas: Record<string, Schema> }, paths: Fields }} */
let described;

/** It changes only when the service is started again, so it is read once. */
const openApi = async () => (described ??= await get("/openapi.json"));

export async function servedSchemas() {
  if (served) return served;
  /** @type {[typeof described, Api["MethodPage"]]} */
  const [{ components }, methods] = await Promise.all([openApi(), get(path("methods"))]);
  const { schemas } = components;
  /** @type {(schema: Schema) => Schema} */
  const resolved = (schema) => (schema.$ref ? schemas[schema.$ref.split("/").pop()] : schema);
  return (served = { named: (name) => schemas[name], resolved, methods: methods.items });
}

/** @type {(route: string) => Promise<Schema>} */
export const formOf = async (route) =>
  (await openApi()).paths[route].post.requestBody.content["multipart/form-data"].schema;

/**
 * "price_per_mwh" is "price per MWh".
 * @param {string} name
 */
export const inWords = (name) =>
  name
    .split("_")
    .map((word) => (Object.hasOwn(SPELLINGS, word) ? SPELLINGS[word] : word))
    .join(" ");

/** @param {string} name */
export const labelOf = (name) => inWords(name).replace(/^./, (first) => first.toUpperCase());

/**
 * A description, with the fields that it names in words.
 * @param {Schema} schema
 */
export const hintOf = ({ description = "" }) =>
  description.replace(/`(\w+)`/g, (_, name) => `“${inWords(name)}”`);
