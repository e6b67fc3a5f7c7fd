/** The edges that maths libraries get wrong, against mathematics; and ordinary inputs, against three.js and wgpu-matrix. */
import { Euler, Matrix3, Matrix4, Quaternion, Vector3 } from "three";
import { describe, expect, it } from "vitest";
import { mat4d, quatd, vec3d } from "wgpu-matrix";
import { diagnosticsOf, inEveryStyle } from "../support/harness.ts";
import { expectClose, expectSameRotation, normalized, randomSource } from "../support/numbers.ts";
import source from "./geometry.nk?raw";

const ORDERS = ["XYZ", "XZY", "YXZ", "YZX", "ZXY", "ZYX"];
const IDENTITY = [0, 0, 0, 1];
const AXES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

const times = (vector, factor) => vector.map((part) => part * factor);
const turned = (q, v) => new Vector3(...v).applyQuaternion(new Quaternion(...q)).toArray();
const applied = (m, p) => new Vector3(...p).applyMatrix4(new Matrix4().fromArray(m)).toArray();

function repeat(check) {
  const random = randomSource(11);
  for (let run = 0; run < 60; run++) check(random);
}

describe.each([
  ["f64", 1e-12],
  ["f32", 2e-5],
])("in %s", (float, tolerance) => {
  const close = (actual, expected, slack = 1) => expectClose(actual, expected, tolerance * slack);
  const sameRotation = (actual, expected, slack = 1) => expectSameRotation(actual, expected, tolerance * slack);

  const quaternions = {
    "a rotation is exactly 0 from itself and its negation"({ between }) {
      repeat(({ unit }) => {
        const q = unit(4);
        expect([between(q, q), between(q, times(q, -1))]).toEqual([0, 0]);
      });
    },
    "a tiny angle between rotations keeps its digits"({ between, about }) {
      close(between(IDENTITY, about([0, 3, 0], 1e-9)) * 1e9, 1);
    },
    "slerp takes the short way, and copes with equal and opposite inputs"({ blend, about }) {
      sameRotation(blend(IDENTITY, about(AXES[2], 1.5 * Math.PI), 0.5), about(AXES[2], -Math.PI / 4));
      repeat(({ unit, between }) => {
        const q = unit(4);
        close(blend(q, q, between(0, 1)), q);
        close(blend(q, times(q, -1), between(0, 1)), q);
      });
    },
    "slerp turns at a steady rate over any angle"({ blend, about }) {
      for (let angle = 3; angle > 1e-10; angle /= 3) {
        close(blend(about(AXES[0], 1), about(AXES[0], 1 + angle), 0.3), about(AXES[0], 1 + 0.3 * angle));
      }
    },
    "rotationTo arrives, between opposites and near opposites too"({ turnTo }) {
      for (const axis of AXES) close(turned(turnTo(axis, times(axis, -1)), axis), times(axis, -1));
      repeat(({ unit, vector }) => {
        const a = unit(3);
        for (const gap of [0, 1e-15, 1e-12, 1e-9, 1e-6, 1e-3, 1]) {
          const b = vector(3).map((part, i) => gap * part - 3 * a[i]);
          close(turned(turnTo(times(a, 7), b), a), normalized(b));
        }
      });
    },
    "a zero vector gives no rotation"({ turnTo, about, axisOf }) {
      const zero = [0, 0, 0];
      for (const q of [turnTo(zero, AXES[0]), turnTo(AXES[0], zero), turnTo(zero, zero), about(zero, 1)])
        close(q, IDENTITY);
      close(axisOf(IDENTITY), AXES[0]);
    },
    "Euler angles give back the rotation at and near gimbal lock, in all six orders"({ fromOrders, toOrders }) {
      repeat(({ vector, pick }) => {
        ORDERS.forEach((order, which) => {
          const angles = vector(3);
          angles["XYZ".indexOf(order[1])] = pick([1, -1]) * (Math.PI / 2 - pick([0, 0, 1e-14, 1e-9, 1e-6, 1e-3]));
          const q = fromOrders(angles)[which];
          sameRotation(fromOrders(toOrders(q)[which])[which], q);
        });
      });
    },
    "at gimbal lock the last angle is 0"({ fromOrders, toOrders }) {
      close(toOrders(fromOrders([0.25, Math.PI / 2, 0.5])[0])[0], [0.75, Math.PI / 2, 0]);
    },
    "half turns come back from their matrices"({ composed, rotationOf }) {
      for (const axis of [...AXES, normalized([1, -1, 0]), normalized([-1, 1, 1])]) {
        sameRotation(rotationOf(composed([1, 2, 3], [...axis, 0], [1, 1, 1])), [...axis, 0]);
      }
    },
  };

  const transforms = {
    "decompose composes back, with uneven, negative and zero scales"({ composed, parts, composed2D, parts2D }) {
      const scales = [2, 0.5, 1e-6, -3, -1, 0];
      repeat(({ unit, vector, pick, between }) => {
        const m = composed(vector(3), unit(4), [pick(scales), pick(scales), pick(scales)]);
        const { translation, rotation, scale } = parts(m);
        close(composed(translation, rotation, scale), m);
        close(Math.hypot(...rotation), 1);
        const flat = composed2D(vector(2), between(-3, 3), [pick(scales), pick(scales)]);
        const found = parts2D(flat);
        close(composed2D(found.translation, found.rotation, found.scale), flat);
      });
    },
    "lookAt is rigid along up, near it, without it, and on the target"({ view }) {
      repeat(({ unit, vector, pick }) => {
        const [eye, up] = [vector(3), pick([unit(3), pick(AXES), [0, 0, 0]])];
        const [reach, gap] = [pick([0, 5, -5]), pick([0, 0, 1e-15, 1e-12, 1e-7])];
        const m = view(
          eye,
          vector(3).map((part, i) => eye[i] + reach * up[i] + gap * part),
          up,
        );
        const turn = new Matrix3().setFromMatrix4(new Matrix4().fromArray(m));
        close(turn.determinant(), 1);
        close(turn.clone().transpose().multiply(turn).elements, AXES.flat());
        close(applied(m, eye), [0, 0, 0]);
      });
    },
    "a tiny regular matrix inverts, and a singular or broken one does not"({ composed, inverted }) {
      close(
        inverted(composed([0, 0, 0], IDENTITY, [1e-6, 1e-6, 1e-6])),
        composed([0, 0, 0], IDENTITY, [1e6, 1e6, 1e6]),
      );
      close(times(inverted(times(composed([0, 0, 0], IDENTITY, [1, 1, 1]), 1e-6)), 1e-6), new Matrix4().elements);
      for (const fill of [0, 1, NaN, Infinity]) expect(inverted(Array(16).fill(fill))).toBeNull();
    },
    "the planes land where each depth convention says"({ perspectives, reversedBoxes }) {
      const depths = (matrices, distance) => matrices.map((m) => applied(m, [0, 0, -distance])[2]);
      for (const far of [100, Infinity]) {
        close(depths(perspectives(1, 2, 0.5, far), 0.5), [-1, 0, 1]);
        close(depths(perspectives(1, 2, 0.5, far), Math.min(far, 1e30)), [1, 1, 0]);
        close(depths(reversedBoxes(0.5, far), 0.5), [1, 1]);
      }
      close(depths(reversedBoxes(0.5, 100), 100), [0, 0]);
    },
    "pixels count from the top left, and lead back to their points"({ perspectives, pixelOf, pointAt }) {
      const [m] = perspectives(Math.PI / 2, 1, 1, 9);
      close(pixelOf(m, [-1, 1, -1]), [0, 0, -1], 100);
      close(pointAt(m, [640, 480, 1]), [9, -9, -9]);
    },
    "translation moves a 2-D point and not a direction"({ composed2D, moved2D }) {
      close(moved2D(composed2D([5, 6], Math.PI / 2, [2, 3]), [1, 1]).flat(), [2, 8, -3, 2]);
    },
  };

  const vectors = {
    "angles are accurate at both ends"({ opening }) {
      close(opening([1, 0, 0], [1, 1e-9, 0]) * 1e9, 1);
      close([opening([1, 2, 3], [-2, -4, -6]), opening([0, 0, 0], [1, 0, 0])], [Math.PI, Math.PI / 2]);
    },
    "project and reject split a vector"({ split }) {
      close(split([3, 1, 5], [2, 2, 0]).flat(), [2, 2, 0, 1, -1, 5]);
      close(split([3, 1, 5], [0, 0, 0]).flat(), [0, 0, 0, 3, 1, 5]);
    },
    "refraction obeys Snell's law"({ bent }) {
      close(bent([0.8, -0.6], 0.75), [0.6, -0.8]);
      close(bent([0.8, -0.6], 1.5), [0, 0]);
    },
    "opposite vectors have a half circle between them"({ arc, leftOf }) {
      const a = normalized([1, 2, 3]);
      close(arc(a, times(a, -1), 1), times(a, -1));
      close(Math.hypot(...arc(a, times(a, -1), 0.5)), 1);
      close(arc(a, a, 0.5), a);
      close(leftOf([3, 4]), [-0.8, 0.6]);
    },
    "approximate equality is relative for large numbers, and strict about the rest"({ near }) {
      expect([near(1e9, 1e9 + 200), near(0, 1e-7), near(Infinity, Infinity)]).toEqual([true, true, true]);
      expect([near(1, 1.00001), near(Infinity, 1), near(NaN, NaN)]).toEqual([false, false, false]);
    },
    "outer product, trace, and the adjugate of a singular matrix"({ outer, diagonal, cofactors }) {
      const singular = [1, 2, 3, 4, 5, 6, 7, 8, 9];
      close(outer([1, 2], [3, 4, 5]), [3, 6, 4, 8, 5, 10]);
      close(diagonal(singular), 15);
      close(cofactors(singular), [-3, 6, -3, 6, -12, 6, -3, 6, -3]);
    },
  };

  const peers = {
    "agrees with three.js"(nk) {
      repeat(({ unit, vector, between }) => {
        const [a, b, t, from, to] = [unit(4), unit(4), between(0, 1), unit(3), unit(3)];
        const [qa, qb, angles] = [new Quaternion(...a), new Quaternion(...b), vector(3)];
        ORDERS.forEach((order, which) => {
          close(nk.fromOrders(angles)[which], new Quaternion().setFromEuler(new Euler(...angles, order)).toArray());
          close(nk.toOrders(a)[which], new Euler().setFromQuaternion(qa, order).toArray().slice(0, 3), 10);
        });
        close(nk.blend(a, b, t), qa.clone().slerp(qb, t).toArray());
        close(nk.between(a, b), qa.angleTo(qb));
        close(
          nk.turnTo(from, to),
          new Quaternion().setFromUnitVectors(new Vector3(...from), new Vector3(...to)).toArray(),
        );

        const [position, scale] = [vector(3), [between(-3, -1), between(1, 2), between(2, 3)]];
        const m = new Matrix4().compose(new Vector3(...position), qa, new Vector3(...scale));
        close(nk.composed(position, a, scale), m.elements);
        close(nk.normals(m.elements), new Matrix3().getNormalMatrix(m).elements);
        close(nk.parts(m.elements).scale, scale);
        sameRotation(nk.parts(m.elements).rotation, a);
      });
    },
    "agrees with wgpu-matrix"(nk) {
      repeat(({ unit, vector, between, pick }) => {
        const [eye, target, up, axis, angle] = [vector(3), vector(3), unit(3), unit(3), between(0.2, 3)];
        const m = mat4d.lookAt(eye, target, up);
        close(nk.view(eye, target, up), m);
        close(nk.inverted(m), mat4d.inverse(m));
        close(nk.direction(m, up), vec3d.transformMat4Upper3x3(up, m));
        close(nk.about(axis, angle), quatd.fromAxisAngle(axis, angle));
        close(nk.axisOf(nk.about(axis, angle)), axis);
        const lens = [angle, between(1, 2), between(0.1, 1), pick([50, Infinity])];
        close(nk.perspectives(...lens)[1], mat4d.perspective(...lens));
        close(nk.perspectives(...lens)[2], mat4d.perspectiveReverseZ(...lens));
      });
    },
  };

  const checks = { ...quaternions, ...transforms, ...vectors, ...peers };
  inEveryStyle(`${source}\ntype F = ${float};`, checks, { exactF32: true });
});

it.each([
  ["quat", "fromEuler", '(vec3(x), "xyz")', /order must be/],
  ["transform", "perspective", '(x, 1, 1, 9, "0..2")', /depth must be/],
  ["image", "gaussian", "(-1, x)", /may not be negative/],
])("refuses a bad constant for std/%s %s, at the call", (module, name, list, message) => {
  const [first] = diagnosticsOf(`import { ${name} } from "std/${module}";\nexport fn f(x: f64) = ${name}${list};`);
  expect(first.message).toMatch(message);
  expect(first).toMatchObject({ file: "test.nk", line: 2 });
});
