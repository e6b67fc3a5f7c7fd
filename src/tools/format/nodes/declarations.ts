/** Prints a file: its imports and declarations. */
import type { Doc } from "prettier";
import { builders, utils } from "prettier/doc";
import { isOperatorName } from "../../../../grammar/queries.ts";
import type {
  Declaration,
  FunctionDeclaration,
  Generic,
  Import,
  Module,
  Parameter,
  StructDeclaration,
  Variant,
} from "../../../../grammar/syntax.ts";
import { layOut, printFields, printLines, printList, takeList, unbroken } from "../lists.ts";
import type { Printer } from "../printer.ts";
import { opensBracket } from "./lambdas.ts";
import { printString } from "./literals.ts";
import { printValue } from "./operators.ts";
import { printAnnotation } from "./types.ts";

const { group, hardline, indent, line } = builders;

export function printModule(p: Printer, { imports, declarations }: Module): Doc {
  const nodes = [...imports, ...declarations].sort((a, b) => a.span.start - b.span.start);
  const lines = printLines(p, nodes, (node) =>
    p.ignorable(node.span, () => ("kind" in node ? printDeclaration(p, node) : printImport(p, node))),
  );
  return lines ? [lines, hardline] : "";
}

function printImport(p: Printer, { names }: Import): Doc {
  const keyword = p.token();
  const list = takeList(p, "{}", names, () => [p.token(), p.image === "as" ? [" ", p.token(), " ", p.token()] : ""]);
  const doc =
    names.length === 1
      ? unbroken(p, list, p.options.bracketSpacing ? " " : "")
      : layOut(p, list, { trailingComma: "es5", spaced: true });
  return [keyword, " ", doc, " ", p.token("from"), " ", printString(p), p.separator(";")];
}

/** An attribute stays on the line of what follows it, or above, as it is written. */
function printDeclaration(p: Printer, node: Declaration): Doc {
  const attributes = node.attributes.map(({ argument }) => [
    p.token("@"),
    p.token(),
    argument ? [p.token("("), p.token(), p.token(")")] : "",
    p.startsLine ? hardline : " ",
  ]);
  return [attributes, node.exported ? [p.token("export"), " "] : "", p.leading(), printCore(p, node)];
}

function printCore(p: Printer, node: Declaration): Doc {
  const name = [p.token(), " ", p.token()];
  switch (node.kind) {
    case "const":
      return [name, printAnnotation(p, node.type), " ", p.separator("="), printValue(p, node.value), p.separator(";")];
    case "alias":
      return [name, printGenerics(p, node.generics), " ", p.token("="), " ", p.type(node.type), p.separator(";")];
    case "struct": {
      const generics = printGenerics(p, node.generics);
      return [name, generics, " ", printDeclaredFields(p, node.fields)];
    }
    case "enum":
      return [
        name,
        printAnnotation(p, node.type),
        " ",
        printFields(p, node.variants, (variant) => printVariant(p, variant)),
      ];
    case "function":
      return [name, isOperatorName(node.name.text) ? p.token() : "", printFunction(p, node)];
  }
}

function printDeclaredFields(p: Printer, fields: StructDeclaration["fields"]): Doc {
  return printFields(p, fields, (field) => printField(p, field));
}

function printVariant(p: Printer, { fields, value }: Variant): Doc {
  return [
    p.token(),
    fields ? [" ", printDeclaredFields(p, fields)] : "",
    value ? [" ", p.token("="), " ", p.expression(value)] : "",
  ];
}

/** From the generics on. */
function printFunction(p: Printer, { generics, parameters, result, body }: FunctionDeclaration): Doc {
  const signature = [
    printGenerics(p, generics),
    printList(p, "()", parameters, (parameter) => printParameter(p, parameter), { trailingComma: "all" }),
    printAnnotation(p, result),
  ];
  if (body.kind === "block") return [signature, " ", p.statement(body)];
  const equals = p.separator("=");
  const followsComment = p.mustBreak;
  const value = p.expression(body, "indented");
  // A call that breaks anyway, such as a matrix in rows, opens on the line of the `=`.
  const isBrokenCall = body.kind === "call" && body.callee.kind === "name" && utils.willBreak(value);
  const staysOnLine = !followsComment && (opensBracket(body) || isBrokenCall);
  return [signature, " ", equals, staysOnLine ? [" ", value] : group(indent([line, value])), p.separator(";")];
}

function printGenerics(p: Printer, generics: readonly Generic[]): Doc {
  if (p.peek() !== "<") return "";
  const print = ({ constant, bound }: Generic): Doc => [
    constant ? [p.token("const"), " "] : "",
    p.token(),
    bound ? [p.token(":"), " ", p.token()] : "",
  ];
  return printList(p, "<>", generics, print, { trailingComma: "es5" });
}

function printField(p: Printer, field: Pick<Parameter, "type" | "default">): Doc {
  return [
    p.token(),
    printAnnotation(p, field.type),
    field.default ? [" ", p.token("="), " ", p.expression(field.default)] : "",
  ];
}

function printParameter(p: Printer, parameter: Parameter): Doc {
  return [parameter.mode === "value" ? "" : [p.token(parameter.mode), " "], printField(p, parameter)];
}
