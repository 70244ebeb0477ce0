// The fields in which the work is entered, apart from its source.

import { button, byId, fill, html, onClick } from "./dom";
import { options, titleOf } from "./languages";
import type { Work } from "./work";

/** The fields that hold one text each, whose elements have these ids. */
const TEXTS = ["name", "tape", "language", "leftEdge", "tests", "accept", "reject"] as const;

function field(id: string): { value: string } & HTMLElement {
  return byId(id) as HTMLInputElement;
}

export class Fields {
  private readonly choices = byId("nondeterministic", HTMLInputElement);
  private readonly automatic = new Option("", "");

  constructor(
    languages: string[],
    private readonly edited: (change: Partial<Work>) => void,
  ) {
    const named = html("optgroup", { label: "Always read as" }, options(languages));
    fill(byId("language"), [this.automatic, named]);
    for (const id of TEXTS) {
      field(id).addEventListener("input", () => edited({ [id]: field(id).value }));
    }
    this.choices.addEventListener("input", () =>
      edited({ nondeterministic: this.choices.checked }),
    );
    byId("inputs").addEventListener("input", () => this.edited({ inputs: this.inputs() }));
    onClick("add-input", () => this.changeInputs([...this.inputs(), ""]));
  }

  load(work: Work): void {
    for (const id of TEXTS) field(id).value = work[id];
    this.choices.checked = work.nondeterministic;
    this.showInputs(work.inputs);
    byId("options", HTMLDetailsElement).open = Boolean(
      work.tape || work.leftEdge || work.nondeterministic,
    );
  }

  /** Names the language that the source was told to be in. */
  showLanguage(language: string | null): void {
    const isTold = field("language").value === "";
    const told = language ? titleOf(language) : "Language unknown";
    this.automatic.text = isTold ? told : "Tell from the source";
  }

  showInputs(inputs: string[]): void {
    const all = inputs.length > 0 ? inputs : [""];
    const entry = (value: string, index: number): HTMLElement => {
      const name = all.length > 1 ? `Input ${index + 1}` : "Input";
      const placeholder = all.length > 1 ? "empty" : "the source’s own, or none";
      const attributes = { "aria-label": name, placeholder, value, spellcheck: "false" };
      const input = html("input", { ...attributes, autocapitalize: "off", autocomplete: "off" });
      const remove = (): void => this.changeInputs(this.inputs().toSpliced(index, 1));
      const remover = button(
        { class: "quiet", "aria-label": `Remove input ${index + 1}` },
        ["×"],
        remove,
      );
      return html("span", { class: "input" }, [input, all.length > 1 && remover]);
    };
    fill(byId("inputs"), all.map(entry));
  }

  private elements(): HTMLInputElement[] {
    return [...byId("inputs").querySelectorAll("input")];
  }

  private inputs(): string[] {
    return this.elements().map((input) => input.value);
  }

  private changeInputs(inputs: string[]): void {
    this.showInputs(inputs);
    this.elements().at(-1)?.focus();
    this.edited({ inputs });
  }
}
