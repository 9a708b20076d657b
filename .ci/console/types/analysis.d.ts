// Studies, loss factors and zones.

export {};

declare global {
  interface Query {
    /** The label of the buses that makes zones. */
    by?: string;
    factor_set?: string;
    /** The study whose span and tariffs a new one starts from. */
    like?: string;
    /** Any value opens the form for a new study or factor set. */
    make?: string;
    measure?: string;
    season?: string;
    study?: string;
    tariff?: string;
    unzoned?: string;
  }

  /** What one zone's users paid for one zone's grid. A null `grid` is no zone's. */
  interface ZoneFlow {
    users: string;
    grid: string | null;
    amount: Money;
  }

  /** What a study and a factor set have in common. */
  type PeriodWork = Pick<
    Api["StudySummary"],
    "id" | "status" | "progress" | "error" | "market" | "submitted_at"
  > & {
    asked: Pick<Api["StudyAsked"], "from" | "to" | "timezone">;
  };
}
