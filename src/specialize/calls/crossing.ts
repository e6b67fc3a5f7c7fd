/** Refuses at once an export whose boundary alone would be more code than the compiler has memory for. */
import { specializeProblems } from "../../diagnostics/catalogue/specialize.ts";
import type { StageContext } from "../../stage.ts";
import { isStorable } from "../../typed/layout/layout.ts";
import type { Export } from "../../typed/tree.ts";
import { oncePerStruct, payloadsOf, withoutOptional, type Type } from "../../typed/types.ts";
import { livesInMemory } from "../places/memory.ts";

/** A scalar that is only passed in costs less than one that there is code for. */
const MOST = { passed: 1_000_000, writtenOut: 250_000 };

export function mayCross(exported: Export, { settings, problems }: StageContext): boolean {
  const counts = countScalars(exported, settings.style === "naive");
  const exceeded = (["writtenOut", "passed"] as const).find((kind) => counts[kind] > MOST[kind]);
  if (!exceeded) return true;
  const [count, most] = [counts[exceeded], MOST[exceeded]].map((number) => number.toLocaleString("en-US"));
  const details = { name: exported.name, count, most };
  problems.push({ entry: specializeProblems.tooLargeToCross, span: exported.span, details });
  return false;
}

/** The optimized style reads only the scalars that it uses, and leaves a buffer's elements where they are. */
function countScalars(exported: Export, isNaive: boolean): typeof MOST {
  if (exported.kind === "constant") return { passed: 0, writtenOut: 0 };
  // A struct that no buffer can hold has no `read` or `write`.
  if (exported.kind !== "function")
    return { passed: 0, writtenOut: isStorable(exported.type) ? separateScalars(exported.type) : 0 };
  const countIn = (type: Type): number =>
    isNaive || withoutOptional(type).kind !== "buffer" ? separateScalars(type) : 0;
  const passed = exported.instance.parameters.reduce((total, { type }) => total + countIn(type), 0);
  return { passed, writtenOut: Math.max(countIn(exported.instance.result), isNaive ? passed : 0) };
}

/** A loop needs code for one element only. */
function separateScalars(type: Type): number {
  switch (type.kind) {
    case "struct":
      return separateScalarsOfFields(type);
    case "array":
      return separateScalars(type.element) * (livesInMemory(type) ? 1 : type.length);
    case "buffer":
      return separateScalars(type.element);
    case "optional":
    case "enum":
      return payloadsOf(type).reduce((total, payload) => total + separateScalars(payload), 0);
    default:
      return 1;
  }
}

const separateScalarsOfFields = oncePerStruct((type): number =>
  type.fields.reduce((total, field) => total + separateScalars(field.type), 0),
);
