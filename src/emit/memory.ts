/** Expressions that give typed arrays: scratch that is reused between calls, new arrays, and constant tables. */
import { placeOf, type Span } from "../../grammar/source.ts";
import type { ScalarName } from "../typed/types.ts";
import { listed, numberText, quote } from "./code.ts";
import { PURE, type ModuleBuilder } from "./module.ts";
import { arrayClass } from "./scalars.ts";

/** Scratch with a constant length up to this is made when the module loads, which lets V8 treat it as a constant. */
const EAGER_LENGTH = 4096;

/** `factors` multiply to the length, and each binds at least as tightly as `*`. */
export function scratchArray(
  module: ModuleBuilder,
  wish: string,
  scalar: ScalarName,
  factors: readonly string[],
  span: Span,
): string {
  const length = product(factors);
  if (Number(length) <= EAGER_LENGTH) return constantArray(module, `${wish}.scratch`, scalar, length);
  const slot = scratchSlot(module, wish, scalar);
  return `${module.use("reserveScratch")}(${slot}, ${arrayClass(scalar)}, ${length}, ${quote(placeOf(span))})`;
}

/** A place to keep one array between calls. */
export function scratchSlot(module: ModuleBuilder, wish: string, scalar: ScalarName): string {
  const name = module.name(`${wish}.scratch`);
  const type = `${module.use("Scratch")}<${arrayClass(scalar)}>`;
  module.add({ kind: "constant", name, type, value: "{ kept: undefined }" });
  return name;
}

export function freshArray(module: ModuleBuilder, scalar: ScalarName, factors: readonly string[], span: Span): string {
  const length = product(factors);
  if (Number(length) < 2 ** 31) return `new ${arrayClass(scalar)}(${length})`;
  return `${module.use("newArray")}(${arrayClass(scalar)}, ${length}, ${quote(placeOf(span))})`;
}

/** Stands in for a buffer that is absent. */
export function emptyArray(module: ModuleBuilder, scalar: ScalarName): string {
  const wish = `empty${arrayClass(scalar)}`;
  return module.once(wish, () => constantArray(module, wish, scalar, "0"));
}

/** Equal tables are declared once. */
export function tableArray(module: ModuleBuilder, wish: string, scalar: ScalarName, data: readonly number[]): string {
  return module.once(data, (): string => {
    const numbers = data.map(numberText);
    return module.once(`${arrayClass(scalar)} of ${numbers.join()}`, () => {
      const name = module.name(wish);
      module.add({ kind: "constant", name, value: listed(`${PURE} new ${arrayClass(scalar)}([`, numbers, "])") });
      return name;
    });
  });
}

export function constantArray(module: ModuleBuilder, wish: string, scalar: ScalarName, length: string): string {
  const name = module.name(wish);
  module.add({ kind: "constant", name, value: `${PURE} new ${arrayClass(scalar)}(${length})` });
  return name;
}

/** Multiplies out the factors that are numbers. */
export function product(factors: readonly string[]): string {
  const isNumber = (factor: string): boolean => /^\d+$/.test(factor);
  const constant = factors.filter(isNumber).reduce((total, factor) => total * Number(factor), 1);
  const others = factors.filter((factor) => !isNumber(factor));
  return [...others, ...(constant === 1 && others.length > 0 ? [] : [numberText(constant)])].join(" * ");
}
