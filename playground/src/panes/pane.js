// What the panes share. A pane's `action` is the request that fills it.

import { byId, element } from "../dom.js";

export class Pane {
  /** Whether the pane shows the result for the text and settings as they stand. */
  isCurrent = false;

  constructor(action, editor) {
    this.action = action;
    this.editor = editor;
    this.tab = byId(`${action}-tab`);
    this.panel = byId(`${action}-pane`);
    this.body = this.panel.querySelector(".body");
    this.invitation = [...this.body.childNodes];
  }

  /** Fields to add to the request. */
  get extras() {
    return {};
  }

  reset() {
    this.begin();
    this.body.replaceChildren(...this.invitation);
  }

  /** A request has been sent. */
  begin() {
    this.isCurrent = false;
    this.panel.classList.remove("outdated");
    this.body.replaceChildren();
  }

  /** The program has printed something. */
  print(stream, text) {}

  /** The reply has come. */
  show(reply) {
    this.body.append(...this.reportsOf(reply));
  }

  /** The run was stopped, or Python crashed. */
  interrupt(message, severity) {
    this.body.append(element("p", { class: `report ${severity}`, role: "alert" }, message));
  }

  /** The text has changed, so the places that the pane knows are wrong. */
  outdate() {
    this.isCurrent = false;
    if (this.body.firstChild !== this.invitation[0]) this.panel.classList.add("outdated");
  }

  /** Marks in the editor what the pane is showing. */
  illuminate() {
    this.light({});
  }

  light(lights, focus) {
    if (this.panel.hidden) return;
    this.editor.light(this.isCurrent ? lights : {});
    if (this.isCurrent && focus) this.editor.reveal(focus);
  }

  /** Each report as the command line prints it. Its first line leads to its place. */
  reportsOf({ reports }) {
    return reports
      .filter(({ text }) => text)
      .map(({ text, range, severity }) => {
        const [first, ...later] = text.split("\n");
        const click = () => this.editor.select(range);
        const heading = range
          ? element("button", { class: "headline", title: "Go to this place", click }, first)
          : element("span", { class: "headline" }, first);
        // The line of source and its carets must stay aligned, so they scroll where others wrap.
        const isExcerpt = (line) => /^ +\d* \|/.test(line);
        const details = [
          element("pre", { class: "excerpt" }, later.filter(isExcerpt).join("\n")),
          ...later.filter((line) => !isExcerpt(line)).map((line) => element("pre", {}, line)),
        ];
        return element("div", { class: `report ${severity}`, role: "alert" }, heading, details);
      });
  }
}
