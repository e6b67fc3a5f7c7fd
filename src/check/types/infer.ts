/** Infers generic arguments by laying the types of arguments over the types written for them. */
import { isTypeNode } from "../../../grammar/queries.ts";
import type * as Syntax from "../../../grammar/syntax.ts";
import { withoutOptional, type ArrayType, type Type } from "../../typed/types.ts";
import { isKind, type Checker, type Module } from "../context.ts";
import type { GenericArgument } from "../statements/locals.ts";
import { asExpression, typeEntityNamed } from "./resolve-type.ts";
import {
  ERROR,
  floating,
  hasError,
  isNumber,
  isUntyped,
  meet,
  scalarOf,
  settledType,
  UNTYPED_DECIMAL,
  withScalar,
} from "./type-rules.ts";

/** What the arguments so far say of each generic parameter. */
export interface Inference {
  readonly checker: Checker;
  readonly module: Module;
  readonly generics: readonly Syntax.Generic[];
  readonly evidence: Map<string, { readonly exact: GenericArgument[]; readonly loose: Type[] }>;
}

type Written = Syntax.TypeNode | Syntax.Expression;

/** Where a written type stands. Inside an alias, its generic parameters stand for what its user wrote. */
interface TypeContext {
  readonly module: Module;
  readonly alias?: {
    readonly declaration: Syntax.AliasDeclaration;
    readonly written: readonly Written[];
    readonly user: TypeContext;
  };
}

export function newInference(checker: Checker, module: Module, generics: readonly Syntax.Generic[]): Inference {
  const evidence = new Map(generics.map(({ name }) => [name.text, { exact: [], loose: [] }]));
  return { checker, module, generics, evidence };
}

/** `exact` is for an argument that cannot be converted, such as a `mut` one. */
export function learn(inference: Inference, written: Syntax.TypeNode, actual: Type, exact = false): void {
  if (inference.generics.length > 0) overlay(inference, written, actual, { module: inference.module }, exact);
}

/** One argument for each generic parameter: the error type for one that nothing speaks of. */
export function solve({ generics, evidence }: Inference): GenericArgument[] {
  return generics.map(({ name, bound }) => {
    const { exact = [], loose = [] } = evidence.get(name.text) ?? {};
    if (exact.length > 0) return exact[0];
    const typed = loose.filter((type) => !isUntyped(type));
    const [first = ERROR, ...rest] = typed.length > 0 ? typed : loose;
    const mixed = rest.reduce((a, b) => meet(a, b) ?? a, first);

    if (bound?.text === "floats") return withFloats(mixed);
    return settledType(bound && isNumber(mixed) ? floating(mixed) : mixed);
  });
}

function withFloats(type: Type): Type {
  const scalar = scalarOf(type);
  return scalar && scalar.name !== "bool" ? settledType(withScalar(type, floating(scalar))) : type;
}

/** For a function value with no place: a float type that no argument fixes is `f64`. */
export function withOpenFloats(inference: Inference): Inference {
  const evidence = new Map(inference.evidence);
  for (const { name, bound } of inference.generics) {
    const { exact = [], loose = [] } = evidence.get(name.text) ?? {};
    if (bound?.text === "float") evidence.set(name.text, { exact, loose: [...loose, UNTYPED_DECIMAL] });
  }
  return { ...inference, evidence };
}

export function isUnknown(argument: GenericArgument): boolean {
  return typeof argument !== "number" && argument.kind === "error";
}

function overlay(
  inference: Inference,
  written: Written,
  actual: GenericArgument,
  context: TypeContext,
  exact: boolean,
): void {
  const bare = asExpression(written);
  if (bare?.kind === "name" && overlayName(inference, bare.text, actual, context, exact)) return;
  if (typeof actual === "number" || !isTypeNode(written)) return;
  const inner = (part: Written | undefined, of: GenericArgument, isExact = exact): void => {
    if (part) overlay(inference, part, of, context, isExact);
  };
  const type = withoutOptional(actual);
  if (written.kind === "optionalType") inner(written.value, type);
  else if (written.kind === "fixedType" && type.kind === "buffer") inner(written.element, type.element);
  else if (written.kind === "fixedType" && type.kind === "array") {
    inner(written.element, type.element);
    inner(written.length, type.length);
  } else if (written.kind === "bufferType" && (type.kind === "array" || type.kind === "buffer")) {
    inner(written.element, type.element);
  } else if (written.kind === "functionType" && type.kind === "function") {
    type.parameters.forEach((parameter, i) => inner(written.parameters[i]?.type, parameter.type));
    inner(written.result, type.result);
  } else if (written.kind === "named") {
    const entity = typeEntityNamed(context.module, written.name.text);
    if (entity && isKind(entity, "alias")) {
      const { declaration, module } = entity;
      const alias = { declaration, written: written.arguments, user: context };
      if (!isInside(context, declaration)) overlay(inference, declaration.type, actual, { module, alias }, exact);
    } else if (entity) {
      const isIt = type.kind === "struct" && inference.checker.structs.get(type)?.entity === entity;
      if (isIt) type.arguments.forEach((argument, i) => inner(written.arguments[i], argument, true));
    } else if (written.name.text === "list") {
      if (type.kind === "array" || type.kind === "buffer") inner(written.arguments[0], type.element);
    } else if (type.kind === "array") {
      entriesOf(written.name.text, type).forEach((part, i) => inner(written.arguments[i], part));
    }
  }
}

/** The arguments of `mat<R, C, T>` or `quat<T>`, if an array has that shape. */
function entriesOf(name: string, { element, length }: ArrayType): GenericArgument[] {
  if (name === "quat") return isNumber(element) ? [element] : [];
  return name === "mat" && element.kind === "array" && isNumber(element.element)
    ? [element.length, length, element.element]
    : [];
}

/** Says whether the name is a generic parameter. */
function overlayName(
  inference: Inference,
  name: string,
  actual: GenericArgument,
  context: TypeContext,
  exact: boolean,
): boolean {
  if (context.alias) {
    const { declaration, written, user } = context.alias;
    const position = declaration.generics.findIndex((generic) => generic.name.text === name);
    if (position >= 0 && position < written.length) overlay(inference, written[position], actual, user, exact);
    return position >= 0;
  }
  const evidence = inference.evidence.get(name);
  const isSize = inference.generics.some((generic) => generic.name.text === name && generic.constant);
  if (!evidence || isSize !== (typeof actual === "number")) return evidence !== undefined;
  if (typeof actual === "number") evidence.exact.push(actual);
  else if (!hasError(actual) && actual.kind !== "null") (exact ? evidence.exact : evidence.loose).push(actual);
  return true;
}

function isInside({ alias }: TypeContext, declaration: Syntax.AliasDeclaration): boolean {
  return alias !== undefined && (alias.declaration === declaration || isInside(alias.user, declaration));
}
