/** Gives out identifiers that are close to the user's, and that collide with nothing. */
import type { Identifier } from "./tree/nodes.ts";

/** The names of one function. They differ from each other, and from all that the function may need to mention. */
export interface Scope {
  /** A new identifier like `hint`, which may be any text: `vel.x` gives `velX`, then `velX2`. */
  declare(hint: string): Identifier;
  isFree(name: string): boolean;
  /** A scope for a nested block. Blocks that stand side by side may have the same names. */
  inner(): Scope;
}

export interface Names {
  /** A new top-level identifier, which no local hides. */
  declare(hint: string): Identifier;
  /** A new top-level identifier that no function body mentions as a value, so that locals may hide it. */
  declareHideable(hint: string): Identifier;
  scope(): Scope;
}

const KEYWORDS = `arguments await break case catch class const continue debugger default delete do else enum eval export
  extends false finally for function if implements import in instanceof interface let new null package private protected
  public return static super switch this throw true try typeof undefined var void while with yield async
  Infinity NaN globalThis`;

const GLOBALS = `Array ArrayBuffer ArrayBufferLike ArrayBufferView ArrayLike Atomics BigInt Boolean DataView Error Extract
  Float32Array Float64Array Function Generator Int16Array Int32Array Int8Array Iterable Iterator JSON Map Math Number Object
  Partial Promise RangeError Readonly ReadonlyArray Record Reflect Set SharedArrayBuffer String Symbol TypeError Uint16Array
  Uint32Array Uint8Array Uint8ClampedArray WeakMap WeakSet WebAssembly`;

/** Fine for a local, but not for a type, or at the top of a module that may be turned into CommonJS. */
const TOP_LEVEL_ONLY = `any as asserts bigint boolean infer intrinsic keyof never number object readonly string symbol
  unique unknown exports require __esModule`;

const RESERVED: ReadonlySet<string> = new Set(`${KEYWORDS} ${GLOBALS}`.split(/\s+/));
const RESERVED_AT_TOP: ReadonlySet<string> = new Set(TOP_LEVEL_ONLY.split(/\s+/));

/** `helpers` are the runtime's names, which nothing else may take. */
export function createNames(helpers: Iterable<string>): Names {
  const visible = new Set(helpers);
  const hideable = new Set<string>();
  const locals = new Set<string>();
  const counters = new Map<string, number>();
  const takenAtTop = (name: string): boolean => visible.has(name) || hideable.has(name) || RESERVED_AT_TOP.has(name);

  function scope(outer: Block | undefined): Scope {
    const block: Block = { outer, own: new Set(), inside: new Set(), counters: new Map() };
    // A declaration reaches over its whole block, so it must also differ from those of the blocks inside.
    const taken = (name: string): boolean => block.inside.has(name) || visible.has(name) || isDeclared(name, outer);
    return {
      declare(hint) {
        const name = firstFree(hint, taken, block.counters);
        block.own.add(name);
        for (let at: Block | undefined = block; at && !at.inside.has(name); at = at.outer) at.inside.add(name);
        return claim(name, locals);
      },
      isFree: (name) => !taken(name),
      inner: () => scope(block),
    };
  }

  return {
    declare(hint) {
      const name = firstFree(hint, (name) => takenAtTop(name) || locals.has(name), counters);
      return claim(name, visible);
    },
    declareHideable: (hint) => claim(firstFree(hint, takenAtTop, new Map()), hideable),
    scope: () => scope(undefined),
  };
}

interface Block {
  readonly outer: Block | undefined;
  readonly own: Set<string>;
  /** Its own names, and those of all blocks in it. */
  readonly inside: Set<string>;
  readonly counters: Map<string, number>;
}

function isDeclared(name: string, innermost: Block | undefined): boolean {
  for (let block = innermost; block; block = block.outer) if (block.own.has(name)) return true;
  return false;
}

function claim(name: string, names: Set<string>): Identifier {
  names.add(name);
  return { kind: "identifier", name };
}

/** `counters` remembers how far each stem has got, so that a thousand hints of one name take linear time. */
function firstFree(hint: string, taken: (name: string) => boolean, counters: Map<string, number>): string {
  const stem = identifierLike(hint);
  if (!RESERVED.has(stem) && !taken(stem)) return stem;
  if (RESERVED.has(stem) && !taken(`${stem}_`)) return `${stem}_`;
  const prefix = /\d$/.test(stem) ? `${stem}_` : stem;
  let count = counters.get(stem) ?? 2;
  while (taken(prefix + count)) count++;
  counters.set(stem, count + 1);
  return prefix + count;
}

function identifierLike(hint: string): string {
  if (/^[A-Za-z_$][\w$]{0,63}$/.test(hint)) return hint;
  const words = hint.match(/[\p{ID_Continue}$]+/gu) ?? [];
  const joined = words.map((word, i) => (i === 0 ? word : word[0].toUpperCase() + word.slice(1))).join("");
  const short = Array.from(joined).slice(0, 64).join("");
  return /^[\p{ID_Start}$_]/u.test(short) ? short : `value${short}`;
}
