/** Prints types. */
import type { Parameter, Property, Type } from "../tree/nodes.ts";
import { bracketed, filled, joined, SPACE_OR_BREAK, type Document } from "./document.ts";
import { docComment, keyText, literalText } from "./tokens.ts";

export function printType(type: Type): Document {
  switch (type.kind) {
    case "literal":
      return literalText(type);
    case "namedType":
      return [type.name.name, printTypeArguments(type.typeArguments)];
    case "typeOf":
      return `typeof ${type.name.name}`;
    case "unionType": {
      const options = type.options.map((option) => enclosedIf(option.kind === "functionType", option));
      return joined(options, " | ");
    }
    case "arrayType":
      return [type.readonly ? "readonly " : "", enclosedIf(bindsLoosely(type.element), type.element), "[]"];
    case "tupleType":
      return bracketed("[", filled(type.elements.map(printType), ","), "]", ",");
    case "objectType":
      if (type.properties.length === 0) return "{}";
      return bracketed("{", joined(type.properties.map(printProperty), [";", SPACE_OR_BREAK]), "}", ";");
    case "functionType":
      return [parameterList(type.parameters.map(printTypedName)), " => ", printType(type.returnType)];
  }
}

export function printTypeArguments(types: readonly Type[] = []): Document {
  return types.length > 0 ? ["<", joined(types.map(printType), ", "), ">"] : "";
}

export function printProperty({ key, type, optional, readonly, doc }: Property): Document {
  return [docComment(doc), readonly ? "readonly " : "", keyText(key), optional ? "?: " : ": ", printType(type)];
}

export function printTypedName({ name, optional, type }: Parameter): Document {
  return [name.name, optional ? "?" : "", type ? [": ", printType(type)] : ""];
}

export function parameterList(parameters: readonly Document[]): Document {
  return parameters.length > 0 ? bracketed("(", joined(parameters, [",", SPACE_OR_BREAK]), ")", ",") : "()";
}

function bindsLoosely(type: Type): boolean {
  if (type.kind === "arrayType") return type.readonly === true;
  return type.kind === "unionType" || type.kind === "functionType" || type.kind === "typeOf";
}

function enclosedIf(isNeeded: boolean, type: Type): Document {
  return isNeeded ? ["(", printType(type), ")"] : printType(type);
}
