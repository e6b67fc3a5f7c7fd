/** Loads generated JavaScript without writing it anywhere. */
import type { Module } from "../arguments/race.ts";

export function importCode(code: string): Promise<Module> {
  return import(`data:text/javascript;base64,${Buffer.from(code).toString("base64")}`) as Promise<Module>;
}
