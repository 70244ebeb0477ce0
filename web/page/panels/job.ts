import { button, byId, fill, html } from "../dom";
import { reasons } from "../engine/thread";
import { listMessages } from "../messages";

/** A panel's calculation: it says when that is under way, and why it failed. */
export class Job {
  private readonly panel: HTMLElement;
  private readonly note: HTMLElement;
  /** The calculation under way, if there is one. */
  private current: (() => Promise<void>) | undefined;

  /** The panel has the ids `NAME-panel` and `NAME-note`. `clear` removes its last result. */
  constructor(
    name: string,
    private readonly threads: { kill(): void }[],
    private readonly clear: () => void,
  ) {
    [this.panel, this.note] = [byId(`${name}-panel`), byId(`${name}-note`)];
  }

  /** Runs `calculate` in place of any calculation under way. */
  async run(calculate: () => Promise<void>): Promise<void> {
    this.begin(calculate);
    try {
      await calculate();
    } catch (error) {
      const messages = reasons(error);
      if (!messages) return;
      const list = html("ul", { class: "messages" });
      listMessages(list, messages);
      this.say(list);
    }
    if (this.current === calculate) this.setCurrent(undefined);
  }

  /** Shows `words` in place of any result. */
  say(...words: (Node | string)[]): void {
    this.begin(undefined);
    this.clear();
    fill(this.note, words);
  }

  sayUnreadable(): void {
    this.say("This needs a machine that has no errors.");
  }

  stop(): void {
    const calculate = this.current;
    if (!calculate) return;
    this.say(
      "Stopped. ",
      button({ class: "link" }, ["Try again"], () => this.run(calculate)),
    );
  }

  private begin(calculate: (() => Promise<void>) | undefined): void {
    if (this.current) for (const thread of this.threads) thread.kill();
    this.note.replaceChildren();
    this.setCurrent(calculate);
  }

  private setCurrent(calculate: (() => Promise<void>) | undefined): void {
    this.current = calculate;
    this.panel.setAttribute("aria-busy", `${calculate !== undefined}`);
  }
}
