/** Assembles a WebAssembly tree into the form in which a module carries it. */
import compile from "watr/compile";
import { shareLocals } from "./share-locals.ts";
import type { Node } from "./tree.ts";

export interface Assembled {
  readonly base64: string;
  /** Where the byte is that says whether the imported memory is shared. */
  readonly memoryFlag: number;
}

/** The start of the memory's import: its two names, each after its length, and its kind. */
const MEMORY_IMPORT = "\x02nk\x06memory\x02";

export function assemble(tree: Node): Assembled {
  const bytes: Uint8Array = compile(shareLocals(tree));
  const characters = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  return {
    base64: btoa(characters).replace(/=+$/, ""),
    memoryFlag: characters.indexOf(MEMORY_IMPORT) + MEMORY_IMPORT.length,
  };
}
