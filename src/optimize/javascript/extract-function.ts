/** Makes a function of a run of statements, and the call that takes their place. */
import { effectsOf } from "../../analysis/effects.ts";
import { Builder } from "../../ir/builder.ts";
import { definitionsIn } from "../../ir/definitions.ts";
import {
  literal,
  newValue,
  type Body,
  type IrBuffer,
  type IrFunction,
  type Label,
  type Operand,
  type Statement,
  type Value,
  type Variable,
} from "../../ir/ir.ts";
import { cloneBody, rewriteStatements } from "../../ir/rewrite.ts";
import { operandsOf, resultsOf, walk } from "../../ir/walk.ts";

/**
 * Values and variables go in as parameters and come back as results. An exit to a label outside comes back as a
 * number, which the caller acts on.
 */
export function extractFunction(
  fn: IrFunction,
  part: Body,
  name: string,
  isUsedLater: (thing: Operand | Variable) => boolean,
): { callee: IrFunction; call: Body } {
  const { span } = part[0];
  const { gets, sets, loads, stores, exits } = effectsOf(part);
  const shared = [...new Set([...gets, ...sets])];
  const declared = part
    .flatMap((statement) => (statement.kind === "declare" ? [statement.variable] : []))
    .filter(isUsedLater);
  const values = part
    .flatMap((statement) => (statement.kind === "for" ? [] : resultsOf(statement)))
    .filter(isUsedLater);
  const labels = [...exits];

  const way: Variable = { type: "i32", name: "way" };
  const carriers = values.map((value): Variable => ({ type: value.type, name: value.name }));
  const returned = [...carriers, ...declared, ...sets, ...(labels.length > 0 ? [way] : [])];
  const end: Label = { name: "part" };
  const inside = rewriteStatements(part, (statement): Body | undefined => {
    if (statement.kind === "declare" && declared.includes(statement.variable)) {
      return [{ kind: "set", span, variable: statement.variable, value: statement.initial }];
    }
    if (statement.kind !== "exit" || !exits.has(statement.label)) return undefined;
    const value = literal("i32", labels.indexOf(statement.label) + 1);
    return [
      { kind: "set", span, variable: way, value },
      { ...statement, label: end },
    ];
  });
  const handOver = values.map((value, at): Statement => ({ kind: "set", span, variable: carriers[at], value }));

  const before = new Builder({ span });
  const held = shared.map((variable) => before.get(variable));
  const inputs = [...freeValues(part), ...held];
  const reading = new Builder({ span });
  const outputs = returned.map((variable) => reading.get(variable));
  const body: Body = [
    ...shared.map((variable, at): Statement => ({ kind: "declare", span, variable, initial: held[at] })),
    ...[...carriers, ...declared, way].map((variable): Statement => ({
      kind: "declare",
      span,
      variable,
      initial: literal(variable.type, 0),
    })),
    { kind: "block", span, label: end, body: inside.at(-1)?.kind === "exit" ? inside : [...inside, ...handOver] },
    ...reading.statements,
  ];

  const parameters = inputs.map((input) => newValue(input.type, input.name));
  const operands = new Map<Value, Operand>(inputs.map((input, at) => [input, parameters[at]]));
  const buffers = new Map<IrBuffer, IrBuffer>(
    [...loads, ...stores]
      .filter(({ role }) => role !== "table")
      .map((buffer) => [buffer, { ...buffer, role: stores.has(buffer) ? "mutable" : "input" }]),
  );
  const callee: IrFunction = {
    name,
    span,
    parameters,
    extents: [],
    bufferParameters: [...buffers.values()],
    body: cloneBody(body, operands, (buffer) => buffers.get(buffer) ?? buffer),
    results: outputs.map((output) => operands.get(output) ?? output),
    bufferResults: [],
    inPlace: fn.inPlace
      ?.filter((pair) => pair.every((buffer) => buffers.has(buffer)))
      .map(([input, output]) => [buffers.get(input)!, buffers.get(output)!]),
  };

  const results = returned.map((variable, at) => values.at(at) ?? newValue(variable.type, variable.name));
  const after = new Builder({ span });
  returned.forEach((variable, at) => {
    if (declared.includes(variable)) after.emit({ kind: "declare", variable, initial: results[at] });
    else if (sets.has(variable)) after.set(variable, results[at]);
  });
  labels.forEach((label, at) => {
    const isTaken = after.compute("equal", results[results.length - 1], at + 1);
    after.branch(isTaken, () => after.exit(label));
  });
  const call: Statement = {
    kind: "call",
    span,
    callee: name,
    parameters: inputs,
    bufferParameters: [...buffers.keys()],
    results,
    bufferResults: [],
  };
  return { callee, call: [...before.statements, call, ...after.statements] };
}

function freeValues(part: Body): Value[] {
  const own = definitionsIn(part);
  const free = new Set<Value>();
  walk(part, (statement) => {
    for (const operand of operandsOf(statement)) if (operand.kind === "value" && !own.has(operand)) free.add(operand);
  });
  return [...free];
}
