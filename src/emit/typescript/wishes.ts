/** What to call a value that the user gave no name. */
import type { Operand } from "../../ir/ir.ts";
import type { PrimitiveName } from "../../ir/primitives.ts";
import type { StepOf } from "./steps.ts";

type Definitions = ReadonlyMap<Operand, StepOf<"compute">>;

const NOUNS: Partial<Record<PrimitiveName, string>> = {
  ...{ add: "sum", subtract: "difference", multiply: "product", divide: "ratio", negate: "negated", sqrt: "root" },
  ...{ min: "least", max: "most", select: "choice", pick: "choice", convert: "converted", roundToF32: "rounded" },
  ...{ and: "bits", or: "bits", xor: "bits", not: "bits", shiftLeft: "bits", shiftRight: "bits" },
  ...{ shiftRightLogical: "bits", clampIndex: "index", wrapIndex: "index", mirrorIndex: "index" },
  ...{ toU8: "byte", toI8: "byte", toU16: "word", toI16: "word" },
};

/** `i + 1` is `i1`, `x * x` is `xSquared`, and `wind * dt` is `windDt`. `texts` are those of the operands. */
export function computeWish(step: StepOf<"compute">, [text, other]: readonly string[]): string {
  const {
    operation,
    result,
    operands: [a, b],
  } = step;
  if (result.type === "bool") return "test";
  if (a.kind === "value" && isShortName(text)) {
    const offset = offsetOf(step);
    if (offset) return offset > 0 ? `${text}${/\d$/.test(text) ? "Plus" : ""}${offset}` : `${text}Less${-offset}`;
    if (operation === "multiply" && a === b) return `${text}.squared`;
    if (operation === "multiply" && b.kind === "value" && isShortName(other)) return `${text}.${other}`;
    if (operation === "multiply" && other === "0.5") return `half.${text}`;
    if (operation === "divide" && b.kind === "value" && isShortName(other)) return `${text}.over.${other}`;
    if (["sin", "cos", "tan", "abs", "exp", "log", "floor"].includes(operation)) return `${operation}.${text}`;
  }
  if (b?.kind === "value" && isShortName(other)) {
    if (operation === "divide" && text === "1") return `inverse.${other}`;
    if (operation === "multiply" && text === "2") return `twice.${other}`;
  }
  return NOUNS[operation] ?? operation;
}

function isShortName(text: string | undefined): boolean {
  return /^\p{ID_Start}\p{ID_Continue}{0,11}$/u.test(text ?? "");
}

/** `xs[i + 1]` is `xs1`. */
export function loadWish(
  {
    access: {
      buffer,
      indices: [index],
    },
  }: StepOf<"load">,
  definitions: Definitions,
): string {
  const definition = definitions.get(index);
  const offset = index.kind === "literal" ? index.value : definition ? offsetOf(definition) : 0;
  return offset < 0 || /\d$/.test(buffer.name) ? `${buffer.name}.item` : `${buffer.name}${offset}`;
}

/** The constant that an integer sum adds, or 0. */
function offsetOf({ operation, operands: [, b] }: StepOf<"compute">): number {
  if (b?.kind !== "literal" || b.type !== "i32") return 0;
  return operation === "add" ? b.value : operation === "subtract" ? -b.value : 0;
}
