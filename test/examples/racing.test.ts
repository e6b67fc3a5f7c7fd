/** Every export of every example can be raced with no arguments given, as `nkc bench` and the playground do it. */
import { readdirSync } from "node:fs";
import { ts } from "ts-morph";
import { expect, it } from "vitest";
import { analyze } from "../../src/analyze.ts";
import { compile, finish } from "../../src/compile.ts";
import { planRace } from "../../src/tools/arguments/plan.ts";
import { callOnce, comparable, contendersFor, prepareTrial, worstOf } from "../../src/tools/arguments/race.ts";
import { argumentsFor } from "../../src/tools/arguments/recipes.ts";
import { signaturesOf } from "../../src/tools/arguments/signature.ts";
import { importCode } from "../../src/tools/cli/import-code.ts";
import { sourceOf } from "./example.ts";

/** The clock counts the steps of the naive style, so it is the same on every machine, and slower than any real one. */
const STEPS_A_MILLISECOND = 5000;

const names = readdirSync(new URL("../../examples/", import.meta.url)).flatMap(
  (file) => /.*(?=\.nk$)/.exec(file) ?? [],
);

it.each(names)("races every export of %s within seconds", async (name) => {
  const source = sourceOf(name);
  const { module: naive } = await importCode(countingSteps(compile(source, { style: "naive", format: "js" }).code));
  const milliseconds = (call) => {
    const before = naive.$steps;
    call();
    return (naive.$steps - before) / STEPS_A_MILLISECOND;
  };
  const analysis = analyze(source, { format: "js" });
  const { module: optimized } = await importCode(finish(analysis).code);
  const signatures = signaturesOf(analysis);
  expect(signatures).not.toEqual([]);

  for (const signature of signatures) {
    let plan, expected;
    const planning = milliseconds(() => (plan = planRace(naive, signature, { size: 10_000, time: milliseconds })));
    const args = argumentsFor(signature, plan);
    const oneCall = milliseconds(() => (expected = comparable(signature, callOnce(naive, signature, args))));
    expect(planning, signature.name).toBeLessThan(5000);
    expect(oneCall, signature.name).toBeLessThan(600);
    expect(plan.size, signature.name).toBeGreaterThanOrEqual(30);

    for (const { usesHeap } of contendersFor(signature, args).slice(1)) {
      const outcome = comparable(signature, callOnce(optimized, signature, args, usesHeap));
      // Rounding an `f32` another way can move a byte by one.
      expect(worstOf([expected, outcome])?.size ?? 0, signature.name).toBeLessThan(0.1);
      prepareTrial(optimized, signature.name, args, usesHeap, plan.restores).repeat(2);
    }
  }
});

/** The same module, with an export `$steps` that counts each turn of a loop and each call of a function with a block. */
function countingSteps(code) {
  const insertions = [];
  const visit = (node) => {
    const body = ts.isIterationStatement(node, false) ? node.statement : undefined;
    if (body) insertions.push([body.pos, "{ $steps++; "], [body.end, " }"]);
    if (ts.isFunctionLike(node) && node.body?.statements) insertions.push([node.body.statements.pos, "$steps++;"]);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile("naive.js", code, ts.ScriptTarget.Latest));
  const counting = insertions
    .sort(([a], [b]) => b - a)
    .reduce((text, [at, inserted]) => text.slice(0, at) + inserted + text.slice(at), code);
  return `export let $steps = 0;\n${counting}`;
}
