// Runs conformance cases on the WebAssembly build: `tsx tests/conformance.ts FILE.jsonl...`.

import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { isDeepStrictEqual, parseArgs } from "node:util";
import * as core from "../build/tapejit";

core.initSync({ module: readFileSync(new URL("../build/tapejit_bg.wasm", import.meta.url)) });

function result(test, folder, engine) {
  const { values } = parseArgs({
    args: test.flags ?? [],
    options: {
      nondeterministic: { type: "boolean" },
      "left-edge": { type: "string" },
      tape: { type: "string" },
    },
  });
  // A file is decoded as one that is dropped on the page is.
  const source = test.file
    ? JSON.parse(core.decode(readFileSync(join(folder, test.file)))).text
    : test.program;
  const work = { ...values, leftEdge: values["left-edge"], source, language: test.lang };
  const json = JSON.stringify({ ...work, inputs: test.input });
  return JSON.parse(core.run(json, engine, test.max_steps?.toString()));
}

/** A long number is expected by its length and its ends. */
function matches(wanted, found) {
  if (wanted?.digits === undefined) return isDeepStrictEqual(wanted, found);
  const { digits, first, last = "" } = wanted;
  return found?.length === digits && found.startsWith(first) && found.endsWith(last);
}

function fault(test, folder, engine) {
  const words = test.expect === "error" ? [] : test.expect.error;
  let report: unknown;
  try {
    report = result(test, folder, engine);
  } catch (refusal) {
    if (typeof refusal !== "string") throw refusal;
    const said = JSON.parse(refusal)
      .map((message) => message.rendered)
      .join("\n")
      .toLowerCase();
    // The library names its options without the dashes of the command's flags.
    const isSaid = (word) => said.includes(word.replace(/^--/, "").toLowerCase());
    return words?.every(isSaid) ? undefined : said;
  }
  if (words) return "it was not refused";
  const at = (path) => path.split(".").reduce((value, key) => value?.[key], report);
  const wrong = Object.entries(test.expect).find(([path, wanted]) => !matches(wanted, at(path)));
  return wrong && `${wrong[0]} is ${at(wrong[0])}, and not ${wrong[1]}`.slice(0, 200);
}

let [passed, failed] = [0, 0];
for (const file of process.argv.slice(2)) {
  const lines = readFileSync(file, "utf8").split("\n");
  for (const test of lines.filter((line) => line.trim()).map((line) => JSON.parse(line))) {
    for (const engine of ["interp", "jit", "auto"]) {
      const found = fault(test, dirname(file), engine);
      if (found) console.log(`${basename(file)}: ${test.name} on ${engine}: ${found}`);
      if (found) failed++;
      else passed++;
    }
  }
}
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 || passed === 0 ? 1 : 0;
