/**
 * Keeps an export small enough for V8 to inline, where taking vector objects is what would make it too large. Such an
 * export handles arrays of the exact length, and hands all else to a copy of itself. `slerp` takes a quarter less time so.
 *
 *     const vIsArray = … || isArrayInput(v, …);         if (v.length !== 2 || "x" in v) return areaInGeneral(v);
 *     const vX = vIsArray ? v[0]! : v.x, …;        →    const vX = v[0]!, …;
 */
import { javascript } from "../../target/javascript.ts";
import * as js from "../tree/js.ts";
import { replaceStatements, walk, type Node } from "../tree/walk.ts";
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

/** The body that the export should have. */
export function withArrayPath(
  entry: Entry,
  general: js.Signature & Pick<js.FunctionDeclaration, "body" | "span">,
): readonly js.Statement[] {
  const { module } = entry;
  const { parameters, returnType, body, span } = general;
  const names = parameters.map(({ name }) => name);
  const opened = [...entry.opened.values()].filter(({ value }) => names.includes(value));
  if (opened.length === 0 || bytesOf(body) * ERROR < javascript.inlinedBytes) return body;

  const isOther = opened.flatMap(({ value, size, key }) => [
    js.binary(js.member(value, "length"), "!==", size),
    js.binary(js.literal(key), "in", value),
  ]);
  const onArrays = assumeArrays(body, opened);
  if (bytesOf([isOther, onArrays]) > javascript.inlinedBytes) return body;

  const name = module.declare(`${entry.name}InGeneral`);
  module.add({
    kind: "function",
    name,
    span,
    doc: `\`${entry.name}\` for objects, and for arrays of other lengths. Apart, the export is small enough to be inlined.`,
    parameters: parameters.map(({ name, type }) => ({ name, type })),
    returnType,
    body,
  });
  return [
    js.when(
      isOther.reduce((a, b) => js.binary(a, "||", b)),
      js.returns(js.call(name, names)),
    ),
    ...onArrays,
  ];
}

function assumeArrays(body: readonly js.Statement[], opened: readonly Opened[]): js.Statement[] {
  const flags = new Set<js.Expression>(opened.flatMap(({ isArray }) => isArray ?? []));
  const matrices = new Map(opened.filter(({ isArray }) => !isArray).map(({ place, value }) => [place.name, value]));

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
    const bindings = statement.bindings
      .filter(({ name }) => !flags.has(name))
      .map((binding) => ({ ...binding, value: matrices.get(binding.name) ?? (binding.value && fold(binding.value)) }));
    return bindings.length > 0 ? { ...statement, bindings } : [];
  });
}

function bytesOf(nodes: Parameters<typeof walk>[0]): number {
  let bytes = 0;
  walk(nodes, ({ kind }) => (bytes += BYTES[kind] ?? 0));
  return bytes;
}
