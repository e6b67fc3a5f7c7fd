/** Values of enums: `Tile.Wall`, `Shape.Sphere { radius: 1 }` and `Tile(n)`. */
import type * as Syntax from "../../../grammar/syntax.ts";
import { enumProblems } from "../../diagnostics/catalogue/enums.ts";
import type { Expression } from "../../typed/tree.ts";
import { enumOf, type Type } from "../../typed/types.ts";
import { findBinding, type Scope } from "../context.ts";
import { recordAccess } from "../expressions/access.ts";
import { constant, invalid, isInvalid } from "../expressions/nodes.ts";
import { checkStructLiteral } from "../expressions/struct-literals.ts";
import { report } from "../report.ts";
import { resolveNamed, typeEntityNamed } from "../types/resolve-type.ts";
import { describeVariants, findVariant } from "./variants.ts";

type Member = Syntax.ExpressionOf<"member">;
type Literal = Syntax.ExpressionOf<"structLiteral">;

/** The enum that an expression is the name of, unless a local hides it. One that is at fault is the error type. */
export function enumNamed(node: Syntax.Expression, scope: Scope): Type | undefined {
  if (node.kind !== "name") return undefined;
  const binding = findBinding(scope, node.text);
  const declaration = binding ? undefined : typeEntityNamed(scope.module, node.text)?.declaration;
  const mayBe = binding
    ? binding.kind === "type"
    : declaration?.kind !== "struct" && declaration?.generics.length === 0;
  const type = mayBe ? resolveNamed(node, [], node.span, scope) : undefined;
  return type && (enumOf(type) || type.kind === "error") ? type : undefined;
}

/** `Tile.Wall`, if the target is an enum's name. */
export function checkVariantName(node: Member, scope: Scope): Expression | undefined {
  const { target, name, span } = node;
  const type = enumNamed(target, scope);
  if (!type) return undefined;
  recordVariants(node, type, scope);
  const position = findVariant(type, name, scope);
  if (position === undefined) return invalid(span);
  if (type.kind === "scalar") return constant(type.enumeration!.variants[position].value, type, span);
  return build({ kind: "structLiteral", name, fields: [], span }, type, position, scope);
}

export function recordVariants(node: Member, type: Type, scope: Scope): void {
  recordAccess(node, type, scope, () => describeVariants(type, scope.checker));
}

export function checkVariantLiteral(node: Literal, variant: Syntax.Name, scope: Scope): Expression {
  const name = node.name;
  const type = resolveNamed(name, [], name.span, scope);
  const position = findVariant(type, variant, scope);
  if (position === undefined) return invalid(node.span);
  if (type.kind === "enum") return build({ ...node, name: variant }, type, position, scope);
  return report(scope, enumProblems.hasNoFields, node.span, { value: `\`${name.text}.${variant.text}\`` });
}

function build(node: Literal, type: Type, variant: number, scope: Scope): Expression {
  const { span } = node;
  const fields =
    type.kind === "enum" ? checkStructLiteral(node, scope, undefined, type.variants[variant]) : invalid(span);
  if (isInvalid(fields)) return fields;
  if (fields.kind === "constant" && Array.isArray(fields.value))
    return constant({ variant, fields: fields.value }, type, span);
  return { kind: "convert", operand: fields, explicit: false, type, span };
}
