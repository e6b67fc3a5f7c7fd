/** The example for three.js, against three's own methods. */
import {
  BoxGeometry,
  Euler,
  Frustum,
  InstancedMesh,
  Matrix4,
  PerspectiveCamera,
  Quaternion,
  Sphere,
  Vector3,
} from "three";
import { expect } from "vitest";
import { expectClose, noise } from "../support/numbers.ts";
import { example } from "./example.ts";

const COUNT = 500;
const positions = noise(Float32Array, 3 * COUNT, 1, 40).map((x) => x - 20);
const [rotation, scale] = [new Quaternion().setFromEuler(new Euler(0.3, 1, -2)), new Vector3(1, 2, 0.5)];
const matrixOf = (i) => new Matrix4().compose(new Vector3().fromArray(positions, 3 * i), rotation, scale);

example("instances", {
  "places and culls the instances of a mesh"({ place, cull }) {
    const mesh = new InstancedMesh(new BoxGeometry(), undefined, COUNT);
    mesh.geometry.computeBoundingSphere();
    const bounds = mesh.geometry.boundingSphere;
    const camera = new PerspectiveCamera(60, 1.5, 1, 18);
    const frustum = new Frustum().setFromProjectionMatrix(camera.projectionMatrix);

    const matrices = new Float32Array(16 * COUNT);
    place(matrices, positions, rotation, scale);
    mesh.count = cull(mesh.instanceMatrix.array, matrices, bounds, frustum);

    const all = Array.from({ length: COUNT }, (_, i) => matrixOf(i));
    const seen = all.filter((matrix) => frustum.intersectsSphere(bounds.clone().applyMatrix4(matrix)));
    expect(seen.length).toBeGreaterThan(10);
    expect(mesh.count).toBe(seen.length);
    expectClose(
      mesh.instanceMatrix.array.subarray(0, 16 * mesh.count),
      seen.flatMap(({ elements }) => elements),
      1e-6,
    );
  },
  "fills a Sphere in place"({ moved }) {
    const sphere = new Sphere(new Vector3(1, 2, 3), 2);
    const { center } = sphere;
    const expected = sphere.clone().applyMatrix4(matrixOf(7));
    expect(moved(sphere, matrixOf(7), sphere)).toBe(sphere);
    expectClose([...center, sphere.radius], [...expected.center, expected.radius]);
  },
});
