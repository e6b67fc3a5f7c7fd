/** Rewrites a function in order, with the facts that hold at each statement at hand. */
import { isLoop, type Body, type IrFunction, type Loop, type Statement } from "../../ir/ir.ts";
import { walk } from "../../ir/walk.ts";
import { alwaysExits, effectsOf, isCompound } from "../effects.ts";
import { changeBodies, orSame, withBody } from "../../ir/rewrite.ts";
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
        if (statement.kind === "if") facts.assume(statement.condition, position === 0);
        if (statement.kind === "for") facts.enter(statement);
        return rewriteBody(body);
      });
    });
  }

  return withBody(fn, rewriteBody(fn.body));
}

/** Assumes what must be so once `statement` has been passed. */
function learnFrom(statement: Statement, facts: Facts): void {
  if (statement.kind === "check") facts.assume(statement.condition, true);
  else if (statement.kind === "if" && alwaysExits(statement.then)) facts.assume(statement.condition, false);
}
