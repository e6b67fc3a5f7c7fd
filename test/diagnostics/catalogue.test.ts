import fs from "node:fs";
import { expect, test } from "vitest";
import { analyze } from "../../src/analyze.ts";
import { catalogue } from "../../src/diagnostics/catalogue.ts";
import type { Diagnostic } from "../../src/diagnostics/diagnostic.ts";
import type { CatalogueEntry } from "../../src/diagnostics/problem.ts";
import { toDiagnostics } from "../../src/diagnostics/publish.ts";
import { manual } from "./manual.ts";

const entries = Object.values(catalogue).flatMap((section) => Object.values(section));
const results = new Map<CatalogueEntry, Diagnostic[]>();

function diagnosticsFor(entry: CatalogueEntry): Diagnostic[] {
  const found = results.get(entry) ?? toDiagnostics(analyze(entry.example ?? "").problems);
  results.set(entry, found);
  return found;
}

test("every code that is declared is in the catalogue, once", () => {
  const folder = new URL("../../src/diagnostics/catalogue/", import.meta.url);
  const declared = fs
    .readdirSync(folder)
    .flatMap((name) => fs.readFileSync(new URL(name, folder), "utf8").match(/(?<=code: ")NK\d{4}(?=")/g) ?? []);
  expect(entries.map(({ code }) => code).sort()).toEqual([...new Set(declared)].sort());
});

test.each(entries.filter(({ example }) => example !== undefined))(
  "the example of $code gets it, and no other",
  (entry) => {
    const diagnostics = diagnosticsFor(entry);
    const summary = diagnostics.map(({ code, message }) => `${code} ${message}`).join("\n");
    expect([...new Set(diagnostics.map(({ code }) => code))], summary).toEqual([entry.code]);
    for (const { message, hint } of diagnostics) expect(`${message} ${hint ?? ""}`).not.toMatch(/\{\w+\}|\[object /);
  },
);

test.each([
  ["NK0010", " ".repeat(5_000_000)],
  ["NK0011", `export const a = ${"(".repeat(257)}1${")".repeat(257)};`],
  ["NK0013", "const a = ;\n".repeat(101)],
])("%s, whose example is too long to show", (code, source) => {
  expect(analyze(source).problems.map(({ entry }) => entry.code)).toContain(code);
});

test("docs/diagnostics.md is up to date", async () => {
  const text = manual((entry) => diagnosticsFor(entry).find(({ code }) => code === entry.code));
  await expect(text).toMatchFileSnapshot("../../docs/diagnostics.md");
});
