/** The bar chart of docs/performance.md: each contender's speed, as a multiple of hand-written JavaScript's. */
const BARS = [
  { key: "library", label: "gl-matrix or cwise", colour: "#b8a27a" },
  { key: "nk", label: "nk", colour: "#4c9be8" },
  { key: "simd", label: "nk with @simd", colour: "#1f5fbf" },
  { key: "native", label: "C++, g++ -O3", colour: "#8b949e" },
];
const [WIDTH, LEFT, RIGHT, TOP, BAR, GAP] = [760, 100, 50, 56, 11, 12];

export function chart(times) {
  const speeds = Object.entries(times).map(([name, row]) => ({
    name,
    bars: BARS.filter(({ key }) => row[key]).map((bar) => ({ ...bar, speed: row.hand / row[bar.key] })),
  }));
  const highest = Math.max(...speeds.flatMap(({ bars }) => bars.map(({ speed }) => speed)));
  const x = (speed) => (LEFT + (speed / highest) * (WIDTH - LEFT - RIGHT)).toFixed(1);
  const shapes = BARS.flatMap(({ label, colour }, i) => [
    `<rect x="${LEFT + i * 150}" y="12" width="11" height="11" fill="${colour}"/>`,
    `<text x="${LEFT + i * 150 + 16}" y="22">${label}</text>`,
  ]);
  let y = TOP;
  for (const { name, bars } of speeds) {
    shapes.push(`<text x="${LEFT - 8}" y="${y + (bars.length * BAR) / 2 + 4}" text-anchor="end">${name}</text>`);
    for (const { speed, colour } of bars) {
      shapes.push(
        `<rect x="${LEFT}" y="${y}" width="${(x(speed) - LEFT).toFixed(1)}" height="${BAR - 1}" fill="${colour}"/>`,
      );
      shapes.push(`<text x="${x(speed)}" dx="4" y="${y + 9}" font-size="10">${speed.toFixed(1)}×</text>`);
      y += BAR;
    }
    y += GAP;
  }
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${y}" font-family="sans-serif" font-size="12" fill="#24292f">`,
    `<title>Speed as a multiple of hand-written JavaScript</title>`,
    `<rect width="${WIDTH}" height="${y}" fill="#fff"/>`,
    `<path d="M${x(1)} ${TOP - 6}V${y}" stroke="#8b949e" stroke-dasharray="2 3"/>`,
    `<text x="${x(1)}" dx="-4" y="${TOP - 12}" font-size="11">1× is hand-written JavaScript; longer is faster</text>`,
    ...shapes,
    "</svg>\n",
  ].join("\n");
}
