/** `derivative`, `grad`, `valueAndGrad` and `jacobian`, each a lambda around the `derivative` node; and `noGrad`. */
import { callProblems } from "../../diagnostics/catalogue/calls.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression } from "../../typed/tree.ts";
import { contains, isFloat, type ArrayType, type ScalarType, type Type } from "../../typed/types.ts";
import { functionFor, isValue, parameterTypes, valueOf } from "../calls/arguments.ts";
import type { Call } from "../calls/overloads.ts";
import { trialScope, type Argument, type Offer, type Scope } from "../context.ts";
import { hold, invalid, lambdaGiving, letIn, newLocal, read, type LetBinding } from "../expressions/nodes.ts";
import { report } from "../report.ts";
import { coerce } from "../types/coerce.ts";
import { F64, floating, hasError, matrixOf, scalarOf, withScalar } from "../types/type-rules.ts";
import type { Builtin } from "./builtin.ts";
import { callWritten, writtenStruct } from "./written.ts";

interface Form {
  readonly takes: string;
  /** The type that the function's result is converted to, or undefined if the function is not of this form. */
  readonly result: (at: Type, result: Type) => Type | undefined;
  /** The derivative of `callee`, which gives a `result`. */
  readonly apply: (callee: Expression, at: Expression, result: Type, call: Call) => Expression;
  /** The parameter's type where nothing says. */
  readonly usual?: Type;
}

/** A Jacobian with more inputs than this is a loop, so that its code does not grow with them. */
const MOST_SIDE_BY_SIDE = 16;

const GRADIENT = { takes: "a function from a value that holds floats to a number", result: numberFor };

export const derivativeBuiltins: Readonly<Record<string, Builtin>> = {
  derivative: differentiator("The exact derivative of a function of one float.", {
    takes: "a function from a float to a number, a fixed array or a struct of floats",
    result: (at, result) => (at.kind === "scalar" && isFloat(at.name) ? resultIn(result, at) : undefined),
    apply: (callee, at, type, { span }) => ({ kind: "derivative", gives: "slopes", callee, at, type, span }),
    usual: F64,
  }),
  grad: differentiator("The exact gradient of a function to a number: a value like its argument, with each slope.", {
    ...GRADIENT,
    apply: (callee, at, _, { span }) => ({ kind: "derivative", gives: "gradient", callee, at, type: at.type, span }),
  }),
  valueAndGrad: {
    ...differentiator("Like `grad`, but gives `{ value, grad }`: the function's result too.", {
      ...GRADIENT,
      apply: (callee, at, result, call) => {
        const type = writtenStruct("slopes", "ValueAndGrad", [result, at.type], call);
        return { kind: "derivative", gives: "valueAndGradient", callee, at, type, span: call.span };
      },
    }),
    yields: true,
  },
  jacobian: differentiator("The exact Jacobian, a `mat<M, N, T>`, of a function from `T[N]` to `T[M]`.", {
    takes: "a function from a vector of floats to a vector",
    result: (at, result) => {
      const scalar = isVector(at) && isVector(result) ? numbersIn(at) : undefined;
      return scalar && isFloat(scalar.name) ? resultIn(result, scalar) : undefined;
    },
    apply: jacobianAt,
  }),
  noGrad: {
    parameters: ["x"],
    doc: "`x`, which derivatives take for a constant.",
    yields: true,
    call: (call) => {
      const value = valueOf(call.args[0], call.scope);
      if (!holdsFloats(value.type) || value.kind === "constant") return value;
      const same = callWritten("slopes", "noGrad", [value], call);
      return same.kind === "call" ? { ...same, hasNoSlope: true } : same;
    },
  },
};

/** The result waits for its place, which may be all that tells the type of the function's parameter. */
function differentiator(doc: string, form: Form): Builtin {
  const call = ({ name, args: [given], span, scope: outer }: Call): Argument => {
    const held: LetBinding[] = given.kind === "pending" ? [...given.held] : [];
    const source = given.kind === "pending" ? { ...given, held: [] } : isValue(given) ? hold(given, held) : given;
    const declared =
      source.kind === "pending" ? source.parameters[0] : isValue(source) ? parameterTypes(source.type)?.[0] : undefined;
    const make = (offer: Offer): Expression => {
      const scope = offer.trial ? trialScope(outer) : outer;
      const at = declared ?? floatsFor(offer.parameters?.[0]) ?? form.usual;
      const callee = functionFor(source, { parameters: [at], trial: offer.trial }, scope);
      return functionFor(differentiate(callee, form, { name, args: [], span, scope }), offer, scope);
    };
    return { kind: "pending", span, parameters: [declared], held, make };
  };
  return { parameters: ["f"], doc, call };
}

function floatsFor(type: Type | undefined): Type | undefined {
  const scalar = type && scalarOf(type);
  return scalar ? withScalar(type, floating(scalar)) : type;
}

function differentiate(given: Expression, form: Form, call: Call): Expression {
  const { name, span, scope } = call;
  if (given.type.kind !== "function" || hasError(given.type)) return invalid(span);
  const [parameter = { type: F64 }] = given.type.parameters;
  const result = form.result(parameter.type, given.type.result);
  if (!result) return reportForm(given, name, form, scope);
  const bindings: LetBinding[] = [];
  const callee = hold(coerce(given, { kind: "function", parameters: [parameter], result }, scope), bindings);
  const at = newLocal(parameter.type, span, parameter.name ?? "x");
  return letIn(bindings, lambdaGiving([at], form.apply(callee, read(at), result, call), span));
}

function jacobianAt(callee: Expression, at: Expression, result: Type, call: Call): Expression {
  const [columns, rows] = [at.type, result] as ArrayType[];
  if (columns.length > MOST_SIDE_BY_SIDE) return callWritten("slopes", "jacobianOf", [callee, at], call);
  const type = matrixOf(rows.length, columns.length, columns.element);
  return { kind: "derivative", gives: "slopes", callee, at, type, span: call.span };
}

/** What a function that has a gradient gives. A float stays as it is, and an integer becomes an `f64`. */
function numberFor(at: Type, result: Type): Type | undefined {
  const isData = !contains(at, (part) => part.kind === "function" || part.kind === "string");
  if (!isData || !holdsFloats(at) || result.kind !== "scalar" || !numbersIn(result)) return undefined;
  return isFloat(result.name) && !result.untyped ? result : F64;
}

function holdsFloats(type: Type): boolean {
  return contains(type, (part) => part.kind === "scalar" && isFloat(part.name));
}

function isVector(type: Type): boolean {
  return type.kind === "array" && type.element.kind === "scalar";
}

/** The result as it is differentiated. Numbers become the parameter's float, but a struct's fields cannot change type. */
function resultIn(type: Type, scalar: ScalarType): Type | undefined {
  if (numbersIn(type)) return withScalar(type, scalar);
  const isForeign = (part: Type): boolean =>
    part.kind === "scalar" ? !isFloat(part.name) : part.kind !== "array" && part.kind !== "struct";
  return contains(type, isForeign) ? undefined : type;
}

function numbersIn(type: Type): ScalarType | undefined {
  const isPlain = !contains(type, (part) => (part.kind === "scalar" ? part.name === "bool" : part.kind !== "array"));
  return isPlain ? scalarOf(type) : undefined;
}

function reportForm(given: Expression, name: string, { takes }: Form, scope: Scope): Expression {
  return report(scope, callProblems.notDifferentiable, given.span, { name, takes, actual: spellType(given.type) });
}
