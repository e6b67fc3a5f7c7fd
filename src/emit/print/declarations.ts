/** Prints what stands at the top of a module: in full, or as a declaration file has it. */
import { literal, unionType } from "../tree/js.ts";
import type { Declaration, Member, Signature } from "../tree/nodes.ts";
import { bracketed, filled, from, joined, NEWLINE, type Document } from "./document.ts";
import { printBinding, printExpression, printSignature, type Printer } from "./expressions.ts";
import { braced, createPrinter, printBlock, printFunction } from "./statements.ts";
import { docComment, keyText } from "./tokens.ts";
import { printProperty, printType, printTypeArguments } from "./types.ts";

export function isOnlyType({ kind }: Declaration): boolean {
  return kind === "interface" || kind === "alias";
}

function isExportedInPlace({ name, exportAs }: Declaration): boolean {
  return exportAs === name.name;
}

/** Exports what could not be declared under its public name, if there is any such. */
export function printExportList(declarations: readonly Declaration[]): Document | undefined {
  const renamed = declarations.filter((each) => each.exportAs !== undefined && !isExportedInPlace(each));
  const entries = new Set(renamed.map(({ name, exportAs }) => `${name.name} as ${keyText(exportAs!)}`));
  return entries.size > 0 ? ["export ", bracketed("{", filled([...entries], ","), "}", ","), ";"] : undefined;
}

export function printDeclaration(declaration: Declaration, typed: boolean): Document {
  const printer = createPrinter(typed);
  const modifiers = isExportedInPlace(declaration) ? "export " : "";
  if (declaration.kind === "function") return printFunction(printer, declaration, modifiers);
  return [docComment(declaration.doc), modifiers, printRest(printer, declaration)];
}

function printRest(printer: Printer, declaration: Exclude<Declaration, { kind: "function" }>): Document {
  const { name } = declaration.name;
  switch (declaration.kind) {
    case "interface":
      return [`interface ${name} `, braced(declaration.properties.map((property) => [printProperty(property), ";"]))];
    case "alias":
      return [`type ${name} = `, printType(declaration.type), ";"];
    case "constant":
      return ["const ", printBinding(printer, declaration), ";"];
    case "variable":
      return ["let ", printBinding(printer, declaration), ";"];
    case "class": {
      const { base } = declaration;
      const typeArguments = printer.typed ? printTypeArguments(base?.typeArguments) : "";
      const members = declaration.members.filter(
        (member) => printer.typed || member.kind !== "field" || !member.declare,
      );
      const spaced = members.map((member, i) => [
        i > 0 && member.kind === "method" ? NEWLINE : "",
        printMember(printer, member),
      ]);
      return [`class ${name} `, base ? ["extends ", base.name.name, typeArguments, " "] : "", braced(spaced)];
    }
  }
}

function printMember(printer: Printer, member: Member): Document {
  const [doc, placement, key] = [docComment(member.doc), member.static ? "static " : "", keyText(member.key)];
  if (member.kind === "method") {
    const signature = printSignature(printer, member);
    const override = member.override && printer.typed ? "override " : "";
    return [from(member.span), doc, placement, override, key, signature, " ", printBlock(printer, member.body)];
  }
  const value = member.value ? [" = ", printExpression(printer, member.value)] : "";
  if (!printer.typed) return [doc, placement, key, value, ";"];
  const modifiers = [member.declare ? "declare " : "", placement, member.readonly ? "readonly " : ""];
  return [doc, modifiers, key, ": ", printType(member.type), value, ";"];
}

/** What a declaration file says of a function: its overloads, or else its own signature, with no default values. */
export function publicSignatures(fn: Declaration & { kind: "function" }): readonly Signature[] {
  if (fn.overloads?.length) return fn.overloads;
  const lastRequired = fn.parameters.findLastIndex(({ value, optional }) => !value && !optional);
  const parameters = fn.parameters.map(({ name, type, value }, i) => {
    if (i > lastRequired) return { name, type, optional: true };
    return { name, type: value ? unionType(type!, literal(undefined)) : type };
  });
  return [{ typeParameters: fn.typeParameters, parameters, returnType: fn.returnType }];
}

export function printAmbient(declaration: Declaration): Document {
  if (isOnlyType(declaration)) return printDeclaration(declaration, true);
  const { name, doc } = declaration;
  const modifiers = isExportedInPlace(declaration) ? "export declare" : "declare";
  if (declaration.kind === "constant") {
    return [docComment(doc), `${modifiers} const ${name.name}: `, printType(declaration.type!), ";"];
  }
  if (declaration.kind !== "function") throw new Error(`the ${declaration.kind} \`${name.name}\` cannot be public`);
  const head = `${modifiers} function ${name.name}`;
  const signatures = publicSignatures(declaration).map((each) => [
    head,
    printSignature(createPrinter(true), each),
    ";",
  ]);
  return [docComment(doc), joined(signatures, NEWLINE)];
}
