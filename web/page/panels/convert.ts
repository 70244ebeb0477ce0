// The machine in another language.

import { byId, fill, onClick } from "../dom";
import type { EngineThread } from "../engine/threads";
import { copy, download } from "../files";
import { endingOf, options } from "../languages";
import { listMessages } from "../messages";
import { BLANK, request, type Work } from "../work";
import { Job } from "./job";
import type { Panel } from "./tabs";

export class Converter implements Panel {
  private readonly target = byId("target-language", HTMLSelectElement);
  private readonly output = byId("converted", HTMLTextAreaElement);
  private readonly job: Job;
  private work: Work | undefined;

  constructor(
    private readonly thread: EngineThread,
    targets: string[],
    open: (work: Work) => void,
  ) {
    this.job = new Job("convert", [thread], () => this.showResult(false));
    fill(this.target, options(targets)).value = "jflap";
    this.target.addEventListener("change", () => this.update(this.work));
    onClick("copy-converted", () => copy(this.output.value));
    onClick("save-converted", () => download(this.fileName(), this.output.value));
    onClick("open-converted", () => {
      const { inputs, tests } = this.work ?? BLANK;
      open({ ...BLANK, name: this.fileName(), source: this.output.value, inputs, tests });
    });
  }

  subject(work: Work): string {
    return JSON.stringify(work);
  }

  update(work: Work | undefined): void {
    this.work = work;
    if (!work) return void this.job.sayUnreadable();
    this.job.run(async () => {
      const { text, messages } = await this.thread.alone(
        "convert",
        request(work),
        this.target.value,
      );
      this.output.value = text;
      listMessages(byId("convert-warnings"), messages);
      this.showResult(true);
    });
  }

  stop(): void {
    this.job.stop();
  }

  private showResult(isShown: boolean): void {
    for (const id of ["convert-result", "convert-actions"]) byId(id).hidden = !isShown;
  }

  private fileName(): string {
    const stem = this.work?.name.replace(/\.[^.]*$/, "") || "machine";
    return `${stem}.${endingOf(this.target.value)}`;
  }
}
