/**
 * Passes arguments to an outlined function. Scalars and buffers become its parameters, a closure's captures among
 * them; all else is known at compile time, and goes into the key that picks which specialized copy to call.
 */
import { isReadOnly } from "../../analysis/effects.ts";
import { int, newValue, type IrBuffer, type Operand, type Storage, type Value, type Variable } from "../../ir/ir.ts";
import { ANY_CHANGE, changesInside, changesTo, mayResize, mayWrite, type Changes } from "../../typed/changes.ts";
import type { Local } from "../../typed/tree.ts";
import { holdsMemory, partsOf, payloadsOf, type ArrayType, type StructType, type Type } from "../../typed/types.ts";
import { extentsOfWindow, type Run } from "../../typed/views/windows.ts";
import type { Builder } from "../builder.ts";
import type { Unit } from "../evaluator.ts";
import { settled } from "../places/places.ts";
import { frozenView, read, stored, write } from "../places/transfer.ts";
import { placeHolding } from "../places/variables.ts";
import { asView } from "../values/picking.ts";
import { tuple, type Place, type Region, type Resizable, type Staged, type View } from "../values/staged.ts";
import type { Invocation } from "./inlining.ts";

/** The callee's side of the parameters. */
export interface Receiver {
  readonly builder: Builder;
  readonly operands: readonly Operand[];
  /** For each operand that was a variable, the callee's own. */
  readonly variables: ReadonlyMap<number, Variable>;
  readonly buffers: readonly IrBuffer[];
}

type Receive<Item> = (receiver: Receiver) => Item;

export class Passing {
  readonly operands: Operand[] = [];
  readonly buffers: IrBuffer[] = [];
  /** The caller's variables that the callee may set, by their position in `operands`. */
  readonly variables = new Map<number, Variable>();
  /** The buffers that the callee may move to other arrays, and so gives back. */
  readonly grown = new Set<IrBuffer>();
  /** What to run after the call, for places that were passed as a copy. */
  readonly copiesBack: (() => void)[] = [];
  readonly receive: Receive<Invocation>;
  private readonly builder: Builder;
  private readonly unit: Unit;
  private readonly toCaptures: Changes;
  private readonly words: string[] = [];
  private readonly names: string[] = [];
  private readonly extents = new Set<number>();
  private readonly written = new Set<IrBuffer>();
  private readonly snapshots: (() => void)[] = [];
  private readonly seen = new Map<object, { readonly number: number; readonly receive: Receive<unknown> }>();

  /** `toCaptures` is the most that the callee does to the variables that it captures. */
  constructor(builder: Builder, unit: Unit, { callable, values, captured }: Invocation, toCaptures = ANY_CHANGE) {
    this.toCaptures = toCaptures;
    this.builder = builder;
    this.unit = unit;
    this.identify(callable);
    const parameters = callable.parameters.map((parameter, i) =>
      this.local(parameter, values[i], parameter.mode === "mut" ? changesTo(parameter, callable) : undefined, false),
    );
    const captures = this.captures(captured);
    this.receive = (receiver) => ({
      callable,
      values: parameters.map((pass) => pass(receiver)),
      captured: captures(receiver),
    });
  }

  get key(): string {
    return [...this.words, ...this.buffers.map((buffer) => this.written.has(buffer))].join(" ");
  }

  /** New parameters for the callee. */
  parameters(): { parameters: Value[]; extents: Value[]; bufferParameters: IrBuffer[] } {
    const parameters = this.operands.map((operand, i) => newValue(operand.type, this.names[i]));
    const bufferParameters = this.buffers.map((buffer): IrBuffer => {
      const role = this.written.has(buffer) ? "mutable" : "input";
      const { name, scalar, hasViews } = buffer;
      return { name, scalar, role, ...(hasViews && { hasViews }), ...(this.grown.has(buffer) && { grows: true }) };
    });
    return { parameters, extents: parameters.filter((_, i) => this.extents.has(i)), bufferParameters };
  }

  /** Tells the timeline what the call does. Its writes come first, because any of them may precede any read. */
  record(writes: boolean): void {
    const { timeline } = this.builder;
    if (writes) for (const buffer of this.written) timeline.write(buffer);
    for (const buffer of this.buffers) timeline.read(buffer);
    for (const touch of this.snapshots) touch();
  }

  private identify(thing: object): void {
    const { numbers } = this.unit;
    if (!numbers.has(thing)) numbers.set(thing, numbers.size);
    this.words.push(`#${numbers.get(thing)}`);
  }

  /** What is passed twice arrives as one thing. */
  private shared<Item>(thing: object, pass: () => Receive<Item>): Receive<Item> {
    const known = this.seen.get(thing);
    if (known) {
      this.words.push(`=${known.number}`);
      return known.receive as Receive<Item>;
    }
    const [build, built] = [pass(), new WeakMap<Receiver, Item>()];
    const receive: Receive<Item> = (receiver) => {
      if (!built.has(receiver)) built.set(receiver, build(receiver));
      return built.get(receiver)!;
    };
    this.seen.set(thing, { number: this.seen.size, receive });
    return receive;
  }

  private captures(captured: Invocation["captured"]): Receive<Invocation["captured"]> {
    const passes = [...captured].map(
      ([local, item]) =>
        [local, this.local(local, item, local.mode === "value" ? undefined : this.toCaptures, true)] as const,
    );
    return (receiver) => new Map(passes.map(([local, pass]) => [local, pass(receiver)]));
  }

  /** `changes` is for a place, and says what the callee may do to it. */
  private local(
    local: Local,
    item: Staged | Place,
    changes: Changes | undefined,
    isCaptured: boolean,
  ): Receive<Staged | Place> {
    const first = this.operands.length;
    const receive = changes
      ? this.namedPlace(item as Place, local.type, changes, isCaptured)
      : this.value(item as Staged, isCaptured);
    this.nameOperands(first, local);
    return receive;
  }

  /** A closure may do more to memory than a parameter does. The variables and buffers inside are shared anyway. */
  private namedPlace(place: Place, type: Type, changes: Changes, isCaptured: boolean): Receive<Place> {
    const pass = (): Receive<Place> => this.place(place, type, changes);
    return holdsMemory(type) && !isCaptured ? pass() : this.shared(place, pass);
  }

  /** Operands from `first` on take the callee's name for them, with the caller's path to each scalar. */
  private nameOperands(first: number, { name }: Local): void {
    this.operands.slice(first).forEach((operand, i, all) => {
      const given = this.variables.get(first + i)?.name ?? (operand.kind === "value" ? operand.name : undefined);
      this.names[first + i] ??=
        all.length === 1 && !this.extents.has(first) ? name : `${name}.${given?.replace(/^.*?\./, "") ?? i}`;
    });
  }

  private operand(operand: Operand, isExtent = false): Receive<Operand> {
    const position = this.operands.push(operand) - 1;
    if (isExtent) this.extents.add(position);
    this.words.push(operand.type);
    return (receiver) => receiver.operands[position];
  }

  /** A closure keeps its constants, so that what was bound is still folded in. */
  private value(value: Staged, keepsConstants: boolean): Receive<Staged> {
    const pass = (part: Staged): Receive<Staged> => this.value(part, keepsConstants);
    this.words.push(value.kind === "literal" ? "value" : value.kind);
    switch (value.kind) {
      case "literal":
        if (!keepsConstants) return this.operand(value);
        this.words.push(Object.is(value.value, -0) ? "-0" : String(value.value));
        return () => value;
      case "value":
        return this.operand(value);
      case "tuple": {
        const parts = value.parts.map(pass);
        return (receiver) => tuple(parts.map((part) => part(receiver)));
      }
      case "tagged": {
        this.words.push(value.payloads.map((payload) => (payload ? "held" : "absent")).join());
        if (!value.payloads.some(Boolean)) return () => value;
        const [tag, payloads] = [pass(value.tag), value.payloads.map((payload) => payload && pass(payload))];
        return (receiver) => ({
          kind: "tagged",
          tag: tag(receiver) as Operand,
          payloads: payloads.map((payload) => payload?.(receiver)),
        });
      }
      case "view":
        return this.view(value);
      case "closure":
        return this.shared(value, () => {
          this.identify(value.lambda);
          const captured = this.captures(value.captured);
          return (receiver) => ({ ...value, captured: captured(receiver) });
        });
      case "choice": {
        const [index, options] = [this.operand(value.index), value.options.map(pass)];
        return (receiver) => ({
          kind: "choice",
          index: index(receiver),
          options: options.map((option) => option(receiver)),
        });
      }
      case "text":
        this.words.push(JSON.stringify(value.text));
        return () => value;
      case "stream":
        return this.view(asView(this.builder, value, value.element));
      case "nothing":
        return () => value;
    }
  }

  private view(view: View): Receive<View> {
    const isDirect = view.source !== undefined && isWholeElements(view.source);
    const { source, touch } = isDirect ? view : stored(this.builder, view, "argument");
    if (touch) this.snapshots.push(touch);
    const place = this.memory(source as Memory, false);
    const { border, element } = view;
    this.words.push(border?.mode ?? "plain");
    const fill = border?.fill && this.value(border.fill, false);
    return (receiver) => {
      const own = place(receiver);
      const plain = frozenView(
        receiver.builder,
        own,
        element,
        own.kind === "window" ? extentsOfWindow(own.window) : own.extents,
      );
      return { ...plain, border: border && { mode: border.mode, fill: fill?.(receiver) } };
    };
  }

  private place(given: Place, type: Type, changes: Changes): Receive<Place> {
    const { builder } = this;
    if (isPlain(given) || isWholeElements(given)) return this.plainPlace(given, type, changes);
    const copy = placeHolding(builder, read(builder, given, type), type, "argument", changes);
    this.copiesBack.push(() => write(builder, given, read(builder, copy, type), type));
    return this.plainPlace(copy, type, changes);
  }

  private plainPlace(place: Place, type: Type, changes: Changes): Receive<Place> {
    if (place.kind === "resizable" && !(place.storage[0].grows && mayResize(changes, type))) {
      return this.plainPlace(settled(this.builder, place), type, changes);
    }
    this.words.push(place.kind);
    if (place.kind === "variable") {
      const variable = this.variable(place.variable);
      return (receiver) => ({ kind: "variable", variable: variable(receiver) });
    }
    if (place.kind === "parts") {
      const types = partsOf(type as ArrayType | StructType);
      const parts = place.parts.map((part, i) => this.plainPlace(part, types[i], changesInside(changes, i)));
      return (receiver) => ({ kind: "parts", parts: parts.map((part) => part(receiver)) });
    }
    if (place.kind === "resizable") return this.resizable(place);
    if (place.kind !== "tagged") return this.memory(place as Memory, mayWrite(changes));
    const tag = this.variable(place.tag);
    const payloads = payloadsOf(type).map((held, k) =>
      this.plainPlace(place.payloads[k], held, changesInside(changes, "held")),
    );
    return (receiver) => ({
      kind: "tagged",
      tag: tag(receiver),
      payloads: payloads.map((payload) => payload(receiver)),
    });
  }

  private resizable(place: Resizable): Receive<Resizable> {
    for (const buffer of place.storage) this.grown.add(buffer);
    const storage = this.storage(place.storage, true);
    const extents = place.extents.map((extent) => this.variable(extent));
    const capacity = place.capacity && this.variable(place.capacity);
    return (receiver) => ({
      ...place,
      storage: storage(receiver),
      extents: extents.map((extent) => extent(receiver)),
      capacity: capacity?.(receiver),
    });
  }

  private variable(variable: Variable): Receive<Variable> {
    return this.shared(variable, () => {
      const position = this.operands.length;
      this.operand(this.builder.get(variable));
      this.variables.set(position, variable);
      return (receiver) => receiver.variables.get(position)!;
    });
  }

  private memory(place: Memory, isWritten: boolean): Receive<Memory> {
    this.words.push(place.kind);
    if (place.kind === "window") {
      const [base, runs] = [this.memory(place.base, isWritten), place.window.runs.map((run) => this.run(run))];
      return (receiver) => {
        const region = base(receiver) as Region;
        const window = { frame: region.extents, runs: runs.map((run) => run(receiver)) };
        return { kind: "window", base: region, window };
      };
    }
    if (place.isReshaped) this.words.push("reshaped");
    const [storage, extents] = [
      this.storage(place.storage, isWritten),
      place.extents.map((extent) => this.operand(extent, true)),
    ];
    return (receiver) => ({ ...place, storage: storage(receiver), extents: extents.map((extent) => extent(receiver)) });
  }

  private run(run: Run<Operand>): Receive<Run<Operand>> {
    this.words.push(`${run.axis}${run.backwards ? " backwards" : ""}`);
    const asOperand = (term: Operand | number): Operand => (typeof term === "number" ? int(term) : term);
    const low = this.operand(asOperand(run.low));
    const length = run.axis === undefined ? () => 1 : this.operand(asOperand(run.length), true);
    return (receiver) => ({ ...run, low: low(receiver), length: length(receiver) });
  }

  private storage(storage: Storage, isWritten: boolean): Receive<Storage> {
    const positions = storage.map((buffer) => {
      if (!this.buffers.includes(buffer)) this.buffers.push(buffer);
      if (isWritten && !isReadOnly(buffer)) this.written.add(buffer);
      const position = this.buffers.indexOf(buffer);
      this.words.push(`${buffer.scalar}@${position}`);
      return position;
    });
    return (receiver) => positions.map((position) => receiver.buffers[position]);
  }
}

/** A region, or a view of one that goes through no reshape. */
type Memory = Region | (Extract<Place, { kind: "window" }> & { readonly base: Region });

function isWholeElements(place: Place): boolean {
  return place.kind === "region" || (place.kind === "window" && place.base.kind === "region" && !place.window.reshaped);
}

/** Made only of variables and regions, so that the callee can have one of the same form. */
function isPlain(place: Place): boolean {
  if (place.kind === "parts") return place.parts.every(isPlain);
  if (place.kind === "tagged") return place.payloads.every(isPlain);
  return place.kind === "variable" || place.kind === "region" || place.kind === "resizable";
}
