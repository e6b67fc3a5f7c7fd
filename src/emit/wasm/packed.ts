/** Writes the packs that hold the neighbouring fields of one element. Three scalars take four lanes. */
import { sameOperand, type Operand, type Statement, type Variable } from "../../ir/ir.ts";
import { bytesOf } from "../../optimize/vectorize/addresses.ts";
import { loadedCount, type Pack, type Packing } from "../../optimize/vectorize/packs.ts";
import { addressOf } from "./address.ts";
import { laneOperation } from "./lane-operations.ts";
import { sharing, sourceIn, sourceOf, storable, storeRun, unpack } from "./shuffles.ts";
import { scalarOf, type Target } from "./target.ts";
import {
  build,
  constantPart,
  constantVector,
  fromScalars,
  laneBytes,
  setVector,
  snapshot,
  splat,
  vectorVariable,
  type LaneWriter,
  type Vector,
  type VectorVariable,
} from "./vectors.ts";

export interface PackWriter {
  readonly dropped: ReadonlySet<Statement>;
  writeAfter(statement: Statement): void;
}

export function createPackWriter(target: Target, { packs, dropped }: Packing): PackWriter {
  const vectors = new Map<Pack, Vector>();
  const variables = new Map<Variable, VectorVariable>();

  function vectorOf(pack: Pack): Vector {
    return pack.kind === "scalars" ? gathered(target, writerFor(target, pack), pack.operands) : vectors.get(pack)!;
  }

  function variableOf(writer: LaneWriter, variable: Variable): VectorVariable {
    const { type, name } = variable;
    if (!variables.has(variable)) variables.set(variable, vectorVariable(writer, type, laneBytes(type), name));
    return variables.get(variable)!;
  }

  function write(pack: Pack): Vector | void {
    const writer = writerFor(target, pack);
    switch (pack.kind) {
      case "compute":
        return laneOperation(writer, target.binary, pack.like, pack.operands.map(vectorOf));
      case "get":
        return snapshot(writer, variableOf(writer, pack.variable));
      case "set":
        return setVector(writer, variableOf(writer, pack.variable), vectorOf(pack.value));
      case "load":
        return load(target, writer, pack);
      case "store": {
        const [value, size] = [storable(writer, vectorOf(pack.value)), bytesOf(pack.access.buffer)];
        const sources = Array.from({ length: pack.count }, (_, lane) => sourceOf(value, lane));
        return storeRun(
          target.code,
          { address: addressOf(target, pack.access), shift: pack.offset * size, size },
          sources,
        );
      }
    }
  }

  return {
    dropped,
    writeAfter(statement) {
      for (const pack of packs.get(statement) ?? []) {
        const vector = write(pack);
        if (vector) vectors.set(pack, vector);
      }
    },
  };
}

function writerFor({ code }: Target, { count }: Pack): LaneWriter {
  return { code, width: count === 2 ? 2 : 4 };
}

function gathered(target: Target, writer: LaneWriter, operands: readonly Operand[]): Vector {
  const [first] = operands;
  const { type } = first;
  if (operands.every((operand) => sameOperand(operand, first))) {
    return first.kind === "literal"
      ? constantVector(writer, type, first.value)
      : splat(writer, type, scalarOf(target, first));
  }
  if (operands.every((operand) => operand.kind === "literal")) {
    return build(writer, type, (lanes) =>
      constantPart(type, ...lanes.map((lane) => operands[lane % operands.length].value)),
    );
  }
  return fromScalars(writer, type, (lane) => scalarOf(target, operands[lane % operands.length]));
}

function load(target: Target, writer: LaneWriter, pack: Extract<Pack, { kind: "load" }>): Vector {
  const { access, offset, type } = pack;
  const [address, size, share] = [addressOf(target, access), bytesOf(access.buffer), sharing(target.code)];
  return build(writer, type, (lanes) => {
    const bytes = lanes.filter((lane) => lane < loadedCount(pack)).map((lane) => (offset + lane) * size);
    const sources = bytes.map((byte) => sourceIn(share, address, byte, [bytes[0], bytes[0] + bytes.length * size]));
    return unpack(share, access.buffer, sources);
  });
}
