/** Lets the compiler, which never waits, use a bundler's resolver, which does. */
import type { Ask } from "../../host/resolve.ts";

export type AskLater = (specifier: string, importer: string) => Promise<string | undefined>;

/** Repeats `step` until it has asked nothing new. A question that is still open gets undefined. */
export type Settle = <Result>(step: (ask: Ask) => Result) => Promise<Result>;

/** A resolver that throws has found nothing. */
export function settling(askLater: AskLater): Settle {
  const answers = new Map<string, string | undefined>();
  return async (step) => {
    for (;;) {
      const open = new Map<string, Parameters<Ask>>();
      const result = step((...question) => {
        const key = JSON.stringify(question);
        if (!answers.has(key)) open.set(key, question);
        return answers.get(key);
      });
      if (open.size === 0) return result;
      await Promise.all(
        [...open].map(async ([key, question]) => answers.set(key, await askLater(...question).catch(() => undefined))),
      );
    }
  };
}
