/**
 * Checks the typed arrays of a buffer that has one for each field, in a function that all exports share. That keeps an
 * export small enough for V8 to inline into its caller, where the arrays are often constants.
 */
import { layoutOf } from "../../../typed/layout/layout.ts";
import { spellType } from "../../../typed/spell.ts";
import type { BufferType } from "../../../typed/types.ts";
import type { ModuleBuilder } from "../../module.ts";
import { arrayClass } from "../../scalar-types.ts";
import * as js from "../../tree/js.ts";
import { publicType } from "../types.ts";

/** A function of the buffer and the two names that its errors give, which returns the number of elements. */
export function elementCounter(module: ModuleBuilder, type: BufferType): js.Identifier {
  const layout = layoutOf(type.element);
  return module.once(`the count of ${spellType(type)} ${JSON.stringify(layout.columns)}`, () => {
    const name = module.declare(`countOf.${spellType(type.element)}`);
    const scope = module.scope();
    const [buffer, fn, parameter, count] = ["buffer", "fn", "parameter", "count"].map((hint) => scope.declare(hint));
    const [first, ...others] = layout.columns.map(({ path, scalar, stride }) => ({
      // With `?.`, a missing argument reaches the check that can name it.
      array: path.reduce(js.optionalMember, buffer),
      Class: arrayClass(scalar),
      stride,
      names: [fn, parameter, js.literal(`.${path.join(".")}`)],
    }));
    const checks = others.map(({ array, Class, stride, names }) => {
      const length = js.binary(js.member(array, "length"), "!==", stride === 1 ? count : js.binary(count, "*", stride));
      const isUnusual = js.binary(js.not(js.binary(array, "instanceof", Class)), "||", length);
      return js.when(
        isUnusual,
        js.statement(js.call(module.helper("checkColumn"), [array, Class, stride, count, ...names])),
      );
    });
    const text = js.namedType("string");
    module.add({
      kind: "function",
      name,
      doc: "How many elements a buffer holds. Throws unless its arrays are of the right classes, and agree in length.",
      parameters: [
        { name: buffer, type: publicType(module, type, "input") },
        { name: fn, type: text },
        { name: parameter, type: text },
      ],
      returnType: js.namedType("number"),
      body: js.statements([
        js.constant(
          count,
          js.call(module.helper("elementCount"), [first.array, first.Class, first.stride, ...first.names]),
        ),
        checks,
        js.returns(count),
      ]),
    });
    return name;
  });
}
