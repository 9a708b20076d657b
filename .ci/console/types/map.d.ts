// The map's types.

export {};

declare global {
  interface Query {
    bus?: string;
    colour?: string;
    /** The map's centre and its km per pixel: "x,y,scale". */
    view?: string;
  }

  type MapRow<Table extends "buses" | "branches" | "units"> = {
    [Name in keyof Api["GridMap"][Table] as string extends Name
      ? never
      : Name]: Api["GridMap"][Table][Name] extends (infer Cell)[] ? Cell : never;
  };

  interface MapBus extends MapRow<"buses"> {
    kind: "bus";
    branches: MapBranch[];
    units: MapUnit[];
    generation_mw: number;
    load_mw: number;
  }

  /** Its ends are in the order of its flow, which is never negative. */
  interface MapBranch extends MapRow<"branches"> {
    kind: "branch";
    from: MapBus;
    to: MapBus;
    /** Among parallel branches, how many lanes it lies to the side. */
    lane: number;
  }

  interface MapUnit extends MapRow<"units"> {
    at: MapBus;
  }

  type MapElement = MapBus | MapBranch;

  interface MapGrid {
    layout: string;
    buses: Map<string, MapBus>;
    branches: Map<string, MapBranch>;
    units: MapUnit[];
    participants: Map<string, MapUnit[]>;
    usualBranchKm: number;
  }

  type LegendKey = [colour: string, text: string];

  interface Scale<Value> {
    colourOf: (value: Value) => string;
    keys: LegendKey[];
  }

  /** What the colours say. With no `ofBranch`, each half of a branch takes its bus's colour. */
  interface Colouring {
    title: string;
    keys: LegendKey[];
    ofBus?: (bus: MapBus) => string;
    ofBranch?: (branch: MapBranch) => string;
    /** The figure behind an element's colour, in words. */
    told: (element: MapElement) => string | false;
    /** The name of the region that a bus is in. */
    regionOf?: (bus: MapBus) => string;
  }

  /** One participant's power on the grid. */
  interface Lit {
    participant: string;
    flows: Map<string, Api["TracedFlow"]>;
    buses: Set<MapBus>;
  }

  interface Scene {
    grid: MapGrid;
    colouring: Colouring;
    lit?: Lit;
    chosen?: MapElement;
  }

  type MapChoice = Pick<Query, "participant" | "branch" | "bus">;

  /** What the panel and the tables beside the map are made from. */
  interface MapPeriod extends Scene {
    settlement: Api["Settlement"];
    caller: Caller;
    /** A link that chooses, without leaving the page. */
    chooser: (text: Content, choice: MapChoice) => HTMLElement;
  }

  type Pixel = [x: number, y: number];
}
