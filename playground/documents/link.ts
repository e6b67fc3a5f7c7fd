/**
 * The source as a link's fragment. Links are kept by users, so a format is never changed: a new one gets a new
 * number, and `decodeLink` goes on reading the old.
 *
 * Format 1 is `#v1=` and the UTF-8 source, compressed with raw DEFLATE, in URL-safe base64 without padding.
 */

const MOST_BYTES = 4 * 2 ** 20;

export type Decoded = { readonly source: string } | { readonly problem: string };

export async function encodeLink(source: string): Promise<string> {
  const stream = new Blob([source]).stream().pipeThrough(new CompressionStream("deflate-raw"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return `#v1=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** Undefined for a fragment that is not one of our links. */
export async function decodeLink(fragment: string): Promise<Decoded | undefined> {
  const [, version, payload] = /^#v(\d+)=(.*)$/s.exec(fragment) ?? [];
  if (version === undefined) return undefined;
  if (version !== "1") return { problem: "This link was made by a newer playground." };
  try {
    const binary = atob(payload.replaceAll("-", "+").replaceAll("_", "/"));
    const packed = new Blob([Uint8Array.from(binary, (character) => character.charCodeAt(0))]);
    const stream = packed.stream().pipeThrough(new DecompressionStream("deflate-raw")).pipeThrough(limited());
    return { source: await new Response(stream).text() };
  } catch {
    return { problem: "This link cannot be read. It may have been cut short when it was copied." };
  }
}

/** A short link can inflate to any size. */
function limited(): TransformStream<Uint8Array, Uint8Array> {
  let total = 0;
  return new TransformStream({
    transform(chunk, controller) {
      total += chunk.length;
      if (total > MOST_BYTES) throw new RangeError("too large");
      controller.enqueue(chunk);
    },
  });
}
