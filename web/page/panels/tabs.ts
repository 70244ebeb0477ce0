// The panels below the run. Only the one in view does any work.

import { byId } from "../dom";
import type { Frame } from "../engine/types";
import type { Work } from "../work";

export interface Panel {
  /** What it shows depends on this much of the work. */
  subject(work: Work): string;
  /** Shows `work`, or says that the machine has errors. */
  update(work: Work | undefined): void;
  show?(frame: Frame | undefined): void;
  stop(): void;
}

export class Tabs {
  private readonly names: string[];
  private readonly subjects = new Map<string, string | undefined>();
  private open = "";
  private work: Work | undefined;
  private frame: Frame | undefined;

  /** Each panel's tab has the id `NAME-tab`, and its element `NAME-panel`. */
  constructor(private readonly panels: Record<string, Panel>) {
    this.names = Object.keys(panels);
    for (const [index, name] of this.names.entries()) {
      byId(`${name}-tab`).addEventListener("click", () => this.select(name));
      byId(`${name}-tab`).addEventListener("keydown", ({ key }) => {
        const by = Number(key === "ArrowRight") - Number(key === "ArrowLeft");
        const next = this.names.at((index + by) % this.names.length);
        if (by !== 0 && next) this.select(next).focus();
      });
    }
    this.open = this.names[0] ?? "";
  }

  /** Takes the work as it has just been read, or nothing if its machine has errors. */
  update(work: Work | undefined): void {
    this.work = work;
    const panel = this.panels[this.open];
    const subject = work && panel?.subject(work);
    if (this.subjects.has(this.open) && this.subjects.get(this.open) === subject) return;
    this.subjects.set(this.open, subject);
    panel?.update(work);
  }

  /** Takes a change to the work that leaves its machine as it was. */
  revise(work: Work): void {
    if (this.work) this.update(work);
  }

  show(frame: Frame | undefined): void {
    this.frame = frame;
    this.panels[this.open]?.show?.(frame);
  }

  stop(): void {
    for (const panel of Object.values(this.panels)) panel.stop();
  }

  private select(open: string): HTMLElement {
    this.open = open;
    for (const name of this.names) {
      byId(`${name}-tab`).setAttribute("aria-selected", `${name === open}`);
      byId(`${name}-tab`).tabIndex = name === open ? 0 : -1;
      byId(`${name}-panel`).hidden = name !== open;
    }
    this.show(this.frame);
    this.update(this.work);
    return byId(`${open}-tab`);
  }
}
