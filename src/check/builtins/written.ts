/** Reaches the built-in functions that are written in nk, in `templates/builtins/`. A file is parsed only if it is used. */
import type { SourceFile } from "../../../grammar/source.ts";
import bits from "../../../templates/builtins/bits.nk?raw";
import lists from "../../../templates/builtins/lists.nk?raw";
import math from "../../../templates/builtins/math.nk?raw";
import order from "../../../templates/builtins/order.nk?raw";
import slopes from "../../../templates/builtins/slopes.nk?raw";
import totals from "../../../templates/builtins/totals.nk?raw";
import type { Expression, Instance } from "../../typed/tree.ts";
import type { ScalarType, Type } from "../../typed/types.ts";
import { callOverloaded } from "../calls/call-function.ts";
import { instantiate } from "../calls/instances.ts";
import type { Call } from "../calls/overloads.ts";
import { functionsNamed, newEntity, newModule, type Argument, type Checker, type Module } from "../context.ts";
import { parseLibrary } from "../modules/library.ts";
import { instantiateType, typeEntityNamed } from "../types/resolve-type.ts";

export type Topic = "bits" | "lists" | "math" | "order" | "slopes" | "totals";

const FILES = new Map(
  Object.entries({ bits, lists, math, order, slopes, totals }).map(([topic, text]): [string, SourceFile] => {
    const path = `builtins/${topic}.nk`;
    return [topic, { path, name: path, text, library: true }];
  }),
);

/** Calls a function of one of the files, in the place of the user's call. */
export function callWritten(topic: Topic, name: string, args: readonly Argument[], call: Call): Expression {
  return callOverloaded(functionsNamed(moduleOf(topic, call.scope.checker), name), { ...call, args });
}

/** A function of scalars, to apply element by element. If it is generic, `scalar` is its one argument. */
export function writtenInstance(topic: Topic, name: string, scalar: ScalarType, call: Call): Instance | undefined {
  const [entity] = functionsNamed(moduleOf(topic, call.scope.checker), name);
  return instantiate(entity, { generics: [scalar], constants: new Map() }, call.span, call.scope)?.instance;
}

/** A generic struct of one of the files. */
export function writtenStruct(topic: Topic, name: string, generics: readonly Type[], { span, scope }: Call): Type {
  return instantiateType(typeEntityNamed(moduleOf(topic, scope.checker), name)!, generics, span, scope);
}

function moduleOf(topic: Topic, { written }: Checker): Module {
  const known = written.get(topic);
  if (known) return known;
  const module = newModule(FILES.get(topic)!);
  for (const declaration of parseLibrary(module.file).module.declarations) {
    const entity = newEntity(declaration, module);
    const { text } = declaration.name;
    module.entities.push(entity);
    module.names.set(text, [...(module.names.get(text) ?? []), entity]);
  }
  written.set(topic, module);
  return module;
}
