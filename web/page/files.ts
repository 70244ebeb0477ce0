// Files that are chosen, dropped or saved, and the clipboard.

import { byId, html, onClick } from "./dom";
import { reasons } from "./engine/thread";
import type { EngineThread } from "./engine/threads";
import { notify, notifyOf } from "./messages";

/** The editor would be of no use on a larger file. */
const MOST_BYTES = 16 << 20;

export interface Opener {
  machine(name: string, source: string): void;
  /** A file that was dropped on the table of tests. */
  tests(table: string): void;
}

export function acceptFiles(thread: EngineThread, opener: Opener): void {
  const open = async (file: File, isTable: boolean): Promise<void> => {
    if (file.size > MOST_BYTES) {
      return notify(`The file ${file.name} is over 16 MiB. The tapejit command can run it.`, true);
    }
    const bytes = await file.arrayBuffer().catch(() => undefined);
    if (!bytes) return notify(`The browser cannot read ${file.name}. It may be a folder.`, true);
    try {
      const { text, messages } = await thread.alone("decode", new Uint8Array(bytes));
      if (isTable) opener.tests(text);
      else opener.machine(file.name, text);
      notifyOf(messages);
    } catch (error) {
      notifyOf(reasons(error), `Cannot open ${file.name}: `);
    }
  };

  const chooser = byId("file", HTMLInputElement);
  onClick("open", () => chooser.click());
  chooser.addEventListener("change", async () => {
    const file = chooser.files?.[0];
    if (file) await open(file, false);
    chooser.value = "";
  });
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  });
  addEventListener("dragleave", () => document.body.classList.remove("dropping"));
  addEventListener("drop", async (event) => {
    document.body.classList.remove("dropping");
    const [file, ...others] = event.dataTransfer?.files ?? [];
    if (!file) return;
    event.preventDefault();
    if (others.length > 0) return notify("Drop one file at a time.", true);
    await open(file, event.target instanceof Node && byId("tests-panel").contains(event.target));
  });
}

export function download(name: string, contents: BlobPart): void {
  const href = URL.createObjectURL(new Blob([contents], { type: "application/octet-stream" }));
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export async function copy(text: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    notify("Copied.");
  } catch {
    notify("The browser does not let this page copy. Select the text and copy it yourself.");
  }
}
