/** Rewrites a function in order, with the facts that hold at each statement at hand. */
import { isLoop, type Body, type IrFunction, type Loop, type Statement } from "../../ir/ir.ts";
import { changeBodies, orSame, withBody } from "../../ir/rewrite.ts";
import { bodiesOf, someStatement, walk } from "../../ir/walk.ts";
import { alwaysExits, alwaysFails, effectsOf, isCompound } from "../effects.ts";
import { createFacts, type Facts } from "./facts.ts";

/** Each gives what to put in the statement's place, or undefined to keep it. */
export interface Visitor {
  /** Sees a statement before its bodies are rewritten. */
  readonly statement?: (statement: Statement, facts: Facts) => Body | undefined;
  /** Sees a loop after its body is rewritten, with the facts that hold before it. */
  readonly loop?: (loop: Loop, facts: Facts) => Body | undefined;
}

export function rewriteWithFacts(fn: IrFunction, visitor: Visitor): IrFunction {
  if (!visitor.statement && !effectsOf(fn.body).loops) return fn;
  const facts = createFacts(fn);

  function rewriteBody(body: Body): Body {
    const out: Statement[] = [];
    for (const old of body) {
      facts.define(old);
      for (const statement of visitor.statement?.(old, facts) ?? [old]) {
        if (statement !== old) facts.define(statement);
        const rewritten = isCompound(statement) ? rewriteInside(statement) : statement;
        const replacement = isLoop(rewritten) ? visitor.loop?.(rewritten, facts) : undefined;
        if (replacement) walk(replacement, facts.define);
        for (const each of replacement ?? [rewritten]) {
          learnFrom(each, facts);
          out.push(each);
        }
      }
    }
    return orSame(out, body);
  }

  function rewriteInside(statement: Statement): Statement {
    return changeBodies(statement, (body, position) => {
      if (body.length === 0) return body;
      return facts.within(() => {
        enterBody(statement, position, facts);
        return rewriteBody(body);
      });
    });
  }

  return withBody(fn, rewriteBody(fn.body));
}

/** The facts that hold just before the loop of `fn` that has this one's label. */
export function factsBefore(fn: IrFunction, { label }: Loop): Facts {
  const facts = createFacts(fn);
  const isTheLoop = (statement: Statement): boolean => isLoop(statement) && statement.label === label;
  walk(fn.body, facts.define);
  function approach(body: Body): void {
    for (const statement of body) {
      if (isTheLoop(statement)) return;
      const position = bodiesOf(statement).findIndex((inner) => someStatement(inner, isTheLoop));
      if (position >= 0) {
        enterBody(statement, position, facts);
        return approach(bodiesOf(statement)[position]);
      }
      learnFrom(statement, facts);
    }
    throw new Error("the loop is not in the function");
  }
  approach(fn.body);
  return facts;
}

/** Assumes what holds in one of a statement's bodies. */
function enterBody(statement: Statement, position: number, facts: Facts): void {
  if (statement.kind === "if") facts.assume(statement.condition, position === 0);
  if (statement.kind === "for") facts.enter(statement);
}

/** Assumes what must be so once `statement` has been passed. */
function learnFrom(statement: Statement, facts: Facts): void {
  if (statement.kind === "check") facts.assume(statement.condition, true);
  else if (statement.kind !== "if") return;
  else if (alwaysExits(statement.then) || alwaysFails(statement.then)) facts.assume(statement.condition, false);
  else if (alwaysFails(statement.otherwise)) facts.assume(statement.condition, true);
}
