/** A `switch` on a scalar index, as a jump table. */
import type { Body, StatementOf } from "../../ir/ir.ts";
import { scalarOf, type Target } from "./target.ts";
import { op } from "./writer.ts";

export function writeSwitch(
  target: Target,
  { index, cases }: StatementOf<"switch">,
  writeBody: (body: Body) => void,
): void {
  const { code } = target;
  const end = code.name("switch");
  const labels = cases.map(() => code.name("case"));
  const writeUpTo = (last: number): void => {
    if (last < 0) return code.line(op("br_table", ...labels, scalarOf(target, index)));
    code.nest(`block ${labels[last]}`, () => writeUpTo(last - 1));
    writeBody(cases[last]);
    code.line(op("br", end));
  };
  code.nest(`block ${end}`, () => writeUpTo(cases.length - 1));
}
