// The page's side of the worker: a queue of requests, and a fresh worker whenever one is lost.
//
// Stop ends the worker. To interrupt it instead would need shared memory, and so HTTP headers
// that many static hosts cannot send.

export class Stopped extends Error {}
export class Crashed extends Error {}

export class Interpreter {
  #worker = null;
  #isReady = false;
  #waiting = [];
  #current = null;
  #onState;

  /** `onState` gets `{ state: "loading", fraction }`, "ready", or "failed" with a `reason`. */
  constructor(onState) {
    this.#onState = onState;
    this.#start();
  }

  /** For what the user asked for. It goes before any background request. */
  ask(request, onOutput) {
    return this.#enqueue("unshift", { request, onOutput, isAsked: true });
  }

  /** For highlighting and checking. It replaces a waiting request with the same action. */
  askInBackground(request) {
    this.#drop((job) => !job.isAsked && job.request.action === request.action, new Stopped());
    return this.#enqueue("push", { request });
  }

  stop() {
    this.#drop((job) => job.isAsked, new Stopped());
    if (this.#current) this.#replaceWorker(new Stopped());
  }

  #enqueue(end, job) {
    return new Promise((resolve, reject) => {
      this.#waiting[end]({ ...job, resolve, reject });
      if (!this.#worker) this.#start();
      this.#sendNext();
    });
  }

  #drop(isDropped, reason) {
    for (const job of this.#waiting.filter(isDropped)) job.reject(reason);
    this.#waiting = this.#waiting.filter((job) => !isDropped(job));
  }

  #sendNext() {
    if (!this.#isReady || this.#current || !this.#waiting.length) return;
    this.#current = this.#waiting.shift();
    this.#worker.postMessage(this.#current.request);
  }

  #start() {
    // A worker made from a blob inherits the page's Content-Security-Policy. Others do not.
    const script = `import ${JSON.stringify(new URL(BUILD.worker, import.meta.url))};`;
    const url = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
    const worker = (this.#worker = new Worker(url, { type: "module" }));
    worker.onmessage = ({ data }) => worker === this.#worker && this.#receive(data);
    worker.onerror = (event) => {
      event.preventDefault();
      if (worker === this.#worker) this.#crashed(event.message ?? "could not load the worker");
    };
    this.#onState({ state: "loading", fraction: 0 });
  }

  #receive(message) {
    switch (message.type) {
      case "progress":
        if (!this.#isReady) this.#onState({ state: "loading", fraction: message.fraction });
        break;
      case "ready":
        this.#isReady = true;
        this.#onState({ state: "ready" });
        break;
      case "output":
        this.#current.onOutput?.(message.stream, message.text);
        break;
      case "reply":
        this.#current.resolve(message.reply);
        this.#current = null;
        if (message.isBloated) this.#replaceWorker();
        break;
      case "crash":
        this.#crashed(message.reason);
    }
    this.#sendNext();
  }

  #crashed(reason) {
    if (this.#isReady) return this.#replaceWorker(new Crashed(reason));
    // It never started, so another would fail too. The next request tries again.
    this.#worker.terminate();
    this.#worker = null;
    this.#drop(() => true, new Crashed(reason));
    this.#onState({ state: "failed", reason });
  }

  #replaceWorker(reason) {
    this.#current?.reject(reason);
    this.#current = null;
    this.#isReady = false;
    this.#worker.terminate();
    this.#start();
  }
}
