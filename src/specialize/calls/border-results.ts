/** A border exists only in the compiler, so a function that may give one cannot become a call. */
import type { ConstantBuffer, Expression, Instance, Local } from "../../typed/tree.ts";
import { walkTyped } from "../../typed/walk.ts";

/** Errs toward yes. `isGivenBorder` says whether any argument may have one. */
export function mayGiveBorder(instance: Instance, isGivenBorder: boolean, visited = new Set<Instance>()): boolean {
  if (instance.result.kind !== "buffer" || visited.has(instance)) return false;
  const values = new Map<Local, Expression>();
  const returned: Expression[] = [];
  walkTyped(instance.body, (node) => {
    if (node.kind === "declare") values.set(node.local, node.value);
    if (node.kind === "let") for (const { local, value } of node.bindings) values.set(local, value);
    if (node.kind === "return" && node.value) returned.push(node.value);
  });

  function mayHave(node: Expression): boolean {
    if (node.type.kind !== "buffer") return false;
    switch (node.kind) {
      case "constant":
        return (node.value as ConstantBuffer).border !== undefined;
      case "local":
        return values.has(node.local) ? mayHave(values.get(node.local)!) : isGivenBorder;
      case "let":
        return mayHave(node.value);
      case "convert":
        return mayHave(node.operand);
      case "conditional":
        return node.arms.some((arm) => mayHave(arm.value)) || mayHave(node.otherwise);
      case "call":
        return node.arguments.some(mayHave) || mayGiveBorder(node.target, false, visited);
      default:
        return !["elementwise", "generate", "map", "filter", "view", "range"].includes(node.kind);
    }
  }
  visited.add(instance);
  return returned.some(mayHave);
}
