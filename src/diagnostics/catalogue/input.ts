/** NK00xx: files that cannot be read, limits, and faults of the compiler itself. */
import type { CatalogueEntry } from "../problem.ts";

export const inputProblems = {
  internal: {
    code: "NK0001",
    message: "internal compiler error: {reason}",
    hint: "this is a fault in nkc, not in your program; please report it, with the source that caused it",
  },
  sourceTooLarge: {
    code: "NK0010",
    message: "this file is larger than the limit of 4 MB",
    hint: "split it into modules, or pass large data in as a buffer",
  },
  nestedTooDeeply: {
    code: "NK0011",
    message: "this is nested more than {limit} levels deep",
    hint: "give inner parts names with `const`, or move them into functions",
  },
  outOfStack: {
    code: "NK0012",
    message: "this program is too deep to compile: its calls, imports or expressions nest too far",
    hint: "shorten the longest chain of calls, or mark a function in it `@noinline`",
  },
  tooManyProblems: {
    code: "NK0013",
    message: "more than {limit} syntax errors; the rest are not shown",
    hint: "check that this is an nk source file",
  },
  unmarkedEncoding: {
    code: "NK0020",
    message: "this file looks like {encoding} without a byte-order mark",
    hint: "save it as UTF-8",
  },
  legacyByte: {
    code: "NK0021",
    message: "byte {byte} is not valid UTF-8; in Windows-1252 it would be `{character}`, but other code pages differ",
    hint: "save the file as UTF-8; text in a legacy code page is accepted only in the comments of a .nk file",
  },
  brokenEncoding: {
    code: "NK0022",
    message: "a character was lost here when the file was decoded (U+FFFD)",
    hint: "the file is cut short, or was once read in the wrong encoding; type the character again, and save as UTF-8",
  },
  notText: {
    code: "NK0023",
    message: "this is not a text file: it holds a zero byte",
    hint: "check the path, and save the file as plain UTF-8 text",
  },
} satisfies Record<string, CatalogueEntry>;
