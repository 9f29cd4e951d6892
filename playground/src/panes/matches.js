// What a traversal selects: listed here, and marked in the Python source.

import { choose, counted, element, moveWithArrows } from "../dom.js";
import { Pane } from "./pane.js";

const MOST_CHARACTERS = 120;

export class MatchesPane extends Pane {
  #ranges = [];
  #chosen = null;

  begin() {
    super.begin();
    this.#ranges = [];
    this.#chosen = null;
  }

  show(reply) {
    super.show(reply);
    if (!reply.matches) return;
    const source = reply.request.text;
    this.#ranges = reply.matches.map(({ range }) => range);
    const items = reply.matches.map(({ place, className, range }, index) => {
      const [start, end] = range;
      const [firstLine] = source
        .slice(start, Math.min(end, start + MOST_CHARACTERS))
        .split("\n", 1);
      const click = () => {
        this.#chosen = range;
        choose(items, items[index]);
        this.illuminate();
      };
      return element(
        "li",
        { role: "option", tabindex: index ? -1 : 0, click },
        element("span", { class: "place" }, place),
        element("span", { class: "token-class" }, className),
        element("span", { class: "code" }, firstLine),
      );
    });
    const list = element(
      "ol",
      { class: "matches", role: "listbox", "aria-label": "Matches" },
      items,
    );
    moveWithArrows(list, () => items, ["ArrowUp", "ArrowDown"]);
    this.body.append(element("h2", {}, counted(items.length, "match", "matches")), list);
  }

  illuminate() {
    this.light({ "lit-match": this.#ranges, "lit-call": [this.#chosen] }, this.#chosen);
  }
}
