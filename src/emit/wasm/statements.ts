/** Translates statements. Each node that stands for one carries its span. */
import { placeOf } from "../../../grammar/source.ts";
import { countUses, type Compute } from "../../ir/definitions.ts";
import { ADDRESS_OF, newValue, THREAD_COUNT, type Body, type Loop, type Operand } from "../../ir/ir.ts";
import type { Statement, StatementOf } from "../../ir/ir.ts";
import { scratchMarks, translateAllocate } from "./allocation.ts";
import { functionName, inScratch, typeOfLocal, type FunctionContext } from "./context.ts";
import { gathersIn, translateGather, translateLoad, translateStore } from "./memory.ts";
import { convert, repeatsOperands, translateOperation } from "./operations.ts";
import { get, int, op, set, when, type Node } from "./tree.ts";

/** The bytes that each parameter of a task takes in its frame. */
export const FRAME_SLOT = 8;

export function translateFunctionBody(context: FunctionContext): Node[] {
  const uses = countUses(context.fn.body, context.fn.results);

  function translateBody(body: Body): Node[] {
    const gathers = gathersIn(body, uses);
    const gathered = new Set<Statement>([...gathers.values()].flat());
    return body.flatMap((statement, position) => {
      const loads = gathers.get(statement);
      let nodes: Node[];
      if (statement.kind !== "compute")
        nodes = gathered.has(statement) ? [] : translate(context, statement, translateBody);
      else if (loads)
        nodes = [set(context.localOf(statement.result), translateGather(context, loads, statement.result))];
      else
        nodes = translateCompute(
          context,
          statement,
          uses.get(statement.result) === 1 && nestsIn(statement, body[position + 1]),
        );
      for (const node of nodes) node.span = statement.span;
      return nodes;
    });
  }
  return translateBody(context.fn.body);
}

/** A value that can nest in its one use does, unless something already nests in it. Lines thus stay short. */
function translateCompute(context: FunctionContext, statement: Compute, canNest: boolean): Node[] {
  const { operation, operands, result } = statement;
  const node = translateOperation(
    context.binary,
    statement,
    operands.map((operand) => context.read(operand)),
  );
  const isFlat = operands.every((operand) => operand.kind === "literal" || !context.inlined.has(operand));
  if (!isFlat || !(canNest || operation === "reinterpret")) return [set(context.localOf(result), node)];
  context.inlined.set(result, Object.assign(node, { span: statement.span }));
  return [];
}

/** Whether the next statement reads a value just once, on the same line of the source. It then needs no local. */
function nestsIn({ result, span }: Compute, next: Statement | undefined): boolean {
  if (next?.span.file !== span.file || next.span.start > span.start || next.span.end < span.end) return false;
  if (next.kind === "compute")
    return next.operands.includes(result) && next.operation !== "shuffle" && !repeatsOperands(next);
  return (
    ((next.kind === "if" || next.kind === "check") && next.condition === result) ||
    (next.kind === "set" && next.value === result)
  );
}

type TranslateBody = (body: Body) => Node[];

function translate(
  context: FunctionContext,
  statement: Exclude<Statement, Compute>,
  translateBody: TranslateBody,
): Node[] {
  switch (statement.kind) {
    case "declare":
      return [set(context.localOf(statement.variable), context.read(statement.initial))];
    case "get":
      return [set(context.localOf(statement.result), get(context.localOf(statement.variable)))];
    case "set":
      return [set(context.localOf(statement.variable), context.read(statement.value))];
    case "load":
      return [set(context.localOf(statement.result), translateLoad(context, statement.access, statement.result))];
    case "store":
      return translateStore(context, statement.access, statement.value);
    case "allocate":
      return [translateAllocate(context, statement)];
    case "check":
      return [translateCheck(context, statement)];
    case "if":
      return [
        when(context.read(statement.condition), translateBody(statement.then), translateBody(statement.otherwise)),
      ];
    case "switch":
      return [translateSwitch(context, statement.index, statement.cases.map(translateBody))];
    case "block":
      return [["block", context.nameOf(statement.label), ...translateBody(statement.body)]];
    case "loop":
    case "for":
      return translateLoop(context, statement, translateBody);
    case "exit":
      return [op("br", context.nameOf(statement.label))];
    case "call":
      return statement.fork
        ? translateFork(context, statement, statement.fork.granule)
        : translateCall(context, statement);
  }
}

/** `$fail` takes the number of the failure, and then its values as doubles. */
function translateCheck(context: FunctionContext, { span, message, condition, evidence }: StatementOf<"check">): Node {
  const { failures } = context.binary;
  const text = `${placeOf(span)}: ${message}`;
  const values = evidence?.values ?? [];
  const key = JSON.stringify([text, { ...evidence, values: values.map(({ type }) => type) }]);
  if (!failures.has(key)) failures.set(key, { number: failures.size, text, evidence });
  const doubles = values.map((value) => convert(context.read(value), value, { type: "f64" }));
  return when(op("i32.eqz", context.read(condition)), [
    op("call", `$fail${values.length || ""}`, int(failures.get(key)!.number), ...doubles),
    op("unreachable"),
  ]);
}

/** A jump table. Each case follows the end of a block of its own. */
function translateSwitch(context: FunctionContext, index: Operand, cases: readonly Node[][]): Node {
  const end = context.freshName("switch");
  const labels = cases.map(() => context.freshName("case"));
  const nested = cases.reduce<Node[]>(
    (inner, body, place) => [["block", labels[place], ...inner], ...body, op("br", end)],
    [op("br_table", ...labels, context.read(index))],
  );
  return ["block", end, ...nested];
}

/** Each iteration starts by freeing what the one before allocated, so what the last made outlives an exit. */
function translateLoop(context: FunctionContext, loop: Loop, translateBody: TranslateBody): Node[] {
  const [label, again] = [context.nameOf(loop.label), context.freshName("again")];
  const { mark, free } = scratchMarks(context, loop.body);
  const counter = loop.kind === "for" ? counterOf(context, loop) : undefined;
  const body = [...free, ...translateBody(loop.body)];
  if (!counter) return [...mark, ["block", label, ["loop", again, ...body, op("br", again)]]];
  const repeated: Node = ["loop", again, ...body, ...counter.advance, op("br_if", again, counter.goesOn)];
  return [...mark, ...counter.start, ["block", label, op("br_if", label, counter.isEmpty), repeated]];
}

/** An index that could step over its end could wrap, so that loop counts down the distance that it has left. */
function counterOf(
  context: FunctionContext,
  loop: StatementOf<"for">,
): { start: Node[]; isEmpty: Node; advance: Node[]; goesOn: Node } {
  const index = context.localOf(loop.index);
  const end = context.read(loop.end);
  const [low, high] = loop.step > 0 ? [get(index), end] : [end, get(index)];
  const start = [set(index, context.read(loop.start))];
  const advance = [set(index, op("i32.add", get(index), int(loop.step)))];
  const isEmpty = op("i32.ge_s", low, high);
  const pace = Math.abs(loop.step);
  if (pace === 1 || loop.hints.exact) return { start, isEmpty, advance, goesOn: op("i32.ne", get(index), end) };
  const [left, more] = ["left", "more"].map((name) => context.localOf(newValue("i32", name)));
  return {
    start: [...start, set(left, op("i32.sub", high, low))],
    isEmpty,
    advance: [
      ...advance,
      set(more, op("i32.gt_u", get(left), int(pace))),
      set(left, op("i32.sub", get(left), int(pace))),
    ],
    goesOn: get(more),
  };
}

function translateCall(context: FunctionContext, call: StatementOf<"call">): Node[] {
  const results = [...call.results, ...call.bufferResults].map((held) => context.localOf(held));
  const addresses = call.bufferParameters.map((buffer) => context.addressOf(buffer));
  if (call.callee === ADDRESS_OF) return [set(results[0], addresses[0])];
  if (call.callee === THREAD_COUNT) return [set(results[0], op("global.get", "$threads"))];
  const { mark, free } = scratchMarks(context, call.bufferResults.length === 0 ? [call] : []);
  const scalars = call.parameters.map((operand) => context.read(operand));
  return [
    ...mark,
    op("call", functionName(context.binary, call.callee), ...addresses, ...scalars),
    ...results.toReversed().map((local) => op("local.set", local)),
    ...free,
  ];
}

/** Only the thread and its range are real parameters of a task. The rest go through its frame. */
function translateFork(context: FunctionContext, call: StatementOf<"call">, granule?: number): Node[] {
  const { binary } = context;
  const [thread, from, to, ...scalars] = call.parameters.map((operand) => context.read(operand));
  const values = [...call.bufferParameters.map((buffer) => context.addressOf(buffer)), ...scalars];
  const types = [...call.bufferParameters, ...call.parameters.slice(3)].map(typeOfLocal);
  const [scratch, frame] = [op("global.get", "$scratch"), inScratch(binary.frame)];
  const number = binary.functions.filter((fn) => fn.isTask).findIndex((fn) => fn.name === call.callee);
  const hasTeam = op("i32.gt_u", op("global.get", "$threads"), int(1));
  const alone = op("call", functionName(binary, call.callee), scratch, frame, thread, from, to);
  return [
    ...values.map((value, slot) => op(`${types[slot]}.store`, `offset=${FRAME_SLOT * slot}`, frame, value)),
    granule === undefined
      ? alone
      : when(hasTeam, [op("call", "$fork", int(number), scratch, frame, to, int(granule))], [alone]),
  ];
}
