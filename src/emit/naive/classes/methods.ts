/** Calls a method of a class, and writes it the first time. So a class has just the methods that the program uses. */
import type { Type } from "../../../typed/types.ts";
import type { Scope } from "../../names.ts";
import * as js from "../../tree/js.ts";
import type { ClassType, NaiveMethod, NaiveModule, Typed, Where } from "../module.ts";
import { classOf, freeKey, keyOf, typeOf } from "./classes.ts";

export const I32: Type = { kind: "scalar", name: "i32" };
export const VOID: Type = { kind: "void" };

/** Two of these are one method if their hints, variants and types are equal. */
export interface Method {
  readonly hint: string;
  readonly variant?: string;
  readonly parameters?: readonly (readonly [hint: string, type: Type])[];
  readonly result: Type;
  write(parameters: readonly js.Identifier[], body: MethodBody): js.Code;
}

export interface MethodBody {
  readonly scope: Scope;
  readonly where: Where;
}

/** `where` is needed if the method can fail. */
export function invoke(
  module: NaiveModule,
  target: Typed<ClassType>,
  method: Method,
  operands: readonly js.ExpressionLike[] = [],
  where?: Where,
): js.Call {
  const { key, takesWhere } = declareMethod(module, target.type, method);
  return js.callMethod(target.value, key, takesWhere ? [...operands, where!()] : operands);
}

export function invokeStatic(
  module: NaiveModule,
  owner: ClassType,
  method: Method,
  operands: readonly js.ExpressionLike[],
  where?: Where,
): js.Call {
  const { key, takesWhere } = declareMethod(module, owner, method, true);
  return js.callMethod(classOf(module, owner).name, key, takesWhere ? [...operands, where!()] : operands);
}

export function declareMethod(module: NaiveModule, owner: ClassType, method: Method, isStatic = false): NaiveMethod {
  const { methods, members, takenKeys } = classOf(module, owner);
  const types = [method.result, ...(method.parameters ?? []).map(([, type]) => type)];
  const identity = [isStatic, method.hint, method.variant, ...types.map((type) => keyOf(module, type))].join(" ");
  const known = methods.get(identity);
  if (known) return known;
  const key = freeKey(takenKeys, method.hint);
  const { member, takesWhere } = writeMethod(module, key, method);
  members.push({ ...member, static: isStatic });
  methods.set(identity, { key, takesWhere });
  return { key, takesWhere };
}

export function writeMethod(
  module: NaiveModule,
  key: string,
  method: Method,
): { member: js.Member & { kind: "method" }; takesWhere: boolean } {
  const scope = module.builder.scope();
  const parameters = (method.parameters ?? []).map(([hint, type]) => ({
    name: scope.declare(hint),
    type: typeOf(module, type),
  }));
  const { where, asked } = whereParameter(scope);
  const names = parameters.map(({ name }) => name);
  const body = js.statements(method.write(names, { scope, where }));
  const returnType = typeOf(module, method.result);
  return {
    member: { kind: "method", key, parameters: [...parameters, ...asked], returnType, body },
    takesWhere: asked.length > 0,
  };
}

/** `asked` gains the parameter `where` once something has asked for it. */
export function whereParameter(scope: Scope): { where: Where; asked: readonly js.Parameter[] } {
  const asked: js.Parameter[] = [];
  return { where: () => (asked[0] ??= { name: scope.declare("where"), type: js.namedType("string") }).name, asked };
}
