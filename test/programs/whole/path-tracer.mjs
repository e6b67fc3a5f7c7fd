import { expect } from "vitest";

function pack(Type, values) {
  const bytes = new Uint8Array(values.length * Type.byteStride);
  values.forEach((value, i) => Type.write(bytes, i, value));
  return bytes;
}

export default {
  "gives a ball under an even sky the colour of its material"({ render, Material, Thing }) {
    const things = pack(Thing, [{ shape: { kind: "Sphere", centre: [0, 0, -3], radius: 1 }, material: 0 }]);
    for (const [material, colour] of [
      [{ kind: "Matte", albedo: [0.04, 0.16, 0.36] }, [51, 102, 153]],
      [{ kind: "Metal", albedo: [0.64, 0, 1], fuzz: 0 }, [204, 0, 255]],
      [{ kind: "Glass", index: 1.5 }, [255, 255, 255]],
      [{ kind: "Light", glow: [4, 0.04, 0] }, [255, 51, 0]],
    ]) {
      const image = { data: new Uint8Array(4 * 25), width: 5, height: 5 };
      render(image, { things, materials: pack(Material, [material]), sky: [1, 1, 1] });
      expect([...image.data.subarray(48, 52), ...image.data.subarray(0, 4)]).toEqual([
        ...colour,
        255,
        255,
        255,
        255,
        255,
      ]);
    }
  },
};
