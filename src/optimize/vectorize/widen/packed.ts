/** Writes the packs that hold the neighbouring fields of one element, in place of the scalars that they stand for. */
import { Builder } from "../../../ir/builder.ts";
import { storedScalar, type Body, type Operand, type Variable } from "../../../ir/ir.ts";
import { mapBodies } from "../../../ir/walk.ts";
import type { WebAssemblyTarget } from "../../../target/webassembly.ts";
import { lanesUpTo } from "../../webassembly/registers.ts";
import { loadedCount, type Pack, type Packing } from "../packs.ts";
import { createRunReader, storable, storeRun, unpack } from "./runs.ts";

export function packBody(body: Body, { packs, dropped }: Packing, target: WebAssemblyTarget): Body {
  const vectors = new Map<Pack, Operand>();
  const variables = new Map<Variable, Variable>();

  function rewrite(list: Body): Body {
    return list.flatMap((statement) => {
      const build = new Builder(statement);
      if (!dropped.has(statement)) build.append(mapBodies(statement, rewrite));
      for (const pack of packs.get(statement) ?? []) write(build, pack);
      return build.statements;
    });
  }

  function write(build: Builder, pack: Pack): void {
    const vectorOf = (input: Pack): Operand =>
      input.kind === "scalars" ? build.vector(input.operands) : vectors.get(input)!;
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
  return rewrite(body);
}
