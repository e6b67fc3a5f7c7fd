/**
 * Optionals and enums with fields, which are one thing here: a tag, and a payload for each way that the value can be.
 *
 *     f64?                                     tag: bool    payloads: [f64]
 *     enum { Ball { r: f64 }, Point }          tag: i32     payloads: [{ r }, {}]
 */
import { FALSE, int, TRUE, type Operand } from "../../ir/ir.ts";
import { numberRuns, noSuchVariant } from "../../typed/enums.ts";
import { payloadsOf, type Enumeration, type TaggedType, type Type } from "../../typed/types.ts";
import type { Builder } from "../builder.ts";
import { expectKind, type Staged, type Tagged } from "./staged.ts";

export const ABSENT: Tagged = { kind: "tagged", tag: FALSE, payloads: [undefined] };

/** The value that holds one payload. */
export function holding(type: TaggedType, payload: Staged, variant = 0): Tagged {
  const payloads = payloadsOf(type).map((_, k) => (k === variant ? payload : undefined));
  return { kind: "tagged", tag: type.kind === "optional" ? TRUE : int(variant), payloads };
}

/** Whether a tag says that this payload is there. */
export function holds(builder: Builder, tag: Operand, variant = 0): Operand {
  return tag.type === "bool" ? tag : builder.compute("equal", tag, variant);
}

export function mapPayloads(value: Tagged, change: (payload: Staged, variant: number) => Staged): Tagged {
  return { ...value, payloads: value.payloads.map((payload, k) => payload && change(payload, k)) };
}

/** One of `options`, as `choose` picks it: first for the tags, and then for each payload. */
export function chooseTagged(
  options: readonly Staged[],
  type: TaggedType,
  choose: (options: readonly Staged[], type: Type) => Staged,
): Tagged {
  const values = options.map((option) => expectKind(option, "tagged"));
  const tags = values.map((value) => value.tag);
  const tag = choose(tags, { kind: "scalar", name: tags[0].type }) as Operand;
  const payloads = payloadsOf(type).map((held, k) => {
    // An option that lacks the payload may stand for any, since its tag rules that out.
    const some = values.find((value) => value.payloads[k])?.payloads[k];
    return (
      some &&
      choose(
        values.map((value) => value.payloads[k] ?? some),
        held,
      )
    );
  });
  return { kind: "tagged", tag, payloads };
}

export function tagName(name: string, type: TaggedType): string {
  return `${name}.${type.kind === "optional" ? "present" : "kind"}`;
}

/** Throws unless a variant of an enum without fields has this number. */
export function checkVariant(builder: Builder, number: Operand, enumeration: Enumeration): Operand {
  const tests = numberRuns(enumeration).map(({ first, last }) =>
    first === last
      ? builder.compute("equal", number, first)
      : builder.all([builder.compute("greaterOrEqual", number, first), builder.compute("lessOrEqual", number, last)]),
  );
  builder.check(builder.any(tests), "assert", noSuchVariant(enumeration));
  return number;
}
