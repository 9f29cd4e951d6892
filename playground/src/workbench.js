// The tabs and their panes, Run and Stop, and the status line.

import { byId, choose, moveWithArrows } from "./dom.js";
import { Interpreter, Stopped } from "./interpreter.js";
import { DispatchPane } from "./panes/dispatch.js";
import { MatchesPane } from "./panes/matches.js";
import { OutputPane } from "./panes/output.js";
import { StepsPane } from "./panes/steps.js";
import { TranslationPane } from "./panes/translation.js";

export class Workbench {
  /** Set for a program from a link. Until the user presses Run, no tab or setting runs it. */
  awaitsConsent = false;
  #editor;
  #describe;
  #panes;
  #python = {};
  #job = null;
  #outcome = "";

  /** `describe` gives the program and its settings, as a request has them. */
  constructor(editor, describe, copy) {
    this.#editor = editor;
    this.#describe = describe;
    this.#panes = [
      new OutputPane("run", editor),
      new StepsPane("step", editor, () => this.run()),
      new DispatchPane("dispatch", editor),
      new TranslationPane("translate", editor, copy),
      new MatchesPane("traverse", editor),
    ];
    this.interpreter = new Interpreter((python) => {
      this.#python = python;
      this.#showStatus();
    });
    for (const pane of this.#panes) {
      pane.tab.addEventListener("click", () => {
        this.#select(pane);
        this.refresh();
      });
    }
    const tabs = () => this.#panes.map(({ tab }) => tab).filter((tab) => !tab.hidden);
    moveWithArrows(byId("tabs"), tabs, ["ArrowLeft", "ArrowRight"]);
  }

  /** Empties every pane, and offers those with these actions. */
  reset(actions, wanted = this.pane?.action) {
    if (this.#job) this.interpreter.stop();
    this.#job = null;
    for (const pane of this.#panes) {
      pane.reset();
      pane.tab.hidden = !actions.includes(pane.action);
    }
    const action = actions.includes(wanted) ? wanted : actions[0];
    this.#select(this.#panes.find((pane) => pane.action === action));
    this.say("");
  }

  outdate() {
    for (const pane of this.#panes) pane.outdate();
    if (this.#job) this.#job.isOutdated = true;
    this.pane.illuminate();
    this.say("");
  }

  /** Fills the pane in view, unless it is up to date or that would need the user's word. */
  refresh() {
    if (!this.pane.isCurrent && !this.awaitsConsent && !this.#job) this.run();
  }

  /** Fills the pane in view. A run that is still going is stopped first. */
  async run() {
    if (this.#job?.pane === this.pane && !this.#job.isOutdated) return;
    this.stop();
    const { pane } = this;
    const request = { ...this.#describe(), ...pane.extras, action: pane.action };
    const job = (this.#job = { pane, isOutdated: false });
    this.awaitsConsent = false;
    byId("notice").hidden = true;
    pane.begin();
    pane.illuminate();
    this.#showStatus();
    const print = (stream, text) => job === this.#job && pane.print(stream, text);
    const reply = await this.interpreter.ask(request, print).catch((error) => error);
    if (job !== this.#job) return;
    this.#job = null;
    if (reply instanceof Error) return this.#interrupted(pane, reply);
    this.say(reply.status ? "Failed" : "Done");
    pane.isCurrent = !job.isOutdated;
    pane.show({ ...reply, request });
    pane.illuminate();
    if (job.isOutdated) pane.outdate();
    else this.#editor.showReports("run", reply.reports);
    if (pane !== this.pane) this.refresh();
  }

  stop() {
    if (!this.#job) return;
    const { pane } = this.#job;
    this.#job = null;
    this.interpreter.stop();
    this.#interrupted(pane, new Stopped());
  }

  /** Puts a few words in the status line. */
  say(outcome) {
    this.#outcome = outcome;
    this.#showStatus();
  }

  #interrupted(pane, error) {
    if (error instanceof Stopped) {
      pane.interrupt("Stopped.", "warning");
      return this.say("Stopped");
    }
    const what = this.#python.state === "failed" ? "could not start" : "crashed, and is restarting";
    pane.interrupt(`Python ${what} (${error.message}). Your text is kept.`, "error");
    this.say("Failed");
  }

  #select(pane) {
    this.pane = pane;
    choose(
      this.#panes.map(({ tab }) => tab),
      pane.tab,
    );
    for (const each of this.#panes) each.panel.hidden = each !== pane;
    pane.illuminate();
  }

  #showStatus() {
    const { state, fraction, reason } = this.#python;
    const progress = byId("progress");
    progress.hidden = state !== "loading";
    progress.value = fraction ?? 0;
    const stage = fraction < 1 ? "Loading Python…" : "Starting Python…";
    const texts = {
      loading: this.#job ? stage : this.#outcome || stage,
      failed: `Python could not start: ${reason}`,
      ready: this.#job ? "Running…" : this.#outcome || "Ready",
    };
    if (byId("status").textContent !== texts[state]) byId("status").textContent = texts[state];
    byId("stop").disabled = !this.#job;
    document.body.dataset.python = state;
    byId("results").setAttribute("aria-busy", Boolean(this.#job));
  }
}
