/** Collects the declarations of one output module. Every back end adds to it, with types, whatever the format. */
import type { Settings } from "../options.ts";
import { createNames, type Names } from "./names.ts";
import { openRuntime, type Helper, type RuntimeFile } from "./runtime.ts";
import type * as js from "./tree/js.ts";
import { uses } from "./tree/walk.ts";

export interface ModuleBuilder extends Names {
  readonly settings: Settings;
  /** Copies a top-level declaration of the runtime into the module, with all that it mentions. It may be a type. */
  helper(name: string): js.Identifier;
  /** Functions may come in any order. All else keeps the order in which it was added, after the runtime's values. */
  add(declaration: js.Declaration): void;
  /** As `add`, for a constant whose mentions may yet be dropped. It is left out unless a declaration has one. */
  addIfUsed(declaration: js.Declaration): void;
  /** Something that is declared on first use. `key` compares by identity, or as a string. */
  once<Made>(key: unknown, declare: () => Made): Made;
  contents(): ModuleContents;
}

export interface ModuleContents {
  readonly declarations: readonly js.Declaration[];
  readonly helpers: readonly Helper[];
  /** Where the helpers are imported from, if they are, and what it calls the `createHeap` that this module passes on. */
  readonly shared?: { readonly path: string; readonly createHeap?: string };
}

export function createModule(settings: Settings, runtimeFiles: readonly RuntimeFile[]): ModuleBuilder {
  const runtime = openRuntime(runtimeFiles);
  const declarations: js.Declaration[] = [];
  const ifUsed: js.Declaration[] = [];
  const declared = new Map<unknown, unknown>();
  const used = new Map<string, js.Identifier>();

  function helper(name: string): js.Identifier {
    if (!used.has(name)) {
      if (!runtime.has(name)) throw new Error(`the runtime has no \`${name}\``);
      used.set(name, { kind: "identifier", name });
      for (const mention of runtime.get(name)!.mentions) if (runtime.has(mention)) helper(mention);
    }
    return used.get(name)!;
  }

  return {
    ...createNames(runtime.keys()),
    settings,
    helper,
    add: (declaration) => void declarations.push(declaration),
    addIfUsed: (declaration) => void ifUsed.push(declaration),
    once<Made>(key: unknown, declare: () => Made) {
      if (!declared.has(key)) declared.set(key, declare());
      return declared.get(key) as Made;
    },
    contents: () => ({
      declarations: [...declarations, ...ifUsed.filter(({ name }) => uses(declarations, name))],
      helpers: [...runtime.values()].filter(({ name }) => used.has(name)),
    }),
  };
}
