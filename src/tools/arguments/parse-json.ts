/** Reads JSON, and also the numbers that Python, JavaScript and nk write in it: `NaN`, `-Infinity` and `.5`. */

const STRINGS_AND_OTHER_NUMBERS = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity|(?<!\d)\.\d/g;

/** NaN and the infinities become strings. It throws a `SyntaxError`, which names the line if the engine gives a place. */
export function parseJson(text: string): unknown {
  const strict = text.replace(STRINGS_AND_OTHER_NUMBERS, (found) => {
    if (found.startsWith('"')) return found;
    return found.startsWith(".") ? `0${found}` : `"${found}"`;
  });
  try {
    return JSON.parse(strict);
  } catch (failure) {
    const message = (failure as Error).message.replace(/(?: in JSON)? at position (\d+).*/, (_, offset: string) => {
      return `, on line ${strict.slice(0, Number(offset)).split(/\r\n?|\n/).length}`;
    });
    throw new SyntaxError(message.replace(/\s+/g, " "), { cause: failure });
  }
}
