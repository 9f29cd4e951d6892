// Draws the classes as a tree: from the top down if that fits, and otherwise from the left.

import { shape } from "../dom.js";

const CHARACTER_WIDTH = 7.3; // Of the style sheet's 12px monospace.
const HEIGHT = 24;
const PADDING = 9;
const MOST_CHARACTERS = 28;

const label = ({ name }) =>
  name.length > MOST_CHARACTERS ? `${name.slice(0, MOST_CHARACTERS - 1)}…` : name;

/**
 * Gives each box a position `along` the levels and a centre `across` them. Every subtree has a
 * band of its own across, and its root is in the middle of that band. Boxes are in pre-order.
 */
function layOut(boxes, { length, breadth, levelGap, siblingGap }) {
  const levels = [];
  for (const box of boxes) {
    box.level = box.parent ? box.parent.level + 1 : 0;
    box.childrenBand = 0;
    levels[box.level] = Math.max(levels[box.level] ?? 0, length(box));
  }
  for (const box of boxes.toReversed()) {
    box.band = Math.max(box.childrenBand, breadth(box) + siblingGap);
    if (box.parent) box.parent.childrenBand += box.band;
  }
  for (const box of boxes) {
    const { parent } = box;
    const start = parent?.nextStart ?? 0;
    if (parent) parent.nextStart += box.band;
    box.nextStart = start + (box.band - box.childrenBand) / 2;
    box.across = start + box.band / 2;
    box.along = parent ? parent.along + levels[parent.level] + levelGap : 1;
  }
  const extent = levels.reduce((sum, each) => sum + each + levelGap, 2 - levelGap);
  return { along: extent, across: boxes[0].band };
}

function fromTop(boxes) {
  const size = layOut(boxes, {
    length: () => HEIGHT,
    breadth: (box) => box.width,
    levelGap: 30,
    siblingGap: 10,
  });
  for (const box of boxes) [box.x, box.y] = [box.across - box.width / 2, box.along];
  const edge = ({ parent, across, y }) => {
    const middle = (parent.y + HEIGHT + y) / 2;
    return `M${parent.across} ${parent.y + HEIGHT}V${middle}H${across}V${y}`;
  };
  return { width: size.across, height: size.along, edge };
}

function fromLeft(boxes) {
  const levelGap = 28;
  const size = layOut(boxes, {
    length: (box) => box.width,
    breadth: () => HEIGHT,
    levelGap,
    siblingGap: 5,
  });
  for (const box of boxes) [box.x, box.y] = [box.along, box.across - HEIGHT / 2];
  const edge = ({ parent, across, x }) =>
    `M${parent.x + parent.width} ${parent.across}H${x - levelGap / 2}V${across}H${x}`;
  return { width: size.along, height: size.across, edge };
}

export class HierarchyDrawing {
  #boxes;
  #paths = shape("g");

  /** `classes` are in pre-order, each with the position of its parent. `room` is in pixels. */
  constructor(classes, room) {
    const boxes = (this.#boxes = classes.map((cls) => ({
      cls,
      width: label(cls).length * CHARACTER_WIDTH + 2 * PADDING,
    })));
    for (const box of boxes) box.parent = boxes[box.cls.parent];
    let layout = fromTop(boxes);
    if (layout.width > room * 1.1) layout = fromLeft(boxes);
    const { width, height, edge } = layout;
    for (const box of boxes) {
      box.edge = box.parent && edge(box);
      box.node = shape(
        "g",
        { transform: `translate(${box.x} ${box.y})` },
        shape("title", {}, [box.cls.name, ...box.cls.members].join("\n")),
        shape("rect", { width: box.width, height: HEIGHT, rx: 5 }),
        shape("text", { x: box.width / 2, y: HEIGHT / 2 }, label(box.cls)),
      );
    }
    const family = ({ cls, parent }) => `${cls.name} extends ${parent.cls.name}`;
    const description = `The class hierarchy. ${boxes.slice(1).map(family).join(", ")}.`;
    this.node = shape(
      "svg",
      {
        class: "hierarchy",
        role: "img",
        "aria-label": description,
        viewBox: `0 0 ${width} ${height}`,
      },
      shape("path", { d: boxes.map((box) => box.edge ?? "").join("") }),
      this.#paths,
      boxes.map((box) => box.node),
    );
    // It shrinks a little to fit, and then scrolls.
    Object.assign(this.node.style, { maxWidth: `${width}px`, minWidth: `${width * 0.85}px` });
  }

  /** For each role, marks the classes from the first position up to the second, its ancestor. */
  mark(paths) {
    for (const { node } of this.#boxes) node.removeAttribute("class");
    this.#paths.replaceChildren();
    for (const [role, [start, end]] of Object.entries(paths)) {
      let [box, edges] = [this.#boxes[start], ""];
      box.node.classList.add(`${role}-start`);
      for (; box !== this.#boxes[end]; box = box.parent) {
        edges += box.edge;
        box.parent.node.classList.add(`${role}-ancestor`);
      }
      this.#paths.append(shape("path", { class: role, d: edges }));
    }
  }
}
