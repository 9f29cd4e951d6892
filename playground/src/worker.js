// The worker: starts Python, and then answers one request at a time.

import { unzipSync } from "fflate";
import { loadPyodide } from "pyodide";
import { connect, ENVIRONMENT, install } from "./python.js";

// WebAssembly never gives memory back, so a worker that has grown past this is replaced.
const MOST_HEAP_BYTES = 256 * 2 ** 20;

const address = (path) => new URL(path, import.meta.url).href;
const plainFetch = fetch;
let received = 0;

function crash(error) {
  postMessage({
    type: "crash",
    reason: String(error?.message ?? error)
      .trim()
      .split("\n")
      .pop(),
  });
}

async function countBytes(response) {
  const reader = response.body.getReader();
  for (let chunk; !(chunk = await reader.read()).done;) {
    received += chunk.value.length;
    postMessage({ type: "progress", fraction: Math.min(received / BUILD.bytes, 1) });
  }
}

// Pyodide fetches its own files. It reports no progress, and waits for ever if one is missing.
globalThis.fetch = async (url, options) => {
  const { pathname } = new URL(url);
  const response = await plainFetch(url, options).catch(() => null);
  if (!response?.ok) {
    crash(`could not download ${pathname.split("/").pop()}`);
    return new Promise(() => {}); // The page ends this worker.
  }
  countBytes(response.clone()).catch(crash);
  // Some hosts do not know the media type of WebAssembly, which browsers insist on.
  const wasm = { "Content-Type": "application/wasm" };
  const isMistyped =
    pathname.endsWith(".wasm") && response.headers.get("Content-Type") !== wasm["Content-Type"];
  return isMistyped ? new Response(response.body, { headers: wasm }) : response;
};

async function unpacked(path) {
  const response = await fetch(address(path));
  return unzipSync(new Uint8Array(await response.arrayBuffer()));
}

async function start() {
  const [files, pyodide] = await Promise.all([
    unpacked(BUILD.peripaton),
    loadPyodide({
      indexURL: address(BUILD.pyodide),
      stdLibURL: address(BUILD.stdlib),
      env: ENVIRONMENT,
    }),
  ]);
  install(pyodide, files);
  const answer = connect(pyodide);
  const emit = (stream, text) => postMessage({ type: "output", stream, text });
  onmessage = ({ data: request }) => {
    try {
      const reply = answer(request, emit);
      const isBloated = pyodide._module.HEAP8.length > MOST_HEAP_BYTES;
      postMessage({ type: "reply", reply, isBloated });
    } catch (error) {
      console.error(error);
      crash(error);
    }
  };
  postMessage({ type: "ready" });
}

start().catch(crash);
