// Writes dist/tapejit.html: the page, with its style, scripts, WebAssembly and examples inside.

import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import { gzipSync } from "node:zlib";
import { build, type Plugin } from "esbuild";
import type { Example } from "../page/examples";
import { notices, rustPackages } from "./notices";

/** The page must stay small enough to hand out by mail. */
const MOST_BYTES = 5_000_000;

const read = (path: string): string => readFileSync(path, "utf8");
const pack = (bytes: string | Buffer): string => gzipSync(bytes, { level: 9 }).toString("base64");

async function bundle(entry: string, plugins: Plugin[] = []): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    write: false,
    legalComments: "none",
    target: ["chrome111", "firefox115", "safari16.4"],
    // A worker made from a blob has no address, and nothing is ever fetched.
    define: { "import.meta.url": '"about:blank"' },
    plugins,
  });
  return outputFiles.map((file) => file.text).join("");
}

/** Each entry of the index, with its source and any table of tests that stands beside it. */
function examples(): Example[] {
  type Entry = Omit<Example, "work"> & {
    file: string;
    inputs: string[];
    nondeterministic?: boolean;
  };
  const index: Entry[] = JSON.parse(read("../machines/index.json"));
  return index.map(({ file, title, language, inputs, nondeterministic = false }) => {
    const path = `../machines/${file}`;
    const table = path.replace(/\.[^.]*$/, ".csv");
    const tests = table !== path && existsSync(table) ? read(table) : "";
    const work = { name: basename(file), source: read(path), inputs, nondeterministic, tests };
    return { title, language, work };
  });
}

const packages = rustPackages();
const built = {
  wasm: pack(readFileSync("build/tapejit_bg.wasm")),
  engineScript: pack(await bundle("page/engine/worker.ts")),
  layoutScript: pack(await bundle("page/engine/layout-worker.ts")),
  notices: pack(notices(packages)),
  version: packages.find(({ name }) => name === "tapejit")?.version,
  examples: examples(),
};
const builtModule: Plugin = {
  name: "built",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^built$/ }, ({ path }) => ({ path, namespace: "built" }));
    onLoad({ filter: /./, namespace: "built" }, () => ({
      contents: JSON.stringify(built),
      loader: "json",
    }));
  },
};

// Within a script element, `<!--` would change where the element ends. esbuild sees to `</script`.
const script = (await bundle("page/main.ts", [builtModule])).replaceAll("<!--", "\\x3c!--");
const hash = createHash("sha256").update(script).digest("base64");
// The browser itself then refuses any request to a network, and any script but this one.
const policy = [
  "default-src 'none'",
  `script-src 'sha256-${hash}' 'wasm-unsafe-eval'`,
  "worker-src blob:",
  "style-src 'unsafe-inline'",
  "img-src blob: data:",
  "base-uri 'none'",
  "form-action 'none'",
].join("; ");
const parts: Record<string, string> = {
  policy: `<meta http-equiv="Content-Security-Policy" content="${policy}">`,
  style: `<style>${await bundle("page/style/index.css")}</style>`,
  script: `<script>${script}</script>`,
};
const page = read("page/index.html").replace(/<!-- (\w+) -->/g, (all, name) => parts[name] ?? all);

const size = Buffer.byteLength(page);
if (size > MOST_BYTES) throw new Error(`the page has ${size} bytes, and may have ${MOST_BYTES}`);
mkdirSync("dist", { recursive: true });
writeFileSync("dist/tapejit.html", page);
console.log(`dist/tapejit.html has ${size.toLocaleString("en")} bytes`);
