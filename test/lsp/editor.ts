/** A small editor for tests: it starts the real `nkc lsp` process in a folder of its own, and talks to it. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { TextDocument } from "vscode-languageserver-textdocument";
import {
  createMessageConnection,
  type ClientCapabilities,
  type Diagnostic,
  type Position,
  type WorkspaceEdit,
} from "vscode-languageserver/node";
import { commandPath } from "../support/built.ts";

export type Editor = Awaited<ReturnType<typeof startEditor>>;

/** Where `part` begins in `text`, or where its `‸` is if it has one. */
export function positionOf(text: string, part: string): Position {
  const start = text.indexOf(part.replace("‸", ""));
  if (start < 0) throw new Error(`no ${part} in the text`);
  const lines = text.slice(0, start + Math.max(0, part.indexOf("‸"))).split("\n");
  return { line: lines.length - 1, character: lines[lines.length - 1].length };
}

/** With `hasFolder`, the editor has the folder open, and not just files from it. */
export async function startEditor(capabilities: ClientCapabilities = {}, hasFolder = false) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "nk édit ")));
  const server = spawn(process.execPath, [commandPath(), "lsp", "--stdio"], { stdio: ["pipe", "pipe", "inherit"] });
  const connection = createMessageConnection(server.stdout, server.stdin);
  const diagnostics = new Map<string, Diagnostic[]>();
  const texts = new Map<string, string>();
  let version = 0;
  connection.onNotification("textDocument/publishDiagnostics", (sent: { uri: string; diagnostics: Diagnostic[] }) => {
    diagnostics.set(sent.uri, sent.diagnostics);
  });
  connection.listen();
  await connection.sendRequest("initialize", {
    processId: process.pid,
    rootUri: hasFolder ? pathToFileURL(folder).href : null,
    capabilities,
  });
  await connection.sendNotification("initialized", {});

  const uriOf = (name: string): string => (name.includes(":") ? name : pathToFileURL(path.join(folder, name)).href);
  const request = <Result>(method: string, name: string, more: object = {}): Promise<Result> =>
    connection.sendRequest(`textDocument/${method}`, { textDocument: { uri: uriOf(name) }, ...more });

  return {
    uriOf,
    request,
    diagnostics: (name: string) => diagnostics.get(uriOf(name)),
    save(name: string, text: string) {
      fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
      fs.writeFileSync(path.join(folder, name), text);
    },
    at: <Result>(method: string, name: string, part: string, more: object = {}) =>
      request<Result>(method, name, { position: positionOf(texts.get(name) ?? "", part), ...more }),
    /** The text that each file would have after the edits, by name. */
    edited({ changes = {} }: WorkspaceEdit): Record<string, string> {
      const files = Object.entries(changes).map(([uri, edits]) => {
        const name = path.relative(folder, fileURLToPath(uri)).replaceAll(path.sep, "/");
        const text = texts.get(name) ?? fs.readFileSync(new URL(uri), "utf8");
        return [name, TextDocument.applyEdits(TextDocument.create(uri, "nk", 0, text), edits)];
      });
      return Object.fromEntries(files);
    },
    async open(name: string, text: string) {
      texts.set(name, text);
      const textDocument = { uri: uriOf(name), languageId: "nk", version: ++version, text };
      await connection.sendNotification("textDocument/didOpen", { textDocument });
    },
    async replace(name: string, old: string, text: string) {
      const before = texts.get(name) ?? "";
      texts.set(name, before.replace(old, text));
      await connection.sendNotification("textDocument/didChange", {
        textDocument: { uri: uriOf(name), version: ++version },
        contentChanges: [{ range: { start: positionOf(before, old), end: positionOf(before, `${old}‸`) }, text }],
      });
    },
    close: (name: string) =>
      connection.sendNotification("textDocument/didClose", { textDocument: { uri: uriOf(name) } }),
    /** Gives the server's exit status. */
    async quit(): Promise<unknown> {
      const exit = once(server, "exit");
      await connection.sendRequest("shutdown");
      await connection.sendNotification("exit");
      const [status] = await exit;
      connection.dispose();
      fs.rmSync(folder, { recursive: true });
      return status;
    },
  };
}
