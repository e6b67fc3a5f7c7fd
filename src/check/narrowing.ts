/**
 * Keeps track of which optionals are known not to be null, and gives a use of one of those its plain type. A *subject* is
 * what that can be known of: a name, or a path of fields from one.
 *
 *     if (ray.hit) ray.hit.t   →   if (ray.hit is present) unwrap(ray.hit).t
 *
 * `ray.hit != null` narrows only in a function that has an error without that. In any other, a use of the field keeps its
 * optional type, on which an overload or an inferred result may depend.
 */
import type * as Syntax from "../../grammar/syntax.ts";
import { pathTo, rootOf } from "../typed/paths.ts";
import type { Expression, ExpressionOf, Local } from "../typed/tree.ts";
import { contains, type Type } from "../typed/types.ts";
import { placesWritten, walkTyped } from "../typed/walk.ts";
import { findBinding } from "./context.ts";
import type { Binding, Checker, FieldSubject, Frame, Presence, Scope, Subject } from "./context.ts";
import { unwrap } from "./expressions/nodes.ts";
import { overlapOf } from "./statements/overlap.ts";

/** The subject that a name is, or a path of fields from one. */
export function subjectWritten(node: Syntax.Expression, scope: Scope): Subject | undefined {
  const names: string[] = [];
  let root = node;
  for (; root.kind === "member"; root = root.target) names.unshift(root.name.text);
  if (root.kind !== "name") return undefined;
  const binding = findBinding(scope, root.text, (each) => each.kind === "value");
  if (names.length === 0) return binding ? subjectOf(binding) : scope.module.names.get(root.text)?.[0];
  const start = binding?.kind === "value" ? fieldPathOf(binding.value) : undefined;
  return start && fieldSubject(start.owner, [...start.path, ...names], scope);
}

export function subjectOf(binding: Binding): Subject {
  if (binding.kind !== "value") return binding;
  return binding.value.kind === "local" ? binding.value.local : (binding.value.alias ?? binding);
}

/** A use of `subject`, without its optional if it is known not to be null. */
export function narrowed(value: Expression, subject: Subject, scope: Scope): Expression {
  const { frame, checker } = scope;
  if (checker.unstable.has(subject) || isInUnstable(subject, checker)) return value;
  if (frame.present.has(subject)) return unwrap(value);
  const isPresumed = "mode" in subject && value.type.kind === "optional" && frame.present.has(presumed(subject, scope));
  return isPresumed ? { ...(unwrap(value) as ExpressionOf<"unwrap">), isChecked: true } : value;
}

/**
 * What a loop may rely on in every turn, given what was known on `entry` and what the turn in hand has left of that.
 * A variable that a lambda further down may set to null is still presumed to be there, and each use of it is checked.
 */
export function presenceInEveryTurn(entry: Presence, scope: Scope): Presence {
  const { frame, checker } = scope;
  if (!frame.reachable) return entry;
  const kept = [...entry].flatMap((subject): Subject[] => {
    if (frame.present.has(subject)) return [subject];
    const variable = "owner" in subject && subject.path.length === 0 ? subject.owner : subject;
    return "mode" in variable && checker.unstable.has(variable) ? [presumed(variable, scope)] : [];
  });
  return kept.length === entry.size && kept.every((subject) => entry.has(subject)) ? entry : new Set(kept);
}

/** The subject that says of a variable that it is presumed to be there. It is forgotten like one of its fields. */
function presumed(variable: Local, scope: Scope): FieldSubject {
  return fieldSubject(variable, [], scope);
}

export function narrowedField(field: Expression, scope: Scope): Expression {
  const subject = field.type.kind === "optional" ? subjectOfField(field, scope) : undefined;
  return subject ? narrowed(field, subject, scope) : field;
}

/** Whether a subject is a part of a variable in which a lambda may set an optional to null. */
function isInUnstable(subject: Subject, { aliases, unstableInside }: Checker): boolean {
  const named = "mode" in subject ? aliases.get(subject) : undefined;
  const owner = "owner" in subject ? subject.owner : named && rootOf(named);
  return owner !== undefined && unstableInside.has(owner);
}

/** What still holds whenever a lambda that is made now is called. A `let` or a `mut` may have changed by then. */
export function lastingPresence({ present }: Frame): Presence {
  return new Set([...present].filter(neverChanges));
}

function neverChanges(subject: Subject): boolean {
  return "owner" in subject ? neverChanges(subject.owner) : !("mode" in subject) || subject.mode === "value";
}

/** What is known where two paths join. */
export function inBoth(a: Presence, b: Presence): Presence {
  return a === b ? a : new Set([...a].filter((subject) => b.has(subject)));
}

/** Goes on from where these paths meet. With none, what follows cannot be reached. */
export function join(frame: Frame, paths: readonly Presence[]): void {
  frame.reachable = paths.length > 0;
  if (frame.reachable) frame.present = paths.reduce(inBoth);
}

/** Notes that `place` has been given a value of type `given`. */
export function noteStored(place: Expression, given: Type, scope: Scope): void {
  const { frame } = scope;
  if (place.type.kind !== "optional") return;
  if (given.kind === "optional" || given.kind === "null") {
    if (place.kind === "local") forgetPresence(place.local, scope);
    return;
  }
  const field = frame.unit.narrowsFields ? subjectOfField(place, scope) : undefined;
  const subject = place.kind === "local" ? place.local : (place.alias ?? field);
  if (subject) frame.present = new Set([...frame.present, subject]);
}

/** Notes that an optional variable may be null again. */
export function forgetPresence(local: Local, scope: Scope): void {
  keepOnly((subject) => subject !== local, scope);
  if (isCaptured(local, scope)) scope.checker.unstable.add(local);
}

/** Notes that any optional in a place may be null again, whichever field or `mut` name it goes by. */
export function forgetPresenceInside(place: Expression, scope: Scope, isDeferred = false): void {
  const { checker } = scope;
  const root = rootOf(place);
  if (!root || !holdsOptional(place.type)) return;
  const written = fieldPathOf(place);
  const survives = (subject: Subject): boolean => {
    if ("owner" in subject) return !written || !startsWith(subject, written);
    const named = "mode" in subject ? checker.aliases.get(subject) : undefined;
    return !named || pathTo(place).length > pathTo(named).length || overlapOf(place, named) === "never";
  };
  keepOnly(survives, scope);
  if (isDeferred || isCaptured(root, scope)) checker.unstableInside.add(root);
}

/** What a lambda forgets, so does the code around it, which may be a loop that comes round to it again. */
function keepOnly(survives: (subject: Subject) => boolean, scope: Scope): void {
  for (let at: Scope | undefined = scope; at; at = at.parent) {
    const { frame } = at;
    if (![...frame.present].every(survives)) frame.present = new Set([...frame.present].filter(survives));
  }
}

/** For code that is to be checked again. Gives what forgets the lambdas that are met from now on. */
export function markLambdas({ unstable, unstableInside }: Checker): () => void {
  const marks = [unstable, unstableInside].map((subjects: Set<Subject>) => ({ subjects, count: subjects.size }));
  return () => {
    for (const { subjects, count } of marks) for (const later of [...subjects].slice(count)) subjects.delete(later);
  };
}

/** Those of the `subjects` of a test that stay as they were tested while `nodes` run, which may set optionals to null. */
export function outlasting(subjects: readonly Subject[], nodes: readonly Expression[]): readonly Subject[] {
  return subjects.length > 0 && mayForget(nodes) ? subjects.filter(neverChanges) : subjects;
}

function mayForget(nodes: readonly Expression[]): boolean {
  let found = false;
  walkTyped(nodes, (node) => (found ||= placesWritten(node).some(({ type }) => holdsOptional(type))));
  return found;
}

function holdsOptional(type: Type): boolean {
  return contains(type, ({ kind }) => kind === "optional");
}

/** Whether a variable is declared outside the lambda in hand. */
function isCaptured(local: Local, scope: Scope): boolean {
  let home: Scope | undefined = scope;
  while (home && home.names.get(local.name)?.symbol.definition !== local.span) home = home.parent;
  return home?.frame.returns !== scope.frame.returns;
}

function subjectOfField(field: Expression, scope: Scope): FieldSubject | undefined {
  const found = field.kind === "field" ? fieldPathOf(field) : undefined;
  return found && fieldSubject(found.owner, found.path, scope);
}

/** The local that a value is, or the one from which nothing but fields leads to it. */
export function fieldPathOf(value: Expression): FieldSubject | undefined {
  if (value.kind === "local") return { owner: value.local, path: [] };
  if (value.kind === "unwrap") return value.variant === undefined ? fieldPathOf(value.operand) : undefined;
  if (value.kind !== "field" || value.target.type.kind !== "struct") return undefined;
  const outer = fieldPathOf(value.target);
  return outer && { owner: outer.owner, path: [...outer.path, value.target.type.fields[value.field].name] };
}

function startsWith(subject: FieldSubject, { owner, path }: FieldSubject): boolean {
  return subject.owner === owner && path.every((name, i) => subject.path[i] === name);
}

function fieldSubject(owner: Local, path: readonly string[], { checker }: Scope): FieldSubject {
  const known = checker.fieldSubjects.get(owner) ?? new Map<string, FieldSubject>();
  const subject = known.get(path.join(".")) ?? { owner, path };
  checker.fieldSubjects.set(owner, known.set(path.join("."), subject));
  return subject;
}
