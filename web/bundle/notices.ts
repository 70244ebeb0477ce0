// The licences of all that goes into the page, gathered from the packages themselves.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

export interface Package {
  name: string;
  version: string;
  license: string;
  folder: string;
}

const PREFACE = `tapejit is under the MIT licence or the Apache License 2.0, at your option.

Diagrams are laid out by Graphviz, which Viz.js carries unchanged in object form. Graphviz is under
the Eclipse Public License and comes with no warranty. Its source code and licence are at
https://graphviz.org. It includes Expat, which is under the MIT licence: https://libexpat.github.io.

The page also includes the packages below. The texts of their licences follow the list.`;

/** The crates that are linked into the WebAssembly. */
export function rustPackages(): Package[] {
  const target = "wasm32-unknown-unknown";
  const cargo = (...words: string[]): string =>
    execFileSync("cargo", [...words, "--locked"], { encoding: "utf8", maxBuffer: 1 << 26 });
  const tree = ["tree", "-p", "tapejit-web", "-e", "normal,no-proc-macro", "--prefix", "none"];
  const linked = cargo(...tree, "--target", target);
  const all: (Package & { manifest_path: string })[] = JSON.parse(
    cargo("metadata", "--format-version", "1", "--filter-platform", target),
  ).packages;
  const isLinked = ({ name, version }: Package): boolean =>
    `\n${linked}`.includes(`\n${name} v${version}`);
  return all.filter(isLinked).map((crate) => ({ ...crate, folder: dirname(crate.manifest_path) }));
}

function scriptPackages(): Package[] {
  const lock: Record<string, Package & { dev?: boolean }> = JSON.parse(
    readFileSync("package-lock.json", "utf8"),
  ).packages;
  return Object.entries(lock)
    .filter(([folder, { dev }]) => folder !== "" && !dev)
    .map(([folder, about]) => ({ ...about, name: folder.replace("node_modules/", ""), folder }));
}

export function notices(crates: Package[]): string {
  const packages = [...crates, ...scriptPackages()];
  // Many packages carry the same text, which is given once.
  const users = new Map<string, Set<string>>();
  for (const { name, folder } of packages) {
    const files = name.startsWith("tapejit")
      ? readdirSync(folder)
      : readdirSync(folder, { recursive: true, encoding: "utf8" });
    for (const file of files.filter((file) =>
      /(^|[\\/])(licen[cs]e|copy(ing|right))[^\\/]*$/i.test(file),
    )) {
      const text = readFileSync(join(folder, file), "utf8").trim();
      users.set(text, (users.get(text) ?? new Set()).add(name));
    }
  }
  const list = packages.map(({ name, version, license }) => `${name} ${version}: ${license}`);
  const texts = [...users].map(([text, names]) => `== ${[...names].join(", ")} ==\n\n${text}`);
  return [PREFACE, list.join("\n"), ...texts].join("\n\n");
}
