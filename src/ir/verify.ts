/** Holds IR to the rules of `ir.ts`: scope, single definition and types. Tests run it after every pass. */
import { isFloat, widened } from "../typed/types.ts";
import { ADDRESS_OF, isLoop, isVector, laneWise, storedScalar, THREAD_COUNT, ZERO } from "./ir.ts";
import type {
  Access,
  Body,
  IrFunction,
  IrProgram,
  IrType,
  Label,
  Operand,
  Statement,
  StatementOf,
  Typed,
} from "./ir.ts";
import { fitTo, isShift, primitives, resultTypeOf } from "./primitives.ts";
import { typeName } from "./print.ts";
import { bodiesOf, operandsOf, resultsOf, walk } from "./walk.ts";

/**
 * Throws at the first fault. `verified` gains the program's functions. Given it again after the next pass, this looks
 * only at those that the pass has changed, and at their callers.
 */
export function verifyProgram({ functions }: IrProgram, verified = new Set<IrFunction | undefined>()): void {
  if ([...functions.values()].every((fn) => verified.has(fn))) return;
  const owners = new Map<Label, string>();
  for (const fn of functions.values()) {
    let isAffected = !verified.has(fn);
    // A plan for a whole program finds its loops by their labels.
    walk(fn.body, (statement) => {
      if (statement.kind === "call") isAffected ||= !verified.has(functions.get(statement.callee));
      if (!isLoop(statement)) return;
      const owner = owners.get(statement.label);
      if (owner !== undefined) throw new Error(`${owner} and ${fn.name} share the label of a loop`);
      owners.set(statement.label, fn.name);
    });
    if (isAffected) verifyFunction(fn, functions);
  }
  for (const fn of functions.values()) verified.add(fn);
}

export function verifyFunction(fn: IrFunction, functions: IrProgram["functions"]): void {
  const visible = new Set<object>(fn.parameters);
  const defined = new Set<object>(fn.parameters);

  const define = (thing: object, scope: object[]): void => {
    expect(!defined.has(thing), "is defined twice");
    defined.add(thing);
    visible.add(thing);
    scope.push(thing);
  };
  const use = (operand: Operand): void => {
    if (operand.kind === "value") expect(visible.has(operand), `uses ${operand.name ?? "a value"} outside its scope`);
    else expect(Object.is(fitTo(operand.type, operand.value), operand.value), `has a bad literal ${operand.value}`);
  };

  function verifyBody(body: Body, outputs: readonly Operand[] = []): void {
    const scope: object[] = [];
    body.forEach((statement, position) => {
      const inner: object[] = [];
      try {
        operandsOf(statement).forEach(use);
        verifyTypes(statement, fn, functions);
        if (statement.kind === "declare") define(statement.variable, scope);
        if ("variable" in statement) expect(visible.has(statement.variable), "uses a variable outside its scope");
        if (statement.kind === "exit") {
          expect(visible.has(statement.label), "is outside its label");
          expect(position === body.length - 1, "is not last");
        } else if ("label" in statement) define(statement.label, inner);
        for (const value of resultsOf(statement)) define(value, statement.kind === "for" ? inner : scope);
      } catch (fault) {
        const what = statement.kind === "compute" ? statement.operation : statement.kind;
        throw new Error(`in ${fn.name}, a \`${what}\` ${(fault as Error).message}`, { cause: fault });
      }
      for (const nested of bodiesOf(statement)) verifyBody(nested);
      for (const thing of inner) visible.delete(thing);
    });
    outputs.forEach(use);
    for (const thing of scope) visible.delete(thing);
  }
  verifyBody(fn.body, fn.results);
}

function verifyTypes(statement: Statement, fn: IrFunction, functions: IrProgram["functions"]): void {
  switch (statement.kind) {
    case "compute":
      return verifyCompute(statement);
    case "declare":
      return expectTypes([statement.initial], statement.variable);
    case "get":
      return expectTypes([statement.result], statement.variable);
    case "set":
      return expectTypes([statement.value], statement.variable);
    case "load":
      return verifyAccess(statement.access, statement.result, fn);
    case "store":
      expect(!["input", "table"].includes(statement.access.buffer.role), "writes a buffer that is only read");
      expect(!statement.clamps || storedScalar(statement.access) === "u8", "clamps what is not stored as a byte");
      return verifyAccess(statement.access, statement.clamps ? ZERO : statement.value, fn);
    case "allocate":
      expect(!statement.keeps || statement.buffer.grows === true, "moves a buffer that does not grow");
      return expectTypes(operandsOf(statement), "i32");
    case "check":
    case "if":
      return expectTypes([statement.condition], "bool");
    case "switch":
      if (statement.values)
        return expect(statement.values.length === statement.cases.length - 1, "has a case with no values");
      return expectTypes([statement.index], "i32");
    case "for":
      return expectTypes([statement.index, statement.start, statement.end], "i32");
    case "call":
      if (statement.callee === ADDRESS_OF || statement.callee === THREAD_COUNT || statement.shows)
        return expectTypes(statement.results, "i32");
      return verifyCall(statement, functions.get(statement.callee));
    case "block":
    case "loop":
    case "exit":
      return;
  }
}

function verifyCompute(statement: StatementOf<"compute">): void {
  const { operation, operands, result } = statement;
  const { arity, takes, gives, across } = primitives[operation];
  expect(arity === Infinity || operands.length === arity, "has the wrong number of operands");
  const chooses = operation === "select" || operation === "pick";
  const { type } = operands[chooses ? 1 : 0];
  expect(takes.includes(type), `does not take ${type}`);
  if (across) return verifyAcrossLanes(statement);
  if (chooses) expectTypes([operands[0]], laneWise(operation === "select" ? "bool" : "i32", operands));
  // One scalar may say how far all lanes are shifted.
  const hasScalarCount = isShift(operation) && !isVector(operands[1]);
  if (hasScalarCount) expectTypes([operands[1]], type);
  expectTypes(operands.slice(chooses ? 1 : 0, hasScalarCount ? 1 : undefined), laneWise(type, operands));
  expectTypes([result], laneWise(gives === "any" ? result.type : resultTypeOf(operation, operands), operands));
}

function verifyAcrossLanes({ operation, operands, result }: StatementOf<"compute">): void {
  const vectors = operands.filter(isVector);
  const scalars = operands.filter((operand) => !isVector(operand));
  const givesScalar = operation === "lane" || operation === "any" || operation === "bitmask";
  expect(isVector(result) !== givesScalar, `cannot give ${typeName(result)}`);
  if (operation === "vector" || operation === "shuffle") {
    expect(scalars.length === result.lanes, "does not fill its lanes");
  }
  if (operation === "splat" || operation === "vector") return expectTypes(operands, result.type);
  expect(vectors.length > 0, "has no vector");
  const lanes = vectors.reduce((total, vector) => total + (vector.lanes ?? 0), 0);
  const namesLane = (pick: Operand): boolean => pick.kind === "literal" && pick.value >= 0 && pick.value < lanes;
  expect(scalars.every(namesLane), "names a lane that it does not have");
}

function verifyAccess(access: Access, value: Operand, fn: IrFunction): void {
  const { buffer, indices, extents, field, run, view } = access;
  const scalar = storedScalar(access);
  expect(!view || buffer.hasViews === true, "takes a view of what is not bytes");
  expect(indices.length === extents.length, "has an index without an extent");
  expectTypes([...indices, ...extents, field], "i32");
  if (scalar !== "f32" || !isFloat(value.type))
    expect(value.type === widened(scalar) || Boolean(value.bits), `moves ${typeName(value)} for ${scalar}`);
  expect(run ? run.count <= (value.lanes ?? 1) : !isVector(value), `does not fit ${typeName(value)}`);
  if (run) {
    expectTypes([run.offset], "i32");
    expectTypes([run.guard], "bool");
  }
  const isParameter = buffer.role === "input" || buffer.role === "mutable";
  const isPassed = fn.bufferParameters.includes(buffer);
  expect(isParameter ? isPassed : !isPassed || fn.isTask === true, `uses ${buffer.name}, whose role is wrong`);
}

function verifyCall(call: StatementOf<"call">, callee: IrFunction | undefined): void {
  expect(callee !== undefined, `names ${call.callee}, which is missing`);
  const signature = (of: StatementOf<"call"> | IrFunction): string =>
    [
      ...[of.parameters, of.results].map((operands) => operands.map(typeName)),
      ...[of.bufferParameters, of.bufferResults].map((buffers) => buffers.map((buffer) => buffer.scalar)),
    ].join(";");
  expect(signature(call) === signature(callee), `does not match ${call.callee}`);
}

function expectTypes(operands: readonly Operand[], type: IrType | Typed): void {
  const wanted = typeof type === "string" ? type : typeName(type);
  for (const operand of operands)
    expect(typeName(operand) === wanted, `has ${typeName(operand)} where ${wanted} belongs`);
}

function expect(holds: boolean, fault: string): asserts holds {
  if (!holds) throw new Error(fault);
}
