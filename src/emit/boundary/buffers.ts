/** Takes a buffer or grid argument apart into its typed arrays, and checks their classes and sizes. */
import { AXES, type BufferType, type ScalarName } from "../../typed/types.ts";
import { guarded, isIdentifier, quote, type Code } from "../code.ts";
import { emptyArray } from "../memory.ts";
import type { ModuleBuilder } from "../module.ts";
import type { Scope } from "../names.ts";
import { arrayClass } from "../scalars.ts";
import { layoutOf } from "../../typed/layout.ts";

/** The function being written, with its public name. */
export interface Site {
  readonly module: ModuleBuilder;
  readonly scope: Scope;
  readonly fn: string;
}

export interface BufferArgument {
  readonly name: string;
  /** What errors call it. */
  readonly label: string;
  /** If it may be null or undefined: whether its arrays are then empty or undefined. */
  readonly absent?: "empty" | "undefined";
}

/** A local that holds one typed array. */
export interface ArrayLocal {
  readonly name: string;
  readonly label: string;
  /** Set, before the code is made, if a copy may take the array's place. */
  reassigned: boolean;
}

export interface CheckedColumns<Buffer> {
  readonly arrays: ReadonlyMap<Buffer, ArrayLocal>;
  /** Declares the arrays, checks them, and declares each extent that is given a name. */
  code(extents: readonly (string | undefined)[]): Code;
}

export function checkColumns<Buffer extends { readonly scalar: ScalarName }>(
  { module, scope, fn }: Site,
  type: BufferType,
  buffers: readonly Buffer[],
  { name, label, absent }: BufferArgument,
): CheckedColumns<Buffer> {
  const columns = layoutOf(type.element).columns.map(({ path: fields, stride }, column) => {
    const buffer = buffers[column];
    const path = type.rank === 1 ? fields : ["data", ...fields];
    const isArgument = path.length === 0 && absent !== "empty";
    const local: ArrayLocal = {
      name: isArgument ? name : scope.name([label, ...(fields.length > 0 ? fields : ["data"])].join(".")),
      label: [label, ...path].join("."),
      reassigned: false,
    };
    return { buffer, stride, path, isArgument, local };
  });
  type Column = (typeof columns)[number];

  function declaration({ buffer, path, isArgument, local }: Column): Code {
    if (isArgument) return [];
    // With `?.`, a missing argument reaches the check that can name it.
    const source = path.reduce((text, field) => `${text}?.${isIdentifier(field) ? field : `[${quote(field)}]`}`, name);
    const empty = absent === "empty" && emptyArray(module, buffer.scalar);
    const value = !empty
      ? source
      : path.length === 0
        ? `${name} ?? ${empty}`
        : `${name} == null ? ${empty} : ${source}`;
    return `${local.reassigned ? "let" : "const"} ${local.name} = ${value};`;
  }

  function argumentsOf({ buffer, stride, isArgument, local }: Column): string {
    const array = absent === "undefined" && !isArgument ? `${local.name}!` : local.name;
    return `${array}, ${arrayClass(buffer.scalar)}, ${stride}, ${quote(fn)}, ${quote(local.label)}`;
  }

  function countOf(column: Column): string {
    return `${module.use("elementCount")}(${argumentsOf(column)})`;
  }

  function bufferChecks(wanted: string | undefined): Code {
    const [first, ...others] = columns;
    const length = wanted ?? (others.length > 0 ? scope.name(`${label}.length`) : undefined);
    const compare = (column: Column): string =>
      `${module.use("checkElementCount")}(${countOf(column)}, ${length}, ${quote(fn)}, ${quote(column.local.label)});`;
    return [`${length ? `const ${length} = ` : ""}${countOf(first)};`, others.map(compare)];
  }

  function gridChecks(): Code {
    const check = module.use(type.rank === 2 ? "checkGrid" : "checkVolume");
    return columns.map((column) => `${check}(${name}, ${argumentsOf(column)});`);
  }

  function gridExtents(extents: readonly (string | undefined)[]): Code {
    const declarators = extents.flatMap((extent, axis) =>
      extent ? `${extent} = ${absent ? `${name} == null ? 0 : ` : ""}${name}.${AXES[axis]} | 0` : [],
    );
    return declarators.length > 0 ? `const ${declarators.join(", ")};` : [];
  }

  return {
    arrays: new Map(columns.map(({ buffer, local }) => [buffer, local])),
    code(extents) {
      const checks = type.rank === 1 ? bufferChecks(extents[0]) : gridChecks();
      const test = absent === "undefined" ? `${name} !== undefined` : absent && type.rank > 1 && `${name} != null`;
      return [
        columns.map(declaration),
        test ? guarded(`if (${test})`, checks) : checks,
        type.rank > 1 ? gridExtents(extents) : [],
      ];
    },
  };
}
