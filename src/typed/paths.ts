/** The steps from a variable down to a part of it, as in `bodies`, `bodies[i]`, `bodies[i].vel`. */
import type { Expression, Local } from "./tree.ts";

/** What a place is a part of. */
export function parentOf(place: Expression): Expression | undefined {
  if (place.kind === "unwrap") return place.operand;
  const isPart = place.kind === "field" || place.kind === "index" || place.kind === "swizzle" || place.kind === "view";
  return isPart ? place.target : undefined;
}

/** From the whole down to `place` itself. */
export function pathTo(place: Expression): Expression[] {
  const path = [];
  for (let step: Expression | undefined = place; step; step = parentOf(step)) path.push(step);
  return path.reverse();
}

export function rootOf(place: Expression): Local | undefined {
  const [root] = pathTo(place);
  return root.kind === "local" ? root.local : undefined;
}
