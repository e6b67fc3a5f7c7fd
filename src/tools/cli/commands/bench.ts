/** `nkc bench`: races an export's styles against each other, once their results are known to agree. */
import { fork } from "node:child_process";
import { runInNewContext } from "node:vm";
import { makeUp } from "../../arguments/make-up.ts";
import { callOnce, comparable, contendersFor, worstOf, type Contender, type Outcome } from "../../arguments/race.ts";
import { spellSignature, type Parameter, type Signature } from "../../arguments/signature.ts";
import { harmless } from "../../../diagnostics/frame.ts";
import type { CompilerFlags } from "../../host/flags.ts";
import type { BuildOptions } from "../../../options.ts";
import { contains, memoryCount, scalarCount } from "../../../typed/types.ts";
import type { Reply, Request, Timing } from "./bench-contender.ts";
import { describeInputs, printRace, showProgress, type Agreement, type Race } from "./bench-table.ts";
import { importCode } from "../import-code.ts";
import { readArguments } from "../read-arguments.ts";
import { CommandError, Status } from "../status.ts";
import { compileOrStop, findExport, type Compiled } from "../subject.ts";
import { printDiagnostics } from "../terminal.ts";

interface BenchFlags extends CompilerFlags {
  readonly size: number;
  readonly time: number;
  readonly json?: boolean;
}

interface Subject {
  readonly file: string;
  readonly signature: Signature;
  readonly args: readonly unknown[];
  readonly build: (options: BuildOptions) => Compiled;
}

/** A made-up input can keep a loop from ever ending. */
const LONGEST_CALL_SECONDS = 20;
/** What `@fast` and the rounding of `f32` can account for. */
const TOLERANCE = 1e-4;
const MOST_SCALARS = 2 ** 27;

/** Without a name it races every export, and one that cannot be raced does not stop the rest. */
export async function bench(
  file: string,
  name: string | undefined,
  texts: string[],
  flags: BenchFlags,
): Promise<Status> {
  const build = builder(file, flags);
  const { signatures, withheld, diagnostics } = build({ simd: flags.simd });
  printDiagnostics(diagnostics);
  if (name === undefined && signatures.length === 0) {
    throw new CommandError(Status.badInput, `${file} gives TypeScript no function to race`);
  }
  const chosen = name === undefined ? signatures : [findExport({ signatures, withheld }, name, file)];
  const races: Race[] = [];
  for (const signature of chosen) {
    try {
      const args = readArguments(signature, texts, (parameter, i) => madeUp(parameter, flags.size, i));
      const result = await race({ file, signature, args, build }, flags.time);
      races.push(result);
      if (!flags.json) printRace(result);
    } catch (failure) {
      showProgress("");
      if (!(failure instanceof CommandError)) throw failure;
      failure.print();
      if (chosen.length === 1) return failure.status;
    }
  }
  if (flags.json) console.log(JSON.stringify({ version: 1, races }, null, 2));
  return races.length === chosen.length ? Status.success : Status.badInput;
}

function madeUp({ name, type, hasDefault }: Parameter, size: number, index: number): unknown {
  if (
    contains(
      type,
      (part) => part.kind === "buffer" && size * scalarCount(part.element) * memoryCount(type) > MOST_SCALARS,
    )
  ) {
    throw new CommandError(Status.wrongUsage, `--size ${size} is too large for \`${name}\``);
  }
  return hasDefault ? undefined : makeUp(type, size, index);
}

/** Compiles the file once for each set of options. */
function builder(file: string, flags: BenchFlags): Subject["build"] {
  const built = new Map<string, Compiled>();
  return (options) => {
    const key = JSON.stringify(options);
    const compiled = built.get(key) ?? compileOrStop(file, { ...flags, ...options });
    built.set(key, compiled);
    return compiled;
  };
}

async function race(subject: Subject, seconds: number): Promise<Race> {
  const { signature, args, build } = subject;
  const { name } = signature;
  const contenders = contendersFor(signature, args);
  showProgress(`${name}: comparing results`);
  const agreement = await checkAgreement(subject, contenders);
  const timings: Timing[] = [];
  for (const { name: contender, options, usesHeap } of contenders) {
    showProgress(`${name}: timing ${contender} (${timings.length + 1} of ${contenders.length})`);
    const reply = await timeApart({ code: build(options).code, name, args, usesHeap, seconds });
    if ("thrown" in reply) throw badInputs(subject, `failed when called again and again: ${reply.thrown}`);
    timings.push(reply);
  }
  showProgress("");
  return {
    function: name,
    signature: spellSignature(signature),
    inputs: describeInputs(signature, args),
    agreement,
    contenders: timings.map((timing, i) => ({
      name: contenders[i].name,
      ...timing,
      speedUp: timings[0].seconds / timing.seconds,
    })),
  };
}

async function checkAgreement(subject: Subject, contenders: readonly Contender[]): Promise<Agreement> {
  const worst = worstOf(await outcomesOf(subject, contenders, {}));
  if (!worst) return { kind: "identical" };
  if (worst.size <= TOLERANCE) return { kind: "close", difference: worst.size };
  // A comparison or a long iteration can blow a rounding up to any size.
  if (!worstOf(await outcomesOf(subject, contenders, { exactF32: true }))) return { kind: "identical-with-exact-f32" };
  throw new CommandError(
    Status.badInput,
    `the styles of \`${subject.signature.name}\` disagree: \`${worst.place}\` is ${String(worst.expected)} in naive, ` +
      `but ${String(worst.actual)} in ${contenders[worst.index].name}`,
    "`@fast` can do this to a computation that is sensitive to rounding; without it, this is a bug in nkc",
  );
}

async function outcomesOf(subject: Subject, contenders: readonly Contender[], extra: BuildOptions): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  for (const { name, options, usesHeap } of contenders) {
    const module = await importCode(subject.build({ ...options, ...extra }).code);
    const call = (): Outcome =>
      comparable(
        subject.signature,
        withoutPrints(() => callOnce(module, subject.signature, subject.args, usesHeap)),
      );
    try {
      outcomes.push(runInNewContext("call()", { call }, { timeout: LONGEST_CALL_SECONDS * 1000 }) as Outcome);
    } catch (failure) {
      const timedOut = (failure as NodeJS.ErrnoException).code === "ERR_SCRIPT_EXECUTION_TIMEOUT";
      const what = timedOut ? `did not return within ${LONGEST_CALL_SECONDS} seconds` : `threw ${String(failure)}`;
      throw badInputs(subject, outcomes.length === 0 ? what : `in ${name} style ${what}`);
    }
  }
  return outcomes;
}

function timeApart(request: Request): Promise<Reply> {
  // This file is built into dist/chunks/.
  const child = fork(new URL("../bench-contender.js", import.meta.url), {
    serialization: "advanced",
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  child.send(request);
  return new Promise((resolve, reject) => {
    child.once("message", (reply) => resolve(reply as Reply));
    child.once("error", reject);
    child.once("close", (status, signal) => resolve({ thrown: `its process ended with ${signal ?? status}` }));
  });
}

function badInputs({ file, signature, args }: Subject, what: string): CommandError {
  const placeholders = signature.parameters.map(({ name }) => ` <${name}>`).join("");
  return new CommandError(
    Status.badInput,
    `\`${signature.name}\` ${harmless(what)}`,
    `the inputs were ${describeInputs(signature, args).join("; ") || "none"}\n` +
      `  try another --size, or give your own: nkc bench ${file} ${signature.name}${placeholders}\n` +
      "  each is JSON, @file.json, or _ to have it made up",
  );
}

/** What a function prints must not end up among the figures, which may be JSON. */
function withoutPrints<Result>(action: () => Result): Result {
  const { log } = console;
  console.log = () => {};
  try {
    return action();
  } finally {
    console.log = log;
  }
}
