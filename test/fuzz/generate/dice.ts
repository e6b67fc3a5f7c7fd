/** Random choices, on top of any source of random integers. */

export interface Dice {
  /** From `low` to `high`, both included. */
  between(low: number, high: number): number;
  chance(probability: number): boolean;
  pick<T>(options: readonly T[]): T;
}

export function diceFrom(between: Dice["between"]): Dice {
  return {
    between,
    chance: (probability) => between(0, 9999) < probability * 10000,
    pick: (options) => options[between(0, options.length - 1)],
  };
}

/** The same words give the same choices. */
export function seededDice(...words: readonly (string | number)[]): Dice {
  let state = 0;
  for (const character of words.join(" "))
    state = Math.imul(state ^ character.charCodeAt(0), 0x9e3779b1) ^ (state >>> 15);
  return diceFrom((low, high) => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
    mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
    return low + (((mixed ^ (mixed >>> 16)) >>> 0) % (high - low + 1));
  });
}
