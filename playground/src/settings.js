// The controls that change what a pane shows. Their names are those of a request's fields.

import { byId } from "./dom.js";

const FIELDS = ["result", "target", "specification"];
const flagBoxes = () => [...document.querySelectorAll("input[data-flag]")];

/** The settings that apply to a language. `flags` is a list. */
export function readSettings(language) {
  const applies = (control) => control.closest("[data-for]").dataset.for.includes(language);
  const fields = FIELDS.map(byId).filter(applies);
  return {
    ...Object.fromEntries(fields.map((field) => [field.id, field.value])),
    flags: flagBoxes()
      .filter((box) => box.checked && applies(box))
      .map((box) => box.dataset.flag),
  };
}

/** A setting that is missing, or is not one of the choices, gets its default. */
export function writeSettings(language, settings) {
  for (const field of FIELDS.map(byId)) {
    field.value = settings[field.id] ?? "";
    if (field.selectedIndex < 0) field.selectedIndex = 0;
  }
  for (const box of flagBoxes()) box.checked = settings.flags?.includes(box.dataset.flag) ?? false;
  for (const group of document.querySelectorAll("[data-for]")) {
    group.hidden = !group.dataset.for.includes(language);
  }
}

export function onSettingsChange({ chosen, typed }) {
  for (const control of [byId("result"), byId("target"), ...flagBoxes()]) {
    control.addEventListener("change", chosen);
  }
  byId("specification").addEventListener("input", typed);
}
