/** The open documents and their analyses. An import is read from the editor if it is open, and else from the disk. */
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Position, TextDocuments } from "vscode-languageserver/node";
import type { SourceFile } from "../../../grammar/source.ts";
import { analyze, type Analysis } from "../../analyze.ts";
import { readSource } from "../host/read.ts";
import { isUnchanged, tracing, type Trace } from "../host/trace.ts";
import { realPath, withForwardSlashes } from "../host/paths.ts";

/** One document, as the compiler saw it. */
export interface Snapshot {
  readonly uri: string;
  readonly file: SourceFile;
  readonly analysis: Analysis;
  readonly trace: Trace;
  offsetAt(position: Position): number;
}

export interface Workspace {
  /** Up to date with the editor and the disk. Undefined for a document that is not open. */
  snapshot(uri: string): Snapshot | undefined;
  snapshots(): Snapshot[];
  /** Spelled as the editor spells it, if the file is open. Undefined for a library file that was not installed. */
  uriOf(file: SourceFile): string | undefined;
}

export function createWorkspace(documents: TextDocuments<TextDocument>): Workspace {
  const library = libraryFolder();
  const cache = new WeakMap<TextDocument, { readonly text: string; readonly snapshot: Snapshot }>();

  function openAt(file: string): TextDocument | undefined {
    const real = withForwardSlashes(realPath(file));
    return documents.all().find(({ uri }) => uri === file || pathOf(uri) === real);
  }

  const currentText = (file: string): string | undefined => openAt(file)?.getText() ?? readSource(file);

  function snapshotOf(document: TextDocument): Snapshot {
    const [known, text] = [cache.get(document), document.getText()];
    if (known?.text === text && isUnchanged(known.snapshot.trace, { read: currentText })) {
      return known.snapshot;
    }
    const snapshot = analyzeDocument(document, currentText);
    cache.set(document, { text, snapshot });
    return snapshot;
  }

  return {
    snapshot(uri) {
      const document = documents.get(uri);
      return document && snapshotOf(document);
    },
    snapshots: () => documents.all().map(snapshotOf),
    uriOf(file) {
      const place = file.library ? library && path.join(library, path.basename(file.path, ".nk") + ".nk") : file.path;
      return place && (openAt(place)?.uri ?? pathToFileURL(place).href);
    },
  };
}

function analyzeDocument(document: TextDocument, currentText: (file: string) => string | undefined): Snapshot {
  const { trace, readFile, resolve } = tracing({ read: currentText });
  // The compiler drops a byte-order mark. As a space it keeps its column, should an editor send one.
  const text = document.getText().replace(/^\uFEFF/, " ");
  const filename = pathOf(document.uri);
  return {
    uri: document.uri,
    file: { path: filename, name: path.basename(filename), text, library: false },
    analysis: analyze(text, { filename, readFile, resolve }),
    trace,
    offsetAt: (position) => document.offsetAt(position),
  };
}

/** A document that is on no disk goes by its URI. */
function pathOf(uri: string): string {
  try {
    return withForwardSlashes(realPath(fileURLToPath(uri)));
  } catch {
    return uri;
  }
}

/** The standard library is compiled in, and also shipped as files for an editor to open. */
function libraryFolder(from = path.dirname(fileURLToPath(import.meta.url))): string | undefined {
  const folder = path.join(from, "templates/std");
  if (fs.existsSync(path.join(folder, "prelude.nk"))) return folder;
  return path.dirname(from) === from ? undefined : libraryFolder(path.dirname(from));
}
