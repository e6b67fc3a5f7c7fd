/** Hands over what an export made: writes `mut` parameters back, and fills and returns `out`. */
import { placeOf as sourcePlace, type Span } from "../../../grammar/source.ts";
import type { IrBuffer, IrExport, Shape, Storage } from "../../ir/ir.ts";
import { AXES, partsOf, scalarCount } from "../../typed/types.ts";
import type { ArrayType, BufferType, StructType, Type } from "../../typed/types.ts";
import { guarded, isEmpty, line, quote, type Code } from "../code.ts";
import { product, scratchArray } from "../memory.ts";
import type { ModuleBuilder, Parameter, Signature } from "../module.ts";
import { arrayClass, arrayType } from "../scalars.ts";
import { isUsedInPlace } from "./arguments.ts";
import { checkColumns, type ArrayLocal, type Site } from "./buffers.ts";
import { blankText, objectLiteral } from "./constants.ts";
import type { FlatWrites } from "./late-reads.ts";
import { unpack } from "./packing.ts";
import { partOf, placeOf, targetText, valueText, type Place } from "./places.ts";
import { flatScalar, isOneArray, layoutOf, layoutOfArray, nestColumns, slotAt } from "../../typed/layout.ts";
import { typeText } from "./types.ts";
import { leavesOf } from "./unchanged.ts";
import { validation } from "./validation.ts";

/** The text of what the body made. */
export interface Made {
  readonly site: Site;
  /** Undefined where a `mut` parameter keeps its value. */
  readonly results: readonly (string | undefined)[];
  array(buffer: IrBuffer): string;
  /** Gains an entry for each flat output that is written. */
  readonly flatWrites: FlatWrites[];
  /** Gains the name of each argument that the code mentions. */
  readonly written: Set<string>;
  readonly span: Span | undefined;
}

/** How an export returns its result. */
export interface Result {
  /** Unless the result is a scalar or nothing. */
  readonly out?: Parameter;
  /** The typed arrays in `out`, if it is a buffer or grid. */
  readonly arrays: ReadonlyMap<IrBuffer, ArrayLocal>;
  readonly checks: Code;
  allocation(buffer: IrBuffer, extents: readonly string[], stride: number, span: Span): string;
  handOver(made: Made): Code;
}

export function bindResult(site: Site, exported: IrExport): Result {
  const { module, scope, fn } = site;
  const whole = exported.source.instance.result;
  const type = whole.kind === "optional" ? whole.value : whole;
  const present = exported.result?.kind === "optional" ? exported.result.present : undefined;
  const shape = exported.result?.kind === "optional" ? exported.result.value : exported.result;
  const inScratch: Result["allocation"] = (buffer, extents, stride, span) =>
    scratchArray(module, buffer.name, buffer.scalar, [...extents.map(grouped), `${stride}`], span);
  const plain = { arrays: new Map(), checks: [], allocation: inScratch };

  if (!shape) return { ...plain, handOver: () => "return;" };
  if (shape.kind === "scalar") {
    const handOver = (made: Made): Code => {
      const test = present === undefined ? "true" : made.results[present]!;
      const answer = line(`return ${orNull(test, made.results[shape.leaf]!)};`, made.span);
      return test === "false" ? [discarded(made, shape), answer] : answer;
    };
    return { ...plain, handOver };
  }
  const name = scope.name("out");
  const unlessAbsent = (made: Made, code: () => Code): Code => {
    const test = present === undefined ? "true" : made.results[present]!;
    if (test === "false") return [discarded(made, shape), "return null;"];
    made.written.add(name);
    return test === "true" ? code() : [`if (!${grouped(test)}) return null;`, code()];
  };
  if (type.kind === "buffer" && shape.kind === "memory") {
    const result = bindBufferResult(site, type, shape, name, inScratch, exported.source.span);
    return { ...result, handOver: (made) => unlessAbsent(made, () => result.handOver(made)) };
  }
  return {
    ...plain,
    out: { name, type: typeText(module, type, "mutable"), initializer: blankText(type) },
    checks: validation(module, type, name, fn, "out", "output"),
    handOver: (made) => unlessAbsent(made, () => [writeArgument(made, type, shape, name), `return ${name};`]),
  };
}

function bindBufferResult(
  site: Site,
  type: BufferType,
  { storage, extents }: Shape<number> & { kind: "memory" },
  out: string,
  inScratch: Result["allocation"],
  wholeSpan: Span,
): Result {
  const { module, scope, fn } = site;
  const { arrays, code } = checkColumns(site, type, storage, { name: out, label: "out", absent: "undefined" });
  const layout = layoutOf(type.element);
  const allocated = new Set<IrBuffer>();

  function allocation(buffer: IrBuffer, sizes: readonly string[], stride: number, span: Span): string {
    if (!arrays.has(buffer)) return inScratch(buffer, sizes, stride, span);
    allocated.add(buffer);
    const names = `${quote(fn)}, ${quote(sourcePlace(span))}`;
    const [width, height, depth = "undefined"] = sizes;
    const count =
      type.rank === 1 ? width : `${module.use("resultGridCount")}(${out}, ${width}, ${height}, ${depth}, ${names})`;
    const generic = arrayType(buffer.scalar) === arrayClass(buffer.scalar) ? "" : `<${arrayType(buffer.scalar)}>`;
    const list = `${arrays.get(buffer)!.name}, ${arrayClass(buffer.scalar)}, ${count}, ${stride}, ${names}`;
    return `${module.use("resultArray")}${generic}(${list})`;
  }

  function handOver(made: Made): Code {
    const sizes = extents.map((extent) => made.results[extent]!);
    const copies: Code[] = [];
    const names = storage.map((buffer, column) => {
      if (allocated.has(buffer)) return made.array(buffer);
      // It was made by a call, which knows nothing of `out`.
      const [name, stride] = [scope.name("result"), layout.columns[column].stride];
      const count = product(sizes.map(grouped));
      copies.push(`const ${name} = ${allocation(buffer, sizes, stride, wholeSpan)};`);
      copies.push(`${module.use("copyElements")}(${made.array(buffer)}, ${name}, ${count}, ${stride});`);
      allocated.delete(buffer);
      return name;
    });
    const data = nestColumns(layout, names, objectLiteral);
    const grid = objectLiteral([["data", data], ...sizes.map((size, axis) => [AXES[axis], size] as const)]);
    const isBare = type.rank === 1 && isOneArray(layout);
    return [copies, `return ${isBare ? data : `${out} ?? ${type.rank === 1 ? data : grid}`};`];
  }

  // A default, unlike `?`, keeps `out` from counting in the function's `length`.
  const parameter = { name: out, type: `${typeText(module, type, "mutable")} | undefined`, initializer: "undefined" };
  return { out: parameter, arrays, checks: code([]), allocation, handOver };
}

/** Without `out` the result is new; with it, the type that was passed comes back. */
export function outOverloads(
  module: ModuleBuilder,
  parameters: readonly Parameter[],
  out: string,
  result: Type,
): Signature[] {
  const type = result.kind === "optional" ? result.value : result;
  const orNull = type === result ? "" : " | null";
  const generic = module.once("the type of out", () => module.hideable("Out"));
  const lastRequired = parameters.findLastIndex((parameter) => parameter.initializer === undefined);
  const required = parameters.map(({ name, type, initializer }) => ({
    name,
    type: initializer === undefined ? type : `${type} | undefined`,
  }));
  const optional = parameters.map(({ name, type }, i) => (i > lastRequired ? { name: `${name}?`, type } : required[i]));
  return [
    { parameters: optional, returnType: typeText(module, result, "fresh") },
    {
      typeParameters: [`${generic} extends ${typeText(module, type, "mutable")}`],
      parameters: [...required, { name: out, type: generic }],
      returnType: generic + orNull,
    },
  ];
}

/** A `mut` parameter that is optional stays present or absent, since the caller's variable is out of reach. */
export function writeBack(made: Made, type: Type, shape: Shape<number>, name: string): Code {
  if (type.kind !== "optional" || shape.kind !== "optional") return writeArgument(made, type, shape, name);
  const present = made.results[shape.present];
  if (present === "false") return discarded(made, shape.value);
  const code = write(made, type.value, shape.value, placeOf(name));
  return isEmpty(code) ? [] : guarded(`if (${name} != null${present ? ` && ${grouped(present)}` : ""})`, code);
}

/** Writes a whole argument. */
function writeArgument(made: Made, type: Type, shape: Shape<number>, name: string): Code {
  const code = write(made, type, shape, placeOf(name));
  const elements = [code].flat(2);
  if (!flatScalar(type) || shape.kind !== "tuple" || elements.length !== scalarCount(type)) return code;
  made.flatWrites.push({ output: name, writes: elements });
  return elements;
}

function write(made: Made, type: Type, shape: Shape<number>, place: Place): Code {
  switch (shape.kind) {
    case "scalar": {
      const value = made.results[shape.leaf];
      return value === undefined ? [] : line(`${targetText(place)} = ${value};`, made.span);
    }
    case "tuple": {
      const whole = type as ArrayType | StructType;
      return partsOf(whole).map((part, i) => write(made, part, shape.parts[i], partOf(place, whole, i)));
    }
    case "optional":
      return type.kind === "optional" ? writeOptional(made, type.value, shape, place) : [];
    case "memory":
      return type.kind === "buffer" ? [] : writeLarge(made, type, shape.storage, place);
  }
}

function writeOptional(made: Made, type: Type, shape: Shape<number> & { kind: "optional" }, place: Place): Code {
  const present = made.results[shape.present];
  const target = targetText(place);
  if (present === "false") return [discarded(made, shape.value), `${target} = null;`];
  const inside = write(made, type, shape.value, place);
  if (present === undefined) return isEmpty(inside) ? [] : guarded(`if (${target} != null)`, inside);
  if (shape.value.kind === "scalar") return `${target} = ${orNull(present, made.results[shape.value.leaf]!)};`;
  const fill = [`${target} ??= ${blankText(type)};`, inside];
  if (present === "true") return fill;
  return [`if (${present}) {`, { indented: fill }, "} else {", { indented: `${target} = null;` }, "}"];
}

function writeLarge({ site, array }: Made, type: Type, storage: Storage, place: Place): Code {
  const arrays = storage.map(array);
  if (!isUsedInPlace(type))
    return unpack(site.scope, { arrays, slot: slotAt(layoutOfArray(type as ArrayType)) }, place);
  return `${site.module.use("copyNumbers")}(${arrays[0]}, ${valueText(place)}, ${scalarCount(type)});`;
}

/** What lies under an absent optional is mostly literals. Anything else must still be mentioned, or it is unused. */
function discarded({ results }: Made, shape: Shape<number>): Code {
  const texts = new Set(leavesOf(shape).flatMap((leaf) => results[leaf] ?? []));
  return [...texts].filter((text) => !/^(-?[\d.]+|true|false)$/.test(text)).map((text) => `void ${grouped(text)};`);
}

function orNull(present: string, value: string): string {
  return present === "true" ? value : present === "false" ? "null" : `${grouped(present)} ? ${value} : null`;
}

function grouped(text: string): string {
  return /^!?[\p{ID_Continue}$]+$/u.test(text) ? text : `(${text})`;
}
