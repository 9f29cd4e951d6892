// Makes the files that Python starts from in the browser: the installed wheel with its bytecode
// and a warm cache, and Python's own library with bytecode for the modules that we import.
//
// Both are made by running the pinned Pyodide here, since bytecode and the cache belong to one
// version of Python.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative, sep } from "node:path";
import { unzipSync, zipSync } from "fflate";
import { loadPyodide } from "pyodide";
import { LANGUAGES } from "./src/languages.js";
import { CACHE, connect, ENVIRONMENT, install, SITE } from "./src/python.js";

const FOR_TERMINALS_ONLY = /^(bin|prompt_toolkit|wcwidth)\b|direct_url\.json$|RECORD$/;
// Large parts of Pygments and of Python's library that no lazy import of ours can need. A file in
// them is shipped only if the examples imported it.
const ONLY_IF_IMPORTED = [
  /pygments\/(lexers|formatters|styles)\//,
  /^(email|http|logging|multiprocessing|unittest|urllib|wsgiref|xml|xmlrpc|zoneinfo)\//,
  /^(_pydatetime|_pyio|bdb|doctest|mailbox|optparse|pdb|pickletools|pydoc|tarfile)\.py/,
  /^(ftp|imap|nntp|pop|smtp|telnet)lib\.py/,
  /^encodings\/(?!utf|ascii|latin|\w*unicode)/,
];
const WARM_MODULES = "cells errors io lists maps numbers options pairs sets text";
const TARGETS = ["visicalc", "fj", "java", "python"];

const HELPERS = `
import importlib.util, marshal, sys

def bytecode(source, path, optimize):
    """A .pyc that is never checked against its source (PEP 552)."""
    code = compile(source.to_bytes(), path, "exec", dont_inherit=True, optimize=optimize)
    return importlib.util.MAGIC_NUMBER + b"\\1\\0\\0\\0" + bytes(8) + marshal.dumps(code)

def imported_files():
    return [getattr(module, "__file__", None) or "" for module in list(sys.modules.values())]
`;

/** Builds the project's wheel, and installs it with its dependencies. Gives the files. */
function installedWheel(python, project) {
  const target = mkdtempSync(join(tmpdir(), "peripaton-"));
  const pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile"];
  try {
    execFileSync(python, [...pip, "--target", target, project], { stdio: "inherit" });
    const files = {};
    for (const entry of readdirSync(target, { recursive: true, withFileTypes: true })) {
      const path = join(entry.parentPath, entry.name);
      const name = relative(target, path).replaceAll(sep, "/");
      if (entry.isFile() && !FOR_TERMINALS_ONLY.test(name)) {
        files[`${SITE.slice(1)}/${name}`] = new Uint8Array(readFileSync(path));
      }
    }
    return files;
  } finally {
    rmSync(target, { recursive: true });
  }
}

/** Does what the page will do, which fills the cache and imports all that the page needs. */
function warm(pyodide, examples) {
  const answer = connect(pyodide);
  const ask = (request) => answer(request, () => {});
  const seen = new Set();
  for (const example of examples) {
    const { title, ...request } = example;
    const [firstPane, ...otherPanes] = LANGUAGES[request.language].panes;
    for (const action of ["check", firstPane]) {
      const [report] = ask({ ...request, action }).reports;
      if (report) throw new Error(`the example "${title}" has a fault:\n${report.text}`);
    }
    example.tokens = ask({ ...request, action: "highlight" }).tokens;
    if (seen.has(request.language)) continue;
    seen.add(request.language);
    ask({ ...request, action: firstPane, text: `${request.text} )` });
    for (const action of otherPanes) {
      for (const target of action === "translate" ? TARGETS : [""]) {
        ask({ ...request, action, target });
      }
    }
  }
  for (const name of WARM_MODULES.split(" ")) {
    const { status } = ask({ action: "run", language: "peripaton", text: `import ${name}` });
    if (status) throw new Error(`the library's module ${name} does not load`);
  }
}

const zipped = (files) => zipSync(files, { level: 9, mtime: "2000-01-01T00:00" });

/** Gives the two archives, and adds its tokens to each example. */
export async function buildImage({ python, project, pyodideFolder, examples }) {
  const installed = installedWheel(python, project);
  const pyodide = await loadPyodide({ env: ENVIRONMENT });
  install(pyodide, installed);
  warm(pyodide, examples);
  pyodide.runPython(HELPERS);
  const imported = new Set(pyodide.globals.get("imported_files")());
  const bytecode = (source, path, optimize = 0) =>
    pyodide.globals.get("bytecode")(source, path, optimize).toJs();
  const isOptional = (name) => ONLY_IF_IMPORTED.some((pattern) => pattern.test(name));

  const site = {};
  for (const [name, bytes] of Object.entries(installed)) {
    const isImported = imported.has(`/${name}`);
    if (!isImported && isOptional(name)) continue;
    site[name] = bytes;
    const compiled = name.replace(/([^/]*)\.py$/, "__pycache__/$1.cpython-312.pyc");
    if (isImported) site[compiled] = bytecode(bytes, `/${name}`);
  }
  for (const name of pyodide.FS.readdir(CACHE).filter((each) => each.endsWith(".entry"))) {
    site[`${CACHE.slice(1)}/${name}`] = pyodide.FS.readFile(`${CACHE}/${name}`);
  }

  // Pyodide ships its library as source, and compiles each module on every start.
  const library = {};
  const original = unzipSync(readFileSync(join(pyodideFolder, "python_stdlib.zip")));
  for (const [name, bytes] of Object.entries(original)) {
    const path = `/lib/python312.zip/${name}`;
    const optimize = name.includes("pyodide") ? 0 : 2; // Drops docstrings; Pyodide reads its own.
    if (imported.has(path)) library[`${name}c`] = bytecode(bytes, path, optimize);
    else if (!isOptional(name)) library[name] = bytes;
  }
  return { site: zipped(site), library: zipped(library) };
}
