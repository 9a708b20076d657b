// The register's pages.

interface Query {
  /** The time whose terms are shown. */
  at?: string;
  entry?: string;
  from?: string;
  kind?: string;
  /** Of a branch or unit, in an entry that is being made. */
  state?: string;
  to?: string;
  unit?: string;
}

/** `to` is null for an open end. */
interface Stretch {
  from: string;
  to: string | null;
}

/** One value of some terms, in words. */
interface TermLine {
  keys: string[];
  what: string;
  text: string;
}

/** What an entry is to set: its JSON, and the other parts of its form. */
interface Draft {
  set?: Fields;
  parts?: [string, Blob | string][];
  /** The names of files that were dropped, and are not sent. */
  unused?: string[];
}

/** The part of a new entry's form that its kind decides. `draft` throws if there is none yet. */
interface EntryEditor {
  element: Content;
  draft: () => Draft;
  showFaults?: (faults: Api["Fault"][]) => void;
}

interface EntryPlace {
  /** Of the entry's first period. */
  terms: Api["Terms"];
  entries: Api["Entry"][];
  query: Query;
}
