// What the browser remembers. It may refuse or be full, and the page then works without it.

function slot(storage, key) {
  return {
    read() {
      try {
        return JSON.parse(globalThis[storage].getItem(key));
      } catch {
        return null;
      }
    },
    write(value) {
      try {
        globalThis[storage].setItem(key, JSON.stringify(value));
      } catch {}
    },
  };
}

/** Each tab has its own drafts, so two tabs never overwrite each other's. */
export const savedDrafts = slot("sessionStorage", "peripaton-drafts");
export const savedTheme = slot("localStorage", "peripaton-theme");
