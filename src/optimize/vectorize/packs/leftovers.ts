/** Finds which scalar statements are still needed beside the packs. */
import type { Definitions } from "../../../ir/definitions.ts";
import type { Operand, Statement, Variable } from "../../../ir/ir.ts";
import { operandsOf } from "../../../ir/walk.ts";
import { inputsOf, type Member, type Pack, type Packing } from "./pack.ts";

export interface Packed {
  readonly definitions: Definitions;
  /** Of each statement of the loop, in the order of the text. */
  readonly positions: ReadonlyMap<Statement, number>;
  readonly packs: Packing["packs"];
  readonly members: ReadonlyMap<Operand, Member>;
  readonly stores: ReadonlySet<Statement>;
  /** The statements of each variable that nothing after the loop reads as a scalar. */
  readonly uses: ReadonlyMap<Variable, readonly Statement[]>;
}

/** A scalar is read out of a pack that has been computed by then. Otherwise its own statement stays. */
export function leftoversOf(packed: Packed): Pick<Packing, "dropped" | "extracted"> {
  const { definitions, positions, packs, members, stores, uses } = packed;
  const isRemovable = (statement: Statement): boolean =>
    "variable" in statement ? statement.kind === "get" || uses.has(statement.variable) : "result" in statement;
  const dropped = new Set([...positions.keys()].filter((statement) => isRemovable(statement) || stores.has(statement)));
  const extracted = new Map<Operand, Member>();
  const pending: { readonly operand: Operand; readonly user: Statement }[] = [];
  const need = (user: Statement, operands = operandsOf(user)): void => {
    for (const operand of operands) pending.push({ operand, user });
  };

  const homes = new Map<Pack, Statement>();
  for (const statement of positions.keys()) {
    if (!dropped.has(statement)) need(statement);
    for (const pack of packs.get(statement) ?? []) {
      homes.set(pack, statement);
      for (const input of inputsOf(pack)) if (input.kind === "scalars") need(statement, input.operands);
      if ("access" in pack) need(statement, [...pack.access.indices, ...pack.access.extents, pack.access.field]);
    }
  }
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { operand, user } = next;
    const [source, member] = [definitions.get(operand), members.get(operand)];
    if (!source || !dropped.has(source)) continue;
    if (member && positions.get(homes.get(member.pack)!)! < positions.get(user)!) {
      extracted.set(operand, member);
      continue;
    }
    extracted.delete(operand);
    const writes = source.kind === "get" ? uses.get(source.variable)?.filter((use) => use.kind !== "get") : [];
    for (const kept of [source, ...(writes ?? [])]) if (dropped.delete(kept)) need(kept);
  }
  return { dropped, extracted };
}
