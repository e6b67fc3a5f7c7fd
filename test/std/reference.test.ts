/** Writes docs/std.md from the doc comments. After changing one, run `npx vitest run test/std/reference -u`. */
import { expect, it } from "vitest";
import { MODULES, signatureOf } from "./modules.ts";

const ORDER = ["prelude", "vector", "matrix", "quat", "transform", "calculus", "image", "random", "noise", "fft"];

const INTRODUCTION = `# Standard library

<!-- Generated from templates/std by test/std/reference.test.ts. -->

This page lists every function that comes with nk. The library is written in nk and inlined like your own code, so a function that
you do not use costs nothing. An error raised inside it names the line of your call.

In a signature, \`T: float\` is \`f32\` or \`f64\`, and \`const N\` is any size, so \`T[N]\` is any vector. Angles are in radians, space is
right-handed, and matrices are column-major.

\`\`\`nk
import { fromAxisAngle } from "std/quat";
import { compose, transformPoint } from "std/transform";

export fn orbit(p: vec3, angle: f64): vec3 = transformPoint(compose([5, 0, 0], fromAxisAngle([0, 1, 0], angle), vec3(1)), p);
\`\`\`

| Module                                               | Has                                                          |
| ---------------------------------------------------- | ------------------------------------------------------------ |
| [Built-ins](#built-ins)                              | what GLSL has, such as \`dot\`, \`mix\` and \`inverse\`            |
| [\`std/vector\`](#stdvector)                           | angles, projections, curves, and comparison with a tolerance |
| [\`std/matrix\`](#stdmatrix)                           | large products, linear systems, eigenvalues and the SVD      |
| [\`std/quat\`](#stdquat)                               | rotations as quaternions                                     |
| [\`std/transform\`](#stdtransform)                     | model, view and projection matrices                          |
| [\`std/calculus\`](#stdcalculus)                       | integrals, roots and differential equations                  |
| [\`std/image\`](#stdimage)                             | filters, sampling and resizing                               |
| [\`std/random\`](#stdrandom), [\`std/noise\`](#stdnoise) | seeded random numbers, and simplex noise                     |
| [\`std/fft\`](#stdfft)                                 | the fast Fourier transform                                   |

See also [Coming from gl-matrix](gl-matrix.md) and [Derivatives](derivatives.md).
`;

function section({ name, text, exports }): string {
  const title = name === "prelude" ? "Built-ins" : `std/${name}`;
  const summary = name === "prelude" ? PRELUDE : text.match(/^(\/\/.*\n)+/)[0].replaceAll(/^\/\/ ?/gm, "");
  const entries = [...new Set(exports.map((one) => one.name.text))].map((entry) => {
    const overloads = exports.filter((one) => one.name.text === entry);
    const signatures = overloads.map((one) => signatureOf(text, one)).join("\n");
    const docs = overloads.flatMap((one) => one.doc ?? []).join("\n");
    return `### ${entry}\n\n\`\`\`text\n${signatures}\n\`\`\`\n\n${docs}\n`;
  });
  return [`## ${title}\n\n${summary}`, ...entries].join("\n");
}

const PRELUDE = `These need no import. The [functions of JavaScript's \`Math\`](language/expressions.md#built-in-maths), those on
[sequences](language/sequences.md), and [views and borders](language/views.md) are built in too.
`;

it("documents every export", () => {
  const undocumented = MODULES.flatMap(({ exports }) =>
    exports.map((one) => one.name.text).filter((name) => !exports.some((one) => one.name.text === name && one.doc)),
  );
  expect(undocumented).toEqual([]);
  expect(MODULES.map(({ name }) => name).sort()).toEqual(ORDER.toSorted());
});

it("has an up-to-date reference", async () => {
  const sections = ORDER.map((name) => section(MODULES.find((module) => module.name === name)));
  await expect([INTRODUCTION, ...sections].join("\n")).toMatchFileSnapshot("../../docs/std.md");
});
