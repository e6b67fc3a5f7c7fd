/** The lines by which a module reaches the shared runtime. */
import type { ModuleContents } from "../module.ts";
import { bracketed, filled, type Document } from "../print/document.ts";
import { quote } from "../print/tokens.ts";
import { walk } from "../tree/walk.ts";

/** The helpers that the module itself mentions, if there are any. */
export function importOfRuntime({ declarations, helpers, shared }: ModuleContents, typed: boolean): Document[] {
  const mentioned = new Set<string>();
  walk(declarations, (node) => node.kind === "identifier" && mentioned.add(node.name));
  const names = helpers
    .filter(({ name }) => mentioned.has(name))
    .flatMap(({ name, javascript }) => (javascript.length > 0 ? name : typed ? `type ${name}` : []));
  return shared && names.length > 0 ? [fromRuntime("import", names, shared.path)] : [];
}

/** Every module passes on the very same `createHeap`, so `export *` from several of them is no conflict. */
export function reexportOfRuntime({ shared }: ModuleContents): Document[] {
  if (!shared?.createHeap) return [];
  const name = shared.createHeap === "createHeap" ? "createHeap" : `${shared.createHeap} as createHeap`;
  return [fromRuntime("export", [name], shared.path)];
}

function fromRuntime(keyword: string, names: readonly string[], path: string): Document {
  return [keyword, " ", bracketed("{", filled(names, ","), "}", ","), " from ", quote(path), ";"];
}
