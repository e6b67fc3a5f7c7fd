/** Writes the packs that hold the neighbouring fields of one element, in place of the scalars that they stand for. */
import { Builder, copy } from "../../../ir/builder.ts";
import { storedScalar, type Body, type Loop, type Operand, type Value, type Variable } from "../../../ir/ir.ts";
import { changeBodies } from "../../../ir/rewrite.ts";
import type { WebAssemblyTarget } from "../../../target/webassembly.ts";
import { lanesUpTo } from "../../webassembly/registers.ts";
import { loadedCount, membersOf, type Pack, type Packing } from "../packs/pack.ts";
import { createRunReader, gather, storable, storeRun, unpack } from "./runs.ts";

export function packLoop(loop: Loop, packing: Packing, target: WebAssemblyTarget): Body {
  const { packs, dropped, extracted, carried } = packing;
  const extractions = new Map<Pack, { scalar: Value; lane: number }[]>();
  for (const [scalar, { pack, lane }] of extracted)
    extractions.set(pack, [...(extractions.get(pack) ?? []), { scalar: scalar as Value, lane }]);
  const vectors = new Map<Pack, Operand>();
  const variables = new Map<Variable, Variable>();

  function rewrite(list: Body): Body {
    return list.flatMap((statement) => {
      const build = new Builder(statement);
      if (!dropped.has(statement)) build.append(changeBodies(statement, rewrite));
      for (const pack of packs.get(statement) ?? []) {
        write(build, pack);
        for (const { scalar, lane } of extractions.get(pack) ?? [])
          build.append(copy(statement.span, scalar, build.lane(vectors.get(pack)!, lane)));
      }
      return build.statements;
    });
  }

  function together(build: Builder, scalars: readonly Operand[]): Operand {
    const sources = membersOf(packing, scalars)?.map(({ pack, lane }) => ({ vector: vectors.get(pack)!, lane }));
    return sources ? gather(build, sources, scalars[0]) : build.vector(scalars);
  }

  function write(build: Builder, pack: Pack): void {
    const vectorOf = (input: Pack): Operand =>
      input.kind === "scalars" ? together(build, input.operands) : vectors.get(input)!;
    switch (pack.kind) {
      case "compute":
        return void vectors.set(pack, build.repeat(pack.like, pack.operands.map(vectorOf)));
      case "get":
        return void vectors.set(pack, build.get(variables.get(pack.variable)!));
      case "set": {
        const declared = variables.get(pack.variable);
        if (declared) return build.set(declared, vectorOf(pack.value));
        return void variables.set(pack.variable, build.declare(vectorOf(pack.value), pack.variable.name));
      }
      case "load": {
        const { access, offset, count } = pack;
        const read = createRunReader(build, target, access);
        const sources = lanesUpTo(count).map((lane) => read(offset + lane, offset, offset + loadedCount(pack)));
        return void vectors.set(pack, unpack(build, storedScalar(access), sources));
      }
      case "store": {
        const vector = storable(build, vectorOf(pack.value));
        return storeRun(
          build,
          pack.access,
          pack.offset,
          lanesUpTo(pack.count).map((lane) => ({ vector, lane })),
        );
      }
    }
  }

  const around = new Builder({ span: loop.span });
  for (const [variable, scalars] of carried)
    variables.set(variable, around.declare(around.vector(scalars.map((scalar) => around.get(scalar))), variable.name));
  around.append(changeBodies(loop, rewrite));
  for (const [variable, scalars] of carried) {
    const last = around.get(variables.get(variable)!);
    scalars.forEach((scalar, lane) => around.set(scalar, around.lane(last, lane)));
  }
  return around.statements;
}
