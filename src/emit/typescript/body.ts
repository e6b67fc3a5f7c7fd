/** Prints the body of one IR function: lowers it, decides what needs a name, and writes its control flow. */
import type { IrFunction, Operand } from "../../ir/ir.ts";
import { block, guarded, isEmpty, line, linesMentioning, type Code } from "../code.ts";
import { emptyArray } from "../memory.ts";
import { arrayType } from "../scalars.ts";
import { flattenAddresses } from "./addresses.ts";
import { valuesToAnnotate } from "./annotations.ts";
import { callBulkMoves } from "./bulk-moves.ts";
import { printChoice } from "./choice.ts";
import { clampStores } from "./clamped-stores.ts";
import { logical, not, operandText, primary, widened, type Expression } from "./expression.ts";
import { isSilent, planInlining } from "./inlining.ts";
import { surveyBuffers } from "./own-buffers.ts";
import { prune } from "./prune.ts";
import { readBackAssigned } from "./read-back.ts";
import { fallsThrough, type Step, type StepOf, type Steps, type Target } from "./steps.ts";
import { structure } from "./structure.ts";
import * as values from "./values.ts";
import type { Host, Point, Printer } from "./values.ts";

interface FlowPrinter extends Printer {
  readonly labels: Map<Target, string>;
}

const INDEX_NAMES = ["i", "j", "k"];

/** `results` are those of `fn`, less any that need not be handed over. */
export function printBody(
  host: Host,
  fn: IrFunction,
  results: readonly (Operand | undefined)[],
  returnMayLoad: boolean,
): Code {
  const withHelpers = clampStores({ ...fn, body: callBulkMoves(fn.body) });
  const steps = prune(structure({ ...fn, body: readBackAssigned(flattenAddresses(withHelpers)) }, results));
  const { ahead, used } = surveyBuffers(steps, fn);
  const plan = planInlining(steps, returnMayLoad);
  const printer: FlowPrinter = {
    ...{ host, plan, annotated: valuesToAnnotate(steps, plan), bufferResults: fn.bufferResults, usedBuffers: used },
    ...{ expressions: new Map(), buffers: new Map(), definitions: new Map(), labels: new Map() },
  };
  for (const buffer of ahead) printer.buffers.set(buffer, host.scope.name(values.ownName(buffer)));
  const start: Point = { scope: host.scope, inLoop: false, narrowed: new Set(), checked: [] };
  const code = printList(printer, steps, start);
  const declarations = ahead.map((buffer) => {
    const name = printer.buffers.get(buffer)!;
    // A function that always gives null never gets to its result.
    if (linesMentioning(code, name) === 0) return [];
    return `let ${name}: ${arrayType(buffer.scalar)} = ${emptyArray(host.module, buffer.scalar)};`;
  });
  return [declarations, code];
}

function printList(printer: FlowPrinter, steps: Steps, point: Point): Code[] {
  const code: Code[] = [];
  for (let i = 0; i < steps.length; i++) {
    const choice = printChoice(printer, steps, i, point);
    addJoined(code, choice ? choice.code : printStep(printer, steps[i], point));
    if (choice) i = choice.last;
  }
  return code;
}

/** Short declarations that come from one place, such as the parts of a vector, share a line. */
function addJoined(code: Code[], next: Code): void {
  if (isEmpty(next)) return;
  const [first, second] = [code.at(-1), next].map((part) =>
    typeof part === "object" && "text" in part ? part : undefined,
  );
  const keyword = second && /^(const|let) /.exec(second.text)?.[0];
  const joins =
    keyword &&
    first &&
    stemOf(first.text) === stemOf(second.text) &&
    first.span?.file === second.span?.file &&
    first.span?.start === second.span?.start &&
    second.text.length <= 44 &&
    first.text.length + second.text.length <= 116;
  if (joins)
    code[code.length - 1] = line(`${first.text.slice(0, -1)}, ${second.text.slice(keyword.length)}`, first.span);
  else code.push(next);
}

/** `const vel` for `const velX = …`. */
function stemOf(declaration: string): string {
  return declaration.split(/[XYZW\d_]*(?: =|:)/, 1)[0];
}

function printStep(printer: FlowPrinter, step: Step, point: Point): Code {
  switch (step.kind) {
    case "compute":
    case "get":
    case "load":
      return values.printValue(printer, step, point);
    case "declare":
      return values.printDeclare(printer, step, point);
    case "set":
      return values.printSet(printer, step, point);
    case "store":
      return values.printStore(printer, step, point);
    case "allocate":
      return values.printAllocate(printer, step, point);
    case "check":
      return values.printCheck(printer, step, point);
    case "call":
      return values.printCall(printer, step, point);
    case "if":
      return printIf(printer, step, point);
    case "switch":
      return printSwitch(printer, step, point);
    case "block": {
      const inside = inner(point);
      const label = labelOf(printer, step.target, inside);
      return block(label.trimEnd(), printList(printer, step.body, inside), step.span);
    }
    case "loop":
      return printLoop(printer, step, point);
    case "for":
      return printFor(printer, step, point);
    case "jump":
      return line(`${step.keyword}${step.label ? ` ${printer.labels.get(step.label)}` : ""};`, step.span);
    case "return": {
      const results = step.results.map((result) => result && values.expressionOf(printer, result, point));
      const arrays = printer.bufferResults.map((buffer) => values.arrayOf(printer, buffer));
      return printer.host.finish(results, arrays, step.span);
    }
  }
}

function printIf(printer: FlowPrinter, first: StepOf<"if">, point: Point): Code {
  const code: Code[] = [];
  let [step, before] = [first, point];
  for (;;) {
    const { test, body } = joinedTests(printer, step, before);
    const head = `${step === first ? "if" : "} else if"} (${test.text})`;
    const then = printList(printer, body, inner(before, values.narrowedBy(test, true, before)));
    const failed = values.narrowedBy(test, false, before);
    if (step === first && step.otherwise.length === 0) {
      if (!fallsThrough(body)) point.narrowed = failed;
      return guarded(head, then, step.span);
    }
    code.push(line(`${head} {`, step.span), { indented: then });
    if (step.otherwise.length === 0) return [code, "}"];

    // Each arm hangs its scope from the first, so that a long chain stays shallow.
    before = inner(point, failed);
    const [lead, last] = [step.otherwise.slice(0, -1), step.otherwise.at(-1)!];
    if (last.kind !== "if" || !lead.every((each) => isSilent(printer.plan, each))) {
      return [code, "} else {", { indented: printList(printer, step.otherwise, before) }, "}"];
    }
    printList(printer, lead, before);
    step = last;
  }
}

/** `if (a) { if (b) … }` is `if (a && b) …`, while that is short. */
function joinedTests(printer: FlowPrinter, step: StepOf<"if">, point: Point): { test: Expression; body: Steps } {
  let [test, body] = [values.testOf(printer, step, point), step.then];
  while (step.otherwise.length === 0 && test.text.length < 50) {
    const [lead, last] = [body.slice(0, -1), body.at(-1)];
    if (last?.kind !== "if" || last.otherwise.length > 0 || !lead.every((each) => isSilent(printer.plan, each))) break;
    const inside = { ...point, narrowed: values.narrowedBy(test, true, point) };
    printList(printer, lead, inside);
    [test, body] = [logical(test, "&&", values.testOf(printer, last, inside)), last.then];
  }
  return { test, body };
}

function printSwitch(printer: FlowPrinter, { target, index, cases, span }: StepOf<"switch">, point: Point): Code {
  const around = inner(point);
  const label = labelOf(printer, target, around);
  const subject = values.expressionOf(printer, index, point);
  const narrowed = new Set([...point.narrowed, subject.text]);
  const arms = cases.map((steps, i) => {
    const isLast = i === cases.length - 1;
    const body = printList(printer, steps, inner(around, narrowed));
    return block(isLast ? "default:" : `case ${i}:`, [body, fallsThrough(steps) && !isLast ? "break;" : []]);
  });
  return block(`${label}switch (${(subject.literalType ? widened(subject, "number") : subject).text})`, arms, span);
}

/** The tests that break out before anything else happens make the loop's condition. */
function printLoop(printer: FlowPrinter, { target, body, span }: StepOf<"loop">, point: Point): Code {
  const inside = { ...inner(point), inLoop: true };
  const label = labelOf(printer, target, inside);
  let condition: Expression | undefined;
  let start = 0;
  for (const step of body) {
    if (step.kind === "if" && onlyBreaks(step)) {
      const test = not(values.testOf(printer, step, inside));
      condition = condition ? logical(condition, "&&", test) : test;
      inside.narrowed = values.narrowedBy(test, true, inside);
    } else if (isSilent(printer.plan, step)) {
      values.printValue(printer, step, inside);
    } else {
      break;
    }
    start++;
  }
  const code = printList(printer, body.slice(start), inside);
  if (condition) point.narrowed = values.narrowedBy(condition, false, point);
  return guarded(`${label}while (${condition?.text ?? "true"})`, code, span);
}

function onlyBreaks({ then: [first], otherwise }: StepOf<"if">): boolean {
  return otherwise.length === 0 && first.kind === "jump" && first.keyword === "break" && !first.label;
}

function printFor(printer: FlowPrinter, loop: StepOf<"for">, point: Point): Code {
  const { step } = loop;
  const inside = { ...inner(point), inLoop: true };
  const label = labelOf(printer, loop.target, inside);
  const [start, end] = [loop.start, loop.end].map((bound) => values.expressionOf(printer, bound, point));
  const wish = loop.index.name || "i";
  const index = inside.scope.name(
    wish === "i" ? (INDEX_NAMES.find((name) => inside.scope.isFree(name)) ?? wish) : wish,
  );
  printer.expressions.set(loop.index, primary(index));
  const sign = step > 0 ? "+" : "-";
  const test = step < 0 && end.text === "-1" ? ">= 0" : `${step > 0 ? "<" : ">"} ${operandText(end)}`;
  const advance = Math.abs(step) === 1 ? `${index}${sign}${sign}` : `${index} ${sign}= ${Math.abs(step)}`;
  const type =
    (start.literalType && loop.start.kind === "value") || printer.annotated.has(loop.start) ? ": number" : "";
  const head = `${label}for (let ${index}${type} = ${start.text}; ${index} ${test}; ${advance})`;
  return guarded(head, printList(printer, loop.body, inside), loop.span);
}

function labelOf({ labels }: FlowPrinter, target: Target, { scope }: Point): string {
  if (!target.labelled) return "";
  labels.set(target, scope.name(target.name));
  return `${labels.get(target)}: `;
}

function inner(point: Point, narrowed = point.narrowed): Point {
  return { ...point, scope: point.scope.inner(), narrowed };
}
