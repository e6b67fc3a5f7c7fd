/**
 * Reads the instructions on a page of the manual, so that a test can follow them as a reader would.
 *
 * A code block that comes after a file's name in backticks is that file's text, or a `diff` to apply to it. An `sh` block
 * is a script. A `console` block holds commands, each after a `$` and above what it prints.
 */
import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";

export type Step =
  | { readonly kind: "write" | "edit"; readonly file: string; readonly text: string }
  | { readonly kind: "run"; readonly script: string; readonly shown: string };

export const root = path.join(import.meta.dirname, "../..");
export const textOf = (page: string) => fs.readFileSync(path.join(root, page), "utf8");

/** The steps of a whole page, or of the section from `heading` to the next heading. */
export function stepsOf(page: string, heading?: string): Step[] {
  const sections = textOf(page).split(/^#+ /m);
  const text = heading === undefined ? textOf(page) : sections.find((section) => section.startsWith(`${heading}\n`));
  const blocks = [...text.matchAll(/^(?:`([^`]+)`(?:,.*)?\n\n)?```(\w*)\n([^]*?)^```/gm)];
  return blocks.flatMap(([, file, language, body]): Step[] => {
    if (file !== undefined) return [{ kind: language === "diff" ? "edit" : "write", file, text: body }];
    if (language === "sh") return [{ kind: "run", script: body, shown: "" }];
    if (language !== "console") return [];
    return [...body.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)].map(([, script, shown]) => ({
      kind: "run",
      script,
      shown,
    }));
  });
}

/** Takes the steps in `folder`, and gives what the last command printed. Each must print what the page shows. */
export async function follow(steps: Step[], folder: string, run: (script: string) => string | Promise<string>) {
  let printed = "";
  for (const step of steps) {
    if (step.kind === "run") {
      printed = await run(step.script);
      expect(printed, step.script).toMatch(patternOf(step.shown));
    } else {
      const file = path.join(folder, step.file);
      fs.mkdirSync(path.dirname(file), { recursive: true });
      fs.writeFileSync(file, step.kind === "write" ? step.text : patched(fs.readFileSync(file, "utf8"), step.text));
    }
  }
  return printed;
}

/** `…` stands for any text, and a time for any time, with the rest of its line. Spacing is free. */
function patternOf(shown: string): RegExp {
  const pattern = shown
    .trim()
    .replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")
    .replace(/\d[\d\\.]* [nµm]s\b.*/g, "[\\d.,]+ [nµm]?s\\b.*")
    .replace(/\s*…\s*/g, "[^]*?")
    .replace(/\s+/g, "\\s+");
  return new RegExp(pattern);
}

function patched(text: string, diff: string): string {
  const before = diff.replace(/^\+.*\n|^[ -]/gm, "");
  const after = diff.replace(/^-.*\n|^[ +]/gm, "");
  expect(text).toContain(before);
  return text.replace(before, () => after);
}
