/** Array and struct literals. */
import type * as Syntax from "../../../grammar/syntax.ts";
import { callProblems } from "../../diagnostics/catalogue/calls.ts";
import { nameProblems } from "../../diagnostics/catalogue/names.ts";
import { typeProblems } from "../../diagnostics/catalogue/types.ts";
import { spellType } from "../../typed/spell.ts";
import type { Expression } from "../../typed/tree.ts";
import { withoutOptional, type StructType, type Type } from "../../typed/types.ts";
import { withSignShift } from "../warnings/sign-shifts.ts";
import { recordMember, recordShorthand } from "./access.ts";
import { checkValue } from "../calls/arguments.ts";
import { coerce, conversionCost, costAsFixedArray, unify } from "../types/coerce.ts";
import { isKind, recordName, report, type Entity, type Scope } from "../context.ts";
import { describeEntity } from "../describe.ts";
import { isUnknown, learn, newInference, solve } from "../types/infer.ts";
import { constant, construct, hold, invalid, isInvalid, letIn, type LetBinding } from "./nodes.ts";
import { checkedArray, instantiateType, resolveNamed, typeEntityNamed } from "../types/resolve-type.ts";
import { didYouMean } from "../advice/suggest.ts";
import { elementOf, holdsFunction } from "../types/type-rules.ts";

type StructNode = Extract<Syntax.Expression, { kind: "structLiteral" }>;

/** It takes the role of its place, so that generic code can write a `quat<T>` or a `mat<R, C, T>` out. */
export function checkArrayLiteral(
  { items, span }: Extract<Syntax.Expression, { kind: "array" }>,
  scope: Scope,
  hint?: Type,
): Expression {
  const place = hint && withoutOptional(hint);
  if (items.length === 0) {
    if (place?.kind === "buffer" && place.rank === 1) return constant({ extents: [0], elements: [] }, place, span);
    return place?.kind === "error" ? invalid(span) : report(scope, typeProblems.emptyArray, span, { length: 0 });
  }
  const wanted = elementOf(place);
  const values: Expression[] = [];
  for (const item of items) {
    // The first function of a table says what the others are offered.
    const model = values.length > 0 && holdsFunction(values[0].type) ? values[0].type : undefined;
    const value = checkValue(item, scope, wanted ?? model);
    values.push(wanted && costAsFixedArray(value.type, wanted) !== undefined ? coerce(value, wanted, scope) : value);
  }
  const isTable = holdsFunction(values[0].type);
  const parts = isTable
    ? values.map((value) => coerce(value, wanted ?? values[0].type, scope))
    : unify(values, scope, wanted);
  if (parts.some(isInvalid)) return invalid(span);
  const isNull = parts[0].type.kind === "null" && wanted?.kind === "optional";
  const fitted = isNull ? parts.map((part) => coerce(part, wanted, scope)) : parts;
  const fits =
    place?.kind === "array" &&
    place.length === items.length &&
    conversionCost(fitted[0].type, place.element) !== undefined;
  const type = checkedArray(fitted[0].type, items.length, span, scope, fits ? place.role : "plain");
  return type.kind === "array" ? withSignShift(construct(fitted, type, span), fitted) : invalid(span);
}

/** `variant` is the struct of an enum's variant, which no name of a type leads to. */
export function checkStructLiteral(node: StructNode, scope: Scope, hint?: Type, variant?: StructType): Expression {
  const { name, span } = node;
  const entity = variant ? undefined : typeEntityNamed(scope.module, name.text);
  const generic = entity && isKind(entity, "struct") && entity.declaration.generics.length > 0 ? entity : undefined;
  if (generic) recordName(scope, name.span, () => describeEntity(generic));
  const place = hint && withoutOptional(hint);
  const isHinted = place?.kind === "struct" && scope.checker.structs.get(place)?.entity === generic;
  const known = variant ?? (!generic ? resolveNamed(name, [], name.span, scope) : isHinted ? place : undefined);
  const typeOf = (field: Syntax.Name): Type | undefined =>
    known?.kind === "struct" ? known.fields.find((each) => each.name === field.text)?.type : undefined;
  const values = node.fields.map((field) => checkValue(field.value, scope, typeOf(field.name)));

  const type = known ?? (generic && inferStruct(generic, node, values, scope));
  if (!type || type.kind === "error") return invalid(span);
  if (type.kind !== "struct") {
    return report(scope, typeProblems.mismatch, name.span, { expected: "a struct", actual: spellType(type) });
  }
  const names = type.fields.map((field) => field.name);
  return hasEveryField(node, names, scope) ? assemble(node, values, type, scope) : invalid(span);
}

function inferStruct(
  entity: Entity<Syntax.StructDeclaration>,
  node: StructNode,
  values: readonly Expression[],
  scope: Scope,
): Type | undefined {
  const { fields, generics, name, damaged } = entity.declaration;
  if (
    damaged ||
    values.some(isInvalid) ||
    !hasEveryField(
      node,
      fields.map((field) => field.name.text),
      scope,
    )
  ) {
    return undefined;
  }
  const inference = newInference(scope.checker, entity.module, generics);
  for (const field of fields) {
    learn(inference, field.type, values[node.fields.findIndex((each) => each.name.text === field.name.text)].type);
  }
  const solved = solve(inference);
  const unknown = solved.findIndex(isUnknown);
  if (unknown < 0) return instantiateType(entity, solved, node.span, scope);
  return report(scope, callProblems.cannotInfer, node.span, { generic: generics[unknown].name.text, name: name.text })
    .type;
}

function hasEveryField(node: StructNode, names: readonly string[], scope: Scope): boolean {
  const missing = new Set(names);
  let isSound = true;
  for (const { name } of node.fields) {
    if (missing.delete(name.text)) continue;
    isSound = false;
    if (names.includes(name.text)) report(scope, nameProblems.duplicate, name.span, { name: name.text });
    else {
      report(
        scope,
        nameProblems.unknownMember,
        name.span,
        { name: name.text, type: node.name.text },
        didYouMean(name, names),
      );
    }
  }
  if (isSound && missing.size > 0) {
    report(scope, typeProblems.missingFields, node.name.span, {
      name: node.name.text,
      fields: [...missing].map((name) => `\`${name}\``).join(", "),
    });
  }
  return isSound && missing.size === 0;
}

/** Fields are evaluated as they are written, and stored as they are declared. */
function assemble(node: StructNode, values: readonly Expression[], type: StructType, scope: Scope): Expression {
  const positions = node.fields.map(({ name }) => type.fields.findIndex((field) => field.name === name.text));
  const isInOrder = positions.every((position, i) => position === i);
  const bindings: LetBinding[] = [];
  const parts: Expression[] = [];
  node.fields.forEach(({ name, value: written }, i) => {
    const field = type.fields[positions[i]];
    if (written.span.start === name.span.start) recordShorthand(type, name, field.type, scope);
    else recordMember(type, name, field.type, scope);
    const value = coerce(values[i], field.type, scope);
    parts[positions[i]] = isInOrder ? value : hold(value, bindings);
  });
  return letIn(bindings, construct(parts, type, node.span));
}
