// Builds elements. A string child always becomes a text node, and nothing here or elsewhere in
// the page parses HTML, so a program's text and output can never be markup.

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value != null && value !== false) node.setAttribute(name, value === true ? "" : value);
  }
  for (const child of children.flat()) if (child != null && child !== false) node.append(child);
  return node;
}

/** An attribute whose value is a function is a listener for the event of that name. */
export function element(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function shape(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export const byId = (id) => document.getElementById(id);

/** `runs` are pairs of a text and the name of its style. */
export function passage(runs, className = "") {
  const parts = runs.map(([text, style]) =>
    style ? element("span", { class: style }, text) : text,
  );
  return element("pre", { class: `passage ${className}` }, parts);
}

export const counted = (number, one, many = `${one}s`) =>
  `${number.toLocaleString("en")} ${number === 1 ? one : many}`;

/** Lets the arrow keys, Home and End move among `items()`, and clicks the one that they reach. */
export function moveWithArrows(container, items, [back, forward]) {
  container.addEventListener("keydown", (event) => {
    const all = items();
    const here = all.indexOf(event.target);
    const moves = { [back]: here - 1, [forward]: here + 1, Home: 0, End: all.length - 1 };
    if (here < 0 || !(event.key in moves) || event.altKey || event.metaKey) return;
    event.preventDefault();
    all[moves[event.key]]?.focus();
    all[moves[event.key]]?.click();
  });
}

/** Marks one of `items` as chosen, and makes it the only one that Tab stops at. */
export function choose(items, chosen) {
  for (const item of items) {
    item.setAttribute("aria-selected", item === chosen);
    item.tabIndex = item === chosen ? 0 : -1;
  }
}
