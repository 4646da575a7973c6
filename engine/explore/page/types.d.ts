// What the server sends (see ../operations.hpp), and what the parts of the page hand each other.

declare const Chart: typeof import('chart.js').Chart;

interface Message {
  file?: string;
  line?: number;
  column?: number;
  text: string;
  cure?: string;
}

interface Dataset {
  name: string;
  isOutput: boolean;
  axes: string[];
  shape: number[];
  /** If any, the values are indices into these. */
  labels: string[];
  longName: string;
  units: string;
  isLogarithmic: boolean;
}

interface Values extends Dataset {
  values: Float64Array;
}
interface Failure {
  cause: string;
  advice: string;
  count: number;
}
interface Description {
  attributes: Record<string, string>;
  datasets: Dataset[];
  pointAxes: string[];
}

interface Solved extends Description {
  failures: Failure[];
  warnings: Message[];
  get(name: string): Values;
}

interface Start {
  name: string;
  text: string;
  isExample: boolean;
  result: Description | null;
  examples: Entry[];
}

/** `text` is empty for a grouped parameter, and `value` null unless it is a plain number. */
interface Parameter {
  name: string;
  text: string;
  value: number | null;
  isFitted: boolean;
}

/** The TOML text of each value, by table and key. */
type Tables = Map<string, Map<string, string>>;
/** The TOML text of each output to record, by its key. */
type Outputs = Map<string, string>;

interface Span {
  from: number;
  to: number;
  isLog: boolean;
}
interface Flow {
  from: string;
  to: string;
  text: string;
}
interface Observed {
  name: string;
  times: Float64Array;
  values: Float64Array;
}

interface Study {
  text: string;
  title: string;
  tables: Tables;
  parameters: Parameter[];
  /** Of each parameter that is one number, after any fit. */
  values: Map<string, number>;
  /** Of the parameters in [sweep], in its order. */
  spans: Map<string, Span>;
  scenarios: string[];
  outputs: Dataset[];
  observed: Observed[];
  /** Without their groups. `stateCount` counts each group. */
  states: string[];
  grouped: string[];
  stateCount: number;
  infected: string[];
  flows: Flow[];
  timeUnit: string;
  warnings: Message[];
}

/** A study, and what the user has set apart from its text. */
interface Point {
  study: Study;
  moved: Map<string, number>;
  scenario?: string;
  until?: number;
}

/** An axis whose values are not evenly spaced is `listed`, and drawn by position. */
interface Axis {
  name: string;
  kind: 'linear' | 'logarithmic' | 'listed';
  /** Where each cell is drawn. */
  places: number[];
  values: ArrayLike<number>;
  labels: string[];
}

/** The values run along `x` fastest. Without `y`, they are drawn as a line. */
interface Grid {
  x: Axis;
  y?: Axis;
  title: string;
  output: Values;
  failures: Failure[];
  /** If the source has more cells in this range than are shown. */
  isThinned?: boolean;
}

interface View {
  output: string;
  axes: string[];
  spans: Span[];
}
interface Choice {
  key: string;
  label: string;
  group: string;
}
/** What a click on a cell sets: numbers for parameters, and a label for `scenario`. */
type Picked = Map<string, number | string>;

interface MapSource {
  outputs: Choice[];
  axesOf(output: string): string[];
  wholeSpan(axis: string): Span;
  /** Changes whenever the map would, though the view stays. */
  identity(view: View): string;
  grid(view: View, cells: number): Promise<Grid>;
  /** Completes a cell's place on the map to a point. */
  complete(cell: Picked): Promise<Picked>;
  file(view: View, cells: number): Promise<Blob>;
  /** For the axes that the map does not show. */
  controls(view: View, onChange: () => void): HTMLElement[];
}

/** What one table needs solved, and how it shows the answer. */
interface Question {
  outputs: Outputs;
  settings: string[];
  show(solved: Solved): void;
}

/** A study on the page's list. A result is shown only with the text that it was run from. */
interface Entry {
  name: string;
  topic: string;
  text: string;
  result?: Description & { text: string };
}
