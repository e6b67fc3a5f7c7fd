/** The public API. Whatever is exported here is kept working in every later release. */
export { compile, type CompileResult } from "./compile.ts";
export type { Diagnostic, SourceRange } from "./diagnostics/diagnostic.ts";
export type { BuildOptions, CompileOptions } from "./options.ts";
export type { ReportEntry, ReportKind } from "./report.ts";
