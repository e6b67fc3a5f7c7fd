/** Makes, takes apart and copies the objects that stand for structs and fixed arrays. */
import { partsOf, type ArrayType, type StructType, type Type } from "../../../typed/types.ts";
import type { Scope } from "../../names.ts";
import * as js from "../../tree/js.ts";
import type { NaiveModule, Typed, Where } from "../module.ts";
import { classOf, isLongArray, THIS, typeOf } from "./classes.ts";
import { I32, invoke, VOID } from "./methods.ts";

export type Aggregate = ArrayType | StructType;

/** Which part: a field's or an element's position, or a run-time index that is known to be in range. */
export type Step = number | js.Expression;

export function construct(module: NaiveModule, type: Aggregate, parts: readonly js.Expression[]): js.Call {
  return js.construct(classOf(module, type).name, isLongArray(type) ? [js.array(parts)] : parts);
}

export function typeAt(type: Type, step: Step): Type {
  return type.kind === "struct" ? type.fields[step as number].type : (type as ArrayType).element;
}

export function partOf(module: NaiveModule, whole: Typed, step: Step): Typed {
  const [owner, type] = [whole.type as Aggregate, typeAt(whole.type, step)];
  if (isLongArray(owner)) return { value: js.element(js.member(whole.value, "items"), step), type };
  if (typeof step === "number") return { value: js.member(whole.value, classOf(module, owner).fields[step]), type };
  const get = invoke(
    module,
    { value: whole.value, type: owner },
    {
      hint: "get",
      parameters: [["index", I32]],
      result: type,
      write: ([index]) => byIndex(module, owner, index, (part) => js.returns(part)),
    },
    [step],
  );
  return { value: get, type };
}

export function setPart(module: NaiveModule, whole: Typed, step: Step, value: js.Expression): js.Statement {
  const owner = whole.type as Aggregate;
  if (isLongArray(owner)) return js.set(js.index(js.member(whole.value, "items"), step), value);
  if (typeof step === "number") return js.set(partOf(module, whole, step).value, value);
  const set = invoke(
    module,
    { value: whole.value, type: owner },
    {
      hint: "set",
      parameters: [
        ["index", I32],
        ["value", typeAt(owner, step)],
      ],
      result: VOID,
      write: ([index, given]) => byIndex(module, owner, index, (part) => [js.set(part, given), js.returns()]),
    },
    [step, value],
  );
  return js.statement(set);
}

/** Checks an index into a fixed array, unless it is a number that is in range. */
export function checkedStep(module: NaiveModule, type: ArrayType, index: js.Expression, where: Where): Step {
  const known = js.numberIn(index);
  if (known !== undefined && known >= 0 && known < type.length) return known;
  return js.call(module.builder.helper("validIndex"), [index, type.length, where()]);
}

/** A method's body that builds a value part by part. */
export function buildByParts(
  module: NaiveModule,
  scope: Scope,
  type: Aggregate,
  make: (step: Step, part: Type) => js.Expression,
): js.Code {
  if (type.kind === "struct" || !isLongArray(type)) {
    const parts = partsOf(type).map((part, k) => make(k, part));
    return js.returns(construct(module, type, parts));
  }
  const [items, i] = [scope.declare("items"), scope.declare("i")];
  return [
    js.variables("const", [{ name: items, type: js.arrayType(typeOf(module, type.element)), value: js.array([]) }]),
    js.count(i, 0, type.length, js.statement(js.callMethod(items, "push", [make(i, type.element)]))),
    js.returns(js.construct(classOf(module, type).name, [items])),
  ];
}

export function swizzled(
  module: NaiveModule,
  source: Typed<ArrayType>,
  lanes: readonly number[],
  to: ArrayType,
): js.Call {
  const lane = (position: number): js.Expression => partOf(module, { value: THIS, type: source.type }, position).value;
  return invoke(module, source, {
    hint: lanes.map((position) => "xyzw"[position] ?? position).join(""),
    result: to,
    write: () => js.returns(construct(module, to, lanes.map(lane))),
  });
}

/** Gives an object the parts of another, for a `mut` parameter, whose object is the caller's. */
export function assignInPlace(module: NaiveModule, target: Typed<Aggregate>, value: js.Expression): js.Call {
  const { fields } = classOf(module, target.type);
  return invoke(
    module,
    target,
    {
      hint: "assign",
      parameters: [["other", target.type]],
      result: VOID,
      write: ([other]) => fields.map((field) => js.set(js.member(THIS, field), js.member(other, field))),
    },
    [value],
  );
}

/** The callback's types are written out, since TypeScript cannot infer them where a loop feeds the result back in. */
export function mapPresent(
  module: NaiveModule,
  optional: js.Expression,
  [from, to]: readonly [from: Type, to: Type],
  change: (present: Typed) => js.Expression,
): js.Expression {
  const name = module.builder.scope().declare("present");
  const changed = change({ value: name, type: from });
  if (changed === name) return optional;
  const callback = js.arrow([{ name, type: typeOf(module, from) }], changed);
  return js.call(
    module.builder.helper("mapOptional"),
    [optional, callback],
    [typeOf(module, from), typeOf(module, to)],
  );
}

function byIndex(
  module: NaiveModule,
  type: Aggregate,
  index: js.Expression,
  use: (part: js.Expression) => js.Code,
): js.Statement {
  const { fields } = classOf(module, type);
  const cases = fields.map((field, k) => ({
    values: k === fields.length - 1 ? [] : [js.literal(k)],
    body: js.statements(use(js.member(THIS, field))),
  }));
  return { kind: "switch", subject: index, cases };
}
