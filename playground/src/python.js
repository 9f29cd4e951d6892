// Puts Peripaton into a Pyodide. The build and the worker both use this, so the cache that the
// build warms is valid in the browser.

// Pyodide is pinned to 0.27, which has Python 3.12. The later ones overflow the JavaScript stack
// when they free a linked list of a few thousand objects, and that ends the worker.
export const SITE = "/lib/python3.12/site-packages";
export const CACHE = "/cache";
export const ENVIRONMENT = { PERIPATON_CACHE: CACHE };

// The cache's keys include the times of the compiler's files, so every copy gets the same time.
const FILE_TIME = Date.UTC(2000, 0);

/** Writes `files`, a map from paths without their first slash to bytes. */
export function install({ FS }, files) {
  for (const [name, bytes] of Object.entries(files)) {
    const path = `/${name}`;
    FS.mkdirTree(path.slice(0, path.lastIndexOf("/")));
    FS.writeFile(path, bytes, { canOwn: true });
    FS.chmod(path, 0o444); // A program's `writeFile` must not spoil the runs after it.
    FS.utime(path, FILE_TIME, FILE_TIME);
  }
}

/** Gives `answer(request, emit)`: see peripaton/playground/service.py. */
export function connect(pyodide) {
  const service = pyodide.pyimport("peripaton.playground.service");
  service.take_over_process();
  return (request, emit) => JSON.parse(service.answer(JSON.stringify(request), emit));
}
