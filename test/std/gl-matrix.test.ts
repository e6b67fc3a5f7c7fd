/** Runs each row of docs/gl-matrix.md, in both float types, against gl-matrix itself. */
import * as gl from "gl-matrix";
import { beforeAll, describe, expect, it } from "vitest";
import page from "../../docs/gl-matrix.md?raw";
import { load } from "../support/harness.ts";
import { expectClose, expectSameRotation, randomSource } from "../support/numbers.ts";
import { IMPORT_ALL } from "./modules.ts";

gl.glMatrix.setMatrixArrayType(Array);

const VECTORS = ["vec2", "vec3", "vec4"];
const MATRICES = ["mat2", "mat2d", "mat3", "mat4"];
const GROUPS = { vec: VECTORS, mat: MATRICES, all: [...VECTORS, ...MATRICES, "quat"] };
const SIZES = { vec2: 2, vec3: 3, vec4: 4, mat2: 4, mat2d: 6, mat3: 9, mat4: 16 };
const NAMED_TYPES = { m2: "mat2", m2d: "mat2d", m3: "mat3", m4: "mat4", turned: "mat3", placed: "mat4", q: "quat" };
const RANGES = { t: [0, 1], fovY: [0.3, 2], near: [0.1, 1], far: [5, 50], left: [-2, -1], bottom: [-2, -1] };

const rows = [...page.matchAll(/^\| ([\w ]+?) +\| `(\w+)\((.*?)\)` +\| `(.*)` +\|$/gm)].flatMap(
  ([, modules, name, list, spelling]) =>
    (GROUPS[modules] ?? modules.split(" ")).map((module) => {
      const parameters = list.split(", ").filter((parameter) => parameter !== "" && parameter !== "out");
      return { id: `${module}_${name}`, module, name, parameters, spelling, takesOut: list.startsWith("out") };
    }),
);

function typeOf(parameter: string, module: string): string {
  if (/^[a-d]$/.test(parameter)) return module;
  if (!/^(v|origin|scale|from|to|axis|eye|target|up)$/.test(parameter)) return NAMED_TYPES[parameter] ?? "f64";
  return ["vec3", "mat4", "quat"].includes(module) ? "vec3" : "vec2";
}

function draw(random: ReturnType<typeof randomSource>, parameter: string, type: string): number | number[] {
  if (parameter === "turned") return gl.mat3.fromQuat([], random.unit(4));
  if (parameter === "placed") {
    return gl.mat4.fromRotationTranslationScale(
      [],
      random.unit(4),
      random.vector(3),
      Array(3).fill(random.between(1, 3)),
    );
  }
  if (type === "quat") return random.unit(4);
  if (["from", "to", "axis"].includes(parameter)) return random.unit(3);
  return type === "f64" ? random.between(...(RANGES[parameter] ?? [0.5, 3])) : random.vector(SIZES[type]);
}

// Some gl-matrix functions keep their temporaries in single precision.
describe.each([
  ["f64", 1e-6],
  ["f32", 2e-3],
])("in %s", (float, tolerance) => {
  let compiled;
  beforeAll(async () => {
    const spell = (type: string): string =>
      type === "f64" ? float : type === "mat2d" ? `mat<2, 3, ${float}>` : type + (float === "f32" ? "f" : "");
    const functions = rows.map(({ id, module, parameters, spelling }) => {
      const list = parameters.map((parameter) => `${parameter}: ${spell(typeOf(parameter, module))}`);
      return `export fn ${id}(${list.join(", ")}) = ${spelling};\n`;
    });
    compiled = await load(IMPORT_ALL + functions.join(""), { exactF32: true });
  });

  it.each(rows)("$id is $spelling", ({ id, module, name, parameters, takesOut }) => {
    const random = randomSource(7);
    for (let run = 0; run < 20; run++) {
      const values = parameters.map((parameter) => draw(random, parameter, typeOf(parameter, module)));
      if (run % 2 === 0 && /equals/i.test(name)) values[1] = values[0];
      const expected = takesOut ? gl[module][name]([], ...values) : gl[module][name](...values);
      const check = name === "getRotation" || name === "fromMat3" ? expectSameRotation : expectClose;
      check(compiled[id](...values), expected, tolerance, id);
    }
  });
});

it("leaves out no function of gl-matrix", () => {
  const rest = page.slice(page.indexOf("## The rest"), page.indexOf("## Where"));
  const missing = GROUPS.all.flatMap((module) => {
    const listed = rows.filter((row) => row.module === module).map((row) => gl[module][row.name]);
    const names = Object.keys(gl[module]).filter((name) => !listed.includes(gl[module][name]));
    return names.filter((name) => !rest.includes(`\`${name}\``)).map((name) => `${module}.${name}`);
  });
  expect(missing).toEqual([]);
});

it("spells the functions that need more than a row", async () => {
  const spelling = (name: string): string => page.match(new RegExp(`^\\| \`${name}\` +\\| \`(.*?)\``, "m"))[1];
  const { fieldOfView, setAxes, fromQuat2 } = await load(`${IMPORT_ALL}
    export fn fieldOfView(left: f64, right: f64, down: f64, up: f64, near: f64, far: f64) =
      ${spelling("perspectiveFromFieldOfView")};
    export fn setAxes(view: vec3, right: vec3, up: vec3) = ${spelling("setAxes")};
    export fn fromQuat2(real: quat, dual: quat) = ${spelling("fromQuat2")};`);
  const field = { leftDegrees: 20, rightDegrees: 30, downDegrees: 35, upDegrees: 45 };
  const angles = Object.values(field).map(gl.glMatrix.toRadian);
  expectClose(fieldOfView(...angles, 1, 9), gl.mat4.perspectiveFromFieldOfView([], field, 1, 9));
  const axes = [
    [1, 0, 0],
    [0, 0, 1],
    [0, 1, 0],
  ];
  expectSameRotation(setAxes(...axes), gl.quat.setAxes([], ...axes), 1e-6);
  const dual = gl.quat2.fromRotationTranslation([], randomSource(1).unit(4), [1, 2, 3]);
  expectClose(fromQuat2(dual.slice(0, 4), dual.slice(4)), gl.mat4.fromQuat2([], dual), 1e-6);
});
