/** `@parallel` in a page that Vite built, with and without cross-origin isolation. */
import * as vite from "vite";
import { expect, it, onTestFinished } from "vitest";
import { eventually, sandbox } from "../support/sandbox.ts";
import { useChromium } from "./chromium.ts";

const open = useChromium();

const FILES = {
  "vite.config.js": 'import nk from "nkc/vite";\nexport default { plugins: [nk()] };',
  "index.html": '<output></output><script type="module" src="./main.js"></script>',
  "sums.nk": `@parallel
export kernel triangles(mut out: i32[], counts: i32[], picks: i32[]) {
  out = picks.map(k => (0..counts[k] + 1).sum());
}`,
  "main.js": `import { createSharedHeap } from "nkc/threads";
import { triangles } from "./sums.nk";

const heap = await createSharedHeap(1 << 20, { threads: 2 });
const [out, counts, picks] = [0, 1, 2].map(() => heap.alloc(Int32Array, 5000));
picks.forEach((_, i) => (counts[i] = picks[i] = i));
let error;
try {
  triangles(out, counts.subarray(0, 4000), picks);
} catch (thrown) {
  error = thrown.message.slice(0, 9);
}
for (let call = 0; call < 50; call++) triangles(out.fill(0), counts, picks);
const right = out.every((sum, n) => sum === (n * (n + 1)) / 2);
const { threads, simd } = heap;
await heap.close();
document.querySelector("output").textContent = JSON.stringify({ threads, simd, right, error });`,
};

const ISOLATED = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

async function expectThreads(server: vite.ViteDevServer | vite.PreviewServer, threads: number): Promise<void> {
  onTestFinished(() => server.close());
  const { page, errors } = await open(server.resolvedUrls.local[0]);
  const outcome = JSON.stringify({ threads, simd: true, right: true, error: "sums.nk:3" });
  await eventually(() => page.textContent("output")).toBe(outcome);
  expect(errors).toEqual([]);
}

it.each([
  ["two threads in an isolated page", ISOLATED, 2],
  ["one thread in any other", {}, 1],
  ["one thread where workers are forbidden", { ...ISOLATED, "Content-Security-Policy": "worker-src 'none'" }, 1],
])("uses %s", async (_, headers, threads) => {
  const { root } = sandbox(FILES, ["vite"]);
  await vite.build({ root, logLevel: "silent" });
  const preview = { host: "127.0.0.1", port: 0, headers };
  await expectThreads(await vite.preview({ root, logLevel: "silent", preview }), threads);
});

it("uses threads under the dev server", async () => {
  const { root } = sandbox(FILES, ["vite"]);
  const options = { host: "127.0.0.1", port: 0, headers: ISOLATED };
  await expectThreads(await (await vite.createServer({ root, logLevel: "silent", server: options })).listen(), 2);
});

it("uses a page's workers where it has process.versions.node, as in Electron", async () => {
  const pretence = '<script>globalThis.process = { versions: { node: "20.0.0" } };</script>';
  const main = FILES["main.js"].replace("const heap", "await (await createSharedHeap(64)).close();\n$&");
  const { root } = sandbox({ ...FILES, "index.html": pretence + FILES["index.html"], "main.js": main }, ["vite"]);
  await vite.build({ root, logLevel: "silent" });
  const server = await vite.preview({
    root,
    logLevel: "silent",
    preview: { host: "127.0.0.1", port: 0, headers: ISOLATED },
  });
  onTestFinished(() => server.close());
  const { page } = await open(server.resolvedUrls.local[0]);
  await eventually(() => page.textContent("output")).toMatch(/"threads":2,.*"right":true/);
});
