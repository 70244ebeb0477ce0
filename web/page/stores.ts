// The tapes, registers and arrays. A head stays in the middle, and its tape slides beneath it.

import { fill, html, shortened } from "./dom";
import type { Scene, Store } from "./engine/types";

/** The most characters of a symbol that its cell shows. */
const LONGEST_SYMBOL = 24;
/** A tape slides if its head has moved this many cells or fewer, and otherwise jumps. */
const LONGEST_SLIDE = 3;

export class Stores {
  private heads: (number | null)[] = [];

  constructor(private readonly element: HTMLElement) {}

  /** Shows the stores of `scene`, taking `slide` milliseconds over a short move. */
  show({ stores, fields }: Scene, slide: number): void {
    const isCalm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const rows = stores.map((store, index) => {
      const [from, to] = [this.heads[index], store.head?.cell];
      const moved = typeof from === "number" && typeof to === "number" ? to - from : 0;
      return row(store, Math.abs(moved) <= LONGEST_SLIDE && !isCalm ? moved : 0, slide);
    });
    const entries = fields.map(([name, value]) =>
      html("div", {}, [html("dt", {}, [name]), html("dd", {}, [value])]),
    );
    this.heads = stores.map((store) => store.head?.cell ?? null);
    this.element.classList.toggle("many", stores.length > 2);
    fill(this.element, [...rows, entries.length > 0 && html("dl", {}, entries)]);
  }
}

function row(store: Store, moved: number, duration: number): HTMLElement {
  const { label, head, blank, cut } = store;
  const texts = store.cells.map((text) => shortened(text, LONGEST_SYMBOL));
  const cell = (text: string, index: number): HTMLElement => {
    const kinds = [
      "cell",
      store.cells[index] === blank && "blank",
      index === head?.index && "read",
    ];
    return html("span", { class: kinds.filter(Boolean).join(" ") }, [text]);
  };
  const strip = html("div", { class: "strip" }, texts.map(cell));
  const track = html("div", { class: head ? "track tape" : "track register" }, [strip]);
  if (head) {
    const widest = Math.max(1, ...texts.map((text) => [...text].length));
    track.style.setProperty("--letters", `${widest}`);
    track.style.setProperty("--head", `${head.index}`);
    track.append(html("span", { class: "head" }));
    const transform = [`translateX(${(100 * moved) / texts.length}%)`, "none"];
    if (moved) strip.animate({ transform }, { duration, easing: "ease-out" });
  } else if (texts.length === 0 || cut[1]) {
    strip.append(html("span", { class: "more" }, [cut[1] ? "…" : "empty"]));
  }
  const name = html("span", { class: "label" }, [
    html("b", {}, [label]),
    head && html("small", {}, [`cell ${head.place}`]),
  ]);
  return html("div", { class: "store", role: "img", "aria-label": spoken(store) }, [name, track]);
}

/** The store for a screen reader, without the blanks at its ends: `tape: 1 0 [1] 1`. */
function spoken({ label, cells, head, blank, cut }: Store): string {
  const isSaid = (text: string, index: number): boolean => text !== blank || index === head?.index;
  const words = cells.map((text, index) => {
    const word = text.trim() || "blank";
    return index === head?.index ? `[${word}]` : word;
  });
  const said = words.slice(cells.findIndex(isSaid), cells.findLastIndex(isSaid) + 1);
  const all = [cut[0] && "…", ...said, cut[1] && "…"].filter(Boolean);
  return `${label}: ${all.join(" ") || "empty"}`;
}
