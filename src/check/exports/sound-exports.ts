/** Picks the exports that no error touches, so that the later stages can report their own errors in the same run. */
import { encloses, type Span } from "../../../grammar/source.ts";
import { isError } from "../../diagnostics/problem.ts";
import type { Export, Instance } from "../../typed/tree.ts";
import { calleeOf, childrenOf, type TypedNode } from "../../typed/walk.ts";
import type { Checker, Module } from "../context.ts";
import { hasError } from "../types/type-rules.ts";

export function soundExports(exports: readonly Export[], module: Module, checker: Checker): readonly Export[] {
  const faults = checker.problems.filter(isError).map(({ span }) => span);
  if (faults.length === 0) return exports;
  const holdsFault = (span: Span): boolean => faults.some((fault) => encloses(span, fault));

  const isFlawed = (instance: Instance): boolean => {
    const state = checker.instances.get(instance);
    if (state && (state.scope.frame.unit.failed || holdsFault(state.entity.declaration.span))) return true;
    return hasError(instance.result) || instance.parameters.some(({ type }) => hasError(type));
  };
  const reachesFlaw = (root: Instance): boolean => {
    const reached = new Set([root]);
    const nodes = new Set<TypedNode>(root.body);
    for (const node of nodes) {
      if ("type" in node && hasError(node.type)) return true;
      if (node.kind === "global" && holdsFault(node.global.value.span)) return true;
      const callee = calleeOf(node);
      const inside = callee && !reached.has(callee) && reached.add(callee) ? callee.body : [];
      for (const next of [...childrenOf(node), ...inside]) nodes.add(next);
    }
    return [...reached].some(isFlawed);
  };

  const flawed = module.entities.filter(({ declaration }) => holdsFault(declaration.span));
  const names = new Set(flawed.map(({ declaration }) => declaration.name.text));
  return exports.filter((each) => !names.has(each.name) && !(each.kind === "function" && reachesFlaw(each.instance)));
}
