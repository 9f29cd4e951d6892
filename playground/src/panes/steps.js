// A run, one frame at a time. A frame is a reduction, a line of a trace, or some text.

import { byId, element, passage } from "../dom.js";
import { Pane } from "./pane.js";

const FIRST_BATCH = 500;
const FRAMES_IN_VIEW = 200;
const MOST_INDENTS = 16;

function markedTerm([before, redex, after]) {
  return element("pre", { class: "term" }, before, element("mark", {}, redex), after);
}

function reduction({ heading, term, reasons, sourceTerm }) {
  const [rule, inSource] = sourceTerm ?? [];
  return [
    element("h2", {}, heading),
    markedTerm(term),
    ...reasons.map((reason) => element("p", { class: "reason" }, reason)),
    rule &&
      element("div", { class: "source-term" }, element("span", {}, rule), markedTerm(inSource)),
  ];
}

function traceLine({ event, depth, text, note }) {
  const isCall = event === "invocation" || event === "tail call";
  const line = element(
    "pre",
    { class: event === "fault" ? "term warning" : "term" },
    depth > MOST_INDENTS && `[${depth}] `,
    (event === "tail call" || event === "result") && "= ",
    isCall ? element("mark", {}, text) : text,
  );
  const both = element("div", {}, line, note && element("p", { class: "reason" }, note));
  both.style.setProperty("--depth", Math.min(depth, MOST_INDENTS));
  return both;
}

export class StepsPane extends Pane {
  #frames = [];
  #preamble = [];
  #position = 0;
  #hasMore = false;
  #wanted = { frames: FIRST_BATCH, position: 0 };
  #askAgain;

  /** `askAgain` repeats the request, when the user steps past the frames that have come. */
  constructor(action, editor, askAgain) {
    super(action, editor);
    this.#askAgain = askAgain;
    byId("step-back").addEventListener("click", () => this.#go(this.#position - 1));
    byId("step-forward").addEventListener("click", () => this.#go(this.#position + 1));
    byId("step-slider").addEventListener("input", ({ target }) => this.#go(target.valueAsNumber));
    this.panel.addEventListener("keydown", (event) => {
      const move = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!move || event.altKey || event.metaKey) return;
      event.preventDefault();
      this.#go(this.#position + move);
    });
  }

  get extras() {
    return { most_frames: this.#wanted.frames };
  }

  begin() {
    super.begin();
    this.#frames = [];
    this.#hasMore = false;
    this.#position = 0;
    this.#updateControls();
  }

  show(reply) {
    const frames = [...(reply.frames ?? [])];
    const reports = this.reportsOf(reply);
    if (reports.length) frames.push({ kind: "reports", reports });
    // A lambda term's steps begin with its translation, which is folded away.
    const hasPreamble = frames[0]?.kind === "passage" && frames.length > 1;
    const [[title], ...rest] = hasPreamble ? frames.shift().runs : [[]];
    this.#preamble = title
      ? [element("details", {}, element("summary", {}, title), passage(rest))]
      : [];
    this.#frames = frames;
    this.#hasMore = reply.hasMore;
    const { position } = this.#wanted;
    this.#wanted = { frames: FIRST_BATCH, position: 0 };
    this.#go(Math.min(position, frames.length - 1));
  }

  interrupt(message, severity) {
    this.#wanted = { frames: FIRST_BATCH, position: 0 };
    super.interrupt(message, severity);
  }

  illuminate() {
    const { method, call } = this.#frames[this.#position] ?? {};
    this.light({ "lit-method": [method], "lit-call": [call] }, method ?? call);
  }

  #go(position) {
    const frames = this.#frames;
    if (position === frames.length && this.#hasMore && this.isCurrent) {
      this.#wanted = { frames: 2 * frames.length, position };
      return this.#askAgain();
    }
    if (position < 0 || position >= frames.length) return;
    this.#position = position;
    const first = Math.max(0, position + 1 - FRAMES_IN_VIEW);
    const items = frames.slice(first, position + 1).map((frame) => this.#item(frame));
    items.at(-1).setAttribute("aria-current", "step");
    this.body.replaceChildren(...this.#preamble, element("ol", { class: "frames" }, items));
    items.at(-1).scrollIntoView({ block: "nearest" });
    this.#updateControls();
    this.illuminate();
  }

  #item(frame) {
    const views = { step: reduction, event: traceLine, reports: ({ reports }) => reports };
    const content = views[frame.kind]?.(frame) ?? passage(frame.runs);
    return element("li", { class: frame.kind }, content);
  }

  #updateControls() {
    const [count, position] = [this.#frames.length, this.#position];
    // Not `disabled`, which would take the keyboard's focus away at either end.
    byId("step-back").setAttribute("aria-disabled", position === 0);
    byId("step-forward").setAttribute("aria-disabled", position >= count - 1 && !this.#hasMore);
    Object.assign(byId("step-slider"), { max: Math.max(count - 1, 0), value: position });
    const total = `${count}${this.#hasMore ? "+" : ""}`;
    byId("step-count").textContent = count ? `${position + 1} / ${total}` : "";
  }
}
