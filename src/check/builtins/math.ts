/** The math functions that apply element by element: primitives, and scalar functions of the prelude. */
import { CORE_FLOAT_FUNCTIONS, FLOAT_FUNCTIONS, NUMBER_FUNCTIONS, type Operation } from "../../typed/operations.ts";
import type { Expression } from "../../typed/tree.ts";
import type { ScalarType } from "../../typed/types.ts";
import { valueOf } from "../calls/arguments.ts";
import { instantiate } from "../calls/instances.ts";
import type { Call } from "../calls/overloads.ts";
import { functionsNamed } from "../context.ts";
import { applyAt, applyPrimitive, commonScalar, elementwise, type Domain } from "../expressions/elementwise.ts";
import { conditional, hold, invalid, letIn, type LetBinding } from "../expressions/nodes.ts";
import { coerce, unify } from "../types/coerce.ts";
import { BOOL, F64, isIntegral, scalarOf, withScalar } from "../types/type-rules.ts";
import type { Builtin } from "./builtin.ts";
import { reduction } from "./reductions.ts";
import { writtenInstance } from "./written.ts";

export const mathBuiltins: Readonly<Record<string, Builtin>> = {
  ...Object.fromEntries(NUMBER_FUNCTIONS.map((name) => [name, primitive(name, "numbers", ["x"])])),
  ...Object.fromEntries(CORE_FLOAT_FUNCTIONS.map((name) => [name, primitive(name, "floats", ["x"])])),
  ...Object.fromEntries(FLOAT_FUNCTIONS.map((name) => [name, { ...primitive(name, "floats", ["x"]), yields: true }])),
  exp2: written(["x"], "2 to the power of `x`, element by element."),
  hypot: {
    ...written(["x", "y"], "The square root of the sum of two or three squares, which neither overflow nor underflow."),
    arity: [2, 3],
  },
  pow: primitive("pow", "floats", ["base", "exponent"]),
  atan2: primitive("atan2", "floats", ["y", "x"]),
  isNaN: primitive("isNaN", "floats", ["x"], "Whether `x` is NaN."),
  isFinite: primitive("isFinite", "floats", ["x"], "Whether `x` is neither NaN nor infinite."),
  div: primitive("quotient", "numbers", ["a", "b"], "`a / b`, truncated. An integer zero divisor throws."),
  mod: {
    parameters: ["a", "b"],
    doc: "The remainder with the sign of `b`, and smaller than `b` in size. An integer zero divisor throws.",
    numeric: true,
    call: mod,
  },
  min: extreme("min"),
  max: extreme("max"),
  select: {
    parameters: ["condition", "a", "b"],
    doc: "`a` where `condition` holds and `b` elsewhere. Both are evaluated.",
    call: select,
  },
  clamp: lifted("numbers", ["x", "low", "high"]),
  fract: lifted("floats", ["x"]),
  mix: lifted("floats", ["a", "b", "t"]),
  step: lifted("floats", ["edge", "x"]),
  smoothstep: lifted("floats", ["low", "high", "x"]),
  radians: lifted("floats", ["angle"]),
  degrees: lifted("floats", ["angle"]),
};

/** Primitives that only the prelude can name. */
export const PRELUDE_PRIMITIVES: ReadonlyMap<string, Builtin> = new Map([
  ["atMost", primitive("atMost", "floats", ["x", "limit"])],
  ["lengthRoot", primitive("lengthRoot", "floats", ["squared"])],
  ["roundedMod", primitive("modulo", "floats", ["a", "b"])],
]);

function valuesOf({ args, scope }: Call): Expression[] {
  return args.map((argument) => valueOf(argument, scope));
}

function primitive(
  name: Operation,
  domain: Domain,
  parameters: string[],
  doc = `As \`Math.${name}\`, element by element.`,
): Builtin {
  return { parameters, doc, numeric: true, call: (call) => applyPrimitive(name, domain, valuesOf(call), call) };
}

function extreme(name: "min" | "max"): Builtin {
  return {
    parameters: ["a", "b"],
    arity: [1, Infinity],
    numeric: true,
    doc: `As \`Math.${name}\`, element by element. With one argument, the ${name}imum of a sequence, which throws if it is empty.`,
    call: (call) => {
      if (call.args.length === 1) return reduction(name, call);
      const values = valuesOf(call);
      const common = commonScalar(values, "numbers", call);
      return common ? values.reduce((a, b) => applyAt(name, common, [a, b], call)) : invalid(call.span);
    },
  };
}

/** The prelude's function of the same name, instantiated for the scalar type that the arguments mix to. */
function lifted(domain: Domain, parameters: string[]): Builtin {
  const call = (site: Call): Expression => {
    const values = valuesOf(site);
    const common = commonScalar(values, domain, site);
    return common ? applyFromPrelude(site.name, common, values, site) : invalid(site.span);
  };
  return { parameters, numeric: true, call };
}

/** A function of floats from `templates/builtins/math.nk`. One that takes several has their number after its name. */
function written(parameters: string[], doc: string): Builtin {
  const call = (site: Call): Expression => {
    const values = valuesOf(site);
    const common = commonScalar(values, "floats", site);
    const name = values.length > 1 ? `${site.name}${values.length}` : site.name;
    const instance = common && writtenInstance("math", name, common.untyped ? F64 : common, site);
    return instance ? applyAt(instance, common, values, site) : invalid(site.span);
  };
  return { parameters, doc, numeric: true, yields: true, call };
}

function mod(call: Call): Expression {
  const values = valuesOf(call);
  const common = commonScalar(values, "numbers", call);
  if (!common) return invalid(call.span);
  return isIntegral(common)
    ? applyAt("modulo", common, values, call)
    : applyFromPrelude("floatMod", common, values, call);
}

function applyFromPrelude(name: string, common: ScalarType, values: readonly Expression[], call: Call): Expression {
  const { span, scope } = call;
  const [entity] = functionsNamed(scope.checker.prelude, name);
  const state = instantiate(entity, { generics: [common.untyped ? F64 : common], constants: new Map() }, span, scope);
  return state ? applyAt(state.instance, common, values, call) : invalid(span);
}

function select(call: Call): Expression {
  const { span, scope } = call;
  const [test, ...choices] = valuesOf(call);
  const isMask = test.type.kind === "array" || test.type.kind === "buffer";
  const condition = coerce(test, isMask && scalarOf(test.type) ? withScalar(test.type, BOOL) : BOOL, scope);
  if (isMask || choices.every(({ type }) => type.kind !== "optional" && scalarOf(type))) {
    const common = commonScalar(choices, "scalars", call);
    if (!common) return invalid(span);
    const converted = choices.map((choice) => coerce(choice, withScalar(choice.type, common), scope));
    return elementwise("select", [condition, ...converted], common, call);
  }
  const bindings: LetBinding[] = [];
  const [held, value, otherwise] = [condition, ...unify(choices, scope)].map((part) => hold(part, bindings));
  return letIn(bindings, conditional(held, value, otherwise, span));
}
