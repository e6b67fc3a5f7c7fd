/**
 * Finds a write to a copy that nothing reads afterwards, which was nearly always meant for the original.
 *
 *     let body = bodies[i];  body.vel += kick;
 *
 * A read that only feeds the copy itself, as in `body.pos += body.vel`, does not count.
 */
import { statementProblems } from "../../diagnostics/catalogue/statements.ts";
import { pathTo, rootOf } from "../../typed/paths.ts";
import type { Expression, Local, Statement } from "../../typed/tree.ts";
import { childrenOf, mutArguments, type TypedNode } from "../../typed/walk.ts";
import { adviceForCopy, originalOf } from "../advice/copies.ts";
import type { Checker } from "../context.ts";

/** A loop, or one arm of an `if`, with all those around it. */
interface Region {
  readonly statement: Statement;
  readonly depth: number;
  readonly outer?: Region;
}

interface Use {
  readonly time: number;
  readonly region?: Region;
}

interface Copy {
  readonly original: Expression;
  readonly home?: Region;
  readonly reads: Use[];
  readonly writes: (Use & { readonly place: Expression })[];
}

export function warnOfUnreadCopies(body: readonly Statement[], checker: Checker): void {
  for (const [local, { home, reads, writes }] of copiesIn(body, checker)) {
    const lost = writes.find((write) => !reads.findLast((read) => mayFollow(read, write, home)));
    if (!lost) continue;
    checker.problems.push({
      entry: statementProblems.unreadCopy,
      span: lost.place.span,
      details: { name: local.name },
      ...adviceForCopy(local, checker),
    });
  }
}

function copiesIn(body: readonly Statement[], checker: Checker): Map<Local, Copy> {
  const copies = new Map<Local, Copy>();
  let time = 0;

  /** `fed` is the variable that the value of `node` goes into. */
  function visit(node: TypedNode, region?: Region, fed?: Local): void {
    const inside = (statement: Statement, parts: readonly TypedNode[]): void => {
      const inner = { statement, depth: (region?.depth ?? 0) + 1, outer: region };
      for (const part of parts) visit(part, inner);
    };
    const write = (place: Expression, values: readonly TypedNode[], counts: boolean): void => {
      const root = rootOf(place);
      for (const part of values) visit(part, region, root);
      if (root && counts) copies.get(root)?.writes.push({ time: time++, region, place });
    };
    switch (node.kind) {
      case "local":
        if (node.local !== fed) copies.get(node.local)?.reads.push({ time: time++, region });
        return;
      case "alias":
      case "global":
        return;
      case "lambda":
        // It may run at any later time.
        for (const local of node.lambda.captures) copies.delete(local);
        return;
      case "declare": {
        visit(node.value, region);
        const original = node.local.mode === "let" ? originalOf(node.value) : undefined;
        if (original) copies.set(node.local, { original, home: region, reads: [], writes: [] });
        return;
      }
      case "assign":
        return write(node.target, childrenOf(node), node.target.kind !== "local" || isElement(node.target.local));
      case "if":
        for (const { condition, body } of node.arms) {
          visit(condition, region);
          inside(node, body);
        }
        return inside(node, node.otherwise);
      case "while":
        return inside(node, childrenOf(node));
      case "forOf":
        visit(node.sequence, region);
        return inside(node, node.body);
      case "evaluate": {
        const place = onlyOutputOf(node.value);
        return place ? write(place, childrenOf(node.value), true) : visit(node.value, region);
      }
      default:
        for (const part of childrenOf(node)) visit(part, region, mayWrite(node) ? undefined : fed);
    }
  }

  /** Replacing a whole copy is a slip only where the copy stands for an element or a view of a sequence. */
  function isElement(local: Local): boolean {
    const original = copies.get(local)?.original;
    const path = original ? pathTo(original) : [];
    return path.some(
      (step) =>
        step.kind === "index" || step.kind === "view" || (step.kind === "local" && checker.copies.has(step.local)),
    );
  }

  for (const statement of body) visit(statement);
  return copies;
}

/** The one place that a call can change, if there is just one. */
function onlyOutputOf(call: Expression): Expression | undefined {
  if (call.kind !== "call" || call.arguments.some(({ type }) => type.kind === "function")) return undefined;
  const outputs = mutArguments(call);
  return outputs.length === 1 ? outputs[0].place : undefined;
}

function mayWrite(node: TypedNode): boolean {
  return node.kind === "apply" || mutArguments(node).length > 0;
}

/** Whether the read can run after the write, before the copy is made anew in `home`. */
function mayFollow(read: Use, write: Use, home: Region | undefined): boolean {
  let [a, b] = [read.region, write.region];
  let inOtherArm = false;
  while (a !== b) {
    const [depthA, depthB] = [a?.depth ?? 0, b?.depth ?? 0];
    inOtherArm = a?.statement === b?.statement;
    if (depthA >= depthB) a = a?.outer;
    if (depthB >= depthA) b = b?.outer;
  }
  for (let shared = a; shared && shared !== home; shared = shared.outer)
    if (shared.statement.kind !== "if") return true;
  return read.time > write.time && !inOtherArm;
}
