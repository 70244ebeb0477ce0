// The state diagram, with the current state and the next transition lit.

import { byId, fill, onClick, svg } from "../dom";
import type { Graph, Layout } from "../engine/layout-worker";
import type { Thread } from "../engine/thread";
import type { EngineThread, Threads } from "../engine/threads";
import type { Frame } from "../engine/types";
import { request, type Work } from "../work";
import { elementsOf, labelOf } from "./figures";
import { Job } from "./job";
import type { Panel } from "./tabs";

/** A diagram with more nodes and edges than this is slow to lay out, and cannot be read. */
const MOST_PARTS = 800;
/** The space around the drawing, in its own units. */
const MARGIN = 14;
/** A diagram is fitted to the panel within these scales, and is scrolled if it is larger. */
const [LEAST_SCALE, MOST_SCALE] = [0.75, 1.5];
const ZOOM = 1.3;

export class Diagram implements Panel {
  private readonly pane = byId("diagram");
  private readonly engine: EngineThread;
  private readonly layout: Thread<Layout>;
  private readonly job: Job;
  private drawing: SVGSVGElement | undefined;
  /** The nodes by their names in DOT, and the edges by those of both their ends. */
  private parts = new Map<string, SVGElement>();
  private states: [name: string, node: SVGElement][] = [];
  private lit: (SVGElement | undefined)[] = [];
  private frame: Frame | undefined;
  private zoom = 1;

  constructor(
    threads: Threads,
    private readonly toggle: (state: string) => void,
  ) {
    [this.engine, this.layout] = [threads.engine(), threads.layout()];
    this.job = new Job("diagram", [this.engine, this.layout], () => this.pane.replaceChildren());
    onClick("diagram-in", () => this.resize(this.zoom * ZOOM));
    onClick("diagram-out", () => this.resize(this.zoom / ZOOM));
    new ResizeObserver(() => this.resize(this.zoom)).observe(byId("diagram-panel"));
  }

  subject(work: Work): string {
    return request({ ...work, inputs: [], tape: "" });
  }

  update(work: Work | undefined): void {
    if (!work) return void this.job.sayUnreadable();
    this.job.run(async () => {
      const dot = await this.engine.alone("diagram", this.subject(work));
      if (dot.split("\n").length <= MOST_PARTS) this.draw(await this.layout.call("layOut", dot));
      else this.job.say("This machine has too many states and transitions to draw here.");
    });
  }

  show(frame: Frame | undefined): void {
    this.frame = frame;
    const scene = frame?.scene;
    for (const part of this.lit) part?.classList.remove("lit");
    const names = scene ? [scene.node, `${scene.node} ${scene.next_node}`] : [];
    this.lit = names.map((name) => this.parts.get(name));
    for (const part of this.lit) part?.classList.add("lit");
    for (const [name, node] of this.states) {
      node.classList.toggle("pauses", scene?.state_breakpoints.includes(name) ?? false);
    }
    if (this.lit[0]) this.reveal(this.lit[0]);
  }

  stop(): void {
    this.job.stop();
  }

  private draw({ bb, objects = [], edges = [] }: Graph): void {
    [this.parts, this.states] = [new Map(), []];
    const lines = edges.map((edge) => {
      const element = svg("g", { class: "edge" }, elementsOf(edge));
      this.parts.set(`${objects[edge.tail]?.name} ${objects[edge.head]?.name}`, element);
      return element;
    });
    const nodes = objects.map((node) => {
      const [name, element] = [labelOf(node), svg("g", { class: "node" }, elementsOf(node))];
      this.parts.set(node.name, element);
      // The nodes of a circuit are gates, at which a run cannot pause.
      if (element.querySelector("ellipse")) {
        this.states.push([name, element]);
        element.classList.add("state");
        element.addEventListener("click", () => this.toggle(name));
      }
      return element;
    });
    const [left = 0, one = 0, right = 0, other = 0] = bb.split(",").map(Number);
    const [width, height] = [right - left, Math.abs(other - one)].map((side) => side + 2 * MARGIN);
    const viewBox = [left - MARGIN, Math.min(one, other) - MARGIN, width, height].join(" ");
    const label = `A diagram of ${this.states.length > 0 ? "the states and transitions" : "the gates"}`;
    this.drawing = svg("svg", { viewBox, role: "img", "aria-label": label }, [...lines, ...nodes]);
    fill(this.pane, [this.drawing]);
    this.resize(1);
    this.show(this.frame);
  }

  private resize(zoom: number): void {
    if (!this.drawing) return;
    this.zoom = Math.min(Math.max(zoom, 0.1), 10);
    const { width, height } = this.drawing.viewBox.baseVal;
    const fit = Math.min(this.pane.offsetWidth / width, this.pane.offsetHeight / height) * 0.98;
    const scale = Math.min(Math.max(fit, LEAST_SCALE), MOST_SCALE) * this.zoom;
    this.drawing.setAttribute("width", `${width * scale}`);
    this.drawing.setAttribute("height", `${height * scale}`);
  }

  /** Scrolls the pane, and not the page, to bring `node` into view. */
  private reveal(node: SVGElement): void {
    const [inner, outer] = [node.getBoundingClientRect(), this.pane.getBoundingClientRect()];
    if (inner.left < outer.left || inner.right > outer.right) {
      this.pane.scrollLeft += inner.left - outer.left - (outer.width - inner.width) / 2;
    }
    if (inner.top < outer.top || inner.bottom > outer.bottom) {
      this.pane.scrollTop += inner.top - outer.top - (outer.height - inner.height) / 2;
    }
  }
}
