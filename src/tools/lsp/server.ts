/** `nkc lsp`: a language server over standard input and output, which answers from the compiler's own analysis. */
import { TextDocument } from "vscode-languageserver-textdocument";
import { createConnection, TextDocuments, TextDocumentSyncKind } from "vscode-languageserver/node";
import { interestsIn, subscribe } from "../host/subscribe.ts";
import { diagnosticsByUri } from "./diagnostics.ts";
import { answerRequests } from "./requests.ts";
import { createWorkspace } from "./workspace.ts";

/** Milliseconds without a keystroke before diagnostics are worked out again. */
const pause = 120;

export function startLanguageServer(): void {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  const folders = new Set<string>();
  const workspace = createWorkspace(documents, folders);
  let published = new Set<string>();
  let watching = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  let refreshesHints = false;
  let reportsFolders = false;

  function publish(): void {
    const snapshots = workspace.snapshots();
    const found = diagnosticsByUri(snapshots, workspace);
    for (const uri of new Set([...published, ...found.keys()])) {
      void connection.sendDiagnostics({ uri, version: documents.get(uri)?.version, diagnostics: found.get(uri) ?? [] });
    }
    published = new Set(found.keys());
    if (refreshesHints) connection.languages.inlayHint.refresh().catch(() => undefined);
    watch(snapshots.flatMap(({ trace }) => [...trace.reads.keys()]));
  }

  /** Imports that are not open can change too, and not every editor says so. */
  function watch(files: readonly string[]): void {
    watching.abort();
    watching = new AbortController();
    try {
      subscribe(interestsIn(files), watching.signal, publishSoon);
    } catch (failure) {
      connection.console.warn(`Imports are read again only after an edit, since they cannot be watched: ${failure}`);
    }
  }

  function publishSoon(): void {
    clearTimeout(timer);
    timer = setTimeout(publish, pause);
  }

  connection.onInitialize(({ capabilities, workspaceFolders, rootUri }) => {
    refreshesHints = capabilities.workspace?.inlayHint?.refreshSupport ?? false;
    reportsFolders = capabilities.workspace?.workspaceFolders ?? false;
    for (const uri of workspaceFolders?.map((folder) => folder.uri) ?? (rootUri ? [rootUri] : [])) folders.add(uri);
    return {
      serverInfo: { name: "nkc" },
      capabilities: {
        textDocumentSync: TextDocumentSyncKind.Incremental,
        workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
        ...answerRequests(connection, workspace, capabilities),
      },
    };
  });
  connection.onInitialized(() => {
    if (!reportsFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      for (const { uri } of removed) folders.delete(uri);
      for (const { uri } of added) folders.add(uri);
    });
  });
  documents.onDidChangeContent(publishSoon);
  documents.onDidClose(publishSoon);

  documents.listen(connection);
  connection.listen();
}
