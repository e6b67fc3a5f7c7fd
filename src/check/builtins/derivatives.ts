/** `derivative`, `grad` and `jacobian`: each is a lambda around the `derivative` node. */
import { callProblems } from "../../diagnostics/catalogue/calls.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression } from "../../typed/tree.ts";
import { contains, isFloat, type ScalarType, type Type } from "../../typed/types.ts";
import { functionFor, isValue, parameterTypes } from "../calls/arguments.ts";
import { coerce } from "../types/coerce.ts";
import { report, trialScope, type Argument, type Offer, type Scope } from "../context.ts";
import { hold, invalid, lambdaGiving, letIn, newLocal, read, type LetBinding } from "../expressions/nodes.ts";
import type { Call } from "../calls/overloads.ts";
import { F64, floating, hasError, matrixOf, scalarOf, withScalar } from "../types/type-rules.ts";
import type { Builtin } from "./builtin.ts";

interface Form {
  readonly takes: string;
  /** The type of the slopes, or undefined if the function is not of this form. */
  readonly slopes: (at: Type, result: Type) => Type | undefined;
  /** The parameter's type where nothing says. */
  readonly usual?: Type;
}

export const derivativeBuiltins: Readonly<Record<string, Builtin>> = {
  derivative: differentiator("The exact derivative of a function of one float.", {
    takes: "a function from a float to a number, a fixed array or a struct of floats",
    slopes: (at, result) => (at.kind === "scalar" ? result : undefined),
    usual: F64,
  }),
  grad: differentiator("The exact gradient of a function from a fixed array to a number.", {
    takes: "a function from a fixed array of floats to a number",
    slopes: (at, result) => (at.kind === "array" && result.kind === "scalar" ? at : undefined),
  }),
  jacobian: differentiator("The exact Jacobian, a `mat<M, N, T>`, of a function from `T[N]` to `T[M]`.", {
    takes: "a function from a vector of floats to a vector",
    slopes: (at, result) =>
      at.kind === "array" && result.kind === "array" && at.element.kind === "scalar" && result.element.kind === "scalar"
        ? matrixOf(result.length, at.length, at.element)
        : undefined,
  }),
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

function differentiate(given: Expression, form: Form, { name, span, scope }: Call): Expression {
  if (given.type.kind !== "function" || hasError(given.type)) return invalid(span);
  const [parameter = { type: F64 }] = given.type.parameters;
  const scalar = numbersIn(parameter.type);
  const result = scalar && isFloat(scalar.name) && resultIn(given.type.result, scalar);
  const type = result && form.slopes(parameter.type, result);
  if (!type) return reportForm(given, name, form, scope);
  const bindings: LetBinding[] = [];
  const callee = hold(coerce(given, { kind: "function", parameters: [parameter], result }, scope), bindings);
  const at = newLocal(parameter.type, span, parameter.name ?? "x");
  return letIn(bindings, lambdaGiving([at], { kind: "derivative", callee, at: read(at), type, span }, span));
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
