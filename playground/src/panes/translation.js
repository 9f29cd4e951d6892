// The program in another language, beside its own text.

import { byId, element } from "../dom.js";
import { Editor } from "../editor.js";
import { Pane } from "./pane.js";

export class TranslationPane extends Pane {
  #holder = element("div", { class: "translation" });
  #viewer = new Editor(this.#holder, "Translation");

  constructor(action, editor, copy) {
    super(action, editor);
    byId("copy-translation").addEventListener("click", () => copy(this.#viewer.text));
  }

  begin() {
    super.begin();
    byId("copy-translation").disabled = true;
  }

  show(reply) {
    super.show(reply);
    if (reply.text === undefined) return;
    this.body.append(this.#holder);
    this.#viewer.open(reply.text);
    this.#viewer.showTokens(reply.tokens);
    this.#viewer.reveal([reply.start, reply.start], "start");
    byId("copy-translation").disabled = false;
  }
}
