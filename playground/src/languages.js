// What the page offers for each language. `python` is the text that a traversal searches.

const VISITOR_PANES = ["run", "step", "dispatch", "translate"];

export const LANGUAGES = {
  visicalc: { title: "VisiCalc", comment: "//", panes: VISITOR_PANES },
  peripaton: { title: "Peripaton", comment: "//", panes: VISITOR_PANES },
  lambda: { title: "Lambda", comment: "--", panes: VISITOR_PANES },
  fj: { title: "Featherweight Java", comment: "//", panes: ["run", "step"] },
  python: { title: "Traversals", comment: "#", panes: ["traverse"] },
};
