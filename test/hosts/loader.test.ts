/** `nkc/loader` in webpack, Rspack and Next.js. */
import { describe, expect, it } from "vitest";
import { eventually } from "../support/sandbox.ts";
import { ERROR_IN_B, factor, folder, hosted, installed, moment, outputOf, recipe, sources, WARNED } from "./project.ts";

describe.each(["webpack", "@rspack/core"])("%s", (tool) => {
  const BUILD = `import tool from "${tool}";
    import documented from "./webpack.config.mjs";
    const resolve = { alias: { "@": import.meta.dirname + "/src" } };
    const config = { ...documented, resolve, mode: "development", target: "node", devtool: "source-map" };
    const compiler = tool({ ...config, entry: "./src/main.js", output: { filename: "main.cjs" } });
    const print = (error, stats) => console.log(error ?? stats.toString("errors-warnings"), "\\nbuilt");
    process.argv[2] ? compiler.watch({}, print) : compiler.run(print);`;
  const files = () => ({
    ...recipe("webpack and Rspack").files,
    ...sources("@/lib/b.nk"),
    "build.js": BUILD,
    "src/main.js": 'import { first } from "./a.nk"; console.log(first(Float64Array.of(2))); first(new Float64Array());',
  });

  it("builds through an alias, with types, a source map and warnings", () => {
    const project = hosted({ ...files(), "src/warned.nk": WARNED });
    project.write({ "src/main.js": `import "./warned.nk"; ${project.read("src/main.js")}` });
    expect(project.node(["build.js"]).stdout).toMatch(/WARNING[^]*warned\.nk:1:\d+ - warning NK07/);
    const { stdout, stderr } = project.node(["--enable-source-maps", "dist/main.cjs"]);
    expect(stdout).toBe("42\n");
    expect(stderr).toMatch(/^ +at .*src\/lib\/b\.nk:2:\d+/m);
    expect(project.read("src/a.d.nk.ts")).toContain("Scaled.");
  });

  it("rebuilds when an import is edited, broken, deleted and created", async () => {
    const project = hosted({ ...files(), ...sources() });
    const next = project.startProgram(process.execPath, ["build.js", "--watch"]);
    const answer = () => project.node(["dist/main.cjs"]).stdout;
    await next(/built/);
    await moment();
    project.write({ "src/lib/b.nk": factor(3) });
    await eventually(answer).toBe("6\n");
    project.write({ "src/lib/b.nk": factor("nowhere") });
    expect(await next(ERROR_IN_B)).not.toMatch(/^ +at /m);
    await moment();
    project.remove("src/lib/b.nk");
    await next(/NK0207/);
    await moment();
    project.write({ "src/lib/b.nk": factor(5) });
    await eventually(answer).toBe("10\n");
  });
});

describe("Next.js with Turbopack", () => {
  const next = installed("next/dist/bin/next");
  const env = {
    NEXT_TELEMETRY_DISABLED: "1",
    NEXT_IGNORE_INCORRECT_LOCKFILE: "1",
    NODE_OPTIONS: "--require ./offline.cjs",
  };

  function app() {
    const project = hosted({
      ...recipe("Next.js").files,
      ...sources("@/lib/b.nk"),
      // The dev server would ask the network for its latest version.
      "offline.cjs": 'globalThis.fetch = () => Promise.reject(new Error("offline"));',
      "jsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
      "app/layout.js": "export default ({ children }) => <html><body>{children}</body></html>;",
      "app/page.js": `"use client"; import { first } from "../src/a.nk";
        export default function Page() { return <p>{"answer " + first(Float64Array.of(2))}</p>; }`,
      "app/thrown/route.js": `import { first } from "../../src/a.nk"; export const dynamic = "force-dynamic";
        export const GET = () => first(new Float64Array());`,
    });
    // The hosts are installed above the project.
    const config = project.read("next.config.mjs").replace("turbopack: {", `$& root: ${JSON.stringify(folder)},`);
    project.write({ "next.config.mjs": config });
    return project;
  }

  it("builds, and builds again once an import is edited", () => {
    const project = app();
    for (const value of [21, 4]) {
      project.write({ "src/lib/b.nk": factor(value) });
      expect(outputOf(project.node([next, "build"], env))).toContain("Turbopack");
      expect(project.read(".next/server/app/index.html")).toContain(`answer ${2 * value}`);
    }
    expect(project.read("src/a.d.nk.ts")).toContain("Scaled.");
  });

  it("serves an edited import, a mapped stack and an error", async () => {
    const project = app();
    const printed = project.startProgram(process.execPath, [next, "dev", "-H", "127.0.0.1", "-p", "0"], env);
    const [address] = /http:\/\/127\.0\.0\.1:\d+/.exec(await printed(/Ready/));
    const page = async (route = "/") => (await fetch(address + route)).text();
    expect(await page()).toContain("answer 42");
    await page("/thrown");
    await printed(/at .*src\/lib\/b\.nk:2:\d+/);
    project.write({ "src/lib/b.nk": factor("nowhere") });
    await eventually(page).toMatch(ERROR_IN_B);
    project.write({ "src/lib/b.nk": factor(5) });
    await eventually(page).toContain("answer 10");
  });
});
