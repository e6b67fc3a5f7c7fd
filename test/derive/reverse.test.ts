/** Holds reverse mode to forward mode, on random programs with loops, exits, calls, lists and buffers that they overwrite. */
import { expect, it } from "vitest";
import { load } from "../support/harness.ts";
import { expectClose, randomSource } from "../support/numbers.ts";

type Random = ReturnType<typeof randomSource>;

const SEED = Number(process.env.SEED ?? 1);
const PROGRAMS = Number(process.env.PROGRAMS ?? 8);

const HELPERS = `
  struct Pair { first: f64, count: i32, second: f64 }
  @layout(c) struct Packed { weight: f64, count: u8 }
  @noinline fn apart(x: f64, y: f64): f64 = sin(x) * y;
  @noinline fn bent(xs: f64[], by: f64): f64[] = sin(xs * by);
  fn nested(n: i32, x: f64, y: f64): f64 = n <= 0 ? y : x * sin(nested(n - 1, y, x));
  fn halves(xs: f64[]): f64 {
    const middle = div(xs.length, 2);
    return middle == 0 ? xs.sum() : sin(halves(xs[..middle])) * cos(halves(xs[middle..]));
  }
  fn layered(n: i32, xs: f64[]): f64[] = n <= 0 ? xs : sin(layered(n - 1, xs * xs[0])) * xs;
  kernel ripple(mut xs: f64[], i: i32, by: f64) {
    if (i >= xs.length) return;
    xs[i] = sin(xs[i] * xs[i - 1] + by);
    ripple(xs, i + 1, xs[i]);
    xs[i - 1] *= cos(xs[i]);
  }
  kernel pile(mut items: list<f64>, n: i32, x: f64) {
    if (n <= 0) return;
    items.push(sin(x));
    pile(items, n - 1, x * items[0]);
    items[0] *= cos(items[items.length - 1]);
  }
  fn search(xs: f64[], limit: f64): f64 {
    for (const x of xs) if (x > limit) return x * limit;
    return limit;
  }`;

/** Each `$` is an expression, each `@` an index, and each `#` a statement. */
const LEAVES = ["a", "b", "a", "b", "xs[@]", "ys[@]", "ys[@]", "zs[@]", "ks[@]", "v[@ % 6]", "pairs[@].first", "0.7"];
const EXPRESSIONS = [
  ...["($ + $)", "($ - $)", "($ * $)", "($ * $)", "sin($)", "tanh($ * $)", "($ / (2 + cos($)))", "max($, $)"],
  ...["($ > 0 ? $ : $)", "sqrt(max($, 0))", "noGrad($)", "apart($, $)", "nested(2 + i % 2, $, $)", "search(ys, $)"],
  ...["sin(dot(xs, ys))", "halves(zs)", "sin(ys.map(y => y * $).sum())", "length(ys[1..])", "max(zs)"],
  ...["grid(ys[..4], 2, 2)[i % 2, @ % 2]", "clamped(zs)[@ - 2]", "packed[@].weight"],
];
const SIMPLE = [
  ...["a = sin($);", "b += $;", "a *= cos($);", "ys[@] = sin($);", "ys[@] *= cos($);", "zs[@] += $;", "zs[@] = $;"],
  ...[
    "ys = sin(ys * zs + a);",
    "zs = cos(reversed(zs)) * b;",
    "ys[1..] = ys[..n - 1] * cos(a);",
    "v[@ % 6] *= cos($);",
  ],
  ...["pairs[@].first *= sin($ + pairs[@].second);", "pairs[@] = Pair { first: sin($), count: i, second: b };"],
  ...["ripple(ys, 1, $);", "zs = layered(2, ys);", "ys = bent(zs, $);", "sort(zs);", "items.push(sin($));"],
  ...["if (items.length > 0) b += a * items.pop();", "pile(items, 3, $);", "items = ys.filter(y => y > a);"],
  ...[
    "if ($ > 0.9) return $;",
    "packed[@].weight *= cos($);",
    "zs = generate(n, j => tanh(ys.map(y => y * xs[j]).sum()));",
  ],
];
const JUMPS = ["if ($ > 0.6) break;", "if ($ < -0.4) continue;"];
const COMPOUND = [
  ...["if ($ < $) { # } else { # }", "if ($ > 0) { # # }"],
  "{ let made = ys * a; made[@] *= $; # b += sin(dot(made, made)); }",
  "{ const either = $ > 0 ? bent(ys, a) : zs * b; # a = sin(a + either[@] * either[@]); }",
  "{ let own: list<f64> = []; for (const y of ys) if (y < a) own.push(y * b); # b += dot(own, own); }",
];
const LOOPS = [
  ...["for (const i of 0..n) { # # }", "for (const i of 1..n) { # # }", "for (const i of 0..3) { # # }"],
  "for (let i = n + 1; i >= 0; i -= 2) { # # }",
  "{ let turns = 0; while (turns < 3 && $ < 0.8) { turns += 1; const i = turns; # # } }",
];

function expression(random: Random, depth: number): string {
  const form = random.pick(depth === 0 ? LEAVES : EXPRESSIONS);
  return form.replace(/[$@]/g, (hole) =>
    hole === "@" ? index(random) : expression(random, random.pick([0, depth - 1])),
  );
}

function index(random: Random): string {
  return random.pick(["(i % n)", "(i % n)", "((i + 1) % n)", "0", "(n - 1)", "picks[i % n]"]);
}

function statement(random: Random, depth: number, isInLoop: boolean): string {
  const kinds = depth === 0 ? [SIMPLE] : [SIMPLE, COMPOUND, LOOPS, LOOPS];
  const forms = isInLoop && random.between(0, 1) < 0.15 ? JUMPS : random.pick(kinds);
  return random.pick(forms).replace(/[$@#]/g, (hole) => {
    if (hole === "#") return statement(random, depth - 1, isInLoop || forms === LOOPS);
    return hole === "@" ? index(random) : expression(random, random.pick([1, 1, 2]));
  });
}

function program(random: Random, id: number): string {
  const statements = Array.from({ length: 2 }, () => statement(random, 2, false));
  const [parameters, bound] = ["xs: f64[], ks: f64[], picks: i32[]", "ks, picks"];
  const bend = `
    export fn bend${id}(${parameters}): f64[] = grad((p: f64[]) => dot(back${id}(p, ${bound}), ks))(xs);
    export fn turn${id}(${parameters}): f64[4] = derivative((t: f64) => vec4(back${id}(xs + t * ks, ${bound})))(0);`;
  return `
    export fn f${id}(${parameters}): f64 {
      const n = xs.length, i = 0;
      let a = xs[0] * xs[1], b = xs[2];
      let ys = xs * ks, zs = sin(xs), v = generate(6, j => xs[j % 4]);
      let pairs = xs.map(x => Pair { first: x, count: 1, second: x * x });
      let packed = xs.map(x => Packed { weight: x, count: 1 });
      let items: list<f64> = [];
      ${statements.join("\n")}
      return a * b + ${expression(random, 1)} + dot(ys, zs) + dot(items, items) + v[1] * pairs[1].first * packed[1].weight;
    }
    export fn back${id}(${parameters}): f64[] = grad(f${id}(_, ${bound}))(xs);
    export fn forth${id}(${parameters}): f64[] =
      xs.map((x, k) => derivative((t: f64) => f${id}(xs.map((y, j) => j == k ? t : y), ${bound}))(x));
    ${id % 4 === 0 ? bend : ""}`;
}

it.each(Array.from({ length: PROGRAMS }, (_, id) => id))("program %i has one gradient in both modes", async (id) => {
  const random = randomSource(1000 * SEED + id);
  const source = program(random, id);
  const compiled = await load(HELPERS + source, { style: id % 3 === 2 ? "naive" : "optimized" });
  for (let run = 0; run < 12; run++) {
    const [xs, ks] = [0, 1].map(() => Float64Array.from(random.vector(4), (x) => x / 2));
    const picks = Int32Array.from(xs, () => random.between(0, 4));
    const call = (name: string) => compiled[name + id](xs, ks, picks);
    const label = `${source}\nat ${xs}; ${ks}; ${picks}:`;
    expect(call("forth").every(Number.isFinite), label).toBe(true);
    expectClose(call("back"), call("forth"), 1e-9, label);
    // The Hessian is symmetric, so reverse over reverse is forward over reverse. `noGrad` breaks that.
    if (id % 4 === 0 && !source.includes("noGrad")) expectClose(call("bend"), call("turn"), 1e-8, label);
  }
});
