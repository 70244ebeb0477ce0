// The worker that holds tapejit. `work` is always what `request` makes of the user's work.

import * as core from "../../build/tapejit";
import { serve } from "./serve";
import type {
  Breakpoints,
  Catalogue,
  Checked,
  Drawn,
  Frame,
  Marks,
  Message,
  Scene,
  Written,
} from "./types";

/** The cells on each side of a head, which are enough for a wide screen. */
const RADIUS = 32;
/** How long a run goes on before the page is shown where it is, in milliseconds. */
const FRAME_TIME = 40;

let opened: core.Session | undefined;

function session(): core.Session {
  if (!opened) throw new Error("no run is open");
  return opened;
}

function frame(arrival: string): Frame {
  const scene: Scene = JSON.parse(session().scene(RADIUS));
  const isUnderway = arrival === "underway";
  const hasStopped = !isUnderway && arrival !== "reached" && arrival !== "breakpoint";
  return {
    scene,
    arrival,
    step: isUnderway && scene.steps.startsWith("≈") ? null : BigInt(session().steps()),
    outcome: hasStopped || scene.has_ended ? JSON.parse(session().outcome()) : null,
  };
}

function move(slice: () => string): Frame {
  const until = performance.now() + FRAME_TIME;
  let arrival = slice();
  while (arrival === "underway" && performance.now() < until) arrival = slice();
  return frame(arrival);
}

/** Sets those breakpoints that still have a rule to fall on, beside any that the source asks for. */
function restore(run: core.Session, { lines, states }: Breakpoints): void {
  const asked = (JSON.parse(run.scene(0)) as Scene).line_breakpoints;
  const toggles = [
    ...lines.filter((line) => !asked.includes(line)).map((line) => () => run.toggle_line(line)),
    ...states.map((state) => () => run.toggle_state(state)),
  ];
  for (const toggle of toggles) {
    try {
      toggle();
    } catch (error) {
      if (typeof error !== "string") throw error;
    }
  }
}

const engine = {
  catalogue: (): Catalogue => JSON.parse(core.catalogue()),
  decode: (bytes: Uint8Array): Written => JSON.parse(core.decode(bytes)),
  count: (text: string): bigint => BigInt(core.digits(text)),
  check: (work: string): Checked => JSON.parse(core.check(work)),
  diagram: (work: string): string => core.diagram(work),
  convert: (work: string, target: string): Written => JSON.parse(core.convert(work, target)),
  test: (work: string, table: string, accept: string[], reject: string[]): Marks =>
    JSON.parse(core.test(work, table, accept, reject)),

  draw(work: string, first: bigint, last: bigint, width: number, height: number): Drawn {
    const drawn = core.draw(work, `${first}`, `${last}`, width, height);
    const [png, about] = [drawn.png, JSON.parse(drawn.about)];
    drawn.free();
    return { ...about, png, first: BigInt(about.first), last: BigInt(about.last) };
  },

  /** Starts a run in place of the last, and gives the doubts about its input. */
  open(work: string, breakpoints: Breakpoints): Message[] {
    opened?.free();
    opened = undefined;
    opened = new core.Session(work);
    restore(opened, breakpoints);
    return JSON.parse(opened.warnings());
  },

  look: (): Frame => frame("reached"),

  seek(step: bigint): Frame {
    const digits = `${step}`;
    return move(() => session().seek(digits));
  },

  proceed(limit: bigint | null): Frame {
    const digits = limit?.toString();
    return move(() => session().proceed(digits));
  },

  /** Sets or clears the breakpoint on a line, or on the state of a name. */
  toggle(at: number | string): Scene {
    if (typeof at === "number") session().toggle_line(at);
    else session().toggle_state(at);
    return JSON.parse(session().scene(RADIUS));
  },
};

export type Engine = typeof engine;

serve((module: WebAssembly.Module) => {
  core.initSync({ module });
  return engine;
});
