/** The order in which a function's reads, writes and loops were emitted, for deciding which lazy buffers are safe. */
import type { Access, IrBuffer, Value, Variable } from "../../ir/ir.ts";
import type { Definitions } from "../../ir/definitions.ts";
import type { Site } from "../sites.ts";

export type Resource = IrBuffer | Variable;

export interface OpenLoop {
  readonly time: number;
  readonly depth: number;
  /** Missing for a `while`. */
  readonly index?: Value;
  readonly outer?: OpenLoop;
}

/** A lazy buffer whose element is being computed: whatever is read now should be as it was at `since`. */
export interface Deferral {
  readonly site: Site;
  readonly since: number;
  /** This element is computed more than once, and so is all that it reads. */
  readonly repeated: boolean;
  readonly outer?: Deferral;
}

/** When a read or a write was emitted, and what it reaches. */
export interface Moment {
  readonly time: number;
  readonly loop?: OpenLoop;
  /** Missing for a variable, and for a whole buffer. */
  readonly access?: Access;
}

export interface DeferredRead extends Moment {
  readonly resource: Resource;
  readonly deferral: Deferral;
  readonly result?: Value;
}

export class Timeline {
  loop?: OpenLoop;
  deferral?: Deferral;
  readonly reads: DeferredRead[] = [];
  readonly writes = new Map<Resource, Moment[]>();
  readonly definitions: Definitions;
  private readonly births = new Map<Resource | Value, number>();
  private clock = 0;

  constructor(definitions: Definitions) {
    this.definitions = definitions;
  }

  tick(): number {
    return ++this.clock;
  }

  create(thing: Resource | Value): void {
    if (!this.births.has(thing)) this.births.set(thing, this.tick());
  }

  /** 0 for a parameter. */
  birthOf(thing: Resource | Value): number {
    return this.births.get(thing) ?? 0;
  }

  read(resource: Resource, result?: Value, access?: Access): void {
    const { deferral, loop } = this;
    if (deferral) this.reads.push({ resource, result, access, deferral, loop, time: this.tick() });
  }

  write(resource: Resource, access?: Access): void {
    if (!this.writes.has(resource)) this.writes.set(resource, []);
    this.writes.get(resource)!.push({ access, loop: this.loop, time: this.tick() });
  }

  inLoop(index: Value | undefined, action: () => void): void {
    const outer = this.loop;
    this.loop = { time: this.tick(), depth: (outer?.depth ?? 0) + 1, index, outer };
    if (index) this.create(index);
    action();
    this.loop = outer;
  }
}
