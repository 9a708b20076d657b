// The types that the JSDoc of several modules names. `Api` is written from openapi.yaml.

import type { Chart } from "chart.js";
import type { components } from "../build/openapi";

declare global {
  interface Window {
    Chart: typeof Chart;
  }

  type Api = components["schemas"];
  type Caller = Api["Identity"];
  type Work = Pick<Api["Settlement"], "status" | "progress">;
  type Charge = "loss" | "usage" | "trm" | "cost";
  type ChargeOrTotal = Charge | "total";
  /** A decimal string, such as "1077.75". */
  type Money = string;
  /** ISO 8601 text, milliseconds since 1970, or a date. */
  type Time = string | number | Date;

  /** What a page's address may hold. */
  interface Query {
    branch?: string;
    charge?: ChargeOrTotal;
    comparison?: string;
    day?: string;
    market?: string;
    month?: string;
    participant?: string;
    range?: string;
    settlement?: string;
    since?: string;
  }
  type PageName =
    | "account"
    | "billing"
    | "billing-run"
    | "billing-statement"
    | "calendar"
    | "charges"
    | "deliver"
    | "entry"
    | "factor-set"
    | "factor-sets"
    | "grid"
    | "keys"
    | "methods"
    | "new-market"
    | "participant"
    | "register"
    | "resettle"
    | "settlements"
    | "statement"
    | "studies"
    | "study"
    | "try"
    | "webhooks"
    | "zones";
  type Page = (query: Query, caller: Caller) => Promise<Content>;

  type Content = Node | string | number | false | null | void | Content[];
  type Attributes = Record<string, unknown>;
  type Choice = string | string[];
  type Chosen = Event & { target: HTMLSelectElement };

  interface Column<Row> {
    label: string;
    value: (row: Row) => string | number;
    cell: (row: Row) => Content;
    numeric?: boolean;
  }

  interface Bars<Row> {
    about: string;
    rows: Row[];
    name: (row: Row) => string;
    unit: string;
    upright?: boolean;
    onPick?: (row: Row) => void;
    padding?: number | { right: number };
  }

  /** A branch of a bill, or what lies on none. */
  interface BillPart extends Record<ChargeOrTotal, Money> {
    key: string;
    name: string;
    id?: string;
    loss_mw: number;
    usage_mw?: number;
  }
}
