/**
 * Narrows the fields of a value that never changes, as `if (ray.hit) ray.hit.t` needs.
 *
 * `ray.hit != null` does not do so: there `let copy = ray.hit` has always been an optional, and must stay one.
 */
import type * as Syntax from "../../../grammar/syntax.ts";
import type { Expression, Local } from "../../typed/tree.ts";
import type { FieldSubject, Scope, Subject } from "../context.ts";
import { subjectNamed } from "../modules/names.ts";
import { unnarrowed, unwrap } from "./nodes.ts";

/** What narrowing knows a name as, or a path of fields from one. */
export function subjectOfPath(node: Syntax.Expression, scope: Scope): Subject | undefined {
  const names: string[] = [];
  let root = node;
  for (; root.kind === "member"; root = root.target) names.unshift(root.name.text);
  const subject = root.kind === "name" ? subjectNamed(root.text, scope) : undefined;
  if (names.length === 0) return subject;
  return subject && "mode" in subject && subject.mode === "value" ? fieldSubject(subject, names, scope) : undefined;
}

/** A field, without its optional if it is known not to be null. */
export function narrowedField(field: Expression, scope: Scope): Expression {
  if (field.type.kind !== "optional") return field;
  const names: string[] = [];
  let root = field;
  for (; root.kind === "field" && root.target.type.kind === "struct"; root = unnarrowed(root.target)) {
    names.unshift(root.target.type.fields[root.field].name);
  }
  return root.kind === "local" && scope.frame.present.has(fieldSubject(root.local, names, scope))
    ? unwrap(field)
    : field;
}

function fieldSubject(owner: Local, names: readonly string[], { checker }: Scope): FieldSubject {
  const known = checker.fieldSubjects.get(owner) ?? new Map<string, FieldSubject>();
  const path = names.join(".");
  const subject = known.get(path) ?? { owner, path };
  checker.fieldSubjects.set(owner, known.set(path, subject));
  return subject;
}
