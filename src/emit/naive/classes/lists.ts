/** Lists, and the assignment of all that holds memory. A list's class is a buffer's whose columns may be longer. */
import { layoutOf } from "../../../typed/layout/layout.ts";
import type { ExpressionOf } from "../../../typed/tree.ts";
import { holdsMemory, partsOf, withoutList } from "../../../typed/types.ts";
import { arrayClass } from "../../scalar-types.ts";
import * as js from "../../tree/js.ts";
import type { ClassType, NaiveModule, Typed, Where } from "../module.ts";
import {
  assignBuffer,
  bufferOverStart,
  columnsOf,
  copyInto,
  elementOf,
  extentsOf,
  setElement,
  type Buffer,
} from "./buffers.ts";
import { THIS, typeOf } from "./classes.ts";
import { I32, invoke, VOID, type Method } from "./methods.ts";
import { partOf, setPart, type Aggregate } from "./values.ts";

/** The elements in use, as a buffer that shares their memory. */
export function asBuffer(module: NaiveModule, list: Buffer): js.Call {
  const type = withoutList(list.type);
  const self = { value: THIS, type: list.type };
  return invoke(module, list, {
    hint: "inUse",
    result: type,
    write: () => js.returns(bufferOverStart(module, type, columnsOf(module, self), extentsOf(self))),
  });
}

export function resize(
  module: NaiveModule,
  operation: ExpressionOf<"resize">["operation"],
  list: Buffer,
  operands: readonly js.Expression[],
  where: Where,
): js.Call {
  const self = { value: THIS, type: list.type };
  const { element } = list.type;
  const methods: Record<typeof operation, Omit<Method, "hint">> = {
    push: {
      parameters: [["value", element]],
      result: VOID,
      write: ([value], body) => [
        reserve(module, self, js.binary(LENGTH, "+", 1), body.where),
        setElement(module, self, js.postfix(LENGTH, "++"), value),
      ],
    },
    pop: {
      result: element,
      write: (_, body) => [
        js.when(
          js.binary(LENGTH, "===", 0),
          js.statement(js.call(module.builder.helper("failAt"), [body.where(), js.literal("`pop` of an empty list")])),
        ),
        js.returns(elementOf(module, self, js.assign(LENGTH, 1, "-")).value),
      ],
    },
    clear: { result: VOID, write: () => js.set(LENGTH, 0) },
  };
  return invoke(module, list, { hint: operation, ...methods[operation] }, operands, where);
}

const LENGTH = js.member(THIS, "length");

function reserve(module: NaiveModule, list: Buffer, count: js.Expression, where: Where): js.Statement {
  const { columns } = layoutOf(list.type.element);
  const own = columnsOf(module, { value: THIS, type: list.type });
  const method: Method = {
    hint: "reserve",
    parameters: [["count", I32]],
    result: VOID,
    write([wanted], body) {
      const room = body.scope.declare("room");
      const capacity = js.binary(js.member(own[0], "length"), "/", columns[0].stride);
      const moves = columns.map(({ scalar, stride }, k) => {
        const operands = [own[k], arrayClass(scalar), LENGTH, room, stride, body.where()];
        return js.set(own[k], js.call(module.builder.helper("growList"), operands));
      });
      return js.when(js.binary(wanted, ">", capacity), [
        js.constant(room, js.math("max", wanted, js.binary(2, "*", capacity), 8)),
        moves,
      ]);
    },
  };
  return js.statement(invoke(module, list, method, [count], where));
}

/**
 * Gives a value that holds memory the contents of another: buffers are filled and lists resized. What is small, and
 * what an absent optional comes to hold, is taken over and so must be the target's alone. `replace` does that.
 */
export function assignMemory(
  module: NaiveModule,
  target: Typed,
  value: js.Expression,
  replace: () => js.Code,
  where: Where,
): js.Code {
  const { type } = target;
  if (!holdsMemory(type)) return replace();
  if (type.kind === "optional") {
    const [old, given] = [target.value, value].map((side) => js.cast(side, typeOf(module, type)));
    const areBoth = js.binary(js.binary(old, "!==", js.literal(null)), "&&", js.binary(given, "!==", js.literal(null)));
    const [held, other] = [old, given].map((side) => js.nonNull(side));
    return js.ifElse(
      areBoth,
      assignMemory(module, { value: held, type: type.value }, other, replace, where),
      replace(),
    );
  }
  if (type.kind === "buffer" && !type.list) return assignBuffer(module, target as Buffer, { value, type }, where);
  const method: Method = {
    hint: "assign",
    variant: "memory",
    parameters: [["other", type]],
    result: VOID,
    write([other], body) {
      if (type.kind === "buffer") {
        const length = js.member(other, "length");
        return [
          reserve(module, { value: THIS, type }, length, body.where),
          copyInto(module, { value: other, type }, THIS),
          js.set(LENGTH, length),
        ];
      }
      const self = { value: THIS, type };
      return partsOf(type as Aggregate).map((_, k) => {
        const part = partOf(module, { value: other, type }, k).value;
        return assignMemory(module, partOf(module, self, k), part, () => setPart(module, self, k, part), body.where);
      });
    },
  };
  return js.statement(invoke(module, target as Typed<ClassType>, method, [value], where));
}
