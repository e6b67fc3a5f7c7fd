/** Collects the declarations of one output module. Every back end writes TypeScript into it, whatever the format. */
import type { Span } from "../../grammar/source.ts";
import type { Settings } from "../options.ts";
import { fromTextDeclaration } from "./bridge.ts";
import type { Code } from "./code.ts";
import { createNames, type Names } from "./names.ts";
import { openRuntime, type Helper, type RuntimeFile } from "./runtime.ts";
import * as js from "./tree/js.ts";

export interface Parameter {
  readonly name: string;
  readonly type: string;
  readonly initializer?: string;
}

export interface Signature {
  readonly typeParameters?: readonly string[];
  readonly parameters: readonly Parameter[];
  readonly returnType: string;
}

/** `exportAs` is the public name; it may differ from `name`, and may be a keyword. */
export type Declaration = { readonly doc?: string } & (
  | (Signature & {
      readonly kind: "function";
      readonly name: string;
      readonly exportAs?: string;
      readonly overloads?: readonly Signature[];
      readonly body: Code;
      readonly span?: Span;
    })
  | {
      readonly kind: "interface";
      readonly name: string;
      readonly exportAs?: string;
      readonly properties: readonly { readonly name: string; readonly type: string; readonly doc?: string }[];
    }
  | {
      /** The value must have no effect: put a `@__PURE__` comment before a call or `new`. An export needs its type. */
      readonly kind: "constant";
      readonly name: string;
      readonly exportAs?: string;
      readonly type?: string;
      readonly value: Code;
    }
  /** Anything else that is not exported, such as a class or a `let`. */
  | { readonly kind: "code"; readonly code: Code }
);

export interface ModuleBuilder extends Names {
  readonly settings: Settings;
  /** Copies a top-level declaration of the runtime into the module, with all that it mentions. It may be a type. */
  helper(name: string): js.Identifier;
  /** @deprecated For text. */
  use(helper: string): string;
  /** Functions may come in any order. All else keeps the order in which it was added, after the runtime's values. */
  add(declaration: js.Declaration | Declaration): void;
  /** Something that is declared on first use. `key` compares by identity, or as a string. */
  once<Made>(key: unknown, declare: () => Made): Made;
  contents(): ModuleContents;
}

export interface ModuleContents {
  readonly declarations: readonly (js.Declaration | js.StatementOf<"rawCode">)[];
  readonly helpers: readonly Helper[];
}

export const PURE = "/* @__PURE__ */";

export function createModule(settings: Settings, runtimeFiles: readonly RuntimeFile[]): ModuleBuilder {
  const runtime = openRuntime(runtimeFiles);
  const declarations: ModuleContents["declarations"][number][] = [];
  const declared = new Map<unknown, unknown>();
  const symbols = new Map([...runtime.keys()].map((name) => [name, js.global(name)]));
  const used = new Set<string>();

  function use(helper: string): string {
    if (used.has(helper)) return helper;
    if (!runtime.has(helper)) throw new Error(`the runtime has no \`${helper}\``);
    used.add(helper);
    for (const name of runtime.get(helper)!.mentions) if (runtime.has(name)) use(name);
    return helper;
  }

  return {
    ...createNames(runtime.keys()),
    settings,
    use,
    helper: (name) => symbols.get(use(name))!,
    add(declaration) {
      const isText = declaration.kind === "code" || typeof declaration.name === "string";
      declarations.push(isText ? fromTextDeclaration(declaration as Declaration) : (declaration as js.Declaration));
    },
    once<Made>(key: unknown, declare: () => Made) {
      if (!declared.has(key)) declared.set(key, declare());
      return declared.get(key) as Made;
    },
    contents: () => ({
      declarations,
      helpers: [...runtime.values()].filter(({ name }) => used.has(name)),
    }),
  };
}
