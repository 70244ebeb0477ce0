// The machine's source, with its mistakes, its breakpoints and the rule about to apply.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import {
  EditorState,
  type Extension,
  RangeSet,
  type RangeValue,
  StateEffect,
  StateField,
  type Text,
} from "@codemirror/state";
import {
  Decoration,
  EditorView,
  GutterMarker,
  gutter,
  highlightSpecialChars,
  keymap,
  lineNumbers,
  placeholder,
} from "@codemirror/view";
import { html } from "./dom";
import type { Message, Place } from "./engine/types";

/** Ranges that are replaced as a whole by an effect, and follow the text as it is edited. */
function ranges<T extends RangeValue>() {
  const set = StateEffect.define<RangeSet<T>>();
  const field = StateField.define<RangeSet<T>>({
    create: () => RangeSet.empty,
    update: (old, { changes, effects }) =>
      effects.find((effect) => effect.is(set))?.value ?? old.map(changes),
  });
  return { set, field };
}

const rule = ranges<Decoration>();
/** The breakpoints that are in force, and those of them that the user set. */
const [shown, chosen] = [ranges<GutterMarker>(), ranges<GutterMarker>()];

const DOT = new (class extends GutterMarker {
  override toDOM(): Node {
    return html("span", { class: "breakpoint" });
  }
})();

function offset(text: Text, line: number, column: number): number {
  if (line > text.lines) return text.length;
  const { from, text: characters } = text.line(line);
  let units = 0;
  for (let left = column - 1; left > 0 && units < characters.length; left--) {
    units += (characters.codePointAt(units) ?? 0) > 0xffff ? 2 : 1;
  }
  return from + units;
}

function span(text: Text, place: Place): { from: number; to: number } {
  const from = offset(text, place.line, place.column);
  return { from, to: offset(text, place.end_line, place.end_column) };
}

export class Editor {
  private readonly view: EditorView;
  private readonly extensions: Extension;

  constructor(parent: Element, edited: (source: string) => void, toggle: (line: number) => void) {
    const toggleAt = (view: EditorView, position: number): boolean => {
      toggle(view.state.doc.lineAt(position).number);
      return true;
    };
    const domEventHandlers = {
      click: (view: EditorView, line: { from: number }) => toggleAt(view, line.from),
    };
    this.extensions = [
      gutter({
        class: "breakpoints",
        markers: (view) => view.state.field(shown.field),
        domEventHandlers,
      }),
      lineNumbers({ domEventHandlers }),
      history(),
      highlightSpecialChars(),
      placeholder("Type or paste a machine, or drop its file here."),
      keymap.of([
        { key: "F9", run: (view) => toggleAt(view, view.state.selection.main.head) },
        // These two are the page's, to run and to stop.
        ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter" && key !== "Escape"),
        ...historyKeymap,
        ...searchKeymap,
      ]),
      [rule.field, shown.field, chosen.field],
      EditorView.decorations.from(rule.field),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "The machine’s source" }),
      // A dropped file is opened by the page, which knows more encodings than the editor does.
      EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) }),
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (docChanged) edited(state.doc.toString());
      }),
    ];
    this.view = new EditorView({ parent });
  }

  /** Starts afresh on `source`, with no history and no breakpoints. */
  load(source: string): void {
    this.view.setState(EditorState.create({ doc: source, extensions: this.extensions }));
    this.view.scrollDOM.scrollTop = 0;
  }

  underline(messages: Message[]): void {
    const { state } = this.view;
    const diagnostics = messages.flatMap(({ is_error, text, help, place }): Diagnostic[] => {
      const [severity, message] = [
        is_error ? "error" : "warning",
        [text, ...help].join("\n"),
      ] as const;
      return place ? [{ ...span(state.doc, place), severity, message }] : [];
    });
    this.view.dispatch(setDiagnostics(state, diagnostics));
    // The list of messages takes its room from the editor, and may have covered the cursor.
    if (this.view.hasFocus && messages.length > 0) this.view.dispatch({ scrollIntoView: true });
  }

  /** Marks the rule about to apply, and brings it into view unless the user is typing. */
  markRule(place: Place | null): void {
    const { doc } = this.view.state;
    const { from, to } = place ? span(doc, place) : { from: 0, to: 0 };
    const line = Decoration.line({ class: "rule-line" }).range(doc.lineAt(from).from);
    // A step of NAND-TM is the whole program, which would be hard to read in a strong colour.
    const isLong = place !== null && place.end_line - place.line > 2;
    const mark = Decoration.mark({ class: isLong ? "rule long" : "rule" });
    const marks = from < to ? [line, mark.range(from, to)] : [];
    this.view.dispatch({ effects: rule.set.of(Decoration.set(marks, true)) });
    if (from === to || this.view.hasFocus) return;
    // The editor's own scrolling would move the whole page, which on a phone hides the tape.
    const [{ top, bottom }, pane] = [this.view.lineBlockAt(from), this.view.scrollDOM];
    if (top < pane.scrollTop || bottom + 24 > pane.scrollTop + pane.clientHeight) {
      pane.scrollTop = top - pane.clientHeight / 3;
    }
  }

  /** Shows the breakpoints on `lines`. If the user has just `toggled` one, that is remembered. */
  showBreakpoints(lines: number[], toggled?: number): void {
    const { doc } = this.view.state;
    const dots = (on: number[]): RangeSet<GutterMarker> => {
      const within = on.filter((line) => line <= doc.lines);
      return RangeSet.of(within.map((line) => DOT.range(doc.line(line).from)));
    };
    const own = new Set([...this.chosenLines(), toggled]);
    const kept = dots(lines.filter((line) => own.has(line)));
    const effects = [shown.set.of(dots(lines)), chosen.set.of(kept)];
    this.view.dispatch({ effects });
  }

  /** The lines on which the user has set a breakpoint, wherever editing has moved them. */
  chosenLines(): number[] {
    const [{ state }, lines] = [this.view, new Set<number>()];
    for (const dot = state.field(chosen.field).iter(); dot.value; dot.next()) {
      lines.add(state.doc.lineAt(dot.from).number);
    }
    return [...lines];
  }

  select(place: Place): void {
    const { from, to } = span(this.view.state.doc, place);
    this.view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    this.view.focus();
  }
}
