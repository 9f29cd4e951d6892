// CodeMirror, with no grammar of its own: Python supplies the tokens and the diagnostics.

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorSelection, EditorState, StateEffect, StateField } from "@codemirror/state";
import {
  Decoration,
  EditorView,
  highlightSpecialChars,
  keymap,
  lineNumbers,
} from "@codemirror/view";

/** A set of marked ranges, which follow edits or, if not `survivesEdits`, end with the first. */
function markLayer(survivesEdits) {
  const replace = StateEffect.define();
  const field = StateField.define({
    create: () => Decoration.none,
    update(marks, { effects, changes, docChanged }) {
      const replacement = effects.find((effect) => effect.is(replace));
      if (replacement) return replacement.value;
      return docChanged && !survivesEdits ? Decoration.none : marks.map(changes);
    },
    provide: (self) => EditorView.decorations.from(self),
  });
  const set = (ranges) => {
    const marks = ranges
      .filter(([from, to]) => from < to)
      .map(([from, to, name]) => Decoration.mark({ class: name }).range(from, to));
    return replace.of(Decoration.set(marks, true));
  };
  return { field, set };
}

const TOKENS = markLayer(true);
const LIGHTS = markLayer(false);

// The page uses this key to run the program.
const KEYS = defaultKeymap.filter(({ key }) => key !== "Mod-Enter");

export class Editor {
  #view;
  #extensions;
  #reports = {};

  /** Without `onEdit` the text is read-only. */
  constructor(parent, label, onEdit) {
    const editing = [
      history(),
      closeBrackets(),
      bracketMatching(),
      keymap.of([...closeBracketsKeymap, ...historyKeymap, ...lintKeymap]),
      EditorView.updateListener.of((update) => update.docChanged && onEdit()),
    ];
    this.#extensions = [
      onEdit ? editing : EditorState.readOnly.of(true),
      keymap.of(KEYS),
      lineNumbers(),
      highlightSpecialChars(),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({
        "aria-label": label,
        ...(!onEdit && { inputmode: "none" }),
      }),
      TOKENS.field,
      LIGHTS.field,
    ];
    this.#view = new EditorView({ parent });
  }

  get text() {
    return this.#view.state.doc.toString();
  }

  /** Starts on a text with no history to undo. */
  open(text, lineComment) {
    const language = {
      commentTokens: { line: lineComment },
      closeBrackets: { brackets: [...'([{"'] },
    };
    const extensions = [this.#extensions, EditorState.languageData.of(() => [language])];
    this.#view.setState(EditorState.create({ doc: text, extensions }));
  }

  /** The text with its history and cursor, to set aside while another language is shown. */
  get state() {
    return this.#view.state;
  }

  set state(state) {
    this.#view.setState(state);
  }

  /** Replaces the text in one edit, which can be undone. */
  replace(text) {
    this.#view.dispatch({
      changes: { from: 0, to: this.#view.state.doc.length, insert: text },
      selection: { anchor: 0 },
      annotations: isolateHistory.of("full"),
      effects: TOKENS.set([]),
      scrollIntoView: true,
    });
    this.showReports("check", []);
  }

  showTokens(tokens) {
    const named = tokens.map(([from, to, kind]) => [from, to, `token-${kind}`]);
    this.#view.dispatch({ effects: TOKENS.set(named) });
  }

  /** Underlines the reports of a "check" or a "run", with those that the other has for this text. */
  showReports(origin, reports) {
    const { doc } = this.#view.state;
    if (this.#reports.doc !== doc) this.#reports = { doc, check: [], run: [] };
    this.#reports[origin] = reports;
    const { check, run } = this.#reports;
    const diagnostics = [...new Map([...check, ...run].map((each) => [each.text, each])).values()]
      .filter(({ range }) => range)
      .map(({ range: [from, to], severity, message, hint }) => {
        return { from, to, severity, message: hint ? `${message}\nhint: ${hint}` : message };
      });
    this.#view.dispatch(setDiagnostics(this.#view.state, diagnostics));
  }

  /** `lights` maps a class of the style sheet to its ranges, which may be null. */
  light(lights) {
    const ranges = Object.entries(lights).flatMap(([name, each]) =>
      each.filter(Boolean).map((range) => [...range, name]),
    );
    this.#view.dispatch({ effects: LIGHTS.set(ranges) });
  }

  /** Scrolls a range into view, or its start if it is too tall. */
  reveal([from, to], y = "nearest") {
    const range = EditorSelection.range(to, from);
    this.#view.dispatch({ effects: EditorView.scrollIntoView(range, { y, yMargin: 32 }) });
  }

  select([anchor, head]) {
    const end = this.#view.state.doc.length;
    const selection = { anchor: Math.min(anchor, end), head: Math.min(head, end) };
    this.#view.dispatch({ selection, scrollIntoView: true });
    this.#view.focus();
  }
}
