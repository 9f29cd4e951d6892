// What the program prints, as it prints it, and then its value or its error.

import { element } from "../dom.js";
import { Pane } from "./pane.js";

export class OutputPane extends Pane {
  #unwritten = [];
  #printed;

  begin() {
    super.begin();
    this.#unwritten = [];
    this.body.append((this.#printed = element("pre", { class: "printed" })));
  }

  print(stream, text) {
    // A program may write thousands of times between two frames, so the writes are joined.
    const last = this.#unwritten.at(-1);
    if (!last) requestAnimationFrame(() => this.#flush());
    if (last?.stream === stream) last.text += text;
    else this.#unwritten.push({ stream, text });
  }

  show(reply) {
    this.#flush();
    super.show(reply);
    if (!this.body.textContent) {
      const ending = reply.status ? `ended with status ${reply.status}` : "printed nothing";
      this.body.append(element("p", { class: "aside" }, `The program ${ending}.`));
    }
    this.#revealReport();
  }

  interrupt(message, severity) {
    this.#flush();
    super.interrupt(message, severity);
    this.#revealReport();
  }

  #revealReport() {
    this.body.querySelector(".report")?.scrollIntoView({ block: "nearest" });
  }

  #flush() {
    const { body } = this;
    const wasAtEnd = body.scrollTop + body.clientHeight >= body.scrollHeight - 4;
    for (const { stream, text } of this.#unwritten.splice(0)) {
      this.#printed.append(element("span", { class: stream }, text));
    }
    if (wasAtEnd) body.scrollTop = body.scrollHeight;
  }
}
