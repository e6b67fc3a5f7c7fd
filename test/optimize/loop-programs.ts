/** Random kernels made of loops, guards and index arithmetic, which is where range proofs can go wrong. */

export function seededRandom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), state | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
  const below = (count) => Math.floor(next() * count);
  return { below, chance: (odds) => next() < odds, pick: (items) => items[below(items.length)] };
}

/** The source of `export kernel run(mut out, mut image, xs, ks, grid, p, q, flag)`. */
export function loopProgram(random) {
  const { below, chance, pick } = random;
  const any = (...makers) => pick(makers)();
  let names = 0;

  const size = () => pick(["xs.length", "xs.length", "out.length", "ks.length", "grid.width", "grid.height", "p"]);
  const small = () => String(chance(0.02) ? pick([2147483647, 2147483645, 1073741824, 65536]) : below(4));
  const index = (scope) =>
    scope.indices.length > 0 && chance(0.85) ? pick(scope.indices.slice(-2)) : pick(scope.integers);

  function integer(scope, depth = 2) {
    if (depth === 0 || chance(0.35)) return index(scope);
    const inner = () => integer(scope, depth - 1);
    const near = () => `(${inner()} ${pick(["+", "-"])} ${small()})`;
    return any(
      ...[near, near, near, size],
      () => `(${inner()} ${pick(["+", "-"])} ${inner()})`,
      () => `(${inner()} * ${pick([small(), "q", "-1"])})`,
      () => `(${size()} - 1 - ${inner()})`,
      () => `clamp(${inner()}, 0, ${size()} - 1)`,
      () => `${pick(["min", "max"])}(${inner()}, ${pick([small(), `${size()} - 1`, inner()])})`,
      () => `(${inner()} ${pick(["&", ">>", "<<", "|", ">>>"])} ${small()})`,
      () =>
        any(
          () => `(${inner()} % ${pick(["3", "4", size()])})`,
          () => `${pick(["mod", "div"])}(${inner()}, ${pick(["2", "3", size()])})`,
        ),
      () =>
        any(
          () => `abs(${inner()})`,
          () => `ks[${inner()}]`,
          () => `i32(u32(${inner()}) >> 1)`,
        ),
      () => `(${test(scope, 0)} ? ${inner()} : ${pick([small(), inner()])})`,
    );
  }

  function test(scope, depth = 1) {
    const compare = () =>
      `${integer(scope, 1)} ${pick(["<", "<", "<=", ">", ">=", "==", "!="])} ${pick([small(), size(), `${size()} - 1`, integer(scope, 1)])}`;
    if (depth === 0) return compare();
    const inner = () => test(scope, depth - 1);
    return any(
      compare,
      compare,
      () => "flag",
      () => `(${inner()} ${pick(["&&", "||"])} ${inner()})`,
      () => `!(${inner()})`,
      () => `(${inner()} && ${real(scope, 0)} > 0)`,
    );
  }

  function real(scope, depth = 1) {
    const border = (name) =>
      any(
        () => `${pick(["clamped", "wrapped", "mirrored"])}(${name})`,
        () => `padded(${name}, 0.5)`,
      );
    if (depth > 0 && chance(0.5))
      return `(${real(scope, depth - 1)} ${pick(["+", "*", "-"])} ${real(scope, depth - 1)})`;
    return any(
      () => `${pick(["xs", "out"])}[${integer(scope, below(3))}]`,
      () => `${border("xs")}[${integer(scope)}]`,
      () => ((at) => `(xs[${at}] - xs[${at} + 1])`)(`${index(scope)}${pick(["", " + q", " - 1"])}`),
      () => `${border("xs")}[${integer(scope, 1)}]`,
      () => `${border("grid")}[${integer(scope, 1)}, ${integer(scope, 1)}]`,
      () => `${pick(["grid", "image"])}[${index(scope)}, ${index(scope)}]`,
      () =>
        any(
          () => "total",
          () => `v[${integer(scope, 1)} & 3]`,
        ),
      () => `f64(${integer(scope)})`,
    );
  }

  function loop(scope, depth) {
    const name = `i${names++}`;
    const from = pick(["0", "0", "0", "1", "-1", "q", `${index(scope)} + 1`, `${index(scope)} - 1`]);
    const to = pick([size(), size(), size(), `${size()} - ${small()}`, small(), "3", `${index(scope)} + 2`]);
    const body = () => block({ ...scope, indices: [...scope.indices, name], inLoop: true }, depth - 1);
    const step = pick([1, 1, 2, 3]);
    const over = () => `for (const ${name} of ${from}..${to}) ${body()}`;
    return any(
      ...[over, over, over],
      () => `{ let ${name} = 1; while (${name} < ${to}) { ${name} *= 2; ${body()} } }`,
      () =>
        `for (let ${name} = ${from}; ${name}${pick(["", "", " + 1"])} ${pick(["<", "<="])} ${to}${chance(0.2) ? ` && ${test(scope)}` : ""}; ${name} += ${step}) ${body()}`,
      () => `for (let ${name} = ${to} - 1; ${name} ${pick([">", ">="])} ${from}; ${name} -= ${step}) ${body()}`,
    );
  }

  function statement(scope, depth) {
    if (depth > 0 && chance(scope.inLoop ? 0.3 : 0.8)) return loop(scope, depth);
    if (depth > 0 && chance(0.3))
      return `if (${test(scope)}) ${block(scope, depth - 1)}${chance(0.3) ? ` else ${block(scope, depth - 1)}` : ""}`;
    const leave = () => pick(scope.inLoop ? ["break;", "continue;", "continue;", "return total;"] : ["return total;"]);
    const add = () => `total = total * 0.5 + ${real(scope)};`;
    const store = () => `out[${integer(scope, below(2))}] ${pick(["=", "+="])} ${real(scope)};`;
    return any(
      ...[add, add, add, store, store],
      () => `image[${index(scope)}, ${index(scope)}] ${pick(["=", "+="])} ${real(scope)};`,
      () =>
        pick([
          "k++;",
          "k += q;",
          "k--;",
          `k = (k + 1) % ${size()};`,
          `k = ${integer(scope)};`,
          `k++; if (k >= ${size()}) k = 0;`,
        ]),
      () => `if (${test(scope)}) ${leave()}`,
      () =>
        any(
          () => `assert(${test(scope)}, "no");`,
          () => `v[${integer(scope, 1)} & 3] = ${real(scope, 0)};`,
        ),
      () => `{ const found = lookUp(xs, ${integer(scope)}); if (found != null) total += found; }`,
    );
  }

  const block = (scope, depth) =>
    `{\n${Array.from({ length: 1 + below(2) }, () => statement(scope, depth)).join("\n")}\n}`;

  return `fn lookUp(xs: f64[], i: i32): f64? { if (i < 0 || i >= xs.length) return null; return xs[i]; }
export kernel run(mut out: f64[], mut image: f32[,], xs: f64[], ks: i32[], grid: f64[,], p: i32, q: i32, flag: bool): f64 {
let total = 0.0; let k = 0; let v = vec4(1, 2, 3, 4);
${block({ indices: [], integers: ["k", "k", "p", "q"], inLoop: false }, 3)}
return total + k + v.x;
}`;
}

/** Scalars and arrays for the IR function of a `loopProgram`. Most sizes are alike, so that most calls succeed. */
export function argumentsFor(fn, inputs, { below, chance, pick }) {
  const usual = below(10);
  const numbers = new Map();
  const arrays = new Map();
  for (const { input } of inputs) {
    if (input.kind === "scalar") {
      const extreme = pick([2 ** 31 - 1, -(2 ** 31), 2 ** 30, 2 ** 31 - 2, 1 - 2 ** 31]);
      numbers.set(input.leaf, input.leaf.type === "bool" ? below(2) : chance(0.1) ? extreme : below(6) - 1);
      continue;
    }
    const extents = input.extents.map(() => (chance(0.6) ? usual : below(14)));
    input.extents.forEach((extent, axis) => numbers.set(extent, extents[axis]));
    const length = extents.reduce((a, b) => a * b);
    arrays.set(
      input.storage[0],
      Array.from({ length }, () => below(7) - (chance(0.1) ? 2 : 0)),
    );
  }
  return [fn.parameters.map((value) => numbers.get(value)), fn.bufferParameters.map((buffer) => arrays.get(buffer))];
}
