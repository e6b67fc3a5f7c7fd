/** Turns the arguments of an export into the scalars and typed arrays of its IR function, reading only what is used. */
import { type IrBuffer, type Shape, type Storage, type Value } from "../../ir/ir.ts";
import type { Local } from "../../typed/tree.ts";
import { AXES, isNarrow, partsOf, scalarCount } from "../../typed/types.ts";
import type { ArrayType, BufferType, ScalarName, StructType, Type } from "../../typed/types.ts";
import { guarded, quote, type Code } from "../code.ts";
import { emptyArray, scratchArray, scratchSlot } from "../memory.ts";
import { arrayClass, arrayType, coerced, ROUNDERS, zeroOf } from "../scalars.ts";
import { checkColumns, type ArrayLocal, type Site } from "./buffers.ts";
import type { FlatRead } from "./late-reads.ts";
import { pack } from "./packing.ts";
import { labelOf, partOf, placeOf, targetText, valueText, type Place } from "./places.ts";
import { flatScalar, layoutOfArray, slotAt } from "../../typed/layout.ts";

export interface Arguments {
  value(parameter: Value): string;
  buffer(parameter: IrBuffer): string;
  indexed(options: readonly Value[]): ((index: string) => string) | undefined;
  /** The typed arrays that may be the caller's own: those that are written, and those that the body reads. */
  exposed(): ReadonlyMap<IrBuffer, ArrayLocal>;
  /** What has been asked for from the arguments that are flat arrays. */
  flatReads(): FlatRead[];
  /** Checks and reads. Call it last, once the body has asked for all that it needs. */
  code(): Code;
  /** Whether `code` mentioned this identifier. */
  reads(name: string): boolean;
}

export interface Argument {
  readonly local: Local;
  readonly name: string;
  readonly input: Shape<Value>;
}

/** Where one part of an argument is. It may only be read if `guard`, the presence of an optional around it, holds. */
interface Source {
  readonly argument: Argument;
  readonly place: Place;
  readonly guard?: Value;
}

interface Leaf {
  readonly wish: string;
  /** For a scalar of a small value. */
  readonly source?: Source & { readonly scalar: ScalarName };
  name?: string;
}

interface State {
  readonly site: Site;
  readonly leaves: Map<Value, Leaf>;
  readonly arrays: Map<IrBuffer, ArrayLocal>;
  /** Those of `arrays` that are always copies. */
  readonly owned: Set<IrBuffer>;
  readonly usedBuffers: Set<IrBuffer>;
  readonly mentioned: Set<string>;
  /** In order, each gives statements, or a declarator that may share its `const` with its neighbours. */
  readonly reads: (() => Code | Declarator)[];
}

interface Declarator {
  readonly declarator: string;
  readonly argument: Argument;
}

export function bindArguments(site: Site, all: readonly Argument[]): Arguments {
  const state: State = {
    ...{ site, leaves: new Map(), arrays: new Map(), reads: [] },
    ...{ owned: new Set(), usedBuffers: new Set(), mentioned: new Set() },
  };
  for (const argument of all) {
    bind(state, argument.local.type, argument.input, { argument, place: placeOf(argument.name, argument.local.name) });
  }
  return {
    value: (parameter) => nameOf(state, parameter),
    buffer(parameter) {
      state.usedBuffers.add(parameter);
      return state.arrays.get(parameter)!.name;
    },
    indexed: (options) => indexed(state, options),
    exposed: () => new Map([...state.arrays].filter(([buffer]) => isNeeded(state, buffer) && !state.owned.has(buffer))),
    flatReads: () => [...state.leaves.values()].flatMap((leaf) => flatRead(state, leaf) ?? []),
    code() {
      // Last to first, because a read asks for its guard, which stands before it.
      const reads = state.reads.toReversed().map((read) => read());
      return joinDeclarators(reads.reverse());
    },
    reads: (name) => state.mentioned.has(name),
  };
}

function nameOf(state: State, parameter: Value): string {
  const leaf = state.leaves.get(parameter)!;
  const { source } = leaf;
  const isWhole = source?.argument.local.type.kind === "scalar";
  return (leaf.name ??= isWhole ? source.argument.name : state.site.scope.name(leaf.wish));
}

function isNeeded(state: State, buffer: IrBuffer): boolean {
  return buffer.role === "mutable" || state.usedBuffers.has(buffer);
}

function bind(state: State, type: Type, shape: Shape<Value>, source: Source): void {
  const { place } = source;
  if (shape.kind === "tuple") {
    const whole = type as ArrayType | StructType;
    partsOf(whole).forEach((part, i) =>
      bind(state, part, shape.parts[i], { ...source, place: partOf(place, whole, i) }),
    );
  } else if (shape.kind === "optional" && type.kind === "optional") {
    addLeaf(state, shape.present, { wish: `has.${place.wish}` }, source, (name) => {
      const test = `${targetText(place)} != null`;
      return declarator(source, name, source.guard ? `${nameOf(state, source.guard)} && ${test}` : test);
    });
    const wish = type.value.kind === "scalar" && place.segments.length === 0 ? `${place.wish}.value` : place.wish;
    bind(state, type.value, shape.value, { ...source, place: { ...place, wish }, guard: shape.present });
  } else if (shape.kind === "memory") {
    if (type.kind === "buffer") bindBuffer(state, type, shape.storage, shape.extents, source);
    else if (isUsedInPlace(type)) bindFlatArray(state, type, shape.storage[0], source);
    else bindPackedValue(state, type as ArrayType, shape.storage, source);
  } else if (shape.kind === "scalar" && type.kind === "scalar") {
    bindScalar(state, isNarrow(type.name) ? type.name : shape.leaf.type, shape.leaf, source);
  }
}

function addLeaf(
  state: State,
  value: Value,
  leaf: Leaf,
  source: Source,
  read: (name: string) => Code | Declarator,
): void {
  state.leaves.set(value, leaf);
  state.reads.push(() => {
    if (leaf.name === undefined) return [];
    state.mentioned.add(source.argument.name);
    return read(leaf.name);
  });
}

function declarator({ argument }: Source, name: string, value: string): Declarator {
  return { declarator: `${name} = ${value}`, argument };
}

function bindScalar(state: State, scalar: ScalarName, value: Value, source: Source): void {
  const { place, guard } = source;
  addLeaf(state, value, { wish: place.wish, source: { ...source, scalar } }, source, (name) => {
    const read = scalarText(state, scalar, place);
    if (guard) return declarator(source, name, `${nameOf(state, guard)} ? ${read} : ${zeroOf(scalar)}`);
    if (name !== place.root) return declarator(source, name, read);
    if (read === name) return [];
    return scalar === "i32" ? `${name} |= 0;` : scalar === "u32" ? `${name} >>>= 0;` : `${name} = ${read};`;
  });
}

function scalarText({ site }: State, scalar: ScalarName, place: Place): string {
  return coerced(valueText(place), scalar, site.module);
}

function bindBuffer(state: State, type: BufferType, storage: Storage, extents: readonly Value[], source: Source): void {
  const { name, local } = source.argument;
  const absent = source.guard && "empty";
  const { arrays, code } = checkColumns(state.site, type, storage, { name, label: local.name, absent });
  for (const [buffer, array] of arrays) state.arrays.set(buffer, array);
  extents.forEach((extent, axis) => {
    state.leaves.set(extent, { wish: `${local.name}.${type.rank === 1 ? "length" : AXES[axis]}` });
  });
  state.mentioned.add(name);
  state.reads.push(() => code(extents.map((extent) => state.leaves.get(extent)!.name)));
}

/** Whether a large fixed array needs no copy when the caller passes the typed array that the IR expects. */
export function isUsedInPlace(type: Type): boolean {
  const flat = flatScalar(type);
  return flat !== undefined && flat !== "bool";
}

function bindFlatArray(state: State, type: Type, buffer: IrBuffer, { argument, place, guard }: Source): void {
  const { module, scope, fn } = state.site;
  const { scalar } = buffer;
  const label = labelOf(place, argument.local.name);
  const array: ArrayLocal = { name: scope.name(`${place.wish}.data`), label, reassigned: false };
  state.arrays.set(buffer, array);
  state.reads.push(() => {
    if (!isNeeded(state, buffer)) return [];
    state.mentioned.add(argument.name);
    const list = [valueText(place), arrayClass(scalar), scalarCount(type), scratchSlot(module, place.wish, scalar)];
    const fit = isNarrow(scalar) ? [module.use(ROUNDERS[scalar])] : [];
    const read = `${module.use("asTypedArray")}(${[...list, quote(fn), quote(label), ...fit].join(", ")})`;
    const value = guard ? `${nameOf(state, guard)} ? ${read} : ${emptyArray(module, scalar)}` : read;
    return `${array.reassigned ? "let" : "const"} ${array.name}: ${arrayType(scalar)} = ${value};`;
  });
}

function bindPackedValue(state: State, type: ArrayType, storage: Storage, { argument, place, guard }: Source): void {
  const { module, scope } = state.site;
  const layout = layoutOfArray(type);
  const columns = layout.columns.map(({ path, stride }, i) => ({ buffer: storage[i], fields: path, stride }));
  for (const { buffer, fields } of columns) {
    const name = scope.name([place.wish, ...(fields.length > 0 ? fields : ["data"])].join("."));
    state.arrays.set(buffer, { name, label: name, reassigned: false });
    state.owned.add(buffer);
  }
  state.reads.push(() => {
    if (!columns.some(({ buffer }) => isNeeded(state, buffer))) return [];
    state.mentioned.add(argument.name);
    const arrays = storage.map((buffer) => state.arrays.get(buffer)!.name);
    const copy = pack(module, scope, place, { arrays, slot: slotAt(layout) });
    return [
      columns.map(({ buffer, stride }) => {
        const { name } = state.arrays.get(buffer)!;
        return `const ${name} = ${scratchArray(module, name, buffer.scalar, [`${stride}`], argument.local.span)};`;
      }),
      guard ? guarded(`if (${nameOf(state, guard)})`, copy) : copy,
    ];
  });
}

function flatRead(state: State, leaf: Leaf): FlatRead | undefined {
  const { name, source } = leaf;
  if (name === undefined || !source || !flatScalar(source.argument.local.type)) return undefined;
  const { argument, place, scalar } = source;
  return {
    name,
    index: place.segments[0] as number,
    postpone() {
      leaf.name = undefined;
      state.mentioned.add(argument.name);
      return `${name} = ${scalarText(state, scalar, place)}`;
    },
  };
}

/** The options must be at places that differ in one position, which goes up evenly. */
function indexed(state: State, options: readonly Value[]): ((index: string) => string) | undefined {
  const sources = options.map((option) => state.leaves.get(option)?.source);
  const [first, second] = sources;
  if (!first || !second || first.guard) return undefined;
  const { segments } = first.place;
  const axis = segments.findIndex((segment, i) => segment !== second.place.segments[i]);
  const [start, next] = [segments[axis], second.place.segments[axis]];
  if (typeof start !== "number" || typeof next !== "number" || next < start) return undefined;
  const step = next - start;
  const inLine = sources.every(
    (source, option) =>
      source?.argument === first.argument &&
      source.place.segments.every((segment, i) => segment === (i === axis ? start + option * step : segments[i])),
  );
  if (!inLine) return undefined;
  return (index) => {
    state.mentioned.add(first.argument.name);
    const position = (step === 1 ? index : `${index} * ${step}`) + (start === 0 ? "" : ` + ${start}`);
    return scalarText(state, first.scalar, { ...first.place, segments: segments.with(axis, { index: position }) });
  };
}

/** `const x = v[0]!, y = v[1]!;` for each argument, in as many lines as that takes. */
function joinDeclarators(reads: readonly (Code | Declarator)[]): Code {
  const code: Code[] = [];
  let open: { text: string; argument: Argument } | undefined;
  for (const read of reads) {
    if (Array.isArray(read) && read.length === 0) continue;
    if (typeof read === "string" || !("declarator" in read)) {
      code.push(read);
      open = undefined;
    } else if (open?.argument === read.argument && open.text.length + read.declarator.length < 110) {
      open.text += `, ${read.declarator}`;
      code[code.length - 1] = `${open.text};`;
    } else {
      open = { text: `const ${read.declarator}`, argument: read.argument };
      code.push(`${open.text};`);
    }
  }
  return code;
}
