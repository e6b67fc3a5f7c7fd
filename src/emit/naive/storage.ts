/** Moves values in and out of typed arrays, and writes the class of a buffer around that. */
import { itemSlot, layoutOf, partSlots, slotAt, type Slot } from "../../typed/layout.ts";
import type { BufferType } from "../../typed/types.ts";
import { arrayClass, arrayType } from "../scalars.ts";
import { classOf, construct, isList, itemOf, methodText, partOf, typeText } from "./classes.ts";
import type { ClassModel, NaiveModule } from "./context.ts";
import { binary, braces, call, number, primary, type Term } from "./terms.ts";

/** `arrays` has an expression for each column. */
export function loadValue(module: NaiveModule, arrays: readonly string[], slot: Slot<string>, depth = 0): Term {
  const { type } = slot.layout;
  if (type.kind === "scalar") {
    const scalar = primary(`${slotText(arrays, slot)}!`);
    return type.name === "bool" ? binary(scalar, "!==", number(0)) : scalar;
  }
  if (type.kind === "array" && isList(type)) {
    const counter = counterAt(depth);
    const item = loadValue(module, arrays, itemSlot(slot, counter), depth + 1);
    const items = `Array.from({ length: ${type.length} }, (_, ${counter}) => ${item.text})`;
    return call(`new ${classOf(module, type).name}`, primary(items));
  }
  return construct(
    module,
    type,
    partSlots(slot).map((part) => loadValue(module, arrays, part, depth)),
  );
}

export function storeValue(arrays: readonly string[], slot: Slot<string>, value: Term, depth = 0): string[] {
  const { type } = slot.layout;
  if (type.kind === "scalar") {
    return [`${slotText(arrays, slot)} = ${(type.name === "bool" ? call("Number", value) : value).text};`];
  }
  if (type.kind === "array" && isList(type)) {
    const counter = counterAt(depth);
    const body = storeValue(arrays, itemSlot(slot, counter), itemOf(value, primary(counter)), depth + 1);
    return [`for (let ${counter} = 0; ${counter} < ${type.length}; ${counter}++) ${braces(body)}`];
  }
  return partSlots(slot).flatMap((part, k) => storeValue(arrays, part, partOf(value, type, k), depth));
}

/** A buffer of zeros. */
export function newBuffer(module: NaiveModule, type: BufferType, extents: readonly Term[], where: Term): Term {
  const { name, methods, members } = classOf(module, type);
  if (!methods.has("create")) {
    methods.set("create", "create");
    const arrays = layoutOf(type.element).columns.map(
      ({ scalar, stride }) =>
        `new ${arrayClass(scalar)}(${module.use("columnLength")}(width, height, depth, ${stride}, where))`,
    );
    const parameters = ["where: string", "width: number", "height = 1", "depth = 1"];
    const body = [`return new ${name}([${arrays.join(", ")}], width, height, depth);`];
    members.push("", methodText("create", { modifier: "static", parameters, result: name, body }).split("\n"));
  }
  return call(`${name}.create`, where, ...extents);
}

/** Writes the heading, `get` and `set`. */
export function finishBufferClass(module: NaiveModule, model: ClassModel, { element }: BufferType): void {
  const layout = layoutOf(element);
  const { columns } = layout;
  const names = columns.map((_, k) => (columns.length === 1 ? "data" : `this.columns[${k}]`));
  const opening = columns.length === 1 ? ["const data = this.columns[0];"] : [];
  const type = typeText(module, element);
  const get = [...opening, `return ${loadValue(module, names, slotAt(layout, "i")).text};`];
  const set = [...opening, ...storeValue(names, slotAt(layout, "i"), primary("value"))];
  const arrays = columns.map(({ scalar }) => arrayType(scalar));
  model.head.push(`class ${model.name} extends ${module.use("Elements")}<${type}, [${arrays.join(", ")}]> {`, {
    indented: [
      methodText("get", { parameters: ["i: number"], result: type, body: get }).split("\n"),
      "",
      methodText("set", { parameters: ["i: number", `value: ${type}`], result: "void", body: set }).split("\n"),
    ],
  });
}

function slotText(arrays: readonly string[], { positions: [{ column, terms, offset }] }: Slot<string>): string {
  const steps = terms.map(({ index, step }) => (step === 1 ? index : `${index} * ${step}`));
  return `${arrays[column]}[${(offset === 0 && steps.length > 0 ? steps : [...steps, offset]).join(" + ")}]`;
}

/** No name that a scope gives out ends like this unless the user wrote it so. */
function counterAt(depth: number): string {
  return `k$${depth || ""}`;
}
