/** Running values that the optimizer regroups: reductions in a row, and an extreme of extremes. */
import { declaring, deeper, frozen, looping, pickSize, type Scope } from "../scope.ts";
import { joined, nk, type Tree } from "../tree.ts";
import { I32 } from "../types.ts";
import { someNumber, value } from "../values.ts";

export function reductions(scope: Scope): { tree: Tree; scope: Scope } | undefined {
  const { dice, name } = scope.draft;
  const extent = pickSize(scope)?.extents[0];
  if (!extent) return undefined;
  const trees: Tree[] = [];
  let end = scope;
  for (let count = dice.between(2, 3); count > 0; count--) {
    const [type, i, j] = [someNumber(scope), name("i"), name("i")];
    const counter = { name: i, type: I32, inside: { extent, margin: 0 } };
    const inner = { ...declaring(looping(frozen(deeper(end))), counter), depth: 1 };
    const reducer = dice.pick(["sum", "min", "max"]);
    const term = dice.chance(0.3)
      ? nk`(0..${dice.pick(["3", extent])}).map(${j} => ${type.text}(${value(declaring(inner, { name: j, type: I32 }), type)})).${reducer}()`
      : nk`${type.text}(${value(inner, type)})`;
    const result = { name: name("v"), type };
    trees.push(nk`const ${result.name}: ${type.text} = (0..${extent}).map(${i} => ${term}).${reducer}();`);
    end = declaring(end, result);
  }
  const made = end.variables.filter((variable) => !scope.variables.includes(variable));
  const total = { name: name("v"), type: made[0].type };
  const sum = made.map((variable) => `${total.type.text}(${variable.name})`).join(" + ");
  return { tree: nk`${joined(trees, "\n")}\nconst ${total.name} = ${sum};`, scope: declaring(end, total) };
}
