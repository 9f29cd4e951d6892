// The class hierarchy and the dispatch table. The chosen row shows its search.

import { choose, element, moveWithArrows, passage } from "../dom.js";
import { HierarchyDrawing } from "./hierarchy.js";
import { Pane } from "./pane.js";

export class DispatchPane extends Pane {
  #row = null;

  begin() {
    super.begin();
    this.#row = null;
  }

  show(reply) {
    super.show(reply);
    if (!reply.classes) return;
    if (reply.classes.length) {
      const drawing = new HierarchyDrawing(reply.classes, this.panel.parentNode.clientWidth - 40);
      this.body.append(element("figure", {}, drawing.node));
      if (reply.rows.length) this.#showTable(reply, drawing);
    }
    this.body.append(passage(reply.notes, "notes"));
  }

  illuminate() {
    this.light({ "lit-method": [this.#row?.method] }, this.#row?.method);
  }

  #showTable({ columns, rows }, drawing) {
    const search = element("td", { colspan: columns.length });
    const searchLine = element("tr", { class: "search" }, search);
    const lines = rows.map((row) => {
      const cells = row.cells.map((text) => element("td", {}, text));
      if (row.warning) cells.at(-1).append(element("span", { class: "warning" }, row.warning));
      const click = () => {
        this.#row = row;
        choose(lines, line);
        search.replaceChildren(passage(row.search));
        line.after(searchLine);
        drawing.mark({ visitor: row.visitorPath, acceptor: row.acceptorPath });
        this.illuminate();
      };
      const line = element("tr", { click }, cells);
      return line;
    });
    const headings = columns.map((name) => element("th", { class: name, scope: "col" }, name));
    const table = element(
      "table",
      { role: "grid", "aria-label": "Dispatch table" },
      element("thead", {}, element("tr", {}, headings)),
      element("tbody", {}, lines),
    );
    moveWithArrows(table, () => lines, ["ArrowUp", "ArrowDown"]);
    this.body.append(table);
    lines[0].click();
  }
}
