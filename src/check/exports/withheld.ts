/** Says why each export that TypeScript does not get is missing, for whoever looks for it there. */
import { isOperatorName } from "../../../grammar/queries.ts";
import type { Export } from "../../typed/tree.ts";
import { isKind, type Entity, type Module } from "../context.ts";
import { isOverloaded } from "../modules/declarations.ts";

const WRAP = "export a function that calls it";

export function withheldExports(exports: readonly Export[], module: Module): Map<string, string> {
  const given = new Set(exports.map(({ name }) => name));
  const withheld = new Map<string, string>();
  const own = module.entities.filter(({ declaration }) => declaration.exported);
  const named = [
    ...[...module.passedOn].flatMap(([name, { entities }]) => entities.map((entity) => [name, entity] as const)),
    ...own.map((entity) => [entity.declaration.name.text, entity] as const),
  ];
  for (const [name, entity] of named) {
    const why = given.has(name) ? undefined : reasonFor(entity);
    if (why) withheld.set(name, `\`${name}\` ${why[0]}, so only .nk files can import it: ${why[1]}.`);
  }
  return withheld;
}

/** Nobody looks for an operator or an alias, neither of which is a value in JavaScript. */
function reasonFor(entity: Entity): [reason: string, remedy: string] | undefined {
  if (isKind(entity, "function")) {
    const { name, generics, parameters } = entity.declaration;
    if (isOperatorName(name.text)) return undefined;
    if (isOverloaded(entity)) return ["is overloaded", WRAP];
    if (generics.length > 0) return ["is a generic template", WRAP];
    const fixed = parameters.find(({ mode }) => mode === "const");
    if (fixed) return [`is a template with the \`const\` parameter \`${fixed.name.text}\``, WRAP];
    return ["is a template that takes or returns a function", WRAP];
  }
  if (isKind(entity, "struct")) {
    return entity.declaration.generics.length > 0
      ? ["is a generic template", "export functions that use it"]
      : undefined;
  }
  if (typeof entity.value !== "object" || entity.value.type.kind === "error") return undefined;
  return ["exists only at compile time", "export a function that uses it"];
}
