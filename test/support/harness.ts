/** Compiles nk source for a test: to run it, in one style or all, or to look at what it became. */
import { beforeAll, describe, it } from "vitest";
import { analyze } from "../../src/analyze.ts";
import { finish } from "../../src/compile.ts";
import { renderDiagnostic } from "../../src/diagnostics/render.ts";
import { printFunction } from "../../src/ir/print.ts";
import { verifyProgram } from "../../src/ir/verify.ts";
import { bodiesOf } from "../../src/ir/walk.ts";
import { importCode } from "./import-code.ts";

const STYLES = {
  naive: { style: "naive" },
  optimized: { simd: "off" },
  simd: { simd: "marked" },
};

/** `compile`, with the IR verified after every pass. `files` maps paths to the text of what is imported. */
function compileVerified(source, options = {}) {
  return finish(analyzeVerified(source, options));
}

export function diagnosticsOf(source, options = {}) {
  return compileVerified(source, options).diagnostics;
}

/** Like `compileVerified`, but an error in the source fails the test. */
export function build(source, options = {}) {
  return succeed(analyzeVerified(source, options));
}

/** The text of the exported function `f`. */
export function bodyOf(source, options = {}) {
  return /^export function f\b[^]*?^}/m.exec(build(source, options).code)[0];
}

/** The exports of the compiled module. */
export async function load(source, options = {}) {
  return importCode(build(source, { ...options, format: "js" }).code);
}

/** Declares a test for each check in each style. A check is given the module's exports and the style's name. */
export function inEveryStyle(source, checks, options = {}) {
  for (const [style, styleOptions] of Object.entries(STYLES)) {
    if (style === "simd" && !/@simd|@parallel/.test(source)) continue;
    describe(style, () => {
      let module;
      beforeAll(async () => {
        module = await load(source, { ...styleOptions, ...options });
      });
      for (const [name, check] of Object.entries(checks)) it(name, () => check(module, style));
    });
  }
}

/**
 * Counts what one export's optimized IR holds. The `…InLoops` counts leave out cold loops, that is, borders and
 * checked fallbacks. `operations` counts each primitive, and `text` is the IR itself.
 */
export function structureOf(source, name, options = {}) {
  const analysis = analyzeVerified(source, { simd: "off", ...options });
  if (!analysis.optimized) succeed(analysis);
  const fn = analysis.optimized.functions.get(name);
  const counts = {
    ...{ statements: 0, loops: 0, coldLoops: 0, calls: 0, allocations: 0, switches: 0, loads: 0, stores: 0 },
    ...{ tests: 0, checks: 0, testsInLoops: 0, checksInLoops: 0 },
  };
  const [operations, operationsInLoops] = [{}, {}];
  const counter = { call: "calls", allocate: "allocations", switch: "switches", load: "loads", store: "stores" };

  function count(body, inLoop, cold) {
    for (const statement of body) {
      const hot = inLoop && !cold;
      const loop = statement.kind === "loop" || statement.kind === "for";
      counts.statements++;
      if (loop) counts[cold || statement.hints.cold ? "coldLoops" : "loops"]++;
      if (counter[statement.kind]) counts[counter[statement.kind]]++;
      if (statement.kind === "if" || statement.kind === "check") {
        const key = statement.kind === "if" ? "tests" : "checks";
        counts[key]++;
        if (hot) counts[`${key}InLoops`]++;
      }
      if (statement.kind === "compute") {
        for (const tally of hot ? [operations, operationsInLoops] : [operations]) {
          tally[statement.operation] = (tally[statement.operation] ?? 0) + 1;
        }
      }
      for (const inner of bodiesOf(statement)) count(inner, inLoop || loop, cold || (loop && !!statement.hints.cold));
    }
  }
  count(fn.body, false, false);
  return { ...counts, operations, operationsInLoops, text: printFunction(fn) };
}

export function analyzeVerified(source, { files = {}, ...options }) {
  const verified = new Set();
  let fault;
  const analysis = analyze(
    source,
    { filename: "test.nk", readFile: (path) => files[path], ...options },
    (stage, ir) => {
      try {
        verifyProgram(ir, verified);
      } catch (error) {
        fault ??= new Error(`Bad IR after ${stage}: ${error.message}`);
      }
    },
  );
  if (fault) throw fault;
  return analysis;
}

function succeed(analysis) {
  const result = finish(analysis);
  const errors = result.diagnostics.filter((diagnostic) => diagnostic.severity === "error");
  if (errors.length > 0) throw new Error(errors.map((error) => renderDiagnostic(error, { colour: false })).join("\n"));
  return result;
}
