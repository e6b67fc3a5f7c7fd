/** The WebAssembly text of each `@simd` export. */
import type { Analysis } from "../../analyze.ts";
import { kernelText } from "../../emit/wasm/text.ts";
import { lineAt, type Listing } from "./listing.ts";

/** The text keeps no places, so only each heading leads back to the source. */
export function listWebAssembly({ checked, simd }: Analysis): Listing {
  const lines = (checked?.program.exports ?? []).flatMap(({ name, span }) => {
    const kernel = simd?.get(name);
    const text = kernel && kernelText(kernel).text.split("\n");
    return text ? [lineAt(""), lineAt(`;; ${name}`, span), ...text.map((line) => lineAt(line))] : [];
  });
  return { language: "wat", lines: lines.length > 0 ? lines.slice(1) : [lineAt(";; Nothing here uses WebAssembly.")] };
}
