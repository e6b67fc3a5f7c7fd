/** What TypeScript sees of each nk type. */
import { flatScalar, layoutOf, nestColumns } from "../../typed/layout/layout.ts";
import { spellType } from "../../typed/spell.ts";
import {
  contains,
  withoutOptional,
  type ArrayType,
  type BufferType,
  type Enumeration,
  type EnumType,
  type StructType,
  type Type,
} from "../../typed/types.ts";
import type { ModuleBuilder } from "../module.ts";
import { arrayClass, arrayType, scalarType } from "../scalar-types.ts";
import * as js from "../tree/js.ts";
import { holdsObjectForm, objectForm } from "./vectors.ts";

/**
 * A value that the export reads, one that it writes to, one that it makes, or a field of an exported type. The first two
 * take vector objects. An exported `Pose` does not, so that its user may write `pose.pos[0]`; parameters have a `PoseLike`.
 */
export type Use = "input" | "mutable" | "fresh" | "exported";

export function publicType(module: ModuleBuilder, type: Type, use: Use): js.Type {
  switch (type.kind) {
    case "scalar":
      return type.enumeration ? enumName(module, type.enumeration) : scalarType(type.name);
    case "enum":
      return enumType(module, type, use);
    case "array":
      return fixedArrayType(module, type, use);
    case "struct":
      return structType(module, type, use);
    case "buffer":
      return bufferType(module, type, use);
    case "optional": {
      const orNull = js.unionType(publicType(module, type.value, use), js.literal(null));
      return use === "fresh" ? orNull : orUndefined(orNull);
    }
    case "void":
      return js.namedType("void");
    case "string":
    case "null":
    case "function":
    case "error":
      throw new Error(`a value of kind ${type.kind} cannot cross the boundary`);
  }
}

export function orUndefined(type: js.Type): js.Type {
  const options = type.kind === "unionType" ? type.options : [type];
  const hasIt = options.some((option) => option.kind === "literal" && option.value === undefined);
  return hasIt ? type : js.unionType(type, js.literal(undefined));
}

function fixedArrayType(module: ModuleBuilder, type: ArrayType, use: Use): js.Type {
  const form = takesObjects(type, use) && objectForm(type);
  if (form) return js.namedType(module.helper(form === "matrix" ? "MatLike" : `Vec${type.length}Like`));
  const flat = flatScalar(type);
  const item = flat ? scalarType(flat) : publicType(module, type.element, use);
  if (use === "fresh") return js.arrayType(item);
  const accepted = flat === "bool" ? js.unionType(item, js.namedType("number")) : item;
  return js.namedType(use === "input" ? "ArrayLike" : module.helper("MutableArray"), accepted);
}

/** The interface accepts any kind of array and a missing optional, so a new result has a more exact type of its own. */
function structType(module: ModuleBuilder, type: StructType, use: Use): js.Type {
  if (use === "fresh" && hasLooseParts(type)) return js.objectType(freshFields(module, type));
  if (takesObjects(type, use)) return structLike(module, type, type.name);
  return js.namedType(module.once(type, () => addInterface(module, type, module.declareHideable(type.name))));
}

function enumType(module: ModuleBuilder, type: EnumType, use: Use): js.Type {
  if (use !== "fresh" || !hasLooseParts(type))
    return takesObjects(type, use) ? enumLike(module, type) : enumName(module, type);
  return js.unionType(
    ...type.variants.map((variant) => js.objectType([kindOf(variant), ...freshFields(module, variant)])),
  );
}

function takesObjects(type: Type, use: Use): boolean {
  return (use === "input" || use === "mutable") && holdsObjectForm(type);
}

/** The names of the types that take vector objects. */
function likeNames(module: ModuleBuilder): Map<Type, js.Type> {
  return module.once(likeNames, () => new Map<Type, js.Type>());
}

function structLike(
  module: ModuleBuilder,
  type: StructType,
  hint: string,
  leading: readonly js.Property[] = [],
): js.Type {
  const names = likeNames(module);
  if (!names.has(type)) {
    const name = module.declareHideable(`${hint}.like`);
    module.add({ kind: "interface", name, properties: [...leading, ...propertiesOf(module, type, "mutable")] });
    names.set(type, js.namedType(name));
  }
  return names.get(type)!;
}

function enumLike(module: ModuleBuilder, type: EnumType): js.Type {
  const names = likeNames(module);
  if (!names.has(type)) {
    const name = module.declareHideable(`${type.name}.like`);
    const variants = type.variants.map((_, k) => variantType(module, type, k, "mutable"));
    module.add({ kind: "alias", name, type: js.unionType(...variants) });
    names.set(type, js.namedType(name));
  }
  return names.get(type)!;
}

function hasLooseParts(type: Type): boolean {
  return contains(type, (part) => part.kind === "array" || part.kind === "optional" || part.kind === "buffer");
}

function freshFields(module: ModuleBuilder, { fields }: StructType): js.Property[] {
  return fields.map((field) => ({ key: field.name, type: publicType(module, field.type, "fresh") }));
}

function enumName(module: ModuleBuilder, type: EnumType | Enumeration): js.Type {
  return js.namedType(module.once(type, () => addUnion(module, type, module.declareHideable(type.name))));
}

/** The union of an enum's numbers, or of an interface for each of its variants. */
export function addUnion(
  module: ModuleBuilder,
  type: EnumType | Enumeration,
  name: js.Identifier,
  exportAs?: string,
): js.Identifier {
  const options =
    "kind" in type
      ? type.variants.map((_, k) => variantType(module, type, k, "exported"))
      : type.variants.map(({ value }) => js.literal(value));
  module.add({ kind: "alias", name, exportAs, doc: type.doc, type: js.unionType(...options) });
  return name;
}

export function variantType(module: ModuleBuilder, type: EnumType, position: number, use: Use): js.Type {
  const variant = type.variants[position];
  if (takesObjects(variant, use)) return structLike(module, variant, `${type.name}.${variant.name}`, [kindOf(variant)]);
  const declare = (): js.Identifier =>
    addInterface(module, variant, module.declareHideable(`${type.name}.${variant.name}`), undefined, [kindOf(variant)]);
  return js.namedType(module.once(variant, declare));
}

function kindOf(variant: StructType): js.Property {
  return { key: "kind", type: js.literal(variant.name) };
}

/** Says of a number that the body made that it is of its enum, if it has one. */
export function asPublic(module: ModuleBuilder, value: js.Expression, type: Type): js.Expression {
  return type.kind === "scalar" && type.enumeration ? js.cast(value, enumName(module, type.enumeration)) : value;
}

export function addInterface(
  module: ModuleBuilder,
  type: StructType,
  name: js.Identifier,
  exportAs?: string,
  leading: readonly js.Property[] = [],
): js.Identifier {
  const properties = [...leading, ...propertiesOf(module, type, "exported")];
  module.add({ kind: "interface", name, exportAs, doc: type.doc, properties });
  return name;
}

function propertiesOf(module: ModuleBuilder, { fields }: StructType, use: Use): js.Property[] {
  return fields.map(({ name, type, doc }) => ({
    key: name,
    type: publicType(module, type, use),
    optional: type.kind === "optional",
    doc,
  }));
}

/** The type of more columns than this gets a name. */
const MOST_SPELLED_COLUMNS = 3;

function bufferType(module: ModuleBuilder, { element, rank, list }: BufferType, use: Use): js.Type {
  const layout = layoutOf(element);
  const arrays = layout.columns.map(({ scalar }) =>
    use === "fresh" ? js.namedType(module.helper("NewArray"), js.namedType(arrayClass(scalar))) : arrayType(scalar),
  );
  const columns = nestColumns(layout, arrays, (fields) => js.objectType(fields.map(([key, type]) => ({ key, type }))));
  const data =
    use === "fresh" || arrays.length <= MOST_SPELLED_COLUMNS ? columns : columnsAlias(module, element, columns);
  if (list) return js.namedType(module.helper("ListOf"), data);
  return rank === 1 ? data : js.namedType(module.helper(rank === 2 ? "GridOf" : "VolumeOf"), data);
}

function columnsAlias(module: ModuleBuilder, element: Type, type: js.Type): js.Type {
  return module.once(`the columns of ${spellType(element)} ${JSON.stringify(type)}`, () => {
    const name = module.declareHideable(`${spellType(element)}.columns`);
    module.add({ kind: "alias", name, type });
    return js.namedType(name);
  });
}

/** Without `out` the result is new; with it, the type that was passed comes back. */
export function outOverloads(
  module: ModuleBuilder,
  parameters: readonly js.Parameter[],
  out: js.Identifier,
  result: Type,
): js.Signature[] {
  const held = withoutOptional(result);
  const generic = module.once("the type of out", () => module.declareHideable("Out"));
  const lastRequired = parameters.findLastIndex(({ value }) => !value);
  const required = parameters.map(({ name, type, value }) => ({ name, type: value ? orUndefined(type!) : type }));
  const filling = (passed: js.Type): js.Signature => ({
    parameters: [...required, { name: out, type: passed }],
    returnType: held === result ? passed : js.unionType(passed, js.literal(null)),
  });
  // An enum may come back as another variant than was passed.
  const enumUses: Use[] = holdsObjectForm(held) ? ["exported", "mutable"] : ["exported"];
  const withOut =
    held.kind === "enum"
      ? enumUses.map((use) => filling(publicType(module, held, use)))
      : [
          {
            ...filling(js.namedType(generic)),
            typeParameters: [{ name: generic, constraint: publicType(module, held, "mutable") }],
          },
        ];
  return [
    {
      parameters: parameters.map(({ name, type }, i) =>
        i > lastRequired ? { name, type, optional: true } : required[i],
      ),
      returnType: publicType(module, result, "fresh"),
    },
    ...withOut,
  ];
}
