// The page: which program is in the editor, where it came from, and where it is kept.

import { byId, element } from "./dom.js";
import { Editor } from "./editor.js";
import { LANGUAGES } from "./languages.js";
import { fragmentFor, programIn } from "./links.js";
import { onSettingsChange, readSettings, writeSettings } from "./settings.js";
import { savedDrafts } from "./storage.js";
import { offerThemes } from "./theme.js";
import { Workbench } from "./workbench.js";

const MILLISECONDS_BEFORE_CHECKING = 400;
const EXAMPLES = BUILD.examples;

const editor = new Editor(byId("editor"), "Program", edited);
const workbench = new Workbench(editor, program, (text) => copy(text, "Copied"));

/** For each language, its text and settings, and whether it came from a link and has not run. */
const drafts = savedDrafts.read()?.drafts ?? {};
/** For each language that is out of view, the editor's state with its history. */
const editorStates = {};
let language = null;
let isOpening = false;
let checkTimer;

function program() {
  return { language, text: editor.text, ...readSettings(language) };
}

function saveDraft() {
  drafts[language] = { ...program(), isFromLink: workbench.awaitsConsent };
  savedDrafts.write({ drafts, language });
}

function currentExample() {
  const { text, specification } = program();
  const isShown = (each) => each.text === text && each.specification === specification;
  return EXAMPLES.find((each) => each.language === language && isShown(each));
}

/** Highlights and checks the text. The build has done both for the examples. */
function examine() {
  const example = currentExample();
  byId("example").value = example?.title ?? "";
  clearTimeout(checkTimer);
  if (example) {
    editor.showTokens(example.tokens);
    return editor.showReports("check", []);
  }
  const request = program();
  const ask = (action, show) =>
    workbench.interpreter.askInBackground({ ...request, action }).then(
      (reply) => request.text === editor.text && request.language === language && show(reply),
      () => {}, // It was replaced by a later request, or its worker was.
    );
  ask("highlight", ({ tokens }) => editor.showTokens(tokens ?? []));
  const show = ({ reports }) => editor.showReports("check", reports);
  checkTimer = setTimeout(() => ask("check", show), MILLISECONDS_BEFORE_CHECKING);
}

function edited() {
  if (isOpening) return;
  forgetLink();
  workbench.outdate();
  saveDraft();
  examine();
}

/** Shows a program. What it replaces in the editor can be had back with Undo. */
function open(given, pane) {
  if (language) {
    saveDraft();
    editorStates[language] = editor.state;
  }
  language = given.language;
  const { comment, panes } = LANGUAGES[language];
  if (editorStates[language]) editor.state = editorStates[language];
  else editor.open(drafts[language]?.text ?? given.text, comment);
  byId("language").value = language;
  const titles = EXAMPLES.filter((each) => each.language === language).map(({ title }) => title);
  byId("example").replaceChildren(
    element("option", { value: "", hidden: true }, "Examples"),
    ...titles.map((title) => element("option", {}, title)),
  );
  writeSettings(language, given);
  workbench.reset(panes, pane);
  workbench.awaitsConsent = Boolean(given.isFromLink);
  notify(given.isFromLink && "This program came from a link. Nothing runs until you press Run.");
  isOpening = true;
  if (editor.text !== given.text) editor.replace(given.text);
  isOpening = false;
  saveDraft();
  examine();
}

function openLanguage(name) {
  open(drafts[name] ?? EXAMPLES.find((each) => each.language === name));
}

async function openLink() {
  try {
    const shared = await programIn(location.hash);
    if (!shared) return;
    if (!Object.hasOwn(LANGUAGES, shared.language)) throw new Error("unknown language");
    open({ ...shared, flags: shared.flags?.split(","), isFromLink: true }, shared.pane);
  } catch {
    notify("The link could not be read. It may have been cut short, or be too large.");
  }
}

function notify(message) {
  byId("notice").hidden = !message;
  byId("notice").textContent = message || "";
}

async function copy(text, success, failure = "The browser did not allow copying") {
  try {
    await navigator.clipboard.writeText(text);
    workbench.say(success);
  } catch {
    workbench.say(failure);
  }
}

async function share() {
  const { flags, ...rest } = program();
  const fragment = await fragmentFor({ ...rest, flags: flags.join(), pane: workbench.pane.action });
  history.replaceState(null, "", fragment);
  await copy(location.href, "Link copied", "The link is in the address bar");
}

/** Once the program differs from the link's, a reload must bring back the draft instead. */
function forgetLink() {
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
}

function run() {
  workbench.run();
  saveDraft();
}

byId("language").append(
  ...Object.entries(LANGUAGES).map(([value, { title }]) => element("option", { value }, title)),
);
byId("run").addEventListener("click", run);
byId("stop").addEventListener("click", () => workbench.stop());
byId("share").addEventListener("click", share);
byId("language").addEventListener("change", ({ target }) => {
  forgetLink();
  openLanguage(target.value);
});
byId("example").addEventListener("change", ({ target }) => {
  forgetLink();
  open(EXAMPLES.find((each) => each.language === language && each.title === target.value));
});
byId("specification").addEventListener("keydown", ({ key }) => key === "Enter" && run());
onSettingsChange({
  chosen() {
    edited();
    workbench.refresh();
  },
  typed: edited,
});
addEventListener("keydown", (event) => {
  const action = { Enter: run, ".": () => workbench.stop() }[event.key];
  if (!action || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  action();
});
addEventListener("hashchange", openLink);
if (/Mac|iPhone|iPad/.test(navigator.platform)) {
  for (const key of document.querySelectorAll("kbd.modifier")) key.textContent = "⌘";
}
offerThemes(byId("theme"));
const lastLanguage = savedDrafts.read()?.language;
openLanguage(Object.hasOwn(LANGUAGES, lastLanguage) ? lastLanguage : EXAMPLES[0].language);
openLink();
