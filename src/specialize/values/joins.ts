/** Where paths of control meet, and each brings its own value. */
import type { Scope } from "../../ir/builder.ts";
import type { Operand } from "../../ir/ir.ts";
import { isTagged, partsOf, type Type } from "../../typed/types.ts";
import type { Builder } from "../builder.ts";
import { livesInMemory } from "../places/memory.ts";
import { emptyPlace } from "../places/places.ts";
import { read, refuseBorder, write } from "../places/transfer.ts";
import { CHOICE } from "./names.ts";
import { asView } from "./picking.ts";
import { asOperand, nothing, tuple, type Place, type Staged } from "./staged.ts";
import { chooseTagged } from "./tagged.ts";
import { partsOfValue, zeroOf } from "./values.ts";

/** The value of one of `arms`: of two by a `bool`, first the true one, or of any number by an index. */
export function choose(builder: Builder, selector: Operand, arms: readonly (() => Staged)[], type: Type): Staged {
  if (selector.kind === "literal") return arms[selector.type === "bool" ? 1 - selector.value : selector.value]();
  const values: Staged[] = [];
  const scopes = arms.map((arm) => builder.detached(() => void values.push(arm())));
  if (selector.type === "bool" && scopes.every(onlyReadsVariables) && type.kind !== "function") {
    for (const scope of scopes) builder.splice(scope);
    return select(builder, selector, values[0], values[1], type);
  }
  const place = emptyPlace(builder, type, CHOICE);
  scopes.forEach((scope, i) => scope.ended || builder.inside(scope, () => write(builder, place, values[i], type)));
  builder.place(selector, scopes);
  return read(builder, place, type);
}

/** The value that `use` gives for the option at a run-time index. */
export function chooseAmong<Option>(
  builder: Builder,
  { index, options }: { readonly index: Operand; readonly options: readonly Option[] },
  use: (option: Option) => Staged,
  type: Type,
): Staged {
  const arms = options.map((option) => () => use(option));
  return choose(builder, index, arms, type);
}

function onlyReadsVariables(scope: Scope): boolean {
  return scope.statements.every((statement) => statement.kind === "get");
}

/** Chooses between two values that exist already. A buffer is not copied: each of its elements is chosen. */
function select(builder: Builder, condition: Operand, a: Staged, b: Staged, type: Type): Staged {
  if (a === b) return a;
  if (type.kind === "scalar") return builder.compute("select", condition, asOperand(a), asOperand(b));
  if (isTagged(type))
    return chooseTagged([a, b], type, ([first, second], part) => select(builder, condition, first, second, part));
  if (type.kind === "buffer" || (type.kind === "array" && livesInMemory(type))) {
    const views = [a, b].map((sequence) => asView(builder, sequence, type.element));
    for (const view of views) refuseBorder(builder, view);
    const extents = views[0].extents.map((extent, axis) =>
      builder.compute("select", condition, extent, views[1].extents[axis]),
    );
    const at = (indices: readonly Operand[]): Staged =>
      choose(
        builder,
        condition,
        views.map((view) => () => view.at(indices)),
        type.element,
      );
    return { kind: "view", element: type.element, extents, at };
  }
  if (type.kind === "array" || type.kind === "struct") {
    const [first, second] = [a, b].map((value) => partsOfValue(value, type));
    return tuple(partsOf(type).map((part, i) => select(builder, condition, first[i], second[i], part)));
  }
  // Anything else has no run-time form, and writing it reports that.
  write(builder, emptyPlace(builder, type, CHOICE), a, type);
  return nothing;
}

/**
 * Runs `body`, which may `leave` with a value from anywhere inside. If it leaves only at its end, nothing is
 * emitted for that, and the value may be a function or a lazy buffer.
 */
export function withExit(
  builder: Builder,
  type: Type,
  name: string,
  body: (leave: (value: Staged) => void) => void,
): Staged {
  const outer = builder.scope;
  const label = { name };
  let place: Place | undefined;
  let direct: Staged | undefined;
  builder.block(label, () => {
    const root = builder.scope;
    let leftAtRoot = false;
    body((value) => {
      if (builder.scope.ended) return;
      if (builder.scope === root && !place) direct = value;
      else {
        place ??= builder.inside(outer, () => emptyPlace(builder, type, name));
        write(builder, place, value, type);
      }
      if (builder.scope === root) root.ended = leftAtRoot = true;
      else builder.exit(label);
    });
    if (leftAtRoot) root.ended = false;
  });
  return direct ?? (place ? read(builder, place, type) : zeroOf(builder, type));
}
