/** Runs generated code. Each step of a race gets a worker of its own, which the page can end at any time. */
import { withoutSpareRoom } from "../../src/tools/arguments/buffers.ts";
import { describeInputs } from "../../src/tools/arguments/describe.ts";
import { importModule, type Module } from "../../src/tools/arguments/module.ts";
import { planRace, Unraceable } from "../../src/tools/arguments/plan.ts";
import { callOnce, comparable, contendersFor, prepareTrial, sample, worstOf } from "../../src/tools/arguments/race.ts";
import { argumentsFor, type Recipe } from "../../src/tools/arguments/recipes.ts";
import type { Signature } from "../../src/tools/arguments/signature.ts";
import type { Type } from "../../src/typed/types.ts";
import { spellValue } from "../../templates/runtime/showing.ts";
import { pictureOf } from "../run/picture.ts";
import { testCardsFor } from "../run/test-card.ts";
import { serve, tell } from "./channel.ts";
import type { Called, RunnerCalls } from "./messages.ts";

const [WARM_UP_MS, TIMED_MS, BATCH_MS] = [200, 500, 10];
const [MOST_LINES, LONGEST_LINE] = [200, 500];

// A race calls a function millions of times, so only `call` listens to what it prints.
console.log = () => {};

serve<RunnerCalls>({
  async call(signature, recipe, code) {
    let lines = 0;
    console.log = (...values) => {
      if (++lines <= MOST_LINES) tell(shortened(values.map(spellValue).join(" ")));
    };
    const { module } = await importCode(code);
    return { ...observeCall(module, signature, recipe), untold: Math.max(0, lines - MOST_LINES) };
  },

  async plan(signature, size, code) {
    const { module } = await importCode(code);
    try {
      const plan = planRace(module, signature, { size });
      const args = argumentsFor(signature, plan);
      return { plan, inputs: describeInputs(signature, args), contenders: contendersFor(signature, args) };
    } catch (failure) {
      if (!(failure instanceof Unraceable)) throw failure;
      return { refusal: shortened(failure.message) };
    }
  },

  async compare(signature, plan, entrants) {
    const imported = await Promise.all(entrants.map(({ code }) => importCode(code)));
    const args = argumentsFor(signature, plan);
    const outcomes = imported.map(({ module }, i) => callOnce(module, signature, args, entrants[i].usesHeap));
    return worstOf(outcomes.map((outcome) => comparable(signature, outcome)));
  },

  async time(signature, plan, { code, usesHeap }) {
    const { module } = await importCode(code);
    const trial = prepareTrial(module, signature.name, argumentsFor(signature, plan), usesHeap, plan.restores);
    sample(trial, WARM_UP_MS, BATCH_MS);
    const times = sample(trial, TIMED_MS, BATCH_MS).sort((a, b) => a - b);
    return times[times.length >> 1] / 1000;
  },
});

function observeCall(module: Module, signature: Signature, recipe: Recipe): Omit<Called, "untold"> {
  const { parameters, result } = signature;
  const cards = testCardsFor(signature);
  const args = argumentsFor(signature, recipe, cards);
  const values = parameters.map(({ name, type, hasDefault }, i): [string, string] => [
    name,
    cards.has(i) ? "the test card" : hasDefault ? "its default" : spell(type, args[i]),
  ]);
  try {
    const outcome = callOnce(module, signature, args);
    const picture = pictureOf(signature, outcome);
    if (picture) return { values, picture };
    for (const { name, type, mut } of parameters)
      if (mut) values.push([`${name} after`, spell(type, outcome.mut[name])]);
    if (result.kind !== "void") values.push(["result", spell(result, outcome.result)]);
    return { values };
  } catch (failure) {
    return { values, thrown: shortened(String(failure)) };
  }
}

function spell(type: Type, value: unknown): string {
  return shortened(spellValue(withoutSpareRoom(type, value)));
}

function shortened(text: string): string {
  return text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)}…` : text;
}

function importCode(code: string): Promise<{ module: Module }> {
  return importModule(code, (text) => URL.createObjectURL(new Blob([text], { type: "text/javascript" })));
}
