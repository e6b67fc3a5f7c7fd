import { noise } from "../support.mjs";

const BODIES = 4000;
const ROOM = 4 * BODIES;

/** Discs that cover half of the box, with about one contact for each. */
export function inputs() {
  const bodies = noise(Float64Array, 5 * BODIES).map((x, i) => [x, x, x - 0.5, x - 0.5, x + 0.5][i % 5]);
  const data = {
    a: new Int32Array(ROOM),
    b: new Int32Array(ROOM),
    normal: new Float64Array(2 * ROOM),
    depth: new Float64Array(ROOM),
  };
  const rules = { size: [1, 1], radius: 0.006, gravity: [0, -1], bounce: 0.3, passes: 4 };
  return [{ bodies, contacts: { data, length: 0 } }, 1 / 240, rules];
}

/** One timed call is four steps from the same start. */
export function repeat(run, world, dt, rules) {
  const start = world.bodies.slice();
  const result = () => [world.contacts.length, ...world.bodies];
  return () => {
    world.bodies.set(start);
    for (let i = 0; i < 4; i++) run(world, dt, rules);
    return result;
  };
}

const BUCKETS = 2 << (32 - Math.clz32(BODIES));
const cells = new Int32Array(2 * BODIES);
const starts = new Int32Array(BUCKETS + 1);
const members = new Int32Array(BODIES);
const NEIGHBOURS = Int32Array.of(0, 0, 1, 0, -1, 1, 0, 1, 1, 1);
const bucketOf = (x, y) => (Math.imul(x, 73856093) ^ Math.imul(y, 19349663)) & (BUCKETS - 1);

export function hand({ bodies, contacts }, dt, rules) {
  const gx = rules.gravity[0] * dt,
    gy = rules.gravity[1] * dt,
    reach = 2 * rules.radius;
  const n = (bodies.length / 5) | 0;
  starts.fill(0);
  for (let i = 0, at = 0; i < n; i++, at += 5) {
    if (bodies[at + 4] > 0) {
      bodies[at + 2] += gx;
      bodies[at + 3] += gy;
    }
    const x = Math.floor((bodies[at] += bodies[at + 2] * dt) / reach) | 0;
    const y = Math.floor((bodies[at + 1] += bodies[at + 3] * dt) / reach) | 0;
    cells[2 * i] = x;
    cells[2 * i + 1] = y;
    starts[bucketOf(x, y)]++;
  }
  for (let k = 0, total = 0; k <= BUCKETS; k++) starts[k] = total += starts[k];
  for (let i = 0; i < n; i++) members[--starts[bucketOf(cells[2 * i], cells[2 * i + 1])]] = i;
  findContacts(contacts, bodies, n, rules);
  for (let pass = 0; pass < rules.passes; pass++) resolve(bodies, contacts, rules);
  keepInside(bodies, rules);
}

function findContacts(contacts, bodies, n, rules) {
  const { a: as, b: bs, normal, depth } = contacts.data;
  const reach = 2 * rules.radius,
    limit = reach * reach;
  let count = 0;
  for (let a = 0; a < n; a++) {
    const x = bodies[5 * a],
      y = bodies[5 * a + 1],
      column = cells[2 * a],
      row = cells[2 * a + 1];
    for (let k = 0; k < 10; k += 2) {
      const cx = column + NEIGHBOURS[k],
        cy = row + NEIGHBOURS[k + 1],
        bucket = bucketOf(cx, cy);
      for (let i = starts[bucket], end = starts[bucket + 1]; i < end; i++) {
        const b = members[i];
        if (cells[2 * b] !== cx || cells[2 * b + 1] !== cy || (k === 0 && b <= a)) continue;
        const dx = bodies[5 * b] - x,
          dy = bodies[5 * b + 1] - y,
          square = dx * dx + dy * dy;
        if (square >= limit) continue;
        const gap = Math.sqrt(square);
        as[count] = a;
        bs[count] = b;
        normal[2 * count] = gap > 0 ? dx / gap : 1;
        normal[2 * count + 1] = gap > 0 ? dy / gap : 0;
        depth[count++] = reach - gap;
      }
    }
  }
  contacts.length = count;
}

function resolve(bodies, { data, length }, rules) {
  const { a: as, b: bs, normal, depth } = data;
  const relief = 0.8 / rules.passes,
    spring = 1 + rules.bounce;
  for (let i = 0; i < length; i++) {
    const a = 5 * as[i],
      b = 5 * bs[i],
      ma = bodies[a + 4],
      mb = bodies[b + 4],
      give = ma + mb;
    if (give === 0) continue;
    const nx = normal[2 * i],
      ny = normal[2 * i + 1],
      shift = (relief * depth[i]) / give;
    bodies[a] -= nx * shift * ma;
    bodies[a + 1] -= ny * shift * ma;
    bodies[b] += nx * shift * mb;
    bodies[b + 1] += ny * shift * mb;
    const closing = (bodies[a + 2] - bodies[b + 2]) * nx + (bodies[a + 3] - bodies[b + 3]) * ny;
    if (closing <= 0) continue;
    const impulse = (spring * closing) / give;
    bodies[a + 2] -= nx * impulse * ma;
    bodies[a + 3] -= ny * impulse * ma;
    bodies[b + 2] += nx * impulse * mb;
    bodies[b + 3] += ny * impulse * mb;
  }
}

function keepInside(bodies, { size, radius, bounce }) {
  for (let axis = 0; axis < 2; axis++) {
    const far = size[axis] - radius;
    for (let at = axis; at < bodies.length; at += 5) {
      if (bodies[at] < radius) {
        bodies[at] = radius;
        if (bodies[at + 2] < 0) bodies[at + 2] *= -bounce;
      } else if (bodies[at] > far) {
        bodies[at] = far;
        if (bodies[at + 2] > 0) bodies[at + 2] *= -bounce;
      }
    }
  }
}
