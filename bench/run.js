/** `npm run bench [-- suite…]`: runs the suites, prints their tables, and puts them in docs/performance.md. */
import fs from "node:fs";
import os from "node:os";

const SUITES = [
  "workloads",
  "nests",
  "media",
  "programs",
  "library",
  "peers",
  "gradients",
  "sizes",
  "threads",
  "compiler",
];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : SUITES;
if (!chosen.every((name) => SUITES.includes(name))) {
  console.error(`The suites are: ${SUITES.join(", ")}`);
  process.exit(2);
}

const page = new URL("../docs/performance.md", import.meta.url);
const machine = `Measured on ${os.cpus()[0].model.trim()}, ${os.availableParallelism()} cores, ${os.type()}, Node ${process.versions.node}.`;
for (const name of chosen) {
  const { default: suite } = await import(`./suites/${name}.js`);
  const { text, chart } = await suite();
  console.log(`\n${text}\n`);
  const section = new RegExp(`(<!-- ${name} -->\\n).*?(<!-- end -->)`, "s");
  fs.writeFileSync(
    page,
    fs.readFileSync(page, "utf8").replace(section, (_, start, end) => `${start}\n${text}\n\n${machine}\n\n${end}`),
  );
  if (chart) fs.writeFileSync(new URL("performance.svg", page), chart);
}
