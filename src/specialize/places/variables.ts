/** Makes the place of a variable, with no more copies and no more room to grow than its changes need. */
import { isReadOnly } from "../../analysis/effects.ts";
import { FALSE, TRUE } from "../../ir/ir.ts";
import { ANY_CHANGE, changesInside, mayResize, mayWrite, type Changes } from "../../typed/changes.ts";
import { holdsMemory, partsOf, type Type } from "../../typed/types.ts";
import type { Builder } from "../builder.ts";
import { partName } from "../values/names.ts";
import { asView } from "../values/picking.ts";
import { asOperand, type Place, type Staged } from "../values/staged.ts";
import { tagName } from "../values/tagged.ts";
import { partsOfValue } from "../values/values.ts";
import { growingPlace } from "./lists.ts";
import { livesInMemory } from "./memory.ts";
import { emptyPlace } from "./places.ts";
import { stored, write } from "./transfer.ts";

/** A new place that starts out holding `value`, and to which no more than `changes` is done. */
export function placeHolding(builder: Builder, value: Staged, type: Type, name: string, changes = ANY_CHANGE): Place {
  if (type.kind === "scalar") return { kind: "variable", variable: builder.declare(asOperand(value), name) };
  if (type.kind === "buffer" && !mayResize(changes, type)) {
    const view = asView(builder, value, type.element);
    const isShared = !mayWrite(changes) && view.source?.kind === "region" && view.source.storage.every(isReadOnly);
    return isShared ? view.source! : stored(builder, view, name).source!;
  }
  const held = value.kind === "tagged" ? value.payloads[0] : undefined;
  if (value.kind === "tagged" && type.kind === "optional" && held && held.kind !== "view" && !holdsMemory(type)) {
    const tag = builder.declare(value.tag, tagName(name, type));
    return { kind: "tagged", tag, payloads: [placeHolding(builder, held, type.value, name)] };
  }
  if (type.kind === "struct" || (type.kind === "array" && !livesInMemory(type))) {
    const types = partsOf(type);
    const parts = partsOfValue(value, type).map((part, i) =>
      placeHolding(builder, part, types[i], partName(name, type, i), changesInside(changes, i)),
    );
    return { kind: "parts", parts };
  }
  const place = variablePlace(builder, type, name, changes);
  write(builder, place, value, type, TRUE);
  return place;
}

/** Like `emptyPlace`, but the memory that `changes` can resize keeps its room from one value to the next. */
function variablePlace(builder: Builder, type: Type, name: string, changes: Changes): Place {
  if (type.kind === "buffer" && mayResize(changes, type)) return growingPlace(builder, type, name);
  if (type.kind === "optional" && holdsMemory(type)) {
    const tag = builder.declare(FALSE, tagName(name, type));
    return {
      kind: "tagged",
      tag,
      payloads: [variablePlace(builder, type.value, name, changesInside(changes, "held"))],
    };
  }
  if ((type.kind !== "struct" && type.kind !== "array") || !holdsMemory(type)) return emptyPlace(builder, type, name);
  const parts = partsOf(type).map((part, i) =>
    variablePlace(builder, part, partName(name, type, i), changesInside(changes, i)),
  );
  return { kind: "parts", parts };
}
