// The JSON that the crate answers with.

/** A stretch of the source. Lines and columns count from 1, and a column is a code point. */
export interface Place {
  line: number;
  column: number;
  end_line: number;
  end_column: number;
}

export interface Message {
  is_error: boolean;
  text: string;
  help: string[];
  place: Place | null;
}

export interface Catalogue {
  languages: string[];
  targets: string[];
}

export interface Checked {
  language: string | null;
  is_runnable: boolean;
  messages: Message[];
}

/** A text that was decoded or converted, and any doubts about it. */
export interface Written {
  text: string;
  messages: Message[];
}

export interface Store {
  label: string;
  cells: string[];
  /** `cell` is null when the position has too many digits, and `place` gives it for people. */
  head: { index: number; cell: number | null; place: string } | null;
  blank: string | null;
  cut: [before: boolean, after: boolean];
}

export interface Scene {
  /** For people, and so rounded if it is very long. */
  steps: string;
  state: string;
  node: string;
  next_node: string | null;
  rule: Place | null;
  stores: Store[];
  fields: [name: string, value: string][];
  choice: string | null;
  branch: string | null;
  has_ended: boolean;
  line_breakpoints: number[];
  state_breakpoints: string[];
}

export interface Outcome {
  status: string;
  reason: string;
  output: string | null;
  accepted: boolean | null;
  nonblank: string[];
  huge: {
    state: string;
    nonblank: { tower: number; last_digits: string | null; formula: string | null };
    steps: { tower: number };
  } | null;
}

/** A scene, and how the run came to it. */
export interface Frame {
  scene: Scene;
  /** `underway`, `reached`, `breakpoint`, or the status of a run that cannot go on. */
  arrival: string;
  /** The exact step, unless the run is under way and its digits would take long to write. */
  step: bigint | null;
  outcome: Outcome | null;
}

export interface Breakpoints {
  lines: number[];
  states: string[];
}

export interface Drawn {
  png: Uint8Array<ArrayBuffer>;
  caption: string;
  first: bigint;
  last: bigint;
  /** The steps are spread over the rows of pixels from `top` to just before `bottom`. */
  top: number;
  bottom: number;
}

export interface Case {
  line: number;
  inputs: string[];
  passed: boolean;
  expected: string;
  got: string;
  reason: string;
  steps: string;
}

export interface Marks {
  passed: number;
  failed: number;
  cases?: Case[];
  notes?: string[];
  warnings?: string[];
  error?: string;
}
