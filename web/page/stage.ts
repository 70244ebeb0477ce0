// All that shows the run: the editor's marks, the stores, the counters and the breakpoints.

import { Controls } from "./controls";
import { button, byId, fill, html, onSubmit } from "./dom";
import type { Editor } from "./editor";
import { reasons } from "./engine/thread";
import type { Threads } from "./engine/threads";
import type { Breakpoints, Checked, Frame, Message, Scene } from "./engine/types";
import { listMessages, notifyOf } from "./messages";
import { showOutcome } from "./outcome";
import { type Activity, type Audience, Player } from "./player";
import { Stores } from "./stores";

/** The longest that a tape takes to slide by a cell, in milliseconds. */
const SLIDE = 160;

/** The rest of the page. */
export interface Surroundings {
  checked(checked: Checked): void;
  frame(frame: Frame | undefined): void;
  stop(): void;
}

export class Stage implements Audience {
  readonly player: Player;
  private readonly controls: Controls;
  private readonly stores = new Stores(byId("stores"));
  private scene: Scene | undefined;
  private pausedStates: string[] = [];
  private problems: Message[] = [];

  constructor(
    threads: Threads,
    private readonly editor: Editor,
    private readonly surroundings: Surroundings,
  ) {
    this.player = new Player(threads.engine(), this);
    this.controls = new Controls(this.player, threads.engine(), {
      stop: () => {
        this.player.stop();
        surroundings.stop();
      },
      toggleBreakpoint: () => this.scene?.rule && this.toggle(this.scene.rule.line),
    });
    const state = byId("pause-state", HTMLInputElement);
    onSubmit("pause", async () => {
      if (state.value && (await this.toggle(state.value))) state.value = "";
    });
  }

  /** Forgets the breakpoints of the last machine. */
  clear(): void {
    this.pausedStates = [];
  }

  /** Sets or clears the breakpoint on a line or a state, and tells whether it could. */
  async toggle(at: number | string): Promise<boolean> {
    try {
      const frame = await this.player.toggle(at);
      if (!frame) return false;
      this.showBreakpoints(frame.scene, typeof at === "number" ? at : undefined);
      this.surroundings.frame(frame);
      return true;
    } catch (error) {
      notifyOf(reasons(error)?.map((message) => ({ ...message, is_error: false })));
      return false;
    }
  }

  breakpoints(): Breakpoints {
    return { lines: this.editor.chosenLines(), states: this.pausedStates };
  }

  checked(checked: Checked): void {
    this.problems = checked.messages;
    this.editor.underline(checked.messages);
    listMessages(byId("problems"), checked.messages, (place) => this.editor.select(place));
    this.surroundings.checked(checked);
  }

  opened(messages: Message[]): void {
    const isNew = ({ text }: Message): boolean => this.problems.every((old) => old.text !== text);
    listMessages(byId("run-problems"), messages.filter(isNew));
    this.scene = undefined;
  }

  frame(frame: Frame | undefined): void {
    const scene = frame?.scene;
    if (scene && !this.scene) this.showBreakpoints(scene);
    this.scene = scene;
    byId("steps").textContent = scene?.steps ?? "–";
    byId("state").textContent = scene?.state ?? "–";
    if (scene) this.stores.show(scene, Math.min(SLIDE, 700 / this.player.speed));
    else fill(byId("stores"), [html("p", { class: "empty" }, ["There is no run to show yet."])]);
    this.editor.markRule(scene?.rule ?? null);
    showOutcome(byId("outcome"), frame);
    this.surroundings.frame(frame);
  }

  activity(activity: Activity): void {
    this.controls.show(activity);
    if (activity !== "paused" || !this.scene) return;
    const { steps, state } = this.scene;
    byId("spoken").textContent = `Step ${steps}, state ${state}. ${byId("outcome").textContent}`;
  }

  private showBreakpoints(scene: Scene, toggledLine?: number): void {
    this.editor.showBreakpoints(scene.line_breakpoints, toggledLine);
    this.pausedStates = scene.state_breakpoints;
    const chip = (at: number | string): HTMLElement => {
      const name = typeof at === "number" ? `line ${at}` : `state ${at}`;
      const attributes = { class: "chip", "aria-label": `Clear the breakpoint on ${name}` };
      return button(attributes, [html("span", {}, [name]), "×"], () => this.toggle(at));
    };
    fill(byId("breakpoints"), [...scene.state_breakpoints, ...scene.line_breakpoints].map(chip));
  }
}
