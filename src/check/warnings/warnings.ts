/** Looks over the finished typed tree for code that is valid, but is unlikely to do what was meant. */
import type { Callable, Export, Expression, ExpressionOf, Global, Local } from "../../typed/tree.ts";
import { childrenOf, type TypedNode } from "../../typed/walk.ts";
import type { Checker } from "../context.ts";
import { warnOfUnreadCopies } from "./unread-copies.ts";
import { warnOfWrappingSums } from "./wrapping-sums.ts";

export function addWarnings(exports: readonly Export[], checker: Checker): void {
  // For each, whether it is all there: an instance of a template may lack branches that read a variable.
  const bodies = new Map<Callable, boolean>();
  for (const { instance, scope } of checker.instances.values()) {
    const { failed, templateReads } = scope.frame.unit;
    if (!instance.span.file.library && !failed) bodies.set(instance, templateReads === 0);
  }
  for (const each of exports)
    if (each.kind === "function" && !checker.instances.has(each.instance)) bodies.set(each.instance, true);

  const conversions: ExpressionOf<"convert">[] = [];
  const firstValues = new Map<Local, Expression>();
  const globals = new Set<Global>();
  const visit = (node: TypedNode, isWhole: boolean): void => {
    if (node.kind === "lambda") return void bodies.set(node.lambda, isWhole);
    if (node.kind === "global" && globals.has(node.global)) return;
    if (node.kind === "global") globals.add(node.global);
    if (node.kind === "convert") conversions.push(node);
    if (node.kind === "declare") firstValues.set(node.local, node.value);
    if (node.kind === "let") for (const { local, value } of node.bindings) firstValues.set(local, value);
    for (const child of childrenOf(node)) visit(child, isWhole);
  };
  // Visiting a body adds its lambdas, which the loop then reaches too.
  for (const [{ body }, isWhole] of bodies) {
    for (const statement of body) visit(statement, isWhole);
    if (isWhole) warnOfUnreadCopies(body, checker);
  }
  warnOfWrappingSums(conversions, firstValues, checker);
}
