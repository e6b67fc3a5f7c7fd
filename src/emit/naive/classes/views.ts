/**
 * Where a long array or a buffer is only passed on as a buffer of another type, a subclass of that type converts each
 * element as it is read. Converted at once, each `wrapped(TABLE)[i]` would cost as much as the whole table.
 *
 *     class F32x256AsF64Buffer extends F64Buffer { get(i) { return this.source.items[i]; } … }
 */
import { layoutOf } from "../../../typed/layout/layout.ts";
import { withoutList, type BufferType, type Type } from "../../../typed/types.ts";
import { emptyArray } from "../../arrays.ts";
import * as js from "../../tree/js.ts";
import type { NaiveModule, Typed } from "../module.ts";
import { blankBuffer, buildByElements, copyByElements, copyIntoMethod } from "./buffers.ts";
import { elementOf, extentsOf, getMethod } from "./buffers.ts";
import { classOf, declaredField, isLongArray, keyOf, THIS, titleOf, typeOf } from "./classes.ts";
import { convert, itemOf, lengthOf, variantOf, type Sequence } from "./copies.ts";
import { copyBorder, isReadInParts, withBorderMethod } from "./elements.ts";
import { declareMethod, writeMethod, type Method } from "./methods.ts";
import { copiedSliceMethod, selectMethod, sliceMethod } from "./reindexing.ts";

/** A view has no memory, so it cannot stand for a buffer whose parts are read straight from that. */
export function canView(module: NaiveModule, from: Type, to: Type): to is BufferType {
  if (to.kind !== "buffer" || to.list || isReadInParts(to.element)) return false;
  return isLongArray(from) || (from.kind === "buffer" && keyOf(module, withoutList(from)) !== keyOf(module, to));
}

/** The result must not be written to. */
export function viewOf(module: NaiveModule, source: Sequence, to: BufferType): js.Call {
  const key = `a view of ${keyOf(module, source.type)} as ${keyOf(module, to)} ${variantOf(module, source.type, false)}`;
  const name = module.builder.once(key, () => declareView(module, source.type, to));
  return js.construct(name, [source.value]);
}

function declareView(module: NaiveModule, from: Sequence["type"], to: BufferType): js.Identifier {
  const base = classOf(module, to);
  const name = module.builder.declare(`${titleOf(from)}As${titleOf(to)}`);
  const [self, source] = [
    { value: THIS, type: to },
    { value: js.member(THIS, "source"), type: from },
  ];
  const change = (element: Typed): js.Expression => convert(module, element, to.element, false);
  const override = (method: Method, write: Method["write"]): js.Member => {
    const { key } = declareMethod(module, to, method);
    return { ...writeMethod(module, key, { ...method, write }).member, override: true };
  };

  // These are all the methods that touch a buffer's columns to read them.
  const members = [
    declaredField("source", typeOf(module, from)),
    viewConstructor(module, from, to, change),
    override(getMethod(module, to), ([i]) => js.returns(change(itemOf(module, source, i)))),
    override(copyIntoMethod(module, to), ([target], { scope }) => copyByElements(module, scope, to, target)),
  ];
  for (const rank of module.hasGaps ? ([1, 2, 3] as const) : []) {
    const type = { ...to, rank };
    const copy: Method["write"] = (names, { scope }) => {
      const blank = { value: blankBuffer(module, type, names.slice(0, rank)), type };
      return buildByElements(
        module,
        scope,
        blank,
        false,
        (i) => elementOf(module, self, js.call(names[rank], [i])).value,
      );
    };
    members.push(override(selectMethod(module, to, type), copy));
  }
  if (to.rank === 1) members.push(override(sliceMethod(module, to), copiedSliceMethod(module, to, to).write));
  if (module.hasBorders) {
    const same = js.construct(name, [source.value]);
    members.push(override(withBorderMethod(module, to), withBorderMethod(module, to, same).write));
  }
  module.builder.add({ kind: "class", name, base: { name: base.name }, members });
  return name;
}

function viewConstructor(
  module: NaiveModule,
  from: Sequence["type"],
  to: BufferType,
  change: (padding: Typed) => js.Expression,
): js.Member {
  const value = module.builder.scope().declare("source");
  const columns = layoutOf(to.element).columns.map(({ scalar }) => emptyArray(module.builder, scalar));
  const extents = from.kind === "buffer" ? extentsOf({ value, type: from }) : [lengthOf({ value, type: from })];
  const body = js.statements([
    js.statement(js.call(js.global("super"), [...columns, ...extents])),
    js.set(js.member(THIS, "source"), value),
    from.kind === "buffer" ? copyBorder(module, { value, type: from }, THIS, change) : [],
  ]);
  return { kind: "method", key: "constructor", parameters: [{ name: value, type: typeOf(module, from) }], body };
}
