/** The unary and binary operators, on operands that are already checked. `&&`, `||` and null tests are conditions. */
import type { Span } from "../../../grammar/source.ts";
import type { ArithmeticOperator, BitOperator, ComparisonOperator } from "../../../grammar/syntax.ts";
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import type { Operation } from "../../typed/operations.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression } from "../../typed/tree.ts";
import { contains, isFloat, packedScalar, type StructType, type Type } from "../../typed/types.ts";
import { callBest, callOverloaded } from "../calls/call-function.ts";
import { bestMatches, takesCount } from "../calls/overloads.ts";
import { functionsNamed, type FunctionEntity, type Scope, type UseSite } from "../context.ts";
import { quoted, report } from "../report.ts";
import { coerce, costOfValue, reportMaybeNull } from "../types/coerce.ts";
import { asNumbers, asRead, convert } from "../types/convert.ts";
import { checkedArray, checkedBuffer } from "../types/resolve-type.ts";
import * as Types from "../types/type-rules.ts";
import { tryEvaluate } from "./compile-time.ts";
import { applyAt, applyPrimitive, commonScalar, elementwise, type Domain } from "./elementwise.ts";
import * as Nodes from "./nodes.ts";

export type ValueOperator = ArithmeticOperator | BitOperator | ComparisonOperator;

const PLAIN: Record<Exclude<ValueOperator, BitOperator | "**">, readonly [Operation, Domain]> = {
  "+": ["add", "numbers"],
  "-": ["subtract", "numbers"],
  "*": ["multiply", "numbers"],
  "/": ["divide", "floats"],
  "%": ["remainder", "numbers"],
  "==": ["equal", "scalars"],
  "!=": ["notEqual", "scalars"],
  "<": ["less", "numbers"],
  "<=": ["lessOrEqual", "numbers"],
  ">": ["greater", "numbers"],
  ">=": ["greaterOrEqual", "numbers"],
};

const BITWISE: Record<BitOperator | "~", Operation> = {
  "&": "and",
  "|": "or",
  "^": "xor",
  "~": "not",
  "<<": "shiftLeft",
  ">>": "shiftRight",
  ">>>": "shiftRightLogical",
};

const HIGHEST_MULTIPLIED_POWER = 16;

export function applyBinary(
  operator: ValueOperator,
  left: Expression,
  right: Expression,
  span: Span,
  scope: Scope,
): Expression {
  const site = { name: operator, span, scope };
  const operands = [left, right];
  if (operands.some(Nodes.isInvalid)) return Nodes.invalid(span);
  switch (operator) {
    case "**":
      return power(left, right, site);
    case "+":
    case "-":
    case "*":
    case "/":
      return arithmetic(PLAIN[operator], operands, site);
    case "&":
    case "|":
    case "^":
    case "<<":
    case ">>":
    case ">>>":
      return bitwise(operator, operands, site);
    default:
      if (PLAIN[operator][1] === "scalars" && left.type.kind === "string") return compareStrings(left, right, site);
      if (PLAIN[operator][1] === "scalars" && operands.every(isNumbered))
        return compareVariants(PLAIN[operator][0], operands, site);
      if (/^[<>]/.test(operator) && Types.isBool(left.type) && !Types.isBool(right.type)) {
        return reportOperator(left, "numbers", site, "comparisons do not chain: write `a < b && b < c`");
      }
      return applyPrimitive(...PLAIN[operator], operands, site);
  }
}

export function applyUnary(operator: "-" | "+" | "!" | "~", operand: Expression, span: Span, scope: Scope): Expression {
  const site = { name: operator, span, scope };
  if (Nodes.isInvalid(operand)) return operand;
  if (operator === "-") return arithmetic(["negate", "numbers"], [operand], site);
  if (operator === "~") return bitwise(operator, [operand], site);
  if (operator === "+") return commonScalar([operand], "numbers", site) ? operand : Nodes.invalid(span);
  if (operand.type.kind !== "optional" && Types.scalarOf(operand.type)?.name === "bool") {
    return elementwise("not", [operand], Types.BOOL, site);
  }
  const hint = operand.type.kind === "optional" ? "write `x == null`" : "compare it, as in `x == 0`";
  return reportOperator(operand, "a bool", site, hint);
}

/** As `reportOperand`, but it points at the whole operation. */
function reportOperator(operand: Expression, needs: string, site: UseSite, hint?: string): Expression {
  const details = { name: site.name, needs, value: quoted(operand), type: spellType(operand.type) };
  return report(site.scope, typeProblems.operand, site.span, details, hint);
}

/** Whether it is made of an enum without fields. */
function isNumbered({ type }: Expression): boolean {
  const core = Types.coreOf(type);
  return core.kind === "scalar" && core.enumeration !== undefined;
}

function compareVariants(operation: Operation, operands: readonly Expression[], site: UseSite): Expression {
  const optional = operands.find(({ type }) => type.kind === "optional");
  if (optional) return reportMaybeNull(optional, site.scope);
  const [expected, actual] = operands.map(({ type }) => Types.coreOf(type));
  if (Types.sameType(expected, actual)) return applyPrimitive(operation, "scalars", operands.map(asNumbers), site);
  return report(site.scope, typeProblems.mismatch, operands[1].span, {
    expected: spellType(expected),
    actual: spellType(actual),
  });
}

function compareStrings(left: Expression, right: Expression, { name, span, scope }: UseSite): Expression {
  const [a, b] = [left, coerce(right, Types.STRING, scope)];
  if (Nodes.isInvalid(b) || a.kind !== "constant" || b.kind !== "constant") return Nodes.invalid(span);
  return Nodes.constant((a.value === b.value) === (name === "=="), Types.BOOL, span);
}

/** `+ - * /`, which structs may define, and where `*` may be linear algebra. */
function arithmetic(
  operation: readonly [Operation, Domain],
  operands: readonly Expression[],
  site: UseSite,
): Expression {
  const hasStruct = operands.some(({ type }) => Types.coreOf(type).kind === "struct");
  const hasRole = (type: Type): boolean => contains(type, (part) => part.kind === "array" && part.role !== "plain");
  const isProduct =
    site.name === "*" &&
    operands.some(({ type }) => hasRole(type)) &&
    operands.every(({ type }) => type.kind !== "scalar");
  if (
    site.name === "/" &&
    !hasStruct &&
    contains(operands[1].type, (part) => part.kind === "array" && part.role === "quaternion")
  ) {
    return reportOperator(operands[1], "numbers or vectors to divide by", site, "multiply by `inverse(q)`");
  }
  if (!hasStruct && !isProduct) return applyPrimitive(...operation, operands, site);

  const call = { ...site, name: `operator${site.name}`, args: operands };
  const matches = hasStruct ? bestMatches(userOperators(call.name, operands, site.scope), call) : [];
  if (matches.length > 0) return asRead(callBest(matches, call));
  const optional = operands.find(({ type }) => type.kind === "optional");
  if (optional) return reportMaybeNull(optional, site.scope);
  const again = (parts: readonly Expression[]): Expression => arithmetic(operation, parts, site);
  const isPlainArray = ({ type }: Expression): boolean =>
    type.kind === "array" && type.role === "plain" && (hasStruct || hasRole(type));
  if (operands.some(({ type }) => type.kind === "buffer")) {
    return mapOver(operands, ({ type }) => type.kind === "buffer", again, site);
  }
  if (operands.some(isPlainArray)) return mapOver(operands, isPlainArray, again, site);
  return hasStruct ? fieldByField(operation[0], operands, again, site) : product(operands, site);
}

/** Those of the module in hand, and those that travel with the operands' structs. */
function userOperators(name: string, operands: readonly Pick<Expression, "type">[], scope: Scope): FunctionEntity[] {
  const homes = operands.flatMap(({ type }) => {
    const core = Types.coreOf(type);
    return (core.kind === "struct" && scope.checker.structs.get(core)?.entity.module) || [];
  });
  return [...new Set([scope.module, ...homes].flatMap((module) => functionsNamed(module, name)))];
}

/** Applies an operation to each element of the operands that are sequences, and to the others whole. */
function mapOver(
  operands: readonly Expression[],
  isSource: (operand: Expression) => boolean,
  apply: (parts: readonly Expression[]) => Expression,
  { name, span, scope }: UseSite,
): Expression {
  const bindings: Nodes.LetBinding[] = [];
  const held = operands.map((operand) => Nodes.hold(operand, bindings));
  const sources = held.filter(isSource);
  const extents = sources.map(({ type }) =>
    type.kind === "array" ? type.length : type.kind === "buffer" ? type.rank : 0,
  );
  if (extents.some((extent) => extent !== extents[0])) {
    return report(scope, typeProblems.shapes, span, {
      name,
      first: spellType(held[0].type),
      second: spellType(held[1].type),
    });
  }
  const elements = held.map(
    (operand) => isSource(operand) && Nodes.newLocal(Types.elementOf(operand.type) ?? Types.ERROR, span),
  );
  const value = apply(held.map((operand, i) => (elements[i] ? asRead(Nodes.read(elements[i])) : operand)));
  const callback = Nodes.lambdaGiving(
    elements.filter((element) => element !== false),
    value,
    span,
  );
  const [{ type: shape }] = sources;
  const type =
    shape.kind === "buffer"
      ? checkedBuffer(value.type, shape.rank, span, scope)
      : checkedArray(value.type, extents[0], span, scope);
  return Nodes.letIn(bindings, { kind: "map", sources, callback, type, span });
}

function fieldByField(
  operation: Operation,
  operands: readonly Expression[],
  apply: (parts: readonly Expression[]) => Expression,
  site: UseSite,
): Expression {
  const { name, span, scope } = site;
  const type = operands.map((operand) => operand.type).find((each) => each.kind === "struct");
  if (!type?.elementwise || !operands.every((operand) => operand.type === type || operand.type.kind === "scalar")) {
    const defined = userOperators(`operator${name}`, operands, scope);
    if (defined.some((entity) => entity.declaration.damaged)) return Nodes.invalid(span);
    const isDefined = defined.some((entity) => takesCount(entity, operands.length));
    const hint = isDefined || type?.elementwise ? `define \`fn operator${name}\` for these types` : undefined;
    const types = operands.map((operand) => spellType(operand.type)).join(" and ");
    return report(scope, typeProblems.noOperator, span, { name, types }, hint);
  }
  const whole = wholeStruct(operation, operands, type, site);
  if (whole) return whole;
  const bindings: Nodes.LetBinding[] = [];
  const held = operands.map((operand) => Nodes.hold(operand, bindings));
  const parts = type.fields.map((field, i) => {
    const value = apply(
      held.map((operand) => (operand.type === type ? asRead(Nodes.partOf(operand, i, span)) : operand)),
    );
    return coerce(value, field.type, scope, `the field \`${field.name}\` cannot hold the result`);
  });
  return Nodes.letIn(bindings, Nodes.construct(parts, type, span));
}

/** One node serves where a struct is made of one float type throughout, and the other operand does not widen it. */
function wholeStruct(
  operation: Operation,
  operands: readonly Expression[],
  type: StructType,
  site: UseSite,
): Expression | undefined {
  const name = packedScalar(type);
  const hasOwnRules = (part: Type): boolean =>
    part.kind === "struct"
      ? part !== type &&
        (!part.elementwise || userOperators(`operator${site.name}`, [{ type: part }], site.scope).length > 0)
      : part.kind === "array" && part.role !== "plain";
  if (!name || !isFloat(name) || contains(type, hasOwnRules)) return undefined;
  const common = Types.scalar(name);
  const fits = (operand: Type): boolean =>
    operand.kind !== "scalar" || Types.mixScalars(common, operand)?.name === name;
  if (!operands.every((operand) => fits(operand.type))) return undefined;
  const converted = operands.map((operand) => (operand.type === type ? operand : convert(operand, common)));
  return { kind: "elementwise", operation, operands: converted, type, span: site.span };
}

/** Matrix and quaternion products, which the prelude defines. */
function product(operands: readonly Expression[], site: UseSite): Expression {
  const { span, scope } = site;
  const common = commonScalar(operands, "numbers", site);
  if (!common) return Nodes.invalid(span);
  const scalar = common.untyped ? Types.F64 : common;
  const args = operands.map((operand) => coerce(operand, Types.withScalar(operand.type, scalar), scope));
  if (args.some(Nodes.isInvalid)) return Nodes.invalid(span);
  const [candidates, call] = [functionsNamed(scope.checker.prelude, "product"), { ...site, args }];
  if (bestMatches(candidates, call).length > 0) return callOverloaded(candidates, call);
  const [first, second] = args.map(({ type }) => type);
  const details = { first: spellType(first), second: spellType(second) };
  return report(scope, typeProblems.noProduct, span, details, adviceForProduct(first, second));
}

function adviceForProduct(first: Type, second: Type): string | undefined {
  if (first.kind !== "array" || second.kind !== "array") return undefined;
  if (first.role === "plain") {
    return second.role === "matrix"
      ? "a vector is a column: write `m * v`, or `transpose(m) * v`"
      : "to rotate a vector, write `q * v`";
  }
  const lacksW = first.role === "matrix" && second.role === "plain" && first.length === 4 && second.length === 3;
  return lacksW ? "write `m * vec4(v, 1)` for a point, or `m * vec4(v, 0)` for a direction" : undefined;
}

function power(base: Expression, exponent: Expression, site: UseSite): Expression {
  const common = commonScalar([base, exponent], "floats", site);
  if (!common) return Nodes.invalid(site.span);
  if (base.type.kind === "array" && base.type.role !== "plain") {
    return reportOperator(
      base,
      "numbers or vectors",
      site,
      "multiply it out, or write `pow(m, n)` to raise each entry",
    );
  }
  const count = exponent.type.kind === "scalar" ? tryEvaluate(exponent, site.scope)?.value : undefined;
  if (typeof count !== "number" || !Number.isInteger(count) || count < 1 || count > HIGHEST_MULTIPLIED_POWER) {
    return applyAt("pow", common, [base, exponent], site);
  }
  const bindings: Nodes.LetBinding[] = [];
  const factor = Nodes.hold(convert(base, Types.withScalar(base.type, common)), bindings);
  let result = factor;
  for (let done = 1; done < count; done++) result = elementwise("multiply", [result, factor], common, site);
  return { ...Nodes.letIn(bindings, result), span: site.span };
}

/** Literals alone are combined as JavaScript combines doubles, and stay untyped. */
function bitwise(operator: BitOperator | "~", operands: readonly Expression[], site: UseSite): Expression {
  const isShift = operator === "<<" || operator === ">>" || operator === ">>>";
  if (!operands.every((operand) => commonScalar([operand], "scalars", site))) return Nodes.invalid(site.span);
  const isWhole = (operand: Expression): boolean => {
    const scalar = Types.scalarOf(operand.type) ?? Types.F64;
    if (scalar.name === "bool") return !isShift && operator !== "~";
    if (scalar.untyped !== "decimal") return Types.isIntegral(scalar);
    return costOfValue(operand, Types.withScalar(operand.type, Types.I32), site.scope) !== undefined;
  };
  const flawed = operands.find((operand) => !isWhole(operand));
  if (flawed && operator === "^") {
    const [base, exponent] = operands.map((operand) => quoted(operand));
    const example = `${base} ** ${exponent}`.replace("` ** `", " ** ");
    const hint = `for a power, write ${example.includes("this value") ? "`x ** y`" : example}`;
    return report(
      site.scope,
      typeProblems.xorOnFloat,
      site.span,
      { value: quoted(flawed), type: spellType(flawed.type) },
      hint,
    );
  }
  if (flawed) return reportOperator(flawed, "integers", site, "convert it with `i32(…)` or `u32(…)`");

  const typed = (isShift ? operands.slice(0, 1) : operands).filter(({ type }) => !Types.isUntyped(type));
  const isLiteral = operands.every(({ type }) => Types.isUntyped(type));
  const common =
    typed.length > 0 ? commonScalar(typed, "scalars", site) : operator === ">>>" && isLiteral ? Types.U32 : Types.I32;
  if (!common) return Nodes.invalid(site.span);
  const name = operator === ">>" && common.name === "u32" ? "shiftRightLogical" : BITWISE[operator];
  const converted = operands.map((operand, i) => {
    const isCount = isShift && i === 1 && !Types.isUntyped(operand.type);
    return isCount ? convert(operand, Types.withScalar(operand.type, common)) : operand;
  });
  const result = applyAt(name, common, converted, site);
  return isLiteral ? convert(result, Types.withScalar(result.type, Types.UNTYPED_INTEGER)) : result;
}
