// A link carries its program in the fragment, which a browser never sends to the server.
// docs/guide/playground.md gives the format.

const MOST_BYTES = 2 ** 20;

export async function fragmentFor({ text, ...settings }) {
  const stream = new Blob([text]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const code = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  const given = Object.entries(settings).filter(([, value]) => value);
  return `#${new URLSearchParams([...given, ["code", code]])}`;
}

/** The text and settings, or null if there is no program. Throws if it is damaged or too large. */
export async function programIn(fragment) {
  const { code, ...settings } = Object.fromEntries(new URLSearchParams(fragment.slice(1)));
  if (code === undefined && !settings.language) return null;
  const binary = atob(code.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = Uint8Array.from(binary, (character) => character.charCodeAt(0));
  let size = 0;
  const limit = new TransformStream({
    transform(chunk, controller) {
      if ((size += chunk.length) > MOST_BYTES) throw new RangeError("the program is too large");
      controller.enqueue(chunk);
    },
  });
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return { ...settings, text: await new Response(stream.pipeThrough(limit)).text() };
}
