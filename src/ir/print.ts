/** The IR as text, for `inspect` and the playground. */
import type { Span } from "../../grammar/source.ts";
import type { Access, Body, IrBuffer, IrFunction, Operand, Statement, Typed } from "./ir.ts";

export function printFunction(fn: IrFunction): string {
  return listFunction(fn)
    .map((line) => `${line.text}\n`)
    .join("");
}

export interface Line {
  readonly text: string;
  readonly span: Span;
}

export function listFunction(fn: IrFunction): Line[] {
  const { span } = fn;
  const names = new Names();
  const parameters = [
    ...fn.parameters.map((value) => `${names.of(value)}: ${value.type}`),
    ...fn.bufferParameters.map((buffer) => `${buffer.role} ${names.of(buffer)}: ${buffer.scalar}[]`),
  ];
  const lines = [{ text: `function ${fn.name}(${parameters.join(", ")}) {`, span }];
  for (const [input, output] of fn.inPlace ?? []) {
    lines.push({ text: `  ${names.of(input)} may be ${names.of(output)}`, span });
  }
  printBody(fn.body, "  ", names, lines);
  const results = [...fn.results, ...fn.bufferResults];
  if (results.length > 0) lines.push({ text: `  return ${names.list(results)}`, span });
  return [...lines, { text: "}", span }];
}

/** `f32` for a scalar, and `f32x4` or `u8x16` for a vector. */
export function typeName({ type, lanes, bits }: Typed): string {
  return lanes === undefined ? type : `${bits ? type[0] + bits : type}x${lanes}`;
}

function printBody(body: Body, indent: string, names: Names, lines: Line[]): void {
  for (const statement of body) {
    const add = (text: string): void => void lines.push({ text: indent + text, span: statement.span });
    const nested = (head: string, inner: Body): void => {
      add(`${head} {`);
      printBody(inner, `${indent}  `, names, lines);
      add("}");
    };
    const head = headOf(statement, names);
    if (statement.kind === "if") {
      nested(head, statement.then);
      if (statement.otherwise.length > 0) nested("else", statement.otherwise);
    } else if (statement.kind === "switch") {
      statement.cases.forEach((inner, index) =>
        nested(`${head} case ${statement.values ? (statement.values[index]?.join(", ") ?? "_") : index}`, inner),
      );
    } else if ("body" in statement) nested(head, statement.body);
    else add(head);
  }
}

function headOf(statement: Statement, names: Names): string {
  const flags = (set: object): string =>
    Object.entries(set)
      .map(([flag, on]) => (on ? ` @${flag}` : ""))
      .join("");
  switch (statement.kind) {
    case "compute": {
      const { result, operation, operands, fast, fits, branchless } = statement;
      return `${names.of(result)}: ${typeName(result)} = ${operation}(${names.list(operands)})${flags({ fast, fits, branchless: branchless && true })}`;
    }
    case "declare":
      return `var ${names.of(statement.variable)}: ${typeName(statement.variable)} = ${names.operand(statement.initial)}`;
    case "get":
      return `${names.of(statement.result)} = get ${names.of(statement.variable)}`;
    case "set":
      return `set ${names.of(statement.variable)} = ${names.operand(statement.value)}`;
    case "load":
      return `${names.of(statement.result)}: ${typeName(statement.result)} = ${printAccess(statement.access, names)}`;
    case "store":
      return `${printAccess(statement.access, names)} = ${names.operand(statement.value)}${flags({ clamps: statement.clamps })}`;
    case "allocate": {
      const { buffer, extents, stride, keeps, perThread, room } = statement;
      const where = room ? ` in ${names.of(room)}` : keeps ? ` keeping ${names.operand(keeps)}` : flags({ perThread });
      return `allocate ${buffer.role} ${names.of(buffer)}: ${buffer.scalar}[${names.list(extents)}] × ${stride}${where}`;
    }
    case "check": {
      const { condition, message, evidence } = statement;
      const values = evidence ? ` with ${names.list(evidence.values)}` : "";
      return `check ${names.operand(condition)} else ${JSON.stringify(message)}${values}`;
    }
    case "if":
      return `if ${names.operand(statement.condition)}`;
    case "switch":
      return `switch ${names.operand(statement.index)}`;
    case "block":
      return `${names.of(statement.label)}:`;
    case "loop":
      return `${names.of(statement.label)}: loop${flags(statement.hints)}`;
    case "for": {
      const { label, index, start, end, step, hints } = statement;
      const range = `${names.operand(start)}..${names.operand(end)}${step === 1 ? "" : ` by ${step}`}`;
      return `${names.of(label)}: for ${names.of(index)} of ${range}${flags(hints)}`;
    }
    case "exit":
      return `exit ${names.of(statement.label)}`;
    case "call": {
      const results = names.list([...statement.results, ...statement.bufferResults]);
      const call = `call ${statement.callee}(${names.list([...statement.parameters, ...statement.bufferParameters])})`;
      return results ? `${results} = ${call}` : call + flags({ fork: statement.fork });
    }
  }
}

function printAccess({ buffer, indices, stride, field, run, view }: Access, names: Names): string {
  const place = `${names.of(buffer)}${view ? `<${view}>` : ""}[${run?.isAddressed ? "@" : ""}${names.list(indices)}]`;
  const scalar = stride > 1 ? `${place}.${names.operand(field)}` : place;
  if (!run) return scalar;
  const guard = run.guard.kind === "literal" && run.guard.value ? "" : ` if ${names.operand(run.guard)}`;
  return `${scalar} + ${names.operand(run.offset)}, ${run.count} in a row${guard}`;
}

/** Gives each thing its own name, or a number. */
class Names {
  private readonly given = new Map<object, string>();
  private readonly counts = new Map<string, number>();

  of(thing: { readonly name?: string }): string {
    let name = this.given.get(thing);
    if (name === undefined) {
      const stem = thing.name ?? "";
      const count = this.counts.get(stem) ?? 0;
      this.counts.set(stem, count + 1);
      name = stem && count === 0 ? stem : `${stem}%${count}`;
      this.given.set(thing, name);
    }
    return name;
  }

  operand(operand: Operand): string {
    if (operand.kind === "value") return this.of(operand);
    if (operand.type === "bool") return String(operand.value === 1);
    return Object.is(operand.value, -0) ? "-0" : String(operand.value);
  }

  list(things: readonly (Operand | IrBuffer)[]): string {
    return things.map((thing) => ("kind" in thing ? this.operand(thing) : this.of(thing))).join(", ");
  }
}
