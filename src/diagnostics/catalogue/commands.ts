/** What the commands and plugins report about files as a whole. No program causes these, so none has an example. */
import type { CatalogueEntry } from "../problem.ts";

export const commandProblems = {
  missingInput: { code: "NK0801", message: "there is no such file or folder" },
  notSource: { code: "NK0802", message: "this is not a .nk file", hint: "name .nk files, or folders that hold them" },
  emptyFolder: { code: "NK0803", message: "this folder holds no .nk file" },
  unreadable: { code: "NK0804", message: "this file cannot be read" },
  unreadableFolder: { code: "NK0805", message: "this folder cannot be read: {reason}" },
  foreignOutput: {
    code: "NK0810",
    message: "`{output}` is in the way, and nkc did not generate it",
    hint: "move or delete it, or send the output to another folder",
  },
  sharedOutput: {
    code: "NK0811",
    message: "this and `{other}` would both be written to `{output}`",
    hint: "rename one, or name a folder that holds both, since its inner paths are kept",
  },
  unwritable: { code: "NK0812", message: "`{output}` cannot be written: {reason}" },
  staleOutput: {
    code: "NK0813",
    message: "`{output}` is {state}",
    hint: "run the same command without `--check`",
  },
  unformatted: { code: "NK0830", message: "this file is not formatted", hint: "run `nkc fmt` without `--check`" },
  badFormatOptions: { code: "NK0831", message: "the Prettier configuration for this file cannot be used: {reason}" },
  cutShort: {
    code: "NK0832",
    message: "this file ends in the middle of a UTF-16 character, which formatting would lose",
    hint: "save it again from an editor",
  },
  notUtf8: {
    code: "NK0833",
    message: "this may be a byte that is not UTF-8, which Prettier would lose",
    hint: "save the file as UTF-8, or use `nkc fmt`, which keeps its encoding",
  },
  formattedTooLarge: {
    code: "NK0834",
    message: "formatting would make this file larger than a source may be",
    hint: "split it, or name it in `.prettierignore`",
  },
  withheldImport: { code: "NK0840", severity: "warning", message: "JavaScript cannot import this: {why}" },
} satisfies Record<string, CatalogueEntry>;
