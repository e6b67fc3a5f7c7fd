/** `nkc bench`: races an export's styles against each other, once their results are known to agree. */
import { fork } from "node:child_process";
import { runInNewContext } from "node:vm";
import { describeInputs } from "../../arguments/describe.ts";
import { millisecondsOf, planRace, Stalled, Unraceable, type Plan } from "../../arguments/plan.ts";
import { agreementOf, callOnce, comparable, contendersFor, worstOf } from "../../arguments/race.ts";
import type { Agreement, Contender, Outcome } from "../../arguments/race.ts";
import { argumentsFor, madeUpTypes, type Given } from "../../arguments/recipes.ts";
import { spellSignature, type Signature } from "../../arguments/signature.ts";
import { harmless } from "../../../diagnostics/frame.ts";
import { counted } from "../../../diagnostics/problem.ts";
import type { CompilerFlags } from "../flags.ts";
import type { BuildOptions } from "../../../options.ts";
import { contains, memoryCount, scalarCount } from "../../../typed/types.ts";
import type { Reply, Request, Timing } from "./bench-contender.ts";
import { printRace, showProgress, type Race } from "./bench-table.ts";
import { importCode } from "../import-code.ts";
import { readArguments } from "../read-arguments.ts";
import { CommandError, Status } from "../status.ts";
import { compileOrStop, findExport, type Compiled } from "../subject.ts";
import { printDiagnostics } from "../terminal.ts";

interface BenchFlags extends CompilerFlags {
  readonly size?: number;
  readonly time: number;
  readonly json?: boolean;
}

interface Subject {
  readonly file: string;
  readonly signature: Signature;
  readonly build: (options: BuildOptions) => Compiled;
}

interface Entry extends Subject {
  readonly args: readonly unknown[];
  readonly plan: Plan;
}

const USUAL_SIZE = 10_000;
/** A made-up input can keep a loop from ever ending. */
const LONGEST_CALL_SECONDS = 20;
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
      const entry = await enter({ file, signature, build }, givenIn(signature, texts), flags.size);
      const result = await race(entry, flags.time);
      races.push(result);
      if (flags.json) for (const note of entry.plan.notes) console.error(`${signature.name}: ${harmless(note)}`);
      else printRace(result, entry.plan.notes);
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

function givenIn(signature: Signature, texts: readonly string[]): Given {
  const absent = Symbol();
  const args = readArguments(signature, texts, () => absent);
  return new Map([...args.entries()].filter(([, value]) => value !== absent));
}

/** Makes up the arguments that were not given. Without a `size`, one is found that makes a call quick. */
async function enter(subject: Subject, given: Given, size: number | undefined): Promise<Entry> {
  const { signature, build } = subject;
  const options = { size: size ?? USUAL_SIZE, exact: size !== undefined, given };
  refuseTooLarge(signature, given, options.size);
  showProgress(`${signature.name}: choosing inputs`);
  const { module } = await importCode(build({ style: "naive" }).code);
  const time = (call: () => void): number => guarded(() => millisecondsOf(call));
  try {
    const plan = planRace(module, signature, { ...options, time });
    return { ...subject, args: argumentsFor(signature, plan, given), plan };
  } catch (failure) {
    throw failure instanceof Unraceable ? badInputs(subject, failure.message, failure.inputs, failure.others) : failure;
  }
}

function refuseTooLarge(signature: Signature, given: Given, size: number): void {
  for (const [position, type] of madeUpTypes(signature, given)) {
    const most = MOST_SCALARS / memoryCount(type);
    if (!contains(type, (part) => part.kind === "buffer" && size * scalarCount(part.element) > most)) continue;
    throw new CommandError(
      Status.wrongUsage,
      `--size ${size} is too large for \`${signature.parameters[position].name}\``,
    );
  }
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

async function race(subject: Entry, seconds: number): Promise<Race> {
  const { signature, args, build } = subject;
  const { name } = signature;
  const { restores } = subject.plan;
  const inputs = describeInputs(signature, args);
  const contenders = contendersFor(signature, args);
  showProgress(`${name}: comparing results`);
  const agreement = await checkAgreement(subject, contenders);
  const timings: Timing[] = [];
  for (const { name: contender, options, usesHeap } of contenders) {
    showProgress(`${name}: timing ${contender} (${timings.length + 1} of ${contenders.length})`);
    const reply = await timeApart({ code: build(options).code, name, args, usesHeap, restores, seconds });
    if ("thrown" in reply) throw badInputs(subject, `failed when called again and again: ${reply.thrown}`, inputs);
    timings.push(reply);
  }
  showProgress("");
  return {
    function: name,
    signature: spellSignature(signature),
    inputs,
    agreement,
    contenders: timings.map((timing, i) => ({
      name: contenders[i].name,
      ...timing,
      speedUp: timings[0].seconds / timing.seconds,
    })),
  };
}

async function checkAgreement(subject: Entry, contenders: readonly Contender[]): Promise<Agreement> {
  const verdict = await agreementOf(async (extra) => worstOf(await outcomesOf(subject, contenders, extra)));
  if (verdict.kind !== "different") return verdict;
  const { worst } = verdict;
  throw new CommandError(
    Status.badInput,
    `the styles of \`${subject.signature.name}\` disagree: \`${worst.place}\` is ${String(worst.expected)} in naive, ` +
      `but ${String(worst.actual)} in ${contenders[worst.index].name}`,
    "`@fast` can do this to a computation that is sensitive to rounding; without it, this is a bug in nkc",
  );
}

async function outcomesOf(subject: Entry, contenders: readonly Contender[], extra: BuildOptions): Promise<Outcome[]> {
  const { signature, args, build } = subject;
  const outcomes: Outcome[] = [];
  for (const { name, options, usesHeap } of contenders) {
    const { module } = await importCode(build({ ...options, ...extra }).code);
    try {
      const outcome = guarded(() => callOnce(module, signature, args, usesHeap));
      outcomes.push(comparable(signature, outcome));
    } catch (failure) {
      const what = failure instanceof Stalled ? failure.message : `threw ${String(failure)}`;
      throw badInputs(subject, `in ${name} style ${what}`, describeInputs(signature, args));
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

function badInputs({ file, signature }: Subject, what: string, inputs: readonly string[], others = 0): CommandError {
  const placeholders = signature.parameters.map(({ name }) => ` <${name}>`).join("");
  const tried = others === 0 ? "" : `, and ${counted(others, "other shape")} of them failed too`;
  return new CommandError(
    Status.badInput,
    `\`${signature.name}\` ${harmless(what)}`,
    `the inputs were ${inputs.join("; ") || "none"}${tried}\n` +
      `  try another --size, or give your own: nkc bench ${file} ${signature.name}${placeholders}\n` +
      "  each is JSON, @file.json, or _ to have it made up",
  );
}

/** Runs the user's code with a time limit. What it prints must not end up among the figures, which may be JSON. */
function guarded<Result>(action: () => Result): Result {
  const { log } = console;
  console.log = () => {};
  try {
    return runInNewContext("action()", { action }, { timeout: LONGEST_CALL_SECONDS * 1000 }) as Result;
  } catch (failure) {
    if ((failure as NodeJS.ErrnoException).code !== "ERR_SCRIPT_EXECUTION_TIMEOUT") throw failure;
    throw new Stalled(`did not return within ${LONGEST_CALL_SECONDS} seconds`);
  } finally {
    console.log = log;
  }
}
