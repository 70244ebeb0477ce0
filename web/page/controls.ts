// The buttons and keys that move the run.

import { byId, onClick, onSubmit } from "./dom";
import { reasons } from "./engine/thread";
import type { EngineThread } from "./engine/threads";
import { notifyOf } from "./messages";
import type { Activity, Player } from "./player";

/** The steps a second at which a run can play. */
const SPEEDS = [1, 2, 5, 10, 30, 100, 300, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8];
/** Elements that have their own use for plain keys. */
const TAKES_KEYS = "input, select, textarea, [contenteditable], [role=tab], dialog";

export class Controls {
  private readonly speed = byId("speed", HTMLInputElement);
  private readonly target = byId("target", HTMLInputElement);

  /** `reader` reads the step that is typed. `stop` stops the run and any other work. */
  constructor(
    private readonly player: Player,
    private readonly reader: EngineThread,
    actions: { stop(): void; toggleBreakpoint(): void },
  ) {
    const faster = (by: number) => (): void => {
      this.speed.stepUp(by);
      this.readSpeed();
    };
    const commands: [keys: string[], act: () => void, button?: string][] = [
      [["Home"], () => player.goTo(0n), "restart"],
      [["ArrowLeft"], () => player.goBy(-1n), "back"],
      [[" "], () => player.playOrPause(), "play"],
      [["ArrowRight"], () => player.goBy(1n), "forward"],
      [["End"], () => player.runToEnd(), "finish"],
      [[], actions.stop, "stop"],
      [["+", "="], faster(1)],
      [["-"], faster(-1)],
      [["g"], () => this.target.select()],
      [["b"], actions.toggleBreakpoint],
    ];
    for (const [, act, id] of commands) if (id) onClick(id, act);
    addEventListener("keydown", (event) => {
      const hasModifier = event.ctrlKey || event.metaKey || event.altKey;
      const within = (selector: string): boolean =>
        event.target instanceof Element && event.target.closest(selector) !== null;
      const isTaken = within(TAKES_KEYS) || (event.key === " " && within("button, summary"));
      let act = commands.find(([keys]) => keys.includes(event.key))?.[1];
      if (event.key === "Escape") return actions.stop();
      if (event.key === "Enter" && hasModifier) act = () => player.runToEnd();
      else if (hasModifier || isTaken || event.defaultPrevented) return;
      if (act) event.preventDefault();
      act?.();
    });
    onSubmit("go", () => this.goToTyped());
    this.speed.max = `${SPEEDS.length - 1}`;
    this.speed.addEventListener("input", () => this.readSpeed());
    this.readSpeed();
  }

  show(activity: Activity): void {
    const isPlaying = activity === "playing";
    byId("run").dataset.activity = activity;
    byId("play").setAttribute("aria-label", isPlaying ? "Pause" : "Play");
  }

  private readSpeed(): void {
    this.player.speed = SPEEDS[this.speed.valueAsNumber] ?? 1;
    const speed = this.player.speed.toLocaleString("en", { notation: "compact" });
    byId("speed-text").textContent = `${speed}/s`;
    this.speed.setAttribute("aria-valuetext", `${this.player.speed} steps a second`);
  }

  /** Goes to a step, or with a sign by that many. */
  private async goToTyped(): Promise<void> {
    const [, sign, text] = /^([+-]?)(.*)$/.exec(this.target.value.trim()) ?? [];
    if (!text) return;
    try {
      const count = await this.reader.alone("count", text);
      if (sign) this.player.goBy(sign === "+" ? count : -count);
      else this.player.goTo(count);
    } catch (error) {
      notifyOf(reasons(error));
    }
  }
}
