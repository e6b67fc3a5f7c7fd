/** An enum with fields as TypeScript holds it: an object whose `kind` names its variant. */
import type { EnumType } from "../../typed/types.ts";
import * as js from "../tree/js.ts";
import { blankVariant } from "./constants.ts";
import type { Entry } from "./entry.ts";
import { labelOf, targetAt, valueAt, type Place } from "./places.ts";
import { publicType, variantType } from "./types.ts";

export function variantPlace({ module }: Entry, parent: Place, type: EnumType, variant: number): Place {
  const key = type.variants[variant].name;
  return { kind: "variant", parent, key, type: variantType(module, type, variant, "mutable"), hint: parent.hint };
}

/** The position of the variant that a place holds. An unknown `kind` throws. */
export function tagAt({ module, name: fn }: Entry, place: Place, type: EnumType): js.Expression {
  const reader = module.once(type.variants, () => {
    const name = module.declare(`tag.of.${type.name}`);
    const scope = module.scope();
    const [value, what] = [scope.declare("value"), scope.declare("what")];
    const kinds = type.variants.map((variant) => js.literal(variant.name));
    const cases = [
      ...kinds.map((kind, k) => ({ values: [kind], body: [js.returns(js.literal(k))] })),
      { values: [], body: [js.returns(js.call(module.helper("failKind"), [value, js.array(kinds), what]))] },
    ];
    module.add({
      kind: "function",
      name,
      parameters: [
        { name: value, type: publicType(module, type, "input") },
        { name: what, type: js.namedType("string") },
      ],
      returnType: js.namedType("number"),
      body: [{ kind: "switch", subject: js.optionalMember(value, "kind"), cases }],
    });
    return name;
  });
  return js.call(reader, [
    place.kind === "argument" ? js.nonNull(place.name) : valueAt(place),
    js.literal(`${fn}: ${labelOf(place)}`),
  ]);
}

/** Runs the code that `visit` gives for the variant that `tag` counts. */
export function forVariant(tag: js.Expression, type: EnumType, visit: (variant: number) => js.Code): js.Code {
  const known = js.numberIn(tag);
  if (known !== undefined) return visit(known);
  const bodies = type.variants.map((_, k) => js.statements(visit(k)));
  const cases = bodies.flatMap((body, k): js.Case[] => {
    if (k === bodies.length - 1) return [{ values: [], body }];
    return [{ values: [js.literal(k)], body: body.at(-1)?.kind === "return" ? body : [...body, { kind: "break" }] }];
  });
  // TypeScript refuses a case that it has worked out cannot happen.
  return { kind: "switch", subject: js.cast(tag, js.namedType("number")), cases };
}

/**
 * Gives a place the fields of a variant, unless it is that variant. A part of something gets a new object, since its old
 * one may be shared. An argument is changed, since the caller's variable is out of reach.
 */
export function becomeVariant({ module }: Entry, place: Place, type: EnumType, variant: number): js.Code {
  const target = targetAt(place);
  const blank = blankVariant(type, variant);
  const differs = js.binary(js.optionalMember(target, "kind"), "!==", js.literal(type.variants[variant].name));
  if (place.kind !== "argument") return js.when(differs, js.set(target, blank));
  const fields = new Set(type.variants.flatMap((each) => each.fields.map((field) => field.name)));
  const operands = [target, blank, js.array([...fields].map(js.literal))];
  return js.when(
    differs,
    js.set(target, js.call(module.helper("changeVariant"), operands, [publicType(module, type, "mutable")])),
  );
}
