import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import { createNodeResolver, importX } from "eslint-plugin-import-x";
import globals from "globals";
import { builtinModules } from "node:module";
import typescript from "typescript-eslint";

/**
 * What each folder of src/ may import. Open to all are the grammar, the diagnostics, and the options, report and stage
 * context at the top of src/. Only `analyze.ts`, `compile.ts` and the tools put the stages together.
 */
const layers = {
  target: [],
  typed: [],
  ir: ["typed"],
  analysis: ["typed", "ir", "target"],
  derive: ["typed", "ir", "analysis"],
  check: ["typed", "ir"],
  specialize: ["typed", "ir", "analysis", "target", "derive"],
  optimize: ["typed", "ir", "analysis", "target"],
  emit: ["typed", "ir", "analysis", "target"],
};
const zones = Object.entries(layers).map(([folder, allowed]) => ({
  target: `src/${folder}`,
  from: "src",
  except: [folder, ...allowed, "diagnostics", "options.ts", "report.ts", "stage.ts"].map((name) => `./${name}`),
  message: `${folder}/ may import only ${allowed.join(", ") || "what is open to all"}.`,
}));

/** Only these touch files, processes or the network. The rest of src/ is the core, which runs in a browser too. */
const shells = ["src/tools/{builder,cli,host,lsp,plugins}/**", "src/threads/**"];
/** The parts of the core that emit code, or use emitted code. The rest is what `analyze` can reach. */
const emitting = ["src/emit/**", "src/tools/inspect/**", "src/{compile,index}.ts"];

const noNode = { regex: `^(node:|(${builtinModules.join("|")})$)`, message: "The core does no I/O." };
const noShell = {
  regex: "^\\.[./]*/(tools/)?(builder|cli|host|lsp|plugins|threads|playground)/",
  message: "The shells import the core, never the other way.",
};
const noEmitter = {
  regex: "^(ts-morph|watr)|^\\.[./]*/(emit/|(tools/)?inspect/|compile\\.ts)",
  allowTypeImports: true,
  message: "`nkc check` and the editor must not wait for the emitter to load.",
};
const noSource = { regex: "^\\.[./]*/src/", message: "The grammar stands alone." };

const forbid = (...patterns) => ({ "@typescript-eslint/no-restricted-imports": ["error", { patterns }] });
const noNodeGlobals = { "no-restricted-globals": ["error", "process", "Buffer", "require", "console"] };

export default defineConfig(
  globalIgnores(["**/dist/", "generated/", "**/*.d.nk.ts"]),
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      eqeqeq: ["error", "smart"],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["{grammar,src,playground,templates}/**/*.ts"],
    plugins: { "import-x": importX },
    settings: {
      "import-x/extensions": [".ts"],
      "import-x/parsers": { "@typescript-eslint/parser": [".ts"] },
      "import-x/resolver-next": [createNodeResolver()],
    },
    rules: {
      "import-x/no-cycle": ["error", { ignoreExternal: true }],
      "import-x/no-restricted-paths": ["error", { zones }],
      "@typescript-eslint/explicit-module-boundary-types": "error",
      "@typescript-eslint/no-import-type-side-effects": "error",
    },
  },
  { files: ["grammar/**/*.ts"], rules: { ...forbid(noNode, noSource), ...noNodeGlobals } },
  { files: ["src/**/*.ts"], ignores: shells, rules: { ...forbid(noNode, noShell, noEmitter), ...noNodeGlobals } },
  { files: emitting, rules: forbid(noNode, noShell) },
  {
    files: ["src/tools/{host,lsp}/**", "src/tools/cli/{main,program,terminal}.ts", "src/tools/cli/commands/check.ts"],
    rules: forbid(noEmitter),
  },
  { files: ["**/*.cjs"], rules: { "@typescript-eslint/no-require-imports": "off" } },
);
