// The types of the calendar, of settling, and of keys and webhooks.

export {};

declare global {
  interface Query {
    batch?: string;
    from?: string;
    include?: string;
    period?: string;
    preview?: string;
    run?: string;
    to?: string;
    webhook?: string;
  }

  type PeriodState = Api["CalendarPeriod"]["state"];
  /** One of a market's periods. `end` is ISO 8601 text, as `start` is. */
  type MarketPeriod = Api["CalendarPeriod"] & { end: string };

  /** Where a period is drawn. `left` and `width` are fractions of its row. */
  interface CalendarCell {
    /** Among the month's periods. */
    at: number;
    left: number;
    width: number;
    /** Of an hour that comes twice. */
    pass?: "first" | "second";
    text?: string;
  }
  interface CalendarRow {
    label?: string;
    /** Of a day on which the clocks change. */
    hours?: number;
    cells: CalendarCell[];
  }

  /** What is asked of POST /settle. `to` is the day after the last. */
  interface SettleChoice {
    market: string;
    from: string;
    to: string;
    run?: string;
    include: string[];
  }
}
