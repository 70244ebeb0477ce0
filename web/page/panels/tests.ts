// A table of tests, and how the machine does on it.

import { button, byId, fill, html, shortened } from "../dom";
import type { EngineThread } from "../engine/threads";
import type { Case, Marks } from "../engine/types";
import { listMessages, message } from "../messages";
import { request, type Work } from "../work";
import { Job } from "./job";
import type { Panel } from "./tabs";

/** Of a longer table, this many rows are shown, with the failures first. */
const MOST_ROWS = 500;
const LONGEST_VALUE = 200;

function names(list: string): string[] {
  return list.split(",").flatMap((name) => name.trim() || []);
}

export class Tests implements Panel {
  private readonly results = byId("results");
  private readonly job: Job;

  /** `load` puts the inputs of a row on the tape. */
  constructor(
    private readonly thread: EngineThread,
    private readonly load: (inputs: string[]) => void,
  ) {
    this.job = new Job("tests", [thread], () => this.results.replaceChildren());
  }

  subject(work: Work): string {
    const machine = request({ ...work, inputs: [], tape: "" });
    return JSON.stringify([machine, work.tests, work.accept, work.reject]);
  }

  update(work: Work | undefined): void {
    if (!work) {
      this.job.sayUnreadable();
    } else if (work.tests.trim() === "") {
      this.job.say("Paste two columns from a spreadsheet: each input, and what is expected of it.");
    } else {
      const [accept, reject] = [names(work.accept), names(work.reject)];
      this.job.run(async () => {
        this.showMarks(await this.thread.alone("test", request(work), work.tests, accept, reject));
      });
    }
  }

  stop(): void {
    this.job.stop();
  }

  private showMarks({ passed, failed, cases = [], notes = [], warnings = [], error }: Marks): void {
    const doubts = html("ul", { class: "messages" });
    const errors = error ? [message(error, true)] : [];
    listMessages(doubts, [...errors, ...warnings.map((text) => message(text))]);
    const failuresFirst = cases.toSorted((one, other) => Number(one.passed) - Number(other.passed));
    const shown = cases.length > MOST_ROWS ? failuresFirst.slice(0, MOST_ROWS) : cases;
    const heading = (text: string): HTMLElement => html("th", { scope: "col" }, [text]);
    const table = html("table", {}, [
      html("thead", {}, [
        html("tr", {}, ["Result", "Input", "Expected", "Got", "Steps"].map(heading)),
      ]),
      html(
        "tbody",
        {},
        shown.map((test) => this.row(test)),
      ),
    ]);
    const score = `${passed} of ${passed + failed} passed`;
    fill(this.results, [
      !error && html("p", { class: failed ? "score bad" : "score good", role: "status" }, [score]),
      doubts,
      cases.length > 0 && table,
      shown !== cases && html("p", { class: "hint" }, [`Only ${MOST_ROWS} rows are shown.`]),
      ...notes.map((note) => html("p", { class: "hint" }, [`Note: ${note}`])),
    ]);
  }

  private row({ inputs, passed, expected, got, reason, steps }: Case): HTMLElement {
    const cell = (...children: (Node | string | false)[]): HTMLElement => html("td", {}, children);
    const input = shortened(inputs.join(", "), LONGEST_VALUE) || "(empty)";
    const attributes = { class: "link", title: "Put this input on the tape" };
    return html("tr", { class: passed ? "good" : "bad" }, [
      cell(passed ? "✓ pass" : "✗ fail"),
      cell(button(attributes, [input], () => this.load(inputs))),
      cell(shortened(expected, LONGEST_VALUE)),
      cell(shortened(got, LONGEST_VALUE), !passed && html("small", {}, [reason])),
      cell(steps.length > 30 ? `over 10^${steps.length - 1}` : BigInt(steps).toLocaleString("en")),
    ]);
  }
}
