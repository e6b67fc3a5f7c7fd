/** Hints for a name that is not known: what nk calls it, that nk lacks it, or what it may be a slip for. */
import type { Name } from "../../../grammar/syntax.ts";
import { replacing, type Advice } from "../../diagnostics/problem.ts";
import { OTHER_TYPE_NAMES, OTHER_VALUE_NAMES, TYPE_HINTS, VALUE_HINTS } from "./well-known.ts";

/** What a name could have been. */
export interface Candidates {
  readonly own: Iterable<string>;
  readonly builtIn: Iterable<string>;
}

export function adviceForType(name: Name, { own, builtIn }: Candidates): Advice | undefined {
  const other = OTHER_TYPE_NAMES.get(name.text);
  if (other) return { hint: `write \`${other}\``, fixes: [replacing(name.span, other)] };
  const hint = TYPE_HINTS.get(name.text);
  if (hint) return { hint };
  return didYouMean(name, [...own, ...[...builtIn].filter((candidate) => isSlipFor(name.text, candidate))]);
}

export function adviceForValue(name: Name, candidates: Candidates): Advice | undefined {
  if (/^(?:[A-Z]\w+)?Array$/.test(name.text)) {
    const element = OTHER_TYPE_NAMES.get(name.text)?.replace("[]", "");
    return { hint: `make a buffer with \`generate(n, i => ${element ? `${element}(0)` : "0.0"})\`` };
  }
  const other = OTHER_VALUE_NAMES.get(name.text);
  if (other) return { hint: `write \`${other}\``, fixes: [replacing(name.span, other)] };
  const hint = VALUE_HINTS.get(name.text);
  return hint ? { hint } : adviceForType(name, candidates);
}

export function didYouMean({ text, span }: Name, known: Iterable<string>): Advice | undefined {
  const closest = closestName(text, known);
  return closest ? { hint: `did you mean \`${closest}\`?`, fixes: [replacing(span, closest)] } : undefined;
}

export function closestName(name: string, known: Iterable<string>): string | undefined {
  let best: string | undefined;
  let least = Math.min(Math.floor(name.length / 3), 3) + 1;
  for (const candidate of known) {
    if (candidate === name || Math.abs(candidate.length - name.length) >= least) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < least) [best, least] = [candidate, distance];
  }
  return best;
}

/** From this length, a name with one wrong letter is seldom another word. */
const SHORTEST_WITH_WRONG_LETTER = 7;

/**
 * Built-in names lie close together, and close to names that mean something else: `sort` and `sqrt`, `atanh` and `atan`,
 * `u64` and `f64`. Such a hint compiles and gives a wrong answer, so only what looks like a slip of the hand counts.
 */
function isSlipFor(written: string, builtIn: string): boolean {
  const [a, b] = [written.toLowerCase(), builtIn.toLowerCase()];
  if (a.replace(/\D/g, "") !== b.replace(/\D/g, "") || editDistance(a, b) > 1) return false;
  if (a.length >= SHORTEST_WITH_WRONG_LETTER) return true;
  const isReordered = [...a].sort().join("") === [...b].sort().join("");
  const lacksLetter = a.length < b.length && a[0] === b[0];
  const doublesLetter = a.length > b.length && [...b].some((letter, i) => a === b.slice(0, i) + letter + b.slice(i));
  return isReordered || lacksLetter || doublesLetter;
}

const LONGEST_COMPARED = 64;

/** Insertions, deletions, replacements and swaps of neighbours each count as one. */
function editDistance(a: string, b: string): number {
  if (a.length > LONGEST_COMPARED) return Infinity;
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const replaced = rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]);
      row.push(Math.min(rows[i - 1][j] + 1, row[j - 1] + 1, replaced, isSwap ? rows[i - 2][j - 2] + 1 : Infinity));
    }
    rows.push(row);
  }
  return rows[a.length][b.length];
}
