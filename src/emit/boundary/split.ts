/**
 * Splits an export that V8 would inline, were it not for taking vector objects. V8 has a limit for each function, so the
 * checks stay, and the body moves to a function of its own. If that is still too large, arrays get a copy without the
 * tests. This takes a quarter off the time of `slerp` on arrays, and a fifth off that of `transformPoint` on objects.
 *
 *     const vIsArray = …;                        const vIsArray = …;
 *     const vX = vIsArray ? v[0]! : v.x;    →    if (vIsArray) return areaOnArrays(v);
 *     …                                          return areaBody(v, vIsArray);
 */
import { javascript } from "../../target/javascript.ts";
import * as js from "../tree/js.ts";
import { countUses, replaceStatements, walk, type Node, type Nodes } from "../tree/walk.ts";
import type { Entry } from "./entry.ts";
import type { Opened } from "./vectors.ts";

/** About how many bytes of bytecode a node takes, besides its parts. */
const BYTES: Partial<Record<Node["kind"], number>> = {
  binary: 5,
  unary: 3,
  index: 6,
  member: 5,
  assign: 2,
  conditional: 6,
  call: 14,
  if: 3,
  for: 12,
};

/** How far that estimate may fall short, as a factor. */
const ERROR = 1.15;

type Whole = js.Signature & Pick<js.FunctionDeclaration, "body" | "span">;

/** Gives the body that the export keeps. */
export function splitForInlining(entry: Entry, whole: Whole): readonly js.Statement[] {
  const opened = [...entry.opened.values()].filter(({ value }) => whole.parameters.some(({ name }) => name === value));
  if (opened.length === 0 || surelyFits(whole.body)) return whole.body;
  const checks = js.statements(opened.map(({ code }) => code));
  const body = whole.body.filter((statement) => !checks.includes(statement));
  const flags = opened.flatMap(({ isArray }): js.Expression | [] => isArray ?? []);
  const onArrays = assumeArrays(body, new Set(flags));
  if (bytesOf(onArrays) > javascript.inlinedBytes) return whole.body;

  const general = moveOut(entry, "Body", { ...whole, body }, opened);
  if (flags.length === 0 || surelyFits(body)) return [...checks, general];
  const allAreArrays = flags.reduce((a, b) => js.binary(a, "&&", b));
  return [...checks, js.when(allAreArrays, moveOut(entry, "OnArrays", { ...whole, body: onArrays }, opened)), general];
}

/** Declares a function of what the checks have found, and gives the statement that calls it. */
function moveOut({ module, name: fn }: Entry, suffix: string, part: Whole, opened: readonly Opened[]): js.Statement {
  const { returnType, body, span } = part;
  const uses = countUses(body);
  const passed = part.parameters
    .flatMap(({ name, type }): js.Binding[] => {
      const found = opened.find(({ value }) => value === name);
      if (!found) return [{ name, type }];
      const numbers = js.namedType(module.helper("MutableArray"), js.namedType("number"));
      if (!found.isArray)
        return [
          { name, type },
          { name: found.place.name, type: numbers },
        ];
      const either = js.namedType(module.helper("CheckedVector"));
      return [
        { name, type: either, value: js.cast(name, either) },
        { name: found.isArray, type: js.namedType("boolean") },
      ];
    })
    .filter(({ name }) => uses(name) > 0);
  const name = module.declare(fn + suffix);
  const doc = `\`${fn}\` after its checks. Engines inline the two apart, but would not inline them as one.`;
  const parameters = passed.map(({ name, type }) => ({ name, type }));
  module.add({ kind: "function", name, span, doc, parameters, returnType, body });
  return js.returns(
    js.call(
      name,
      passed.map(({ name, value }) => value ?? name),
    ),
  );
}

function assumeArrays(body: readonly js.Statement[], flags: ReadonlySet<js.Expression>): js.Statement[] {
  /** A component is read as it is, or through the one operation that fits it to its type. */
  function fold(value: js.Expression): js.Expression {
    if (value.kind === "conditional" && flags.has(value.test)) return value.then;
    if (value.kind === "binary") return { ...value, left: fold(value.left) };
    return value.kind === "call" ? { ...value, operands: value.operands.map(fold) } : value;
  }

  return replaceStatements(body, (statement) => {
    if (statement.kind === "if" && flags.has(statement.test))
      return statement.then.map((part) => ({ ...part, span: statement.span }));
    if (statement.kind === "expression" && statement.value.kind === "unary" && flags.has(statement.value.operand))
      return [];
    if (statement.kind !== "variables") return undefined;
    const bindings = statement.bindings.map((binding) => ({ ...binding, value: binding.value && fold(binding.value) }));
    return { ...statement, bindings };
  });
}

function surelyFits(nodes: Nodes): boolean {
  return bytesOf(nodes) * ERROR < javascript.inlinedBytes;
}

function bytesOf(nodes: Nodes): number {
  let bytes = 0;
  walk(nodes, ({ kind }) => (bytes += BYTES[kind] ?? 0));
  return bytes;
}
