// The space-time picture. Zooming and panning choose another range of steps, which the engine then
// draws afresh, so that there is detail at every scale.

import { byId, onClick } from "../dom";
import type { EngineThread } from "../engine/threads";
import type { Drawn, Frame } from "../engine/types";
import { download } from "../files";
import { request, type Work } from "../work";
import { Job } from "./job";
import type { Panel } from "./tabs";

/** The whole picture has this many steps, or goes as far as the run has been taken. */
const USUAL_STEPS = 100_000_000n;
const FEWEST_STEPS = 12n;
const ZOOM = 4;
/** A pointer that moves this many pixels is dragging, and not clicking. */
const DRAG = 5;
/** The room that the axes and the legend take around the diagram, in pixels. */
const AXES = { width: 170, height: 135 };

/** `count` steps from `first`. */
interface Steps {
  first: bigint;
  count: bigint;
}

/** `count` times `factor`, where `count` may be far beyond the range of a number. */
function times(count: bigint, factor: number): bigint {
  return (count * BigInt(Math.round(factor * 2 ** 24))) >> 24n;
}

const larger = (one: bigint, other: bigint): bigint => (one > other ? one : other);
const smaller = (one: bigint, other: bigint): bigint => (one < other ? one : other);

export class Picture implements Panel {
  private readonly pane = byId("picture");
  private readonly sheet = byId("sheet");
  private readonly image = byId("picture-image", HTMLImageElement);
  private readonly job: Job;
  private work = "";
  private drawn: Drawn | undefined;
  /** The steps that were last asked for. */
  private wanted: Steps = { first: 0n, count: 1n };
  /** How many steps there are to draw, once a picture has fallen short. */
  private total: bigint | undefined;
  private step = 0n;

  constructor(
    private readonly thread: EngineThread,
    private readonly goTo: (step: bigint) => void,
  ) {
    this.job = new Job("picture", [thread], () => {
      [this.drawn, this.sheet.hidden] = [undefined, true];
    });
    const commands: [button: string, key: string, act: () => void][] = [
      ["picture-in", "+", () => this.zoom(1 / ZOOM, this.focus())],
      ["picture-out", "-", () => this.zoom(ZOOM, this.focus())],
      ["picture-earlier", "ArrowUp", () => this.pan(-0.5)],
      ["picture-later", "ArrowDown", () => this.pan(0.5)],
      ["picture-all", "0", () => this.drawAll()],
      ["picture-here", "h", () => this.drawHere()],
    ];
    for (const [id, , act] of commands) onClick(id, act);
    onClick("picture-save", () => this.drawn && download("picture.png", this.drawn.png));
    this.pane.addEventListener("keydown", (event) => {
      const act = commands.find(([, key]) => key === event.key)?.[2];
      if (!act || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      act();
    });
    this.sheet.addEventListener("wheel", (event) => {
      event.preventDefault();
      const pixels = Math.max(-100, Math.min(100, event.deltaY * (event.deltaMode ? 30 : 1)));
      this.zoom(2 ** (pixels / 100), this.share(event.clientY));
    });
    this.sheet.addEventListener("pointerdown", (event) => this.press(event));
  }

  subject = request;

  update(work: Work | undefined): void {
    if (!work) return void this.job.sayUnreadable();
    this.work = request(work);
    this.drawAll();
  }

  show(frame: Frame | undefined): void {
    this.step = frame ? (frame.step ?? this.step) : 0n;
    this.markStep();
  }

  stop(): void {
    this.job.stop();
  }

  private drawAll(): void {
    this.total = undefined;
    this.draw({ first: 0n, count: larger(USUAL_STEPS, this.step) + 1n });
  }

  private drawHere(): void {
    if (this.total !== undefined && this.step >= this.total) this.total = undefined;
    this.draw({ first: this.step - FEWEST_STEPS / 2n, count: FEWEST_STEPS });
  }

  /** Multiplies the steps in view by `factor`, keeping in place the one that is `share` down. */
  private zoom(factor: number, share: number): void {
    const { first, count } = this.wanted;
    const next = larger(times(count, factor) + (factor > 1 ? 1n : 0n), FEWEST_STEPS);
    this.draw({ first: first + times(count - next, share), count: next });
  }

  private pan(share: number): void {
    const { first, count } = this.wanted;
    this.draw({ first: first + times(count, share), count });
  }

  private draw(steps: Steps): void {
    const count = smaller(steps.count, this.total ?? steps.count);
    const first = larger(0n, this.total ? smaller(steps.first, this.total - count) : steps.first);
    const side = (room: number): number => Math.min(Math.max(Math.floor(room), 160), 1600);
    const width = side(this.pane.clientWidth - AXES.width);
    const height = side(this.pane.clientHeight - AXES.height);
    this.wanted = { first, count };
    this.job.run(async () => {
      const last = first + count - 1n;
      const drawn = await this.thread.alone("draw", this.work, first, last, width, height);
      if (drawn.last < last) this.total = drawn.last + 1n;
      this.wanted = { first, count: drawn.last - first + 1n };
      URL.revokeObjectURL(this.image.src);
      this.image.src = URL.createObjectURL(new Blob([drawn.png], { type: "image/png" }));
      this.image.alt = `The run as a picture, with time going down. ${drawn.caption}`;
      await this.image.decode().catch(() => {});
      [this.drawn, this.sheet.hidden, this.sheet.style.translate] = [drawn, false, ""];
      this.sheet.classList.toggle("zoomed", first > 0n || this.wanted.count !== this.total);
      this.markStep();
    });
  }

  /** A click goes to a step, and a drag pans. */
  private press(start: PointerEvent): void {
    if (start.button !== 0) return;
    const dragging = new AbortController();
    const listen = (
      name: "pointermove" | "pointerup" | "pointercancel",
      act: (by: number) => void,
    ) =>
      addEventListener(name, (event) => act(event.clientY - start.clientY), {
        signal: dragging.signal,
      });
    const [from, pixel] = [this.share(start.clientY), this.share(1) - this.share(0)];
    listen("pointermove", (by) => {
      if (Math.abs(by) >= DRAG) this.sheet.style.translate = `0 ${by}px`;
    });
    listen("pointercancel", () => {
      dragging.abort();
      this.sheet.style.translate = "";
    });
    listen("pointerup", (by) => {
      dragging.abort();
      if (Math.abs(by) >= DRAG) return this.pan(-by * pixel);
      this.sheet.style.translate = "";
      const { drawn } = this;
      if (!drawn || from < 0 || from >= 1) return;
      this.goTo(smaller(drawn.first + times(drawn.last - drawn.first + 1n, from), drawn.last));
    });
  }

  /** How far down the steps the point `y` of the window is, from 0 to 1 if it is among them. */
  private share(y: number): number {
    if (!this.drawn) return 0;
    const { top, height } = this.image.getBoundingClientRect();
    const row = ((y - top) * this.image.naturalHeight) / height;
    return (row - this.drawn.top) / (this.drawn.bottom - this.drawn.top);
  }

  /** How far down the picture the middle of the run's step is, if it is in view. */
  private shareOfStep(): number | undefined {
    const { drawn, step } = this;
    if (!drawn || step < drawn.first || step > drawn.last) return undefined;
    const halves = (2n * (step - drawn.first) + 1n) << 24n;
    return Number(halves / (drawn.last - drawn.first + 1n)) / 2 ** 25;
  }

  /** The place that the buttons zoom on. */
  private focus(): number {
    return this.shareOfStep() ?? 0.5;
  }

  private markStep(): void {
    const [marker, share] = [byId("picture-step"), this.shareOfStep()];
    marker.hidden = share === undefined;
    if (!this.drawn || share === undefined) return;
    const row = this.drawn.top + share * (this.drawn.bottom - this.drawn.top);
    marker.style.top = `${(100 * row) / this.image.naturalHeight}%`;
  }
}
