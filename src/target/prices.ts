/** What statements cost. Every size, time and limit has one unit: a simple operation, such as one addition. */

export interface Prices {
  /** By kind of statement, its bodies aside. Those that are left out cost `otherStatement`. */
  readonly statements: Readonly<Record<string, number>>;
  readonly otherStatement: number;
  /** What is added for each axis of an access after the first, and for each scalar that a call takes or gives. */
  readonly axis: number;
  readonly argument: number;
  /** What is added for each operand of a `pick` that is not a literal. */
  readonly option: number;
  /** By primitive. */
  readonly operations: Readonly<Record<string, OperationPrice>>;
  /** A primitive that is not listed and has no operator: one that is exact, and one such as `sin`. Others cost 1. */
  readonly builtIn: number;
  readonly inexact: number;
  /** What is added to a primitive that is not listed, to round or wrap its result to this type. */
  readonly fitting: Readonly<Record<string, number>>;
}

/** The first of these that applies counts. If none does, the primitive is priced as if it were not listed. */
export interface OperationPrice {
  readonly fast?: number;
  /** On integers, where the second operand is a literal. */
  readonly byConstant?: number;
  /** From an integer to a float, or back. */
  readonly acrossKinds?: number;
  /** By the type of the result. */
  readonly types?: Readonly<Record<string, number>>;
  readonly usual?: number;
}

/** How much code a statement comes to, on no target in particular. Variables mostly end in registers. */
export const sizes: Prices = {
  statements: { declare: 0.25, get: 0.25, set: 0.25, call: 2 },
  otherStatement: 1,
  axis: 0,
  argument: 0.5,
  option: 0,
  operations: {},
  builtIn: 1,
  inexact: 1,
  fitting: {},
};

/** How long an x64 or ARM processor takes over a statement. It runs several simple operations in a cycle. */
export const times: Prices = {
  statements: { load: 1.5, store: 1.5, check: 1, if: 3, switch: 3, call: 30, allocate: 30 },
  otherStatement: 0,
  axis: 0,
  argument: 0,
  option: 0,
  operations: {
    divide: { usual: 12 },
    sqrt: { usual: 20 },
    quotient: { byConstant: 5, usual: 16 },
    remainder: { byConstant: 5, usual: 16 },
    convert: { acrossKinds: 2, usual: 0.5 },
    pick: { usual: 5 },
    ...each(["modulo", "wrapIndex", "mirrorIndex"], { usual: 16 }),
    ...each(["toU8", "toI8", "toU16", "toI16"], { usual: 4 }),
    ...each(["select", "min", "max"], { usual: 2 }),
  },
  builtIn: 1,
  inexact: 100,
  fitting: {},
};

export function each(operations: readonly string[], price: OperationPrice): Prices["operations"] {
  return Object.fromEntries(operations.map((operation) => [operation, price]));
}
