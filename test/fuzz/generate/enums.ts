/** Values of enums, and `match` on those and on integers. */
import { pathTo } from "./paths.ts";
import { declaring, deeper, type Scope, type Variable } from "./scope.ts";
import { joined, nk, type Tree } from "./tree.ts";
import { ENUMS, I32, type TypeOf } from "./types.ts";

export function variantValue(scope: Scope, type: TypeOf<"enum">): Tree {
  const { dice } = scope.draft;
  if (type.numbers && scope.depth > 0 && dice.chance(0.3)) {
    // Sometimes no variant has the number.
    return nk`${type.name}(mod(${scope.grammar.value(deeper(scope), I32)}, ${dice.chance(0.9) ? 3 : 4}))`;
  }
  const { name, fields } = dice.pick(type.variants);
  const parts = fields.map((field) => nk`${field.name}: ${scope.grammar.convertible(scope, field.type)}`);
  return parts.length > 0 ? nk`(${type.name}.${name} { ${joined(parts)} })` : `${type.name}.${name}`;
}

/** A `match` with what `arm` writes in each arm, which has the fields that it names in scope. */
export function match(scope: Scope, arm: (scope: Scope) => Tree, separator: string): Tree {
  const { dice, name, palette } = scope.draft;
  const inner = deeper(scope);
  const held = ENUMS.flatMap((type) => pathTo(inner, type, () => true) ?? []);
  const favoured = ENUMS.filter((type) => palette.includes(type));
  const path = held.length > 0 && dice.chance(0.85) ? dice.pick(held) : undefined;
  const type =
    (path?.type as TypeOf<"enum"> | undefined) ??
    (favoured.length > 0 && dice.chance(0.6) ? dice.pick(favoured) : undefined);
  const subject =
    path?.tree ??
    (type ? scope.grammar.value(inner, type) : nk`${scope.grammar.value(inner, I32)} & ${dice.pick([3, 7, -1])}`);
  const left = type ? [...type.variants] : [0, 1, 2, 3, 5, -1].map((number) => ({ name: String(number), fields: [] }));
  const kept = type && dice.chance(0.6) ? 0 : dice.between(1, left.length - 1);
  const arms: Tree[] = [];
  while (left.length > kept) {
    const take = (): (typeof left)[number] => left.splice(dice.between(0, left.length - 1), 1)[0];
    const variant = take();
    const prefix = type && dice.chance(0.2) ? `${type.name}.` : "";
    const named = variant.fields.filter(() => dice.chance(0.8));
    const variables = named.map((field): Variable => ({ name: name("v"), type: field.type }));
    const fields = named.map((field, k) => `${field.name}: ${variables[k].name}`).join(", ");
    const rest = fields ? ` { ${fields} }` : left.length > kept && dice.chance(0.3) ? ` | ${take().name}` : "";
    arms.push(nk`${prefix}${variant.name}${rest} => ${arm(declaring(scope, ...variables))}`);
  }
  if (kept > 0) arms.push(nk`_ => ${arm(scope)}`);
  const padding = separator === "\n" ? separator : " ";
  return nk`match (${subject}) {${padding}${joined(arms, separator)}${padding}}`;
}

/** Programs with enums in them are the ones that `match` most. */
export function matchWeight({ draft }: Scope): number {
  return draft.palette.some((type) => /Tile|Figure|Event|Actor/.test(type.text)) ? 12 : 1;
}
