/** Holds both modes, and one nested in the other, to central differences on random programs. */
import { expect, it } from "vitest";
import { load } from "../support/harness.ts";
import { expectClose, randomSource } from "../support/numbers.ts";

type Random = ReturnType<typeof randomSource>;

const SEED = Number(process.env.SEED ?? 5);
const PROGRAMS = 20;

/** Each `$` is a subexpression. Between them they reach every primitive that has a slope, inside its domain. */
const FORMS = [
  ...[
    "($ + $)",
    "($ - $)",
    "($ * $)",
    "($ / (2 + sin($)))",
    "(-$)",
    "($ ** 2)",
    "($ * 3 % (4 + sin($)))",
    "mod($, 1.5)",
  ],
  ...[
    "sqrt(1 + abs($))",
    "cbrt(2 + cos($))",
    "exp(sin($))",
    "log(2 + sin($))",
    "log2(2 + cos($))",
    "log10(2 + sin($))",
  ],
  ...[
    "pow(2 + sin($), cos($))",
    "tan(sin($))",
    "asin(sin($) / 2)",
    "acos(cos($) / 2)",
    "atan($)",
    "atan2($, 2 + cos($))",
  ],
  ...["sinh(sin($))", "cosh(sin($))", "tanh($)", "min($, $)", "max($, $)", "fract($)", "floor($)", "sqrt(max($, 0))"],
  ...["($ < $ ? $ : $)", "select($ > 0, $, $)", "root($)", "[$, $, $][mod(i32($ * 2), 3)]", "length(vec3($, $, 1))"],
  ...["[sin, cos, atan][mod(i32($), 3)]($)", "xs[mod(i32($), xs.length)]"],
];

const HELPERS = `
  fn root(x: f64): f64 = x > 0 ? sqrt(x) : x;
  @noinline fn apart(x: f64, y: f64): f64 = sin(x) * y;
  fn nested(n: i32, x: f64, y: f64): f64 = n <= 0 ? y : x * sin(nested(n - 1, y, x));`;

function expression(random: Random, depth: number): string {
  if (depth === 0) return random.pick(["p.x", "p.y", "p.z", "a", "b", "a", "b", "k"]);
  return random.pick(FORMS).replaceAll("$", () => expression(random, random.pick([0, depth - 1, depth - 1])));
}

function statement(random: Random, depth: number, loops: boolean): string {
  const straight = [
    "a = $;",
    "b += $;",
    "a *= $;",
    "if ($ > 1) return $;",
    "if ($ < $) { # } else { # }",
    "if ($ > 0) { # # }",
  ];
  const counted = ["for (const i of 0..2) { if ($ > 1) break; b = sin($ + i); }"];
  const running = [
    "for (const x of xs) { a = sin(x + $); if (a > 0.9) continue; b = cos($); }",
    "{ let made = xs * a; made[1] = $; b = made.map(x => x * sin(b)).sum(); }",
    "a = apart($, $);",
    "b = nested(xs.length, $, $);",
  ];
  const form = random.pick(depth === 0 ? straight.slice(0, 4) : [...straight, ...counted, ...(loops ? running : [])]);
  return form.replace(/[$#]/g, (hole) => (hole === "$" ? expression(random, 2) : statement(random, depth - 1, loops)));
}

function program(random: Random, id: number): string {
  const statements = Array.from({ length: 3 }, () => statement(random, 1, id % 2 === 1));
  return `
    export fn f${id}(p: vec3, k: f64, xs: f64[]): f64 {
      let a = p.x * p.y;
      let b = p.z;
      ${statements.join("\n")}
      return a + b * ${expression(random, 2)};
    }
    export fn grad${id}(p: vec3, k: f64, xs: f64[]): vec3 = grad(f${id}(_, k, xs))(p);
    export fn along${id}(p: vec3, k: f64, xs: f64[]): f64 = derivative((t: f64) => f${id}(p + t * [1, 2, 3], k, xs))(0);
    ${id % 5 === 0 ? `export fn bend${id}(p: vec3, k: f64, xs: f64[]): vec3 = grad(along${id}(_, k, xs))(p);` : ""}`;
}

/** Undefined where two step sizes, or the two sides, disagree: there is a kink or a step nearby. */
function centralDifferences(f: (p: number[]) => number, p: number[]): number[] | undefined {
  const slopes = p.map((_, axis) => {
    const at = (h: number): number => f(p.with(axis, p[axis] + h));
    const [fine, coarse] = [1e-6, 1e-5].map((h) => (at(h) - at(-h)) / (2 * h));
    const lopsided = (at(1e-6) - 2 * at(0) + at(-1e-6)) / 1e-6;
    return Math.abs(fine - coarse) < 1e-6 && Math.abs(lopsided) < 1e-3 ? fine : NaN;
  });
  return slopes.every(Number.isFinite) ? slopes : undefined;
}

it("agrees with central differences", async () => {
  const random = randomSource(SEED);
  const programs = Array.from({ length: PROGRAMS }, (_, id) => program(random, id));
  const compiled = await load(HELPERS + programs.join(""));
  let compared = 0;
  programs.forEach((source, id) => {
    for (let run = 0; run < 25; run++) {
      const [p, ...constants] = [random.vector(3), random.between(-2, 2), Float64Array.from(random.vector(3))];
      const call = (name: string) => (at: number[]) => compiled[name + id](at, ...constants);
      const expected = centralDifferences(call("f"), p);
      if (!expected) continue;
      compared++;
      const label = `${source}\nat ${p}; ${constants}:`;
      expectClose(call("grad")(p), expected, 1e-5, label);
      expectClose(call("along")(p), expected[0] + 2 * expected[1] + 3 * expected[2], 1e-4, label);
      const curvature = id % 5 === 0 && centralDifferences(call("along"), p);
      if (curvature) expectClose(call("bend")(p), curvature, 1e-4, label);
    }
  });
  expect(compared).toBeGreaterThan(PROGRAMS * 20);
});
