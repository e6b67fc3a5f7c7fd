/**
 * Turns the arguments of an export into the scalars and typed arrays of its IR function. It goes down each argument's
 * shape and notes where every leaf is; the body then asks for the leaves that it needs, and only those are read.
 */
import { newValue, type IrBuffer, type Shape, type Value } from "../../../ir/ir.ts";
import { flatScalar } from "../../../typed/layout/layout.ts";
import type { Local } from "../../../typed/tree.ts";
import {
  EXTENT_NAMES,
  isNarrow,
  partsOf,
  withoutOptional,
  type ArrayType,
  type BufferType,
  type EnumType,
  type ScalarName,
  type StructType,
  type Type,
} from "../../../typed/types.ts";
import { coerced, zeroOf } from "../../scalar-types.ts";
import * as js from "../../tree/js.ts";
import { openBuffer, passedBuffer, type CallersArray, type PassedBuffer } from "./buffers.ts";
import type { Entry } from "../entry.ts";
import { tagAt, variantPlace } from "../enums.ts";
import { mayBeUsedInPlace, openLargeArray, passedArray } from "./large-arrays.ts";
import type { FlatRead } from "../results/late-reads.ts";
import { isPresentAt, partOf, placeAmong, valueAt, type ArgumentPlace, type Place } from "../places.ts";
import { checkLength } from "./validation.ts";
import { askRuntime, objectForm, open, openForGood, readComponent, type Opened } from "../vectors.ts";

export interface Argument {
  readonly local: Local;
  readonly place: ArgumentPlace;
  readonly input: Shape<Value>;
  readonly output?: Shape<number>;
}

/** Where a part of an argument is. It may only be read if `guard`, which says that the payload around it is there, holds. */
interface Source {
  readonly argument: Argument;
  readonly place: Place;
  readonly guard?: Value;
  /** The places of the optionals around it, outermost first. */
  readonly optionals?: readonly Place[];
  /** The vector that it is a component of. */
  readonly vector?: Opened;
}

/** One of the IR function's scalar parameters, or the guard of a variant. */
type Leaf = Source & { readonly hint: string } & (
    | { readonly kind: "scalar"; readonly scalar: ScalarName }
    | { readonly kind: "presence" | "extent" }
    | { readonly kind: "tag"; readonly type: EnumType }
    | { readonly kind: "variant"; readonly tag: Value; readonly variant: number }
  );

type ScalarLeaf = Leaf & { readonly kind: "scalar" };
type TupleShape = Shape<Value> & { readonly kind: "tuple" };
type MemoryShape = Shape<Value> & { readonly kind: "memory" };

/** Gives the code that checks an array, or that declares the typed arrays of a buffer, a grid or a large fixed array. */
type Opening = (copied: ReadonlySet<js.Identifier>) => js.Code;

export class Arguments {
  /** What is read for the sake of its check, and may have no other use. */
  readonly checked: js.Identifier[] = [];
  private readonly entry: Entry;
  private readonly leaves = new Map<Value, Leaf>();
  private readonly arrays = new Map<IrBuffer, CallersArray & Source & { readonly isAlwaysCopy: boolean }>();
  /** The lists whose length is written. */
  readonly resizedLists: PassedBuffer[] = [];
  /** What there is to read, in order. */
  private readonly reads: (Value | Opening)[] = [];
  /** What has been asked for. */
  private readonly names = new Map<Value, js.Identifier>();
  private readonly needed = new Set<IrBuffer>();

  constructor(entry: Entry, all: readonly Argument[]) {
    this.entry = entry;
    for (const argument of all) this.bind(argument.local.type, argument.input, { argument, place: argument.place });
  }

  value(parameter: Value): js.Identifier {
    let name = this.names.get(parameter);
    if (name) return name;
    const { argument, hint, guard } = this.leaves.get(parameter)!;
    const { type } = argument.local;
    // The parameter of an enum has the enum's type, where the body wants a plain number.
    name = type.kind === "scalar" && !type.enumeration ? argument.place.name : this.entry.scope.declare(hint);
    this.names.set(parameter, name);
    if (guard) this.value(guard);
    return name;
  }

  buffer(parameter: IrBuffer): js.Identifier {
    const { name, guard } = this.arrays.get(parameter)!;
    this.needed.add(parameter);
    if (guard) this.value(guard);
    return name;
  }

  indexed(options: readonly Value[]): ((index: js.Expression) => js.Expression) | undefined {
    const leaves = options.flatMap((option) => this.leaves.get(option) ?? []);
    const [first] = leaves;
    if (leaves.length < options.length || first.kind !== "scalar") return undefined;
    if (leaves.some(({ kind, guard, vector }) => kind !== "scalar" || guard || vector)) return undefined;
    const placeAt = placeAmong(leaves.map(({ place }) => place));
    return placeAt && ((index) => coerced(valueAt(placeAt(index)), first.scalar, this.entry.module));
  }

  /** The typed arrays that may be the caller's own: those that are written, and those that the body reads. */
  exposed(): [IrBuffer, CallersArray][] {
    return [...this.arrays].filter(([buffer, { isAlwaysCopy }]) => this.needed.has(buffer) && !isAlwaysCopy);
  }

  /** What has been asked for from the arguments that are flat arrays. */
  flatReads(): FlatRead[] {
    return [...this.leaves].flatMap(([value, leaf]) => {
      const name = this.names.get(value);
      if (!name || leaf.vector || leaf.place.kind !== "item" || !flatScalar(leaf.argument.local.type)) return [];
      return { index: leaf.place.key as number, name, value: this.read(leaf) };
    });
  }

  /** Checks and reads all that has been asked for, but for what the body reads for itself. */
  code(copied: ReadonlySet<js.Identifier>, readLater: ReadonlySet<js.Identifier>): js.Code {
    const code: js.Code[] = [];
    /** The scalars of one argument share a `const`. */
    let shared: { argument: Argument; bindings: js.Binding[] } | undefined;
    for (const read of this.reads) {
      if (typeof read === "function") {
        code.push(read(copied));
        shared = undefined;
        continue;
      }
      const [name, leaf] = [this.names.get(read), this.leaves.get(read)!];
      if (!name || readLater.has(name)) continue;
      if (name === leaf.argument.place.name) {
        code.push(fitInPlace(name, this.read(leaf)));
        continue;
      }
      if (shared?.argument !== leaf.argument) {
        shared = { argument: leaf.argument, bindings: [] };
        code.push(js.variables("const", shared.bindings));
      }
      shared.bindings.push({ name, value: this.read(leaf) });
    }
    return code;
  }

  private read(leaf: Leaf): js.Expression {
    const guard = leaf.guard && this.value(leaf.guard);
    if (leaf.kind === "tag") {
      const tag = tagAt(this.entry, leaf.place, leaf.type);
      return guard ? js.conditional(guard, tag, 0) : tag;
    }
    if (leaf.kind !== "scalar") {
      const test =
        leaf.kind === "variant" ? js.binary(this.value(leaf.tag), "===", leaf.variant) : isPresentAt(leaf.place);
      return guard ? js.binary(guard, "&&", test) : test;
    }
    return guard ? js.conditional(guard, this.readScalar(leaf), zeroOf(leaf.scalar)) : this.readScalar(leaf);
  }

  private readScalar({ place, vector, scalar }: ScalarLeaf): js.Expression {
    const value = vector && place.kind === "item" ? readComponent(vector, place.key as number) : valueAt(place);
    return coerced(value, scalar, this.entry.module);
  }

  private bind(type: Type, shape: Shape<Value>, source: Source): void {
    const { argument, place, guard, optionals = [] } = source;
    switch (shape.kind) {
      case "scalar": {
        const scalar = type.kind === "scalar" && isNarrow(type.name) ? type.name : shape.leaf.type;
        const isRenamed = guard || (type.kind === "scalar" && type.enumeration);
        const hint = place.kind === "argument" && isRenamed ? `${place.hint}.value` : place.hint;
        return this.addRead(shape.leaf, { ...source, kind: "scalar", scalar, hint });
      }
      case "tuple":
        if (type.kind === "array" && place.kind !== "column") return this.bindArray(type, shape, source);
        return this.bindParts(type as ArrayType | StructType, shape, source);
      case "tagged":
        if (type.kind === "enum") return this.bindEnum(type, shape, source);
        this.addRead(shape.tag, { kind: "presence", hint: `has.${place.hint}`, argument, place, guard });
        return this.bind(withoutOptional(type), shape.payloads[0], {
          argument,
          place,
          guard: shape.tag,
          optionals: [...optionals, place],
        });
      case "memory":
        if (type.kind === "buffer") this.bindBuffer(type, shape, source);
        else this.bindLargeArray(type as ArrayType, shape, source);
        for (const buffer of shape.storage) if (buffer.role === "mutable") this.buffer(buffer);
    }
  }

  private bindParts(type: ArrayType | StructType, { parts }: TupleShape, source: Source): void {
    partsOf(type).forEach((part, i) => this.bind(part, parts[i], { ...source, place: partOf(source.place, type, i) }));
  }

  /** An array is checked even if the body never looks at it. */
  private bindArray(type: ArrayType, shape: TupleShape, source: Source): void {
    const { entry } = this;
    const guard = source.guard && this.value(source.guard);
    if (!objectForm(type)) {
      const check = checkLength(entry, source.place, type, "input");
      this.reads.push(() => (guard ? js.when(guard, check) : check));
      return this.bindParts(type, shape, source);
    }
    const opened = guard
      ? open(entry, entry.scope, source.place, type, "input")
      : openForGood(entry, source.place, type, "input");
    const first = this.reads.length;
    this.bindParts(type, shape, { ...source, place: opened.place, vector: opened.isArray && opened });
    const numbers = this.reads.splice(first) as Value[];
    if (!guard) return void this.reads.push(() => opened.code, ...numbers);

    // One that may be absent is opened and read in a block.
    this.reads.push(() => {
      const asked = numbers.filter((number) => this.names.has(number));
      if (asked.length === 0) return js.when(guard, js.statement(askRuntime(entry, source.place, type, "input")));
      const zeros = asked.map((number) => ({ name: this.value(number), value: js.literal(0) }));
      const reads = asked.map((number) =>
        js.set(this.value(number), this.readScalar(this.leaves.get(number) as ScalarLeaf)),
      );
      return [js.variables("let", zeros), js.when(guard, [opened.code, js.row(reads)])];
    });
  }

  /** Its `kind` is checked even if the body never looks at it. */
  private bindEnum(type: EnumType, { tag, payloads }: Shape<Value> & { kind: "tagged" }, source: Source): void {
    const { argument, place } = source;
    this.addRead(tag, { ...source, kind: "tag", type, hint: `${place.hint}.kind` });
    this.checked.push(this.value(tag));
    type.variants.forEach((fields, variant) => {
      const guard = newValue("bool");
      this.addRead(guard, { ...source, kind: "variant", tag, variant, hint: `${place.hint}.is.${fields.name}` });
      this.bind(fields, payloads[variant], { argument, place: variantPlace(this.entry, place, type, variant), guard });
    });
  }

  private addRead(value: Value, leaf: Leaf): void {
    this.leaves.set(value, leaf);
    this.reads.push(value);
  }

  /** A buffer is checked even if the body never looks at it. It tests its own presence, and so needs no guard. */
  private bindBuffer(type: BufferType, shape: MemoryShape, { argument, place, optionals }: Source): void {
    const { storage, extents, capacity } = shape;
    const passed = passedBuffer(this.entry, type, place, optionals);
    storage.forEach((buffer, i) =>
      this.arrays.set(buffer, { ...passed.arrays[i], argument, place, isAlwaysCopy: false }),
    );
    const addSize = (size: Value, word: string): void =>
      void this.leaves.set(size, { kind: "extent", argument, place, hint: `${place.hint}.${word}` });
    extents.forEach((extent, axis) => addSize(extent, EXTENT_NAMES[type.rank][axis]));
    if (capacity) {
      addSize(capacity, "capacity");
      this.resizedLists.push(passed);
    }
    this.reads.push((copied) => {
      const sizes = {
        extents: extents.map((extent) => this.names.get(extent)),
        capacity: capacity && this.names.get(capacity),
      };
      return openBuffer(
        this.entry,
        passed,
        sizes,
        storage[0].grows ? new Set(passed.arrays.map(({ name }) => name)) : copied,
      );
    });
  }

  private bindLargeArray(type: ArrayType, { storage }: MemoryShape, source: Source): void {
    const { argument, place, guard } = source;
    const passed = passedArray(this.entry, type, place);
    const isAlwaysCopy = !mayBeUsedInPlace(type);
    storage.forEach((buffer, i) => this.arrays.set(buffer, { ...passed.arrays[i], ...source, isAlwaysCopy }));
    this.reads.push((copied) => {
      if (!storage.some((buffer) => this.needed.has(buffer))) return [];
      return openLargeArray(this.entry, passed, guard && this.value(guard), copied, argument.local.span);
    });
  }
}

/** Gives a scalar parameter the value that fits its type: `n |= 0`. */
function fitInPlace(name: js.Identifier, value: js.Expression): js.Code {
  if (value === name) return [];
  const isCompound = value.kind === "binary" && (value.operator === "|" || value.operator === ">>>");
  return isCompound ? js.statement(js.assign(name, value.right, value.operator as "|" | ">>>")) : js.set(name, value);
}
