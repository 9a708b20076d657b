// Forms that are made from the service's schemas.

/** A JSON object. */
type Fields = Record<string, any>;

/** As much of JSON Schema as a form needs. */
interface Schema {
  $ref?: string;
  title?: string;
  description?: string;
  type?: string | string[];
  enum?: unknown[];
  default?: unknown;
  items?: Schema;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  required?: string[];
  anyOf?: Schema[];
}

interface Served {
  named: (name: string) => Schema;
  resolved: (schema: Schema) => Schema;
  methods: Api["Method"][];
}

/** One member of the object that a form edits. Its value is undefined if it is left out. */
interface Part {
  name: string;
  element: HTMLElement;
  value: () => any;
  /** With pointers from this member on. */
  showFaults: (faults: Api["Fault"][]) => void;
}

type FieldControl = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

interface SchemaField extends Part {
  control: FieldControl;
  about: HTMLElement;
}

interface JSON {
  rawJSON(text: string): unknown;
  isRawJSON?(value: unknown): boolean;
}
