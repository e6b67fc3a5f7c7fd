/** An enum with fields is an object that never changes: the position of its variant, and a struct of that variant's fields. */
import { noSuchVariant } from "../../../typed/enums.ts";
import type { Enumeration, EnumType } from "../../../typed/types.ts";
import * as js from "../../tree/js.ts";
import type { NaiveModule, Typed, Where } from "../module.ts";
import { classOf, THIS, typeOf } from "./classes.ts";
import { I32, invoke } from "./methods.ts";

export function makeVariant(
  module: NaiveModule,
  type: EnumType,
  variant: js.ExpressionLike,
  fields: js.Expression,
): js.Call {
  return js.construct(classOf(module, type).name, [variant, fields]);
}

export function tagOf(value: js.Expression): js.Expression {
  return js.member(value, "tag");
}

export function isVariant(module: NaiveModule, value: Typed<EnumType>, variant: number): js.Expression {
  return invoke(
    module,
    value,
    {
      hint: "is",
      parameters: [["tag", I32]],
      result: { kind: "scalar", name: "bool" },
      write: ([tag]) => js.returns(js.binary(tagOf(THIS), "===", tag)),
    },
    [variant],
  );
}

export function fieldsOf(module: NaiveModule, { value, type }: Typed<EnumType>, variant: number): Typed {
  const fields = type.variants[variant];
  return { value: js.cast(js.member(value, "fields"), typeOf(module, fields)), type: fields };
}

/** What `make` gives for the variant that `tag` counts. `tag` is mentioned once for each variant. */
export function byVariant(
  tag: js.Expression,
  { variants }: EnumType,
  make: (variant: number) => js.Expression,
): js.Expression {
  const values = variants.map((_, k) => make(k));
  return values.reduceRight((rest, value, k) => js.conditional(js.binary(tag, "===", k), value, rest));
}

/** Gives `number`, and throws unless it is one of `numbers`. */
export function knownVariant(
  module: NaiveModule,
  number: js.Expression,
  { name, variants }: Enumeration,
  where: Where,
): js.Expression {
  const { builder } = module;
  const numbers = builder.once(variants, () => {
    const list = builder.declare(`numbers.of.${name}`);
    builder.add({ kind: "constant", name: list, value: js.array(variants.map(({ value }) => value)) });
    return list;
  });
  return js.call(builder.helper("oneOf"), [number, numbers, where(), js.literal(noSuchVariant({ name }))]);
}
