/** Source text as a tree that knows which of its parts may stand in for which, so that it can shrink. */

export type Tree = string | number | Branch;

export interface Branch {
  readonly parts: readonly Tree[];
  /** A type, or "statement". A branch may be replaced by one inside it with the same role. */
  readonly role?: string;
  /** The least text that can take its place. */
  readonly simplest?: string;
}

export function nk(words: TemplateStringsArray, ...holes: readonly Tree[]): Branch {
  return { parts: words.flatMap((word, k) => (k < holes.length ? [word, holes[k]] : [word])) };
}

export function joined(items: readonly Tree[], separator = ", "): Branch {
  return { parts: items.flatMap((item, k) => (k === 0 ? [item] : [separator, item])) };
}

export function replaceable(tree: Tree, role: string, simplest?: string): Branch {
  return { parts: [tree], role, simplest };
}

export function render(tree: Tree): string {
  if (typeof tree !== "object") return String(tree);
  let text = "";
  for (const part of tree.parts) text += render(part);
  return text;
}

/** Every tree that is one step smaller, the largest steps first. Some may no longer compile. */
export function* smallerTrees(root: Tree): Generator<Tree> {
  const queue: { tree: Tree; rebuild: (replacement: Tree) => Tree }[] = [{ tree: root, rebuild: (tree) => tree }];
  for (const { tree, rebuild } of queue) {
    if (typeof tree !== "object") continue;
    if (tree.simplest !== undefined && tree.simplest.length < render(tree).length) yield rebuild(tree.simplest);
    if (tree.role) for (const inner of nearestWithRole(tree, tree.role)) yield rebuild(inner);
    tree.parts.forEach((part, k) => {
      queue.push({
        tree: part,
        rebuild: (replacement) => rebuild({ ...tree, parts: tree.parts.with(k, replacement) }),
      });
    });
  }
}

function nearestWithRole(tree: Branch, role: string): Branch[] {
  return tree.parts.flatMap((part) => {
    if (typeof part !== "object") return [];
    return part.role === role ? [part] : nearestWithRole(part, role);
  });
}
