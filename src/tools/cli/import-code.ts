/** Loads generated JavaScript without writing it anywhere. */
import { importModule, type Module } from "../arguments/module.ts";

export function importCode(code: string): Promise<{ module: Module }> {
  return importModule(code, (text) => `data:text/javascript;base64,${Buffer.from(text).toString("base64")}`);
}
