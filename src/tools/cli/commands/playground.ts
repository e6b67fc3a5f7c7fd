/** `nkc playground`: serves the built page on the loopback address, from memory, so that nothing else on disk is in reach. */
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { CommandError, Status } from "../status.ts";

const DEFAULT_PORT = 4815;
const CONTENT_TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
};
/** Generated modules are imported from blobs, and CodeMirror writes its own style sheet. */
const POLICY =
  "default-src 'self'; script-src 'self' blob: 'wasm-unsafe-eval'; style-src 'self' 'unsafe-inline'; img-src data:";

export async function playground({ port }: { readonly port?: number }): Promise<Status> {
  // This file is built into dist/chunks/.
  const folder = fileURLToPath(new URL("../playground", import.meta.url));
  const files = new Map(fs.readdirSync(folder).map((name) => [name, fs.readFileSync(path.join(folder, name))]));
  const server = http.createServer((request, response) => {
    const name = request.url!.split("?")[0].slice(1) || "index.html";
    const body = files.get(name);
    if (request.method !== "GET" && request.method !== "HEAD")
      return void response.writeHead(405, { allow: "GET, HEAD" }).end();
    if (!body) return void response.writeHead(404).end("Not found\n");
    response.writeHead(200, {
      "content-type": `${CONTENT_TYPES[path.extname(name)] ?? "text/plain"}; charset=utf-8`,
      "content-security-policy": POLICY,
      "x-content-type-options": "nosniff",
    });
    response.end(body);
  });
  const listen = (on: number): Promise<unknown> => once(server.listen(on, "127.0.0.1"), "listening");
  // The browser keeps drafts by port, so the same one is used whenever it is free.
  await listen(port ?? DEFAULT_PORT).catch((failure: NodeJS.ErrnoException) => {
    if (port === undefined) return listen(0);
    throw new CommandError(
      Status.badInput,
      `port ${port} cannot be used (${failure.code})`,
      "choose another with --port",
    );
  });
  const used = (server.address() as AddressInfo).port;
  console.log(`The playground is at http://127.0.0.1:${used}/ (Ctrl+C ends it)`);
  if (port === undefined && used !== DEFAULT_PORT) {
    console.log(
      `Port ${DEFAULT_PORT} is in use. Drafts that were made there are kept, but are not listed on this port.`,
    );
  }
  return Status.success;
}
