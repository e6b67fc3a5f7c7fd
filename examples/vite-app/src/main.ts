import { styles as firstStyles } from "./styles";

const STAR_COUNT = 1000;
const TIME_STEP = 0.004;

let styles = firstStyles;
const { Star, createHeap } = styles.simd;

// SIMD functions use a heap's arrays without copying. To all other code they are ordinary typed arrays.
const heap = createHeap(1 << 20);
const stars = heap.alloc(Float32Array, STAR_COUNT * Star.stride);
const forces = heap.alloc(Float32Array, STAR_COUNT * 2);

const form = document.querySelector("form")!;
const canvas = document.querySelector("canvas")!;
const context = canvas.getContext("2d")!;
const averages = new Map<string, number>();

/** A heavy core, and a light disc in circular orbits around it. */
function scatter(): void {
  Star.write(stars, 0, { position: [0, 0], velocity: [0, 0], mass: 1 });
  for (let i = 1; i < STAR_COUNT; i++) {
    const radius = 0.12 + 0.75 * Math.random();
    const angle = 2 * Math.PI * Math.random();
    const speed = Math.sqrt((1 + 0.15 * radius) / radius);
    const [x, y] = [Math.cos(angle), Math.sin(angle)];
    Star.write(stars, i, {
      position: [radius * x, radius * y],
      velocity: [-speed * y, speed * x],
      mass: 0.15 / STAR_COUNT,
    });
  }
}

function frame(): void {
  const style = String(new FormData(form).get("style"));
  const start = performance.now();
  styles[style].advance(stars, forces, TIME_STEP);
  const elapsed = performance.now() - start;
  const average = 0.9 * (averages.get(style) ?? elapsed) + 0.1 * elapsed;
  averages.set(style, average);
  show(style, `${average.toFixed(2)} ms`);
  show("about", `${STAR_COUNT} stars, softening ${styles[style].softening}`);
  draw();
  requestAnimationFrame(frame);
}

function draw(): void {
  const half = canvas.width / 2;
  const core = Star.read(stars, 0).position;
  const star = Star.read(stars, 0);
  context.fillStyle = "rgb(0 0 0 / 30%)";
  context.fillRect(0, 0, canvas.width, canvas.height);
  for (let i = 0; i < STAR_COUNT; i++) {
    const { position, velocity } = Star.read(stars, i, star);
    context.fillStyle = Math.hypot(velocity[0], velocity[1]) > 1.7 ? "#ffd9a0" : "#9db8ff";
    context.fillRect(half * (1 + position[0] - core[0]), half * (1 + position[1] - core[1]), 2.5, 2.5);
  }
}

function show(id: string, text: string): void {
  document.getElementById(id)!.textContent = text;
}

show("engine", heap.simd ? "SIMD runs as WebAssembly." : "WebAssembly is not available, so SIMD runs as JavaScript.");
scatter();
requestAnimationFrame(frame);

import.meta.hot?.accept("./styles", (updated) => {
  if (updated) styles = updated.styles;
});
