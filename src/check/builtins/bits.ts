/** The functions on the bits of integers and of floats. All apply element by element. */
import type { Operation } from "../../typed/operations.ts";
import type { Expression } from "../../typed/tree.ts";
import type { ScalarType } from "../../typed/types.ts";
import { valueOf } from "../calls/arguments.ts";
import type { Call } from "../calls/overloads.ts";
import { commonScalar, elementwise } from "../expressions/elementwise.ts";
import { invalid } from "../expressions/nodes.ts";
import { reportOperand } from "../report.ts";
import { coerce } from "../types/coerce.ts";
import { convert } from "../types/convert.ts";
import { I32, isIntegral, isUntyped, scalar, scalarOf, U32, withScalar } from "../types/type-rules.ts";
import type { Builtin } from "./builtin.ts";
import { writtenInstance } from "./written.ts";

const F32 = scalar("f32");
const PRIMITIVES: readonly Operation[] = ["clz32", "toBits", "fromBits"];

interface Signature {
  /** Without it, the arguments say whether that is `i32` or `u32`. */
  readonly takes?: ScalarType;
  /** Without it, what it takes. */
  readonly gives?: ScalarType;
}

export const bitBuiltins: Readonly<Record<string, Builtin>> = {
  popcount: onBits(["x"], { gives: I32 }, "How many bits of an integer are set."),
  clz32: onBits(["x"], { gives: I32 }, "How many zero bits an integer starts with: 32 for 0."),
  ctz32: onBits(["x"], { gives: I32 }, "How many zero bits an integer ends with: 32 for 0."),
  rotl: onBits(["x", "count"], {}, "Rotates the 32 bits of `x` to the left, by the low five bits of `count`."),
  rotr: onBits(["x", "count"], {}, "Rotates the 32 bits of `x` to the right, by the low five bits of `count`."),
  reverseBits: onBits(["x"], {}, "The 32 bits of an integer, last first."),
  mulHigh: onBits(["a", "b"], {}, "The top 32 bits of the 64-bit product, which is signed for `i32`s."),
  toBits: onBits(["x"], { takes: F32, gives: U32 }, "The bits of `f32(x)`. Every NaN gives `0x7fc00000`."),
  fromBits: onBits(["bits"], { takes: U32, gives: F32 }, "The `f32` that has these bits."),
  toHalf: onBits(["x"], { takes: F32, gives: U32 }, "The bits of the 16-bit float nearest to `f32(x)`, ties to even."),
  fromHalf: onBits(["bits"], { takes: U32, gives: F32 }, "The value of the 16-bit float in the low half of `bits`."),
};

function onBits(parameters: string[], { takes, gives }: Signature, doc: string): Builtin {
  const call = (site: Call): Expression => {
    const { name, span, scope } = site;
    const values = site.args.map((argument) => valueOf(argument, scope));
    if (!values.every((value) => isOperand(value, takes !== F32, site))) return invalid(span);
    // A count may be of either integer type, as that of a shift may.
    const deciding = values.filter((_, i) => parameters[i] !== "count");
    const type = takes ?? integerTypeOf(deciding, site);
    if (!type) return invalid(span);
    const operands = values.map((value) => {
      const wanted = withScalar(value.type, type);
      return isUntyped(value.type) ? coerce(value, wanted, scope) : convert(value, wanted);
    });
    const operation = PRIMITIVES.find((each) => each === name) ?? writtenInstance("bits", name, type, site);
    return operation ? elementwise(operation, operands, gives ?? type, site) : invalid(span);
  };
  return { parameters, doc, yields: true, call };
}

/** Reports it if it is none. Whether a literal is whole is found when it is converted. */
function isOperand(value: Expression, needsInteger: boolean, call: Call): boolean {
  const type = commonScalar([value], "numbers", call);
  if (!type || !needsInteger || type.untyped || isIntegral(type)) return type !== undefined;
  reportOperand(value, "integers", call, "convert it with `i32(…)`, or take `toBits(…)` of it");
  return false;
}

/** Literals alone take the type of the result's place. */
function integerTypeOf(values: readonly Expression[], call: Call): ScalarType | undefined {
  const typed = values.filter(({ type }) => !isUntyped(type));
  if (typed.length > 0) return commonScalar(typed, "numbers", call);
  return call.hint && scalarOf(call.hint)?.name === "u32" ? U32 : I32;
}
