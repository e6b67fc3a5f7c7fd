/** `node bench/edit.js file cache`: prints how long a new Vite server takes over a module, and then over an edit. */
import fs from "node:fs";
import path from "node:path";
import nk from "nkc/vite";
import { createServer } from "vite";

const [file, cache] = process.argv.slice(2);
const server = await createServer({
  root: path.dirname(file),
  configFile: false,
  logLevel: "silent",
  plugins: [nk({ cache })],
  server: { middlewareMode: true, ws: false, watch: null },
});
const { client } = server.environments;

/** Changes a number in the first export to one that no cache has seen, and moves every line. */
async function timeOfEdit() {
  fs.writeFileSync(file, `\n${fs.readFileSync(file, "utf8").replace(/(?<=\) \* )[\d.]+/, 1 + Math.random())}`);
  client.moduleGraph.invalidateAll();
  const start = performance.now();
  await client.transformRequest(`/${path.basename(file)}`);
  return performance.now() - start;
}

console.log(JSON.stringify({ first: await timeOfEdit(), edit: await timeOfEdit() }));
await server.close();
