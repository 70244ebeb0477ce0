// The run that the page shows. Commands only say what is wanted. One loop then asks the worker for a
// frame at a time until that is done, so a new command takes effect within a frame.

import { Crashed, reasons } from "./engine/thread";
import type { EngineThread } from "./engine/threads";
import type { Breakpoints, Checked, Frame, Message } from "./engine/types";

/** How long the worker has to finish its frame before it is killed, in milliseconds. */
const PATIENCE = 1000;
/** The shortest time between two frames of play. */
const BEAT = 30;

type Motion =
  | { kind: "paused" }
  | { kind: "running" }
  | { kind: "seeking"; step: bigint }
  /** Going so many steps from wherever the run turns out to be. */
  | { kind: "nudging"; by: bigint }
  /** `limit` is the step that the present beat leads to. */
  | { kind: "playing"; since: number; limit?: bigint };

export type Activity = Motion["kind"] | "starting";

export interface Audience {
  breakpoints(): Breakpoints;
  checked(checked: Checked): void;
  /** A run has been started, or has been lost or refused for the errors among `messages`. */
  opened(messages: Message[]): void;
  frame(frame: Frame | undefined): void;
  activity(activity: Activity): void;
}

export class Player {
  /** The steps a second at which it plays. */
  speed = 1;
  private work = "";
  /** Whether the worker has yet to be given `work`. */
  private isStale = false;
  private motion: Motion = { kind: "paused" };
  private frame: Frame | undefined;
  private driving: Promise<void> | undefined;
  private timer = 0;
  /** Ends the wait for the next beat of play. */
  private wake = (): void => {};

  constructor(
    private readonly thread: EngineThread,
    private readonly audience: Audience,
  ) {}

  /** Starts a run of `work` in place of this one, after `delay` milliseconds or at any command. */
  open(work: string, delay: number): void {
    [this.work, this.isStale, this.motion] = [work, true, { kind: "paused" }];
    this.thread.killIfStuck(PATIENCE / 4);
    this.wake();
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.drive(), delay);
  }

  goTo(step: bigint): void {
    this.want({ kind: "seeking", step: step < 0n ? 0n : step });
  }

  /** Steps count from where it is already going, so that none is lost when keys come quickly. */
  goBy(steps: bigint): void {
    const { motion } = this;
    if (motion.kind === "seeking") this.goTo(motion.step + steps);
    else this.want({ kind: "nudging", by: steps + (motion.kind === "nudging" ? motion.by : 0n) });
  }

  runToEnd(): void {
    this.want({ kind: "running" });
  }

  /** Pauses if it is playing. Otherwise it plays, from the start if the machine has stopped. */
  async playOrPause(): Promise<void> {
    if (this.motion.kind === "playing") return this.stop();
    if (this.frame?.scene.has_ended && this.motion.kind === "paused") {
      this.goTo(0n);
      await this.driving;
    }
    this.want({ kind: "playing", since: performance.now() - this.beat() });
  }

  stop(): void {
    this.motion = { kind: "paused" };
    this.thread.killIfStuck(PATIENCE);
    this.wake();
  }

  /** Sets or clears the breakpoint on a line or a state, and gives the scene that lists it. */
  async toggle(at: number | string): Promise<Frame | undefined> {
    if (this.isStale) await this.drive();
    if (!this.frame) return undefined;
    const { line_breakpoints, state_breakpoints } = await this.thread.call("toggle", at);
    Object.assign(this.frame.scene, { line_breakpoints, state_breakpoints });
    return this.frame;
  }

  private want(motion: Motion): void {
    this.motion = motion;
    // A run that was lost is started again.
    this.isStale ||= !this.frame && !this.driving;
    this.wake();
    this.drive();
  }

  private drive(): Promise<void> {
    this.driving ??= Promise.resolve().then(async () => {
      try {
        while (this.isStale || (this.frame && !this.isSettled(this.frame))) {
          await (this.isStale ? this.load() : this.advance()).catch((error) => this.lose(error));
        }
      } finally {
        [this.motion, this.driving] = [{ kind: "paused" }, undefined];
        this.audience.activity("paused");
      }
    });
    return this.driving;
  }

  private isSettled(frame: Frame): boolean {
    return this.motion.kind === "paused" && frame.arrival !== "underway";
  }

  private async load(): Promise<void> {
    [this.isStale, this.frame] = [false, undefined];
    this.audience.activity("starting");
    const checked = await this.thread.call("check", this.work);
    if (this.isStale) return;
    this.audience.checked(checked);
    if (!checked.is_runnable) {
      this.audience.opened([]);
      return this.show(undefined);
    }
    const warnings = await this.thread.call("open", this.work, this.audience.breakpoints());
    this.audience.opened(warnings);
    this.show(await this.thread.call("look"));
  }

  private async advance(): Promise<void> {
    const { motion } = this;
    const step = this.frame?.step ?? null;
    this.audience.activity(motion.kind);
    if (motion.kind === "running") {
      this.arrive(motion, await this.thread.call("proceed", null));
    } else if (motion.kind === "seeking") {
      this.arrive(motion, await this.thread.call("seek", motion.step));
    } else if (motion.kind === "playing" && motion.limit !== undefined) {
      const frame = await this.thread.call("proceed", motion.limit);
      if (frame.arrival !== "reached") return this.arrive(motion, frame);
      motion.limit = undefined;
      this.show(frame);
    } else if (motion.kind === "paused" || step === null) {
      this.show(await this.thread.call("look"));
    } else if (motion.kind === "nudging") {
      this.goTo(step + motion.by);
    } else {
      await this.sleep(motion.since + this.beat() - performance.now());
      const elapsed = Math.min(performance.now() - motion.since, 2 * this.beat());
      motion.since = performance.now();
      motion.limit = step + BigInt(Math.max(1, Math.round((elapsed * this.speed) / 1000)));
    }
  }

  /** Shows `frame`, and pauses if that is the end of `motion` and nothing else is wanted by now. */
  private arrive(motion: Motion, frame: Frame): void {
    if (frame.arrival !== "underway" && this.motion === motion) this.motion = { kind: "paused" };
    this.show(frame);
  }

  private show(frame: Frame | undefined): void {
    if (this.isStale) return;
    this.frame = frame;
    this.audience.frame(frame);
  }

  private lose(error: unknown): void {
    const text = "stopped in the middle of a long calculation, so the run will start again";
    const stopped = [{ is_error: false, text, help: [], place: null }];
    const messages = reasons(error);
    if (this.isStale) return;
    this.motion = { kind: "paused" };
    this.audience.opened(messages ?? stopped);
    const isKept = this.frame && messages && !(error instanceof Crashed);
    if (!isKept) this.show(undefined);
  }

  private beat(): number {
    return Math.max(1000 / this.speed, BEAT);
  }

  private sleep(milliseconds: number): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
      setTimeout(resolve, milliseconds);
    });
  }
}
