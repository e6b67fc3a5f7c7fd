import { noise } from "../support.mjs";

const SIDE = 128;

/** From corner to corner of a map that is one fifth walls. */
export function inputs() {
  const data = noise(Uint8Array, SIDE * SIDE, 1, 5).map((kind) => Math.max(kind - 1, 0));
  for (const at of [0, 1, SIDE]) data[at] = data[data.length - 1 - at] = 0;
  const path = { data: new Int32Array(2 * data.length), length: 0 };
  return [{ data, width: SIDE, height: SIDE }, [0, 0], [SIDE - 1, SIDE - 1], path];
}

export function repeat(run, map, start, goal, path) {
  const result = () => [path.length, ...path.data.subarray(0, 2 * path.length)];
  return () => {
    run(map, start, goal, path);
    return result;
  };
}

const TOLLS = Int32Array.of(1, 2, 5, 0);
const [STEP_X, STEP_Y] = [Int32Array.of(1, 0, -1, 0), Int32Array.of(0, 1, 0, -1)];
const UNREACHED = 0x7fffffff;
const costs = new Int32Array(SIDE * SIDE);
const arrivals = new Uint8Array(SIDE * SIDE);
// The heap has room for every cell to be reached from each side. A cell is packed as `y << 16 | x`.
const estimates = new Int32Array(4 * SIDE * SIDE);
const cells = new Int32Array(4 * SIDE * SIDE);

export function hand({ data, width, height }, start, goal, path) {
  const goalX = goal[0],
    goalY = goal[1];
  costs.fill(UNREACHED);
  costs[start[1] * width + start[0]] = 0;
  cells[0] = (start[1] << 16) | start[0];
  estimates[0] = Math.abs(goalX - start[0]) + Math.abs(goalY - start[1]);
  let size = 1;
  while (size > 0) {
    const x = cells[0] & 0xffff,
      y = cells[0] >> 16,
      estimate = estimates[0];
    removeBest(--size);
    if (x === goalX && y === goalY) break;
    const spent = costs[y * width + x];
    if (estimate > spent + Math.abs(goalX - x) + Math.abs(goalY - y)) continue;
    for (let direction = 0; direction < 4; direction++) {
      const nextX = x + STEP_X[direction],
        nextY = y + STEP_Y[direction];
      if (nextX < 0 || nextY < 0 || nextX >= width || nextY >= height) continue;
      const at = nextY * width + nextX,
        toll = TOLLS[data[at]],
        cost = spent + toll;
      if (toll === 0 || cost >= costs[at]) continue;
      costs[at] = cost;
      arrivals[at] = direction;
      insert(size++, (nextY << 16) | nextX, cost + Math.abs(goalX - nextX) + Math.abs(goalY - nextY));
    }
  }
  path.length = 0;
  if (costs[goalY * width + goalX] === UNREACHED) return;
  // Written backwards with y before x, so that one reversal puts both right.
  const trail = path.data;
  let end = 0;
  for (let x = goalX, y = goalY; ;) {
    trail[end++] = y;
    trail[end++] = x;
    if (x === start[0] && y === start[1]) break;
    const direction = arrivals[y * width + x];
    x -= STEP_X[direction];
    y -= STEP_Y[direction];
  }
  for (let i = 0, j = end - 1; i < j; i++, j--) {
    const held = trail[i];
    trail[i] = trail[j];
    trail[j] = held;
  }
  path.length = end >> 1;
}

function insert(at, cell, estimate) {
  while (at > 0) {
    const parent = (at - 1) >> 1;
    if (estimates[parent] <= estimate) break;
    estimates[at] = estimates[parent];
    cells[at] = cells[parent];
    at = parent;
  }
  estimates[at] = estimate;
  cells[at] = cell;
}

function removeBest(size) {
  const estimate = estimates[size];
  let at = 0;
  for (let child = 1; child < size; child = 2 * at + 1) {
    if (child + 1 < size && estimates[child + 1] < estimates[child]) child++;
    if (estimate <= estimates[child]) break;
    estimates[at] = estimates[child];
    cells[at] = cells[child];
    at = child;
  }
  estimates[at] = estimate;
  cells[at] = cells[size];
}
