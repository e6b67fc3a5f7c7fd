/** The exports of a module that is given as JavaScript text. */
export function importCode(code: string) {
  return import(/* @vite-ignore */ `data:text/javascript;base64,${Buffer.from(code).toString("base64")}`);
}
