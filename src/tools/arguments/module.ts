/** Loads a generated module, whatever its exports are called. */

export type Module = Readonly<Record<string, unknown>>;

/**
 * A promise takes a module that exports a function named `then` for another promise, and waits for it for ever. So the
 * module is imported by a second one, and must stay inside an object for as long as it passes through promises.
 */
export async function importModule(code: string, urlOf: (code: string) => string): Promise<{ module: Module }> {
  const holder = `export * as module from ${JSON.stringify(urlOf(code))};`;
  return import(/* @vite-ignore */ urlOf(holder)) as Promise<{ module: Module }>;
}

export function functionOf(module: Module, name: string): (...args: unknown[]) => unknown {
  return module[name] as (...args: unknown[]) => unknown;
}
