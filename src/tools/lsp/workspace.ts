/** The open documents and their analyses. An import is read from the editor if it is open, and else from the disk. */
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { TextDocument } from "vscode-languageserver-textdocument";
import type { Position, TextDocuments } from "vscode-languageserver/node";
import { isSourcePath, type SourceFile } from "../../../grammar/source.ts";
import { analyze, analyzeNames } from "../../analyze.ts";
import { findInputs } from "../host/inputs.ts";
import type { Project } from "../editor/references.ts";
import type { Snapshot } from "../editor/snapshot.ts";
import { readSource } from "../host/read.ts";
import { isUnchanged, replaying, tracing, type Trace, type World } from "../host/trace.ts";
import { isInside, realPath, withForwardSlashes } from "../host/paths.ts";

export interface OpenSnapshot extends Snapshot {
  readonly uri: string;
  readonly trace: Trace;
  readonly offsetAt: (position: Position) => number;
}

export interface Workspace {
  /** Up to date with the editor and the disk. Undefined for a document that is not open. */
  snapshot(uri: string): OpenSnapshot | undefined;
  snapshots(): OpenSnapshot[];
  /** The open documents, what they import, and the sources in the editor's folders or else in the document's package. */
  projectOf(snapshot: OpenSnapshot): Project;
  /** Spelled as the editor spells it, if the file is open. Undefined for a library file that was not installed. */
  uriOf(file: SourceFile): string | undefined;
}

/** `folders` holds the URIs of the folders that the editor has open. */
export function createWorkspace(documents: TextDocuments<TextDocument>, folders: ReadonlySet<string>): Workspace {
  const library = libraryFolder();
  const cache = new WeakMap<TextDocument, { readonly text: string; readonly snapshot: OpenSnapshot }>();

  function openAt(file: string): TextDocument | undefined {
    const real = withForwardSlashes(realPath(file));
    return documents.all().find(({ uri }) => uri === file || pathOf(uri) === real);
  }

  const currentText = (file: string): string | undefined => openAt(file)?.getText() ?? readSource(file);

  function snapshotOf(document: TextDocument): OpenSnapshot {
    const [known, text] = [cache.get(document), document.getText()];
    if (known?.text === text && isUnchanged(known.snapshot.trace, { read: currentText })) {
      return known.snapshot;
    }
    const { uri } = document;
    const offsetAt = (position: Position): number => document.offsetAt(position);
    const snapshot = { ...takeSnapshot(sourceFile(pathOf(uri), text), currentText, analyze), uri, offsetAt };
    cache.set(document, { text, snapshot });
    return snapshot;
  }

  function filesAround({ file, analysis }: Snapshot): SourceFile[] {
    const roots = [...folders].map(pathOf).filter((folder) => path.isAbsolute(folder));
    const isElsewhere = path.isAbsolute(file.path) && !roots.some((root) => isInside(root, file.path));
    const paths = new Set([
      ...documents.all().map(({ uri }) => pathOf(uri)),
      ...(analysis.checked?.dependencies ?? []),
      ...[...sourcesIn(roots), ...(isElsewhere ? sourcesNear(file.path) : [])].map((each) =>
        withForwardSlashes(realPath(each)),
      ),
    ]);
    return [...paths].flatMap((each) => {
      const text = currentText(each);
      return text === undefined ? [] : sourceFile(each, text);
    });
  }

  return {
    projectOf: (snapshot) => ({
      files: () => filesAround(snapshot),
      check(file, changed) {
        const read = (name: string): string | undefined => changed?.get(name) ?? currentText(name);
        return takeSnapshot(sourceFile(file.path, changed?.get(file.path) ?? file.text), read, analyzeNames);
      },
    }),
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

function takeSnapshot(file: SourceFile, read: World["read"], stages: typeof analyzeNames): Snapshot & { trace: Trace } {
  const { trace, readFile, resolve } = tracing({ read });
  const analysis = stages(file.text, { filename: file.path, readFile, resolve });
  return { file, analysis, trace, options: { filename: file.path, ...replaying(trace) } };
}

/** The compiler drops a byte-order mark. As a space it keeps its column, should an editor send one. */
function sourceFile(file: string, text: string): SourceFile {
  return { path: file, name: path.basename(file), text: text.replace(/^\uFEFF/, " "), library: false };
}

function sourcesIn(folders: readonly string[]): string[] {
  return findInputs(folders).inputs.map((input) => input.path);
}

/** Those of the file's package. Outside any, just its neighbours, since its folder may be as large as a home folder. */
function sourcesNear(file: string): string[] {
  for (let folder = path.dirname(file); folder !== path.dirname(folder); folder = path.dirname(folder)) {
    if (fs.existsSync(path.join(folder, "package.json"))) return sourcesIn([folder]);
  }
  const folder = path.dirname(file);
  return (fs.existsSync(folder) ? fs.readdirSync(folder) : [])
    .filter(isSourcePath)
    .map((name) => path.join(folder, name));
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
