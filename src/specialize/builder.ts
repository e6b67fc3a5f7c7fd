/** The IR builder, with a record of what it writes and when. One builder serves one attempt at one function. */
import { joinSpans, type Span } from "../../grammar/source.ts";
import { specializeProblems } from "../diagnostics/catalogue/specialize.ts";
import { ProblemError } from "../diagnostics/problem.ts";
import { Builder as IrBuilder, type Scope } from "../ir/builder.ts";
import {
  isLoop,
  newValue,
  storedScalar,
  ZERO,
  type Access,
  type IrBuffer,
  type IrType,
  type Label,
  type LoopHints,
  type Operand,
  type Statement,
  type Value,
  type Variable,
} from "../ir/ir.ts";
import { primitives } from "../ir/primitives.ts";
import { resultsOf } from "../ir/walk.ts";
import type { Note, ReportKind } from "../report.ts";
import type { SharedLimits } from "../target/shared.ts";
import { widened, type ScalarName } from "../typed/types.ts";
import type { Site, StoreReason } from "./sites.ts";
import { Timeline } from "./sequences/timeline.ts";

/** The node being specialized, and the attributes in force there. */
export interface Cursor {
  /** In the user's code. */
  readonly span: Span;
  /** The site of the call that is being inlined. */
  readonly call: Site;
  /** Where in the user's code that call is. */
  readonly inlinedAt?: Span;
  readonly node: object;
  /** The local that is being declared, which a buffer stored on the way is named after. */
  readonly declaring?: string;
  readonly fast: boolean;
  readonly unroll: boolean;
  /** How many calls are being inlined. */
  readonly depth: number;
}

/** What a function shares with those that it outlines. */
export interface Mode {
  readonly exactF32: boolean;
  /** Shares no helper with other exports, since a call would keep a loop from running in lanes. */
  readonly inlinesAll: boolean;
  /** Its loops are to run in lanes, so it shares only helpers that can. */
  readonly hasLanes?: boolean;
  readonly limits: SharedLimits;
}

const SIZE_LIMIT = 400_000;

export class Builder extends IrBuilder<Cursor> {
  readonly mode: Mode;
  readonly timeline = new Timeline(this.definitions);
  readonly notes: Omit<Note, "function">[] = [];
  /** The values whose names are only suggestions. */
  readonly suggested = new Set<Operand>();
  /** The variable that each `get` has read. */
  readonly variablesRead = new Map<Operand, Variable>();
  /** How many `allocate` statements each buffer has. */
  readonly allocations = new Map<IrBuffer, number>();
  /** The run-time indices that the branches being written have fixed. */
  readonly knownIndices = new Map<Operand, number>();
  /** Statements emitted and calls inlined. */
  size = 0;
  /** Arithmetic emitted, a loop counting as a great deal. */
  work = 0;
  /** This attempt has learned something that makes its IR unusable. */
  mustRetry = false;

  constructor(mode: Mode, cursor: Cursor) {
    super(cursor);
    this.mode = mode;
  }

  typeOf(name: ScalarName): IrType {
    return name === "f32" && !this.mode.exactF32 ? "f64" : widened(name);
  }

  get site(): Site {
    return this.cursor.call.child(this.cursor.node);
  }

  /** Runs `action` with the cursor on a node of the function being inlined. */
  on<Result>(node: { readonly span: Span }, action: () => Result): Result {
    const { inlinedAt } = this.cursor;
    const span = node.span.file.library ? this.cursor.span : inlinedAt ? joinSpans(node.span, [inlinedAt]) : node.span;
    return this.at({ ...this.cursor, node, span }, action);
  }

  note(kind: ReportKind, message: string): void {
    this.notes.push({ kind, span: this.cursor.span, message });
  }

  suggest(value: Value, name: string): void {
    value.name = name;
    this.suggested.add(value);
  }

  storeNextTime(site: Site, reason: StoreReason): void {
    site.store = reason;
    this.mustRetry = true;
  }

  grow(): void {
    if (++this.size > SIZE_LIMIT) {
      throw new ProblemError({ entry: specializeProblems.tooMuchCode, span: this.cursor.span });
    }
  }

  override append(statement: Statement): void {
    this.grow();
    if (this.scope.ended) return;
    super.append(statement);
    for (const value of resultsOf(statement)) this.timeline.create(value);
    if (statement.kind === "compute" && statement.operation !== "convert") {
      this.work += primitives[statement.operation].inexact ? 20 : 1;
    }
    if (isLoop(statement) || statement.kind === "call") this.work += 100;
  }

  override declare(initial: Operand, name?: string): Variable {
    const variable = super.declare(initial, name);
    this.timeline.create(variable);
    return variable;
  }

  /** The result has no name, so that it can take that of the local which it is bound to. */
  override get(variable: Variable): Value {
    const result = newValue(variable.type);
    this.variablesRead.set(result, variable);
    this.timeline.read(variable, result);
    this.emit({ kind: "get", result, variable });
    return result;
  }

  override set(variable: Variable, value: Operand): void {
    this.timeline.write(variable);
    super.set(variable, value);
  }

  override load(access: Access): Value {
    const result = super.load(access, this.typeOf(storedScalar(access)));
    this.timeline.read(access.buffer, result, access);
    return result;
  }

  override store(access: Access, value: Operand): void {
    this.timeline.write(access.buffer, access);
    super.store(access, value);
  }

  /** Runs `action` for whichever of `count` positions an index has, in a branch for each. */
  among(index: Operand, count: number, action: (position: number) => void): void {
    const known = index.kind === "literal" ? index.value : count === 1 ? 0 : this.knownIndices.get(index);
    if (known !== undefined) return action(known >= 0 && known < count ? known : 0);
    const cases = Array.from({ length: count }, (_, position) => {
      this.knownIndices.set(index, position);
      return this.detached(() => action(position));
    });
    this.knownIndices.delete(index);
    this.place(index, cases);
  }

  /** Whether the values that were defined in `scope` can be used here. */
  sees(scope: Scope): boolean {
    while (scope.spliced) scope = scope.outer!;
    let open: Scope | undefined = this.scope;
    while (open && open !== scope) open = open.outer;
    return open !== undefined;
  }

  loop(label: Label, action: () => void): void {
    const body = this.detached(() => this.timeline.inLoop(undefined, action)).statements;
    this.emit({ kind: "loop", label, body, hints: this.hints });
  }

  count(start: Operand, end: Operand, action: (index: Value) => void, label: Label = { name: "each" }): void {
    const index = newValue("i32");
    const body = this.detached(() => this.timeline.inLoop(index, () => action(index))).statements;
    this.emit({ kind: "for", label, index, start, end, step: 1, body, hints: this.hints });
  }

  private get hints(): LoopHints {
    return this.cursor.unroll ? { unroll: true } : {};
  }

  /** One loop for each extent, x innermost. `label` is the outermost one's. */
  countAll(
    extents: readonly Operand[],
    action: (indices: readonly Operand[]) => void,
    label?: Label,
    isGrid = extents.length > 1,
  ): void {
    if (extents.length === 0) return action([]);
    const inner = (index: Value): void => {
      if (isGrid) this.suggest(index, "xyz"[extents.length - 1]);
      this.countAll(extents.slice(0, -1), (rest) => action([...rest, index]), undefined, isGrid);
    };
    this.count(ZERO, extents[extents.length - 1], inner, label);
  }
}
