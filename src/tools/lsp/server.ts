/** `nkc lsp`: a language server over standard input and output, which answers from the compiler's own analysis. */
import { TextDocument } from "vscode-languageserver-textdocument";
import { createConnection, TextDocuments, TextDocumentSyncKind, type Position } from "vscode-languageserver/node";
import { interestsIn, subscribe } from "../host/subscribe.ts";
import { completionsAt } from "./completion.ts";
import { diagnosticsByUri } from "./diagnostics.ts";
import { inlayHints } from "./inlay-hints.ts";
import { definitionAt, hoverAt } from "./navigation.ts";
import { documentSymbols } from "./outline.ts";
import { createWorkspace, type Snapshot } from "./workspace.ts";

/** Milliseconds without a keystroke before diagnostics are worked out again. */
const pause = 120;

export function startLanguageServer(): void {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  const workspace = createWorkspace(documents);
  let published = new Set<string>();
  let watching = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  let refreshesHints = false;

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

  const atPosition =
    <Result>(answer: (snapshot: Snapshot, offset: number) => Result) =>
    ({ textDocument, position }: { textDocument: { uri: string }; position: Position }): Result | null => {
      const snapshot = workspace.snapshot(textDocument.uri);
      return snapshot ? answer(snapshot, snapshot.offsetAt(position)) : null;
    };

  connection.onInitialize(({ capabilities }) => {
    refreshesHints = capabilities.workspace?.inlayHint?.refreshSupport ?? false;
    return {
      serverInfo: { name: "nkc" },
      capabilities: {
        textDocumentSync: TextDocumentSyncKind.Incremental,
        hoverProvider: true,
        definitionProvider: true,
        completionProvider: { triggerCharacters: [".", "@"] },
        documentSymbolProvider: true,
        inlayHintProvider: true,
      },
    };
  });
  connection.onHover(atPosition(hoverAt));
  connection.onDefinition(atPosition((snapshot, offset) => definitionAt(snapshot, offset, workspace)));
  connection.onCompletion(atPosition(completionsAt));
  connection.onDocumentSymbol(({ textDocument }) => {
    const snapshot = workspace.snapshot(textDocument.uri);
    return snapshot ? documentSymbols(snapshot.file) : null;
  });
  connection.languages.inlayHint.on(({ textDocument, range }) => {
    const snapshot = workspace.snapshot(textDocument.uri);
    return snapshot ? inlayHints(snapshot, range) : null;
  });
  documents.onDidChangeContent(publishSoon);
  documents.onDidClose(publishSoon);

  documents.listen(connection);
  connection.listen();
}
