// What is said of where the run stands.

import { fill, html, shortened } from "./dom";
import type { Frame, Outcome } from "./engine/types";

const LONGEST_OUTPUT = 2000;

interface Words {
  tone: "good" | "bad" | "plain";
  title: string;
  detail: string;
  facts?: [name: string, value: string | null][];
}

export function showOutcome(element: HTMLElement, frame: Frame | undefined): void {
  const words = frame && describe(frame);
  element.className = words ? `outcome ${words.tone}` : "outcome";
  const fact = ([name, value]: [string, string | null]): HTMLElement | false =>
    value !== null && html("span", { class: "fact" }, [`${name} `, html("code", {}, [value])]);
  const parts = words && [
    html("strong", {}, [words.title]),
    html("span", {}, [` ${words.detail} `]),
    ...(words.facts ?? []).map(fact),
  ];
  fill(element, parts ?? []);
}

function describe({ scene, arrival, outcome }: Frame): Words | undefined {
  const plain = (title: string, detail: string): Words => ({ tone: "plain", title, detail });
  const hasBreakpoints = scene.line_breakpoints.length + scene.state_breakpoints.length > 0;
  if (outcome && (scene.has_ended || outcome.huge)) return ending(outcome, scene.branch);
  if (arrival === "never-halts" && hasBreakpoints) {
    return plain("Never halts", "and never reaches another breakpoint");
  }
  if (arrival === "never-halts") return plain("Never halts", outcome?.reason ?? "");
  if (arrival === "halted-huge" || arrival === "improper") {
    return plain("Stops", "after too many steps to count; clear the breakpoints to see how");
  }
  if (arrival === "memory-limit") {
    const reason = outcome?.status === arrival ? outcome.reason : "reached the memory limit";
    const detail = `${reason}. This page gives a run 256 MiB, and the tapejit command has more.`;
    return { tone: "bad", title: "Cannot go on", detail };
  }
  if (arrival === "breakpoint") return plain("Paused", "at a breakpoint");
  if (scene.choice)
    return plain("A choice", `of rules comes next, and this run takes ${scene.choice}`);
  return scene.branch ? plain("Nondeterministic", `This is ${scene.branch}.`) : undefined;
}

function ending(outcome: Outcome, branch: string | null): Words {
  const { status, reason, output, accepted, nonblank, huge } = outcome;
  const isBad = accepted === false || status === "improper";
  const stopped = status === "improper" ? "Stopped improperly" : "Halted";
  const title = accepted === null ? stopped : accepted ? "Accepted" : "Rejected";
  const isLong = (output?.length ?? 0) > LONGEST_OUTPUT;
  // The output of one branch that does not accept is not the machine's.
  const hasOutput = output !== null && (branch === null || accepted);
  const facts: Words["facts"] = huge
    ? [
        ["Steps about", `10↑↑${huge.steps.tower.toFixed(2)}`],
        ["Non-blank cells about", `10↑↑${huge.nonblank.tower.toFixed(4)}`],
        ["ending in", huge.nonblank.last_digits],
        ["exactly", huge.nonblank.formula],
      ]
    : [
        [
          "Non-blank cells",
          (isLong || output === null) && accepted === null ? (nonblank[0] ?? null) : null,
        ],
        ["Output", hasOutput ? shortened(output, LONGEST_OUTPUT) || "(empty)" : null],
      ];
  const remark = huge
    ? "The step, state and tape above are the last that digits could hold"
    : branch && `This is ${branch}`;
  const detail = remark ? `${reason}. ${remark}.` : reason;
  return { tone: isBad ? "bad" : "good", title, detail, facts };
}
