// Puts the page together, and holds the user's work.

import { examples } from "built";
import { connectDialogs } from "./dialogs";
import { byId, html, onClick, onSubmit } from "./dom";
import { Editor } from "./editor";
import { loadThreads, type Threads } from "./engine/threads";
import type { Catalogue } from "./engine/types";
import { Fields } from "./fields";
import { acceptFiles, download } from "./files";
import { workIn } from "./link";
import { notify } from "./messages";
import { Converter } from "./panels/convert";
import { Diagram } from "./panels/diagram";
import { Picture } from "./panels/picture";
import { Tabs } from "./panels/tabs";
import { Tests } from "./panels/tests";
import { differs, lastOpen, newId, save, shelved, UNCHANGED } from "./shelf";
import { Stage } from "./stage";
import { BLANK, request, type Work } from "./work";

/** How long typing must pause before the machine is read again, in milliseconds. */
const TYPING = 150;

class Page {
  private id = UNCHANGED;
  private work = BLANK;
  private isSaved = true;
  private readonly menu = byId("examples", HTMLSelectElement);
  private readonly editor: Editor;
  private readonly fields: Fields;
  private readonly stage: Stage;
  private readonly tabs: Tabs;

  constructor(threads: Threads, { languages, targets }: Catalogue) {
    const toggle = (at: number | string): unknown => this.stage.toggle(at);
    const openOwn = (work: Work): void => this.openOwn(work);
    this.editor = new Editor(byId("editor"), (source) => this.edit({ source }), toggle);
    this.fields = new Fields(languages, (change) => this.edit(change));
    this.tabs = new Tabs({
      diagram: new Diagram(threads, toggle),
      picture: new Picture(threads.engine(), (step) => this.stage.player.goTo(step)),
      tests: new Tests(threads.engine(), (inputs) => this.put({ inputs, tape: "" })),
      convert: new Converter(threads.engine(), targets, openOwn),
    });
    this.stage = new Stage(threads, this.editor, {
      checked: ({ language, is_runnable }) => {
        this.fields.showLanguage(language);
        this.tabs.show(undefined);
        this.tabs.update(is_runnable ? this.work : undefined);
      },
      frame: (frame) => this.tabs.show(frame),
      stop: () => this.tabs.stop(),
    });

    this.listExamples();
    connectDialogs({
      current: () => ({ id: this.id, work: this.work }),
      open: ({ id, work }) => this.open(id, work),
    });
    acceptFiles(threads.engine(), {
      machine: (name, source) => this.openOwn({ ...BLANK, ...this.ownTests(), name, source }),
      tests: (tests) => this.put({ tests }),
    });
    onClick("new", () => this.open(UNCHANGED, BLANK));
    onClick("save", () => download(this.work.name || BLANK.name, this.work.source));
    onSubmit("start", () => this.stage.player.runToEnd());
    addEventListener("hashchange", () => this.followLink());
    addEventListener("beforeunload", (event) => this.isSaved || event.preventDefault());
  }

  /** Opens the work of a link, or what was open last, or the first example. */
  async start(): Promise<void> {
    if (await this.followLink()) return;
    const last = lastOpen();
    if (last) this.open(last.id, last.work);
    else this.openExample(0);
  }

  private listExamples(): void {
    const groups = new Map<string, HTMLOptGroupElement>();
    for (const [index, { language, title }] of examples.entries()) {
      const group = groups.get(language) ?? html("optgroup", { label: language });
      groups.set(language, group);
      group.append(new Option(title, `${index}`));
    }
    this.menu.append(...groups.values());
    this.menu.addEventListener("change", () => this.openExample(Number(this.menu.value)));
  }

  private openExample(index: number): void {
    this.open(UNCHANGED, { ...BLANK, ...examples[index]?.work });
    this.menu.value = `${index}`;
  }

  private async followLink(): Promise<boolean> {
    try {
      const work = await workIn(location.hash);
      if (!work) return false;
      this.openOwn(work);
      // From here on a reload must keep the user's changes, and not open the link again.
      history.replaceState(null, "", location.href.split("#")[0]);
      return true;
    } catch (error) {
      notify((error as Error).message, true);
      return false;
    }
  }

  /** A teacher's own table stays while one student's file after another is opened. */
  private ownTests(): Partial<Work> {
    const { tests } = this.work;
    return examples.some(({ work }) => work.tests === tests) ? {} : { tests };
  }

  /** Opens `work` as the user's own, in the entry that it has already if it was opened before. */
  private openOwn(work: Work): void {
    const text = JSON.stringify(work);
    const same = shelved().find((old) => old.id !== UNCHANGED && JSON.stringify(old.work) === text);
    this.open(same?.id ?? newId(), work);
  }

  private open(id: string, work: Work): void {
    if (!this.isSaved && !confirm("This browser could not keep your work. Replace it?")) return;
    [this.id, this.work, this.menu.value] = [id, work, ""];
    this.editor.load(work.source);
    this.fields.load(work);
    this.stage.clear();
    this.stage.player.open(request(work), 0);
    this.save();
  }

  /** Makes a change that the user did not type. */
  private put(change: Partial<Work>): void {
    this.edit(change);
    this.fields.load(this.work);
  }

  private edit(change: Partial<Work>): void {
    const before = request(this.work);
    // Two tabs that change one machine each keep a version of their own.
    if (this.id !== UNCHANGED && this.isSaved && differs(this.id, this.work)) this.id = newId();
    this.work = { ...this.work, ...change };
    if (request(this.work) !== before) this.stage.player.open(request(this.work), TYPING);
    else this.tabs.revise(this.work);
    // Trying an example on another input does not make it the user's own.
    if (this.id === UNCHANGED && !("inputs" in change)) [this.id, this.menu.value] = [newId(), ""];
    this.save();
  }

  private save(): void {
    const wasSaved = this.isSaved;
    this.isSaved = save(this.id, this.work) || this.id === UNCHANGED;
    if (wasSaved && !this.isSaved) {
      notify("This browser’s storage is full or turned off. Use Save to keep your machine.", true);
    }
  }
}

async function main(): Promise<void> {
  const threads = await loadThreads();
  await new Page(threads, await threads.engine().alone("catalogue")).start();
}

main().catch((error) => notify(`This browser cannot run the page: ${error}`, true));
