/** What a packing is made of. `packs.ts` finds one, and `widen/packed.ts` writes it. */
import type { Access, IrType, Operand, Statement, StatementOf, Variable } from "../../../ir/ir.ts";

/** Two to four scalars that are held, computed or moved as one. */
export type Pack = { readonly count: number; readonly type: IrType } &
  /** Those that the loop does not change are put together before it. */
  (
    | { readonly kind: "scalars"; readonly operands: readonly Operand[]; readonly isInvariant: boolean }
    | { readonly kind: "compute"; readonly like: StatementOf<"compute">; readonly operands: readonly Pack[] }
    /** `offset` says how many scalars after `access` the first lane is. */
    | { readonly kind: "load"; readonly access: Access; readonly offset: number }
    | { readonly kind: "store"; readonly access: Access; readonly offset: number; readonly value: Pack }
    | { readonly kind: "get"; readonly variable: Variable }
    | { readonly kind: "set"; readonly variable: Variable; readonly value: Pack }
  );

/** The lane of a pack that holds a scalar. */
export interface Member {
  readonly pack: Pack;
  readonly lane: number;
}

export interface Packing {
  /** The packs that run right after each statement, or in its place. */
  readonly packs: ReadonlyMap<Statement, readonly Pack[]>;
  readonly dropped: ReadonlySet<Statement>;
  /** The results of dropped statements that are still used, and so are read out of a pack. */
  readonly extracted: ReadonlyMap<Operand, Member>;
  /** The variables from before the loop that each packed variable stands for while it runs. */
  readonly carried: ReadonlyMap<Variable, readonly Variable[]>;
}

/** How many scalars a load moves. Four are quicker than three, where the element goes on far enough. */
export function loadedCount({ access: { field, stride }, offset, count }: Extract<Pack, { kind: "load" }>): number {
  const first = field.kind === "literal" ? field.value + offset : -1;
  const rounded = 2 ** Math.ceil(Math.log2(count));
  return first >= 0 && first + rounded <= stride ? rounded : count;
}

export function inputsOf(pack: Pack): readonly Pack[] {
  return pack.kind === "compute" ? pack.operands : "value" in pack ? [pack.value] : [];
}

/** Where the scalars are, if all come out of packs. One shuffle then puts them together. */
export function membersOf({ extracted }: Packing, operands: readonly Operand[]): Member[] | undefined {
  const members = operands.flatMap((operand) => extracted.get(operand) ?? []);
  return members.length === operands.length && operands[0].type !== "bool" ? members : undefined;
}
