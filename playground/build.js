// Builds the site into dist/. Usage: node build.js [PYTHON], where PYTHON has pip.

import { createHash } from "node:crypto";
import {
  copyFileSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, extname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { version } from "pyodide";
import { buildImage } from "./image.js";

const HERE = fileURLToPath(new URL(".", import.meta.url));
const DIST = join(HERE, "dist");
const PYODIDE = join(HERE, "node_modules", "pyodide");
const LANGUAGE_OF = {
  ".vc": "visicalc",
  ".per": "peripaton",
  ".lam": "lambda",
  ".fj": "fj",
  ".py": "python",
};

const read = (...path) => readFileSync(join(HERE, ...path), "utf8");

/** Writes a file under a name that changes with its content, so a host may cache it for ever. */
function publish(name, content) {
  const digest = createHash("sha256").update(content).digest("hex").slice(0, 10);
  const versioned = `${basename(name, extname(name))}-${digest}${extname(name)}`;
  writeFileSync(join(DIST, versioned), content);
  return versioned;
}

/** Bundles a file of src/, in which `BUILD.name` stands for `facts.name`. */
function bundle(name, facts = {}) {
  const define = Object.entries(facts).map(([key, value]) => [
    `BUILD.${key}`,
    JSON.stringify(value),
  ]);
  const { outputFiles } = buildSync({
    entryPoints: [join(HERE, "src", name)],
    bundle: true,
    minify: true,
    format: "esm",
    external: ["node:*", "ws"], // Pyodide imports these only under Node.js.
    define: Object.fromEntries(define),
    write: false,
  });
  return publish(name, outputFiles[0].contents);
}

/** The licences of the JavaScript in the site. Those of the Python packages are in its archive. */
function licences() {
  const { packages } = JSON.parse(read("package-lock.json"));
  const bundled = Object.entries(packages).filter(
    ([folder]) => folder && !folder.includes("esbuild"),
  );
  const notices = bundled.map(([folder, { version, license }]) => {
    const file = readdirSync(join(HERE, folder)).find((name) => /^licen[cs]e/i.test(name));
    const { name, homepage = "" } = JSON.parse(read(folder, "package.json"));
    return `${name} ${version}, ${license}\n\n${file ? read(folder, file) : homepage}`;
  });
  return notices.join("\n\n");
}

const examples = JSON.parse(read("examples.json")).map(({ file, ...example }) => ({
  ...example,
  language: LANGUAGE_OF[extname(file)],
  text: read(file).replaceAll("\r\n", "\n"),
}));
const [python = "python3"] = process.argv.slice(2);
const image = await buildImage({
  python,
  project: resolve(HERE, ".."),
  pyodideFolder: PYODIDE,
  examples,
});

const runtime = `pyodide-${version}`;
rmSync(DIST, { recursive: true, force: true });
mkdirSync(join(DIST, runtime), { recursive: true });
const fetched = ["pyodide.asm.wasm", "pyodide-lock.json"];
for (const name of [...fetched, "pyodide.asm.js"]) {
  copyFileSync(join(PYODIDE, name), join(DIST, runtime, name));
}
const sizes = fetched.map((name) => statSync(join(PYODIDE, name)).size);
const worker = bundle("worker.js", {
  pyodide: `${runtime}/`,
  peripaton: publish("peripaton.zip", image.site),
  stdlib: publish("python-library.zip", image.library),
  bytes: sizes.reduce((sum, size) => sum + size, image.site.length + image.library.length),
});
const page = read("index.html")
  .replace("main.js", bundle("main.js", { worker, examples }))
  .replace("style.css", bundle("style.css"));
writeFileSync(join(DIST, "index.html"), page);
writeFileSync(join(DIST, "licences.txt"), licences());
copyFileSync(join(HERE, "icon.svg"), join(DIST, "icon.svg"));
console.log(`Built ${DIST}`);
