/** A type's name used as a function: conversions such as `f32(x)`, and `vec3(…)`, `mat4(…)`, `quat(…)` and `matrix(…)`. */
import type { Span } from "../../../grammar/source.ts";
import { callProblems } from "../../diagnostics/catalogue/calls.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression } from "../../typed/tree.ts";
import { scalarCount, withoutList, type ArrayType, type ScalarType, type Type } from "../../typed/types.ts";
import { abandon, valueOf } from "../calls/arguments.ts";
import type { Call } from "../calls/overloads.ts";
import { variantNumbered } from "../enums/variants.ts";
import { commonScalar } from "../expressions/elementwise.ts";
import { constant, construct, hold, invalid, isInvalid, letIn, partOf, type LetBinding } from "../expressions/nodes.ts";
import { report, reportOperand } from "../report.ts";
import { coerce, costOfValue } from "../types/coerce.ts";
import { asNumbers, convert } from "../types/convert.ts";
import * as Types from "../types/type-rules.ts";
import { warnOfSignShift } from "../warnings/sign-shifts.ts";
import type { Builtin } from "./builtin.ts";

export const matrixBuiltin: Builtin = {
  parameters: ["columns"],
  doc: "A matrix from a fixed array of its columns.",
  call: ({ name, args, span, scope }) => {
    const columns = valueOf(args[0], scope);
    const column = columns.type.kind === "array" ? columns.type.element : undefined;
    const entry = column?.kind === "array" && column.role === "plain" ? column.element : undefined;
    if (columns.type.kind === "array" && column?.kind === "array" && entry && Types.isNumber(entry)) {
      const type = Types.matrixOf(column.length, columns.type.length, entry.untyped ? Types.UNTYPED_DECIMAL : entry);
      return { ...convert(columns, type), span };
    }
    if (isInvalid(columns)) return columns;
    return reportOperand(columns, "a fixed array of columns", { name, scope });
  },
};

export function constructorOf(type: Type): Builtin {
  const scalar = Types.scalarOf(type);
  if (type.kind === "error") {
    return { parameters: [], arity: [0, Infinity], numeric: true, call: ({ args, span }) => abandon(args, span) };
  }
  if (type.kind === "scalar" && type.enumeration) {
    const { enumeration } = type;
    const call = ({ args, span, scope }: Call): Expression => ({
      ...variantNumbered(valueOf(args[0], scope), type, enumeration, scope),
      span,
    });
    return { parameters: ["number"], doc: "The variant that has this number. Throws if none has.", call };
  }
  if (type.kind === "scalar") {
    const call = (site: Call): Expression => ({
      ...cast(valueOf(site.args[0], site.scope), type, site),
      span: site.span,
    });
    return { parameters: ["x"], numeric: true, doc: `Converts to \`${type.name}\`, element by element.`, call };
  }
  const call = (site: Call): Expression => {
    const { name, span, scope } = site;
    if (type.kind === "array" && scalar) return { ...build(type, scalar, site), span };

    const fields = type.kind === "struct" ? type.fields.map((field) => `${field.name}: …`).join(", ") : undefined;
    const hint = fields && `a struct is built with braces: \`${name} { ${fields} }\``;
    return report(scope, callProblems.notCallable, span, { value: `\`${name}\``, type: "a type" }, hint);
  };
  return { parameters: ["parts"], arity: [1, Infinity], doc: `Builds a \`${spellType(type)}\` from its parts.`, call };
}

/** A whole literal keeps its low bits as an integer, and any other is a float that truncates. */
function cast(given: Expression, to: ScalarType, call: Call): Expression {
  const value = to.name === "bool" ? given : asNumbers(given);
  const { span, scope } = call;
  if (!commonScalar([value], "scalars", call)) return invalid(span);
  const type = withoutList(Types.withScalar(value.type, to));
  if (to.name === "bool") return coerce(value, type, scope);
  warnOfSignShift(value, type, scope);
  const literal = Types.scalarOf(value.type)?.untyped;
  const truncates =
    literal && Types.isIntegral(to) && (literal === "decimal" || costOfValue(value, type, scope) === undefined);
  return convert(truncates ? convert(value, Types.withScalar(type, Types.F64)) : value, type, true);
}

function build(type: ArrayType, scalar: ScalarType, call: Call): Expression {
  const { name, args, span, scope } = call;
  const given = args.map((argument) => valueOf(argument, scope));
  const values = (given.length === 1 ? [asParts(given[0], type)] : given).map((value) => cast(value, scalar, call));
  if (values.some(isInvalid)) return invalid(span);
  const buffer = values.find((value) => value.type.kind === "buffer");
  if (buffer) {
    return reportOperand(
      buffer,
      "numbers and fixed arrays",
      { name, scope },
      values.length === 1
        ? `to convert each element, write \`xs.map(${name})\``
        : "a buffer must be the only argument: convert it first, as in `vec4(vec3(xs), 1)`",
    );
  }
  const bindings: LetBinding[] = [];
  const whole = values.length === 1 ? fromOne(values[0], type, scalar, bindings) : undefined;
  if (whole) return letIn(bindings, whole);
  const [expected, actual] = [scalarCount(type), values.reduce((total, value) => total + scalarCount(value.type), 0)];
  const drops = values.length === 1 && actual > expected && type.role === "plain";
  if (actual !== expected && !drops) {
    const [{ type: first }] = values;
    const isRotation = type.role === "matrix" && first.kind === "array" && first.role === "quaternion";
    const hint = isRotation ? 'the matrix of a quaternion is `rotation(q)`, from "std/transform"' : undefined;
    return report(scope, callProblems.componentCount, span, { name, expected, actual }, hint);
  }
  const isFlat = values.every((value) => value.type.kind === "scalar");
  const scalars = isFlat ? values : values.flatMap((value) => scalarsOf(hold(value, bindings)));
  return letIn(bindings, assemble(type, scalars, span));
}

/** A buffer of the numbers of `type`, or of its columns, as a fixed array. Anything else is as it was. */
function asParts(value: Expression, type: ArrayType): Expression {
  if (value.type.kind !== "buffer" || value.type.rank !== 1) return value;
  const { element } = value.type;
  if (element.kind === "scalar") return convert(value, Types.arrayOf(element, scalarCount(type)));
  const isColumn = element.kind === "array" && scalarCount(element) === scalarCount(type.element);
  return isColumn ? convert(value, Types.arrayOf(element, type.length)) : value;
}

/** What a single argument means, where that is not just its scalars in order. */
function fromOne(
  value: Expression,
  type: ArrayType,
  scalar: ScalarType,
  bindings: LetBinding[],
): Expression | undefined {
  const { span } = value;
  if (value.type.kind === "array" && Types.sameType({ ...value.type, role: type.role }, type)) {
    return convert(value, type);
  }
  if (type.role !== "matrix" || type.element.kind !== "array") {
    return value.type.kind === "scalar" && type.role === "plain" ? convert(value, type) : undefined;
  }
  if (value.type.kind === "array" && value.type.role !== "matrix") return undefined;
  const held = hold(value, bindings);
  const rows = type.element.length;
  const entries = Array.from({ length: scalarCount(type) }, (_, i) => {
    const [column, row] = [Math.floor(i / rows), i % rows];
    if (held.type.kind !== "array") return row === column ? held : constant(0, scalar, span);
    const isInside = column < held.type.length && row < scalarCount(held.type.element);
    return isInside ? partOf(partOf(held, column), row) : constant(Number(row === column), scalar, span);
  });
  return assemble(type, entries, span);
}

function scalarsOf(value: Expression): Expression[] {
  if (value.type.kind !== "array") return [value];
  return Array.from({ length: value.type.length }, (_, i) => scalarsOf(partOf(value, i))).flat();
}

function assemble(type: Type, scalars: readonly Expression[], span: Span): Expression {
  if (type.kind !== "array") return scalars[0];
  const stride = scalarCount(type.element);
  const parts = Array.from({ length: type.length }, (_, i) =>
    assemble(type.element, scalars.slice(i * stride, (i + 1) * stride), span),
  );
  return construct(parts, type, span);
}
