/** `sum`, `min`, `max`, `any` and `all`, each as a method that combines the elements from first to last. */
import { addsInRuns, inDoubles, RUN_LENGTH } from "../../../typed/sums.ts";
import type { ExpressionOf } from "../../../typed/tree.ts";
import type { Type } from "../../../typed/types.ts";
import * as js from "../../tree/js.ts";
import type { NaiveModule, Typed, Where } from "../module.ts";
import { isLongArray, THIS, typeOf } from "./classes.ts";
import { filledWith } from "./constants.ts";
import { convert, itemOf, lengthOf, type Sequence } from "./copies.ts";
import { invoke, type MethodBody } from "./methods.ts";
import { applyOperator } from "./operators.ts";
import { partOf } from "./values.ts";

type Reduction = ExpressionOf<"reduction">;

const COMBINERS = { sum: "add", min: "min", max: "max", any: "or", all: "and" } as const;

export function reduction(module: NaiveModule, node: Reduction, source: Sequence, where: Where): js.Call {
  const self = { value: THIS, type: source.type };
  const write = module.exactF32 && addsInRuns(node) ? sumInRuns : combineInOrder;
  return invoke(
    module,
    source,
    { hint: node.operation, variant: "of all", result: node.type, write: (_, body) => write(module, node, self, body) },
    [],
    where,
  );
}

function combineInOrder(
  module: NaiveModule,
  { operation, type }: Reduction,
  self: Sequence,
  body: MethodBody,
): js.Code {
  const combine = (a: js.Expression, b: js.Expression): js.Expression =>
    applyOperator(
      module,
      COMBINERS[operation],
      type,
      [a, b].map((value) => ({ value, type })),
      body.where,
    );
  if (self.type.kind === "array" && !isLongArray(self.type)) {
    return js.returns(
      Array.from({ length: self.type.length }, (_, k) => partOf(module, self, k).value).reduce(combine),
    );
  }
  const needsElement = self.type.kind === "buffer" && (operation === "min" || operation === "max");
  const startsFromFirst = self.type.kind === "array" || needsElement;
  const initial = startsFromFirst
    ? itemOf(module, self, js.literal(0)).value
    : filledWith(module, operation === "all" ? 1 : 0, type);
  const [total, i] = [body.scope.declare("total"), body.scope.declare("i")];
  return [
    needsElement ? js.statement(js.call(module.builder.helper("requireElements"), [lengthOf(self), body.where()])) : [],
    variable(module, total, type, initial),
    js.count(i, startsFromFirst ? 1 : 0, lengthOf(self), js.set(total, combine(total, itemOf(module, self, i).value))),
    js.returns(total),
  ];
}

/** `typed/sums.ts` says why a long `f32` sum is added up in runs. */
function sumInRuns(module: NaiveModule, { type }: Reduction, self: Sequence, { scope, where }: MethodBody): js.Code {
  const total = { value: scope.declare("total"), type: inDoubles(type) };
  const run = { value: scope.declare("run"), type };
  const i = scope.declare("i");
  const zero = (of: Type): js.Expression => filledWith(module, self.type.kind === "array" ? -0 : 0, of);
  const addTo = (sum: Typed, value: js.Expression): js.Statement =>
    js.set(sum.value, applyOperator(module, "add", sum.type, [sum, { value, type: sum.type }], where));
  const endRun = addTo(total, convert(module, run, total.type, false));
  const isRunOver = js.binary(js.binary(i, "%", RUN_LENGTH), "===", RUN_LENGTH - 1);
  return [
    [total, run].map((sum) => variable(module, sum.value, sum.type, zero(sum.type))),
    js.count(i, 0, lengthOf(self), [
      addTo(run, itemOf(module, self, i).value),
      js.when(isRunOver, [endRun, js.set(run.value, zero(type))]),
    ]),
    endRun,
    js.returns(convert(module, total, type, false)),
  ];
}

function variable(module: NaiveModule, name: js.Identifier, type: Type, value: js.Expression): js.Statement {
  return js.variables("let", [{ name, type: typeOf(module, type), value }]);
}
