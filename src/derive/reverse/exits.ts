/**
 * Replaces exits by flags, so that every list runs to its end and can be walked back from there. Blocks go, and a loop
 * that can be left early ends with its only exit.
 *
 *     for (…) { A; if (c) exit; B }   →   left = false;  for (…) { A; if (c) left = true; else B;  if (left) exit }
 */
import { alwaysExits, effectsOf, mayExit } from "../../analysis/effects.ts";
import { Builder } from "../../ir/builder.ts";
import { FALSE, isLoop, TRUE, type Body, type Label, type Loop, type Operand, type Variable } from "../../ir/ir.ts";
import { changeBodies } from "../../ir/rewrite.ts";

type Flags = Map<Label, Variable>;

export function exitsAsFlags(body: Body): { body: Body; flags: Set<Variable> } {
  const flags: Flags = new Map();
  return { body: convert(body, flags), flags: new Set(flags.values()) };
}

/** A converted loop's body, apart from the test that ends it. */
export function splitExit({ body }: Loop): { iteration: Body; exit: Body } {
  const end = body.length > 0 && mayExit(body[body.length - 1]) ? body.length - 1 : body.length;
  return { iteration: body.slice(0, end), exit: body.slice(end) };
}

function convert(body: Body, flags: Flags): Body {
  if (body.length === 0) return body;
  const build = new Builder(body[0]);
  for (const [position, statement] of body.entries()) {
    build.cursor = statement;
    if (statement.kind === "exit") {
      build.set(flags.get(statement.label)!, TRUE);
    } else if (statement.kind === "if" && alwaysExits(statement.then)) {
      const otherwise = [...statement.otherwise, ...body.slice(position + 1)];
      build.append(changeBodies({ ...statement, otherwise }, (arm) => convert(arm, flags)));
      break;
    } else if (statement.kind === "block") {
      flags.set(statement.label, build.declare(FALSE, "isDone"));
      build.appendAll(convert(statement.body, flags));
    } else if (isLoop(statement)) {
      convertLoop(build, statement, flags);
    } else {
      build.append(changeBodies(statement, (arm) => convert(arm, flags)));
    }
    if (position < body.length - 1 && mayExit(statement)) {
      const goesOn = build.compute("not", hasLeft(build, effectsOf(statement).exits, flags));
      build.branch(goesOn, () => build.appendAll(convert(body.slice(position + 1), flags)));
      break;
    }
  }
  return build.statements;
}

function convertLoop(build: Builder, loop: Loop, flags: Flags): void {
  const { exits } = effectsOf(loop.body);
  if (exits.has(loop.label)) flags.set(loop.label, build.declare(FALSE, "hasLeft"));
  const { statements: body } = build.detached(() => {
    build.appendAll(convert(loop.body, flags));
    build.branch(hasLeft(build, exits, flags), () => build.exit(loop.label));
  });
  build.append({ ...loop, body });
}

function hasLeft(build: Builder, labels: ReadonlySet<Label>, flags: Flags): Operand {
  return build.any([...labels].map((label) => build.get(flags.get(label)!)));
}
