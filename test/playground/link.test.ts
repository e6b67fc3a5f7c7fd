/** Links that users have stored must open in every later release. */
import { deflateRawSync } from "node:zlib";
import { expect, it } from "vitest";
import { decodeLink, encodeLink } from "../../playground/documents/link.ts";

// Node learnt the browsers' raw DEFLATE streams in 20.12.
const hasRawStreams = process.versions.node.localeCompare("20.12", "en", { numeric: true }) >= 0;
const test = it.runIf(hasRawStreams);

test("a format 1 link opens", async () => {
  expect(await decodeLink("#v1=S60oyC8qUUjLUzi3Q6PCSiHNzEQTTCrYKlQoaCkYWXMBAA")).toEqual({
    source: "export fn θ(x: f64): f64 = x * 2;\n",
  });
});

test("any text comes back whole", async () => {
  const source = "// 🌊 </script> %20 +/=\r\n".repeat(5000);
  expect(await decodeLink(await encodeLink(source))).toEqual({ source });
});

test("a link that is cut short, too large or too new says so", async () => {
  const link = await encodeLink("export const answer = 42;");
  const huge = `#v1=${deflateRawSync(Buffer.alloc(5_000_000)).toString("base64url")}`;
  for (const bad of [link.slice(0, -8), huge]) expect((await decodeLink(bad)).problem).toMatch(/cannot be read/);
  expect((await decodeLink("#v2=abc")).problem).toMatch(/newer/);
  expect(await decodeLink("#heading")).toBeUndefined();
});
