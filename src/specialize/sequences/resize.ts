/** `push`, `pop` and `clear`. */
import { ZERO } from "../../ir/ir.ts";
import type { ExpressionOf } from "../../typed/tree.ts";
import type { Evaluator, Frame } from "../evaluator.ts";
import { extend, shorten } from "../places/lists.ts";
import { locateWhole } from "../places/locate.ts";
import { read, write } from "../places/transfer.ts";
import { chooseAmong } from "../values/joins.ts";
import { expectKind, nothing, type Place, type Resizable, type Staged } from "../values/staged.ts";

export function resize(evaluator: Evaluator, node: ExpressionOf<"resize">, frame: Frame): Staged {
  const { builder } = evaluator;
  const { operation, type } = node;
  const place = locateWhole(evaluator, node.list, frame);
  const value = node.value && evaluator.evaluate(node.value, frame);
  const change = (list: Resizable): Staged => {
    if (operation === "pop") return read(builder, shorten(builder, list), type);
    if (value) write(builder, extend(builder, list), value, list.element);
    else builder.set(list.extents[0], ZERO);
    return nothing;
  };
  const inOption = (option: Place): Staged =>
    option.kind === "chosen" ? chooseAmong(builder, option, inOption, type) : change(expectKind(option, "resizable"));
  return inOption(place);
}
