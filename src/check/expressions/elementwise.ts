/** Applies a scalar operation element by element: pairs the shapes, mixes the scalars, and folds constants. */
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import { evaluatePrimitive, primitives } from "../../ir/primitives.ts";
import type { Operation } from "../../typed/operations.ts";
import { spellType } from "../../typed/spell.ts";
import type { Constant, Expression, Instance } from "../../typed/tree.ts";
import { holdsMemory, widened, withoutList, type ScalarType, type Type } from "../../typed/types.ts";
import { ADVICE_FOR_CHARACTER } from "../advice/well-known.ts";
import type { UseSite } from "../context.ts";
import { report, reportOperand } from "../report.ts";
import { coerce, reportMaybeNull } from "../types/coerce.ts";
import {
  BOOL,
  commonRole,
  floating,
  isUntyped,
  mixScalars,
  scalar,
  scalarOf,
  withScalar,
} from "../types/type-rules.ts";
import { withSignShift } from "../warnings/sign-shifts.ts";
import { constant, invalid, isInvalid } from "./nodes.ts";

/** `numbers` keeps the mixed type, `floats` makes integers `f64`, and `scalars` admits `bool` too. */
export type Domain = "numbers" | "floats" | "scalars";

export function applyPrimitive(
  name: Operation,
  domain: Domain,
  operands: readonly Expression[],
  site: UseSite,
): Expression {
  const common = commonScalar(operands, domain, site);
  return common ? applyAt(name, common, operands, site) : invalid(site.span);
}

/** Converts the operands to `common`, and applies the operation. */
export function applyAt(
  operation: Operation | Instance,
  common: ScalarType,
  operands: readonly Expression[],
  site: UseSite,
): Expression {
  if (!shapeOf(operands, site)) return invalid(site.span);
  const typed = operands.find(({ type }) => !isUntyped(type) && type.kind === "array")?.type;
  const converted = operands.map((operand) =>
    coerce(operand, withScalar(inRoleOf(typed, operand.type), common), site.scope),
  );
  const isTest = typeof operation === "string" && primitives[operation].gives === "bool";
  return elementwise(operation, converted, isTest ? BOOL : common, site);
}

/** An array of literals beside a matrix or a quaternion is one too. */
function inRoleOf(neighbour: Type | undefined, type: Type): Type {
  if (neighbour?.kind !== "array" || type.kind !== "array") return type;
  return { ...type, role: commonRole(neighbour, type) ?? type.role };
}

/** The operands already have the scalar types that the operation takes. */
export function elementwise(
  operation: Operation | Instance,
  operands: readonly Expression[],
  result: ScalarType,
  site: UseSite,
): Expression {
  const { span } = site;
  const shape = shapeOf(operands, site);
  if (!shape) return invalid(span);
  const type = withoutList(withScalar(result.name === "bool" ? withoutRoles(shape) : shape, result));
  const value = typeof operation === "string" && type.kind !== "buffer" ? fold(operation, operands, result) : undefined;
  const node: Expression =
    value === undefined ? { kind: "elementwise", operation, operands, type, span } : constant(value, type, span);
  return isUntyped(type) || result.name === "i32" ? withSignShift(node, operands) : node;
}

/** The scalar type that the operands are computed in, or undefined once it is reported that there is none. */
export function commonScalar(operands: readonly Expression[], domain: Domain, site: UseSite): ScalarType | undefined {
  const { name, span, scope } = site;
  if (operands.some(isInvalid) || !operands.every((operand) => checkOperand(operand, domain, site))) return undefined;
  const scalars = operands.flatMap((operand) => scalarOf(operand.type) ?? []);
  // Literals come last, so that `f32` beside an integer is not made `f64` by a literal with a point.
  const rank = (type: ScalarType): number => (type.untyped ? 2 : type.name.startsWith("f") ? 0 : 1);
  let [common] = scalars.sort((a, b) => rank(a) - rank(b));
  for (const next of scalars) {
    const mixed = mixScalars(common, next);
    if (!mixed) {
      const advice = /^[&|^]$/.test(name)
        ? `\`==\` binds tighter than \`${name}\`: write \`(a ${name} b) == c\`, or `
        : "";
      const hint =
        common.name === "bool" || next.name === "bool" ? `${advice}convert the bool with \`i32(…)\`` : undefined;
      report(scope, typeProblems.cannotMix, span, { name, first: spellType(common), second: spellType(next) }, hint);
      return undefined;
    }
    common = mixed;
  }
  if (domain === "floats") return floating(common);
  return common.untyped ? common : scalar(widened(common.name));
}

const NOT_A_NUMBER: Partial<Record<Type["kind"], string>> = {
  scalar: "convert it with `i32(…)` or `f64(…)`",
  string: ADVICE_FOR_CHARACTER,
  enum: "tell its variants apart with `match`",
  struct: "apply it to the fields, one by one",
  function: "to use its result, call it",
};

function checkOperand(operand: Expression, domain: Domain, { name, scope }: UseSite): boolean {
  if (operand.type.kind === "optional") return !reportMaybeNull(operand, scope);
  if (operand.type.kind === "array" && holdsMemory(operand.type)) {
    return !reportOperand(operand, "numbers", { name, scope }, "apply it to each buffer, with `map` or a loop");
  }
  let core: Type = operand.type;
  while (core.kind === "array" || core.kind === "buffer") core = core.element;
  if (core.kind === "scalar" && !core.enumeration && (core.name !== "bool" || domain === "scalars")) return true;
  const variant = core.kind === "scalar" && /^[=!]=$/.test(name) ? core.enumeration?.variants[0].name : undefined;
  const hint = variant
    ? `compare it with a variant, such as \`${spellType(core)}.${variant}\`, or convert it with \`i32(…)\``
    : NOT_A_NUMBER[core.kind];
  return !reportOperand(operand, "numbers", { name, scope }, hint);
}

function shapeOf(operands: readonly Expression[], { name, span, scope }: UseSite): Type | undefined {
  if (operands.some(isInvalid)) return undefined;
  let shape = operands[0].type;
  for (const { type } of operands.slice(1)) {
    const paired = pairShapes(shape, type);
    if (!paired) {
      return void report(scope, typeProblems.shapes, span, { name, first: spellType(shape), second: spellType(type) });
    }
    shape = paired;
  }
  return shape;
}

/** Fixed arrays pair from the outside in. Beside a buffer, a fixed array is one element. */
function pairShapes(a: Type, b: Type): Type | undefined {
  if (a.kind === "scalar" || b.kind === "scalar") return a.kind === "scalar" ? b : a;
  if (a.kind === "buffer") {
    if (b.kind === "buffer" && a.rank !== b.rank) return undefined;
    const element = pairShapes(a.element, b.kind === "buffer" ? b.element : b);
    return element && { ...a, element };
  }
  if (b.kind === "buffer") return pairShapes(b, a);
  if (a.kind !== "array" || b.kind !== "array" || a.length !== b.length) return undefined;
  const [role, element] = [commonRole(a, b), pairShapes(a.element, b.element)];
  return role && element && { ...a, role, element };
}

function withoutRoles(type: Type): Type {
  if (type.kind === "array") return { ...type, role: "plain", element: withoutRoles(type.element) };
  return type.kind === "buffer" ? { ...type, element: withoutRoles(type.element) } : type;
}

const DIVISIONS: readonly Operation[] = ["quotient", "remainder", "modulo"];

/** Leaves alone what depends on the engine or on how `f32` is rounded, and what throws. */
function fold(name: Operation, operands: readonly Expression[], result: ScalarType): Constant | undefined {
  if (primitives[name].inexact || !operands.every((operand) => operand.kind === "constant")) return undefined;
  const last = operands[operands.length - 1];
  const type = widened(scalarOf(last.type)?.name ?? "f64");
  const hasZero = (value: Constant): boolean => (Array.isArray(value) ? value.some(hasZero) : value === 0);
  if (type === "f32" || (type !== "f64" && DIVISIONS.includes(name) && hasZero(last.value))) return undefined;
  const each = (values: readonly Constant[]): Constant => {
    const array = values.find((value) => Array.isArray(value));
    if (array) {
      return array.map((_, i) => each(values.map((value) => (Array.isArray(value) ? (value[i] as Constant) : value))));
    }
    const value = evaluatePrimitive(name, values.map(Number), type, widened(result.name));
    return result.name === "bool" ? value !== 0 : value;
  };
  return each(operands.map((operand) => operand.value));
}
