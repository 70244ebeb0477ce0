// The engines against the interpreter, here where `usize` has 32 bits and there is no native code.
// TAPEJIT_SCALE multiplies the number of random machines, and TAPEJIT_SEED picks others.

import { readFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import * as core from "../build/tapejit.js";

const read = (path) => readFileSync(new URL(path, import.meta.url));
core.initSync({ module: read("../build/tapejit_bg.wasm") });

let seed = Number(process.env.TAPEJIT_SEED ?? 1);
const below = (bound) => {
  seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
  return Math.floor((seed / 2 ** 32) * bound);
};
const several = (count, make) => Array.from({ length: count }, make);

/** The configuration that `engine` reaches, and the engine that took most of the steps. */
function run(work, engine, steps) {
  const {
    status,
    steps: taken,
    state,
    tapes,
    registers,
    output,
    engine: busiest,
  } = JSON.parse(core.run(JSON.stringify(work), engine, `${steps}`));
  return { reached: JSON.stringify([status, taken, state, tapes, registers, output]), busiest };
}

/** Gives the engines that took most of the steps. */
function agree(work, steps, engines) {
  const wanted = run(work, "interp", steps).reached;
  return engines.map((engine) => {
    const { reached, busiest } = run(work, engine, steps);
    expect(reached === wanted, `${engine} at step ${steps} of ${JSON.stringify(work)}`).toBe(true);
    return busiest;
  });
}

test("random machines on random tapes reach the interpreter's configuration", () => {
  const scale = Number(process.env.TAPEJIT_SCALE ?? 1);
  test.setTimeout(test.info().timeout * scale);
  const busiest = new Set();
  for (let round = 0; round < 150 * scale; round++) {
    const [states, symbols] = [2 + below(5), 2 + below(3)];
    const rule = () => `${below(symbols)}${"LR"[below(2)]}${"ABCDEF"[below(states)]}`;
    const source = several(states, () => several(symbols, rule).join("")).join("_");
    const word = () =>
      several(1 + below(4), () => below(symbols))
        .join("")
        .repeat(1 + below(300));
    const inputs = below(2) ? [several(1 + below(8), word).join("")] : [];
    const used = agree({ source, inputs }, 1 + below(500_000), ["jit", "leap", "auto"]);
    for (const engine of used) busiest.add(engine);
  }
  expect([...busiest]).toEqual(expect.arrayContaining(["jit", "leap"]));
});

test("machines that cross long stretches of data do too", () => {
  const program = (file) => read(`../../machines/${file}`).toString();
  const word = (letters, length) => several(length, () => letters[below(letters.length)]).join("");
  const works = [
    { source: "1RB---_0LC1RE_0LD1LC_1RA1LB_0RB0RA" },
    { source: program("programs/copy.yaml"), inputs: [word("01", 3000)] },
    { source: program("programs/bubble-sort.tm"), inputs: [word("abcd", 3000)] },
    { source: program("programs/product.txt"), inputs: [`${word("01", 900)}*${word("01", 900)}`] },
    { source: program("programs/fibonacci.1sharp"), inputs: ["1".repeat(26)] },
  ];
  for (const work of works) expect(agree(work, 2e7, ["jit", "auto"])[0]).toBe("jit");
});
