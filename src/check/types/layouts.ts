/** `@layout(c)`, `@layout(std430)` and `@layout(std140)`: which one a struct has, and whether its fields suit that. */
import type * as Syntax from "../../../grammar/syntax.ts";
import { enumProblems } from "../../diagnostics/catalogue/enums.ts";
import { isStorable } from "../../typed/layout/layout.ts";
import { spellType } from "../../typed/spell.ts";
import { BYTES, contains, LAYOUT_RULES, type Field, type LayoutRules, type Type } from "../../typed/types.ts";
import type { Scope } from "../context.ts";
import { report } from "../report.ts";

export function checkLayout(
  declaration: Syntax.StructDeclaration,
  fields: readonly Field[],
  scope: Scope,
): LayoutRules | undefined {
  const { attributes } = declaration;
  const mark = attributes.find(({ text }) => text === "layout");
  if (!mark) return undefined;
  const { argument } = mark;
  const rules = LAYOUT_RULES.find((name) => name === argument?.text);
  if (!rules) {
    const problem = argument ? `there is no layout \`${argument.text}\`` : "`@layout` needs the name of a layout";
    return void report(scope, enumProblems.badLayout, (argument ?? mark).span, { problem });
  }
  const rival = attributes.find((other) => other !== mark && (other.text === "layout" || other.text === "soa"));
  if (rival) {
    const problem = `\`@${rival.text}\` and \`@layout(${rules})\` both say how this struct lies in a buffer`;
    report(scope, enumProblems.badLayout, rival.span, { problem }, "keep one of them");
  }
  fields.forEach(({ name, type }, i) => {
    const misfit = misfitIn(type, rules);
    if (!misfit) return;
    const hint = isStorable(misfit)
      ? "the GPU layouts admit only 32-bit scalars: f32, i32 and u32"
      : "bytes hold only what has a fixed size and is never null";
    report(
      scope,
      enumProblems.notInLayout,
      declaration.fields[i].type.span,
      { name, type: spellType(misfit), rules },
      hint,
    );
  });
  return rules;
}

/** The first part of a type that has no place under these rules. */
function misfitIn(type: Type, rules: LayoutRules): Type | undefined {
  const fits = (part: Type): boolean => {
    if (part.kind === "scalar") return rules === "c" || BYTES[part.name] === 4;
    return part.kind === "enum" ? rules === "c" : ["array", "struct", "error"].includes(part.kind);
  };
  let found: Type | undefined;
  return contains(type, (part) => !fits((found = part))) ? found : undefined;
}
