/** The rules for a file: its imports and declarations. An error in one leaves the others as they are. */
import type { IOrAlt } from "chevrotain";
import { foreign, spanOf, type ForeignConstruct } from "../explain.ts";
import { stringOf } from "../literals.ts";
import type { Parser, Rules } from "../parser.ts";
import { nextDeclaration } from "../recover.ts";
import { indentationAt, startsLine } from "../scan.ts";
import type { Declaration, Generic, Import, Module, Name, Parameter, StructDeclaration } from "../syntax.ts";
import { Identifier, Quoted, token } from "../tokens.ts";
import { atTypeBeforeName, skipTypeBeforeName, typedName } from "./names.ts";
import { closeAngle } from "./types.ts";

/** A declaration without what all of them have around it. */
type Core<D = Declaration> = D extends Declaration
  ? Omit<D, "span" | "exported" | "attributes" | "doc" | "damaged">
  : never;

const foreignOpenings = new Map<string, ForeignConstruct>([
  ["enum", "enum"],
  ["async", "async"],
  ["default", "default"],
]);

export function declarationRules(p: Parser): Pick<Rules, "module"> {
  const module = p.RULE("module", (): Module => {
    const imports: Import[] = [];
    const declarations: Declaration[] = [];
    let indentation = 0;
    while (p.peek() !== "EOF") {
      const start = p.index;
      if (p.accept(";")) continue;
      p.damaged = false;
      const declared =
        p.peek() === "import" ? void imports.push(...p.SUBRULE(importDeclaration)) : p.SUBRULE(declaration);
      if (declared) declarations.push(declared);
      if (declared && startsLine(p.scan, start)) indentation = indentationAt(p.scan, start);
      if (p.halted) p.resume(nextDeclaration(p.scan, Math.max(p.index, start + 1), indentation));
    }
    return { file: p.scan.file, imports, declarations };
  });

  /** Gives nothing if the path could not be read. */
  const importDeclaration = p.RULE("importDeclaration", (): Import[] => {
    const start = p.index;
    p.CONSUME(token.import);
    if (p.peek() === "*" || p.peek() === "Identifier") p.halt(foreign(p.scan, "wholeImport", p.index));
    p.expect(token["{"]);
    const names = p.list("}", () => importedName(p));
    p.close(start + 1, "}", "`,` or `}`");
    const end = p.scan.partners[start + 1];
    if (p.halted && end >= p.index) {
      // The names after the error are still imported, or each use of them would be an error too.
      for (let index = p.index; index < end; index = Math.max(index + 1, p.index)) {
        p.resume(index);
        if (p.peek() === "Identifier") names.push(importedName(p));
      }
      p.resume(end + 1);
    }
    p.expectWord("from");
    const path = p.expect(Quoted, "a path in quotes");
    const fromSpan = p.spanFrom(p.index - 1);
    p.semicolon();
    const complete = names.filter(({ imported, local }) => imported.text && local.text);
    return path ? [{ names: complete, from: stringOf(path.image), fromSpan, span: p.spanFrom(start) }] : [];
  });

  const declaration = p.RULE("declaration", (): Declaration | undefined => {
    const start = p.index;
    const attributes: Name[] = [];
    const attribute = (): void => {
      p.CONSUME(token["@"]);
      attributes.push(p.name());
    };
    p.many(0, attribute);
    const doc = p.scan.docs.get(start) ?? p.scan.docs.get(p.index);
    const exported = p.accept("export");
    p.many(1, () => {
      const at = p.index;
      attribute();
      p.report({ kind: "misplacedAttribute", span: p.spanFrom(at) });
    });
    const core = p.or(0, alternatives) as Core | undefined;
    if (!core?.name?.text) return undefined;
    return { ...core, exported, attributes, doc, damaged: p.damaged, span: p.spanFrom(start) };
  });

  function constDeclaration(): Core {
    p.CONSUME(token.const);
    skipTypeBeforeName(p, (name, type) => `const ${name}: ${type} = …`);
    return constant();
  }

  function letDeclaration(): Core {
    p.CONSUME(token.let);
    p.damage(foreign(p.scan, "topLevelLet", p.index - 1));
    return constant();
  }

  function constant(): Core {
    const name = p.name();
    const type = p.accept(":") ? p.SUBRULE(p.rules.type) : undefined;
    p.expect(token["="]);
    const value = p.SUBRULE(p.rules.expression);
    if (p.peek() === "," && p.peek(1) === "Identifier") p.halt(foreign(p.scan, "declarationList", p.index));
    p.semicolon();
    return { kind: "const", name, type, value };
  }

  function aliasDeclaration(): Core {
    p.CONSUME(Identifier);
    const [name, generics] = [p.name(), genericParameters(p)];
    p.expect(token["="]);
    const type = p.SUBRULE(p.rules.type);
    p.semicolon();
    return { kind: "alias", name, generics, type };
  }

  function structDeclaration(): Core {
    p.CONSUME(token.struct);
    const [name, generics] = [p.name(), genericParameters(p)];
    return { kind: "struct", name, generics, fields: structFields(p) };
  }

  function functionDeclaration(keyword: "fn" | "kernel"): Core {
    p.CONSUME(token[keyword]);
    return functionRest(keyword);
  }

  /** `area(r: f64)`, as a TypeScript method is written. */
  function functionWithoutKeyword(): Core {
    const details = { expected: "`fn` or `kernel`", found: `\`${p.scan.tokens[p.index].image}\`` };
    p.damage({ kind: "expected", span: spanOf(p.scan, p.index), details });
    return functionRest("kernel");
  }

  function functionRest(keyword: "fn" | "kernel"): Core {
    const name = p.atWord("operator") && !/^[(<]$/.test(p.peek(1)) ? operatorName(p) : p.name();
    const generics = genericParameters(p);
    const open = p.index;
    p.expect(token["("]);
    const parameters = p.list(")", () => parameter(p)).filter(({ name }) => name.text);
    p.closeHeader(open, "`,` or `)`");
    const result = p.accept(":") ? p.SUBRULE(p.rules.type) : undefined;
    const signature = { kind: "function", keyword, name, generics, parameters, result } as const;
    if (p.peek() === "{") return { ...signature, body: p.SUBRULE(p.rules.block) };
    if (p.accept("=>")) {
      p.report({ kind: "foreignSpelling", span: p.spanFrom(p.index - 1), details: { found: "=>", right: "=" } });
    } else p.expect(token["="], "`{` or `=`");
    const body = p.SUBRULE(p.rules.expression);
    p.semicolon();
    return { ...signature, body };
  }

  const alternatives: IOrAlt<Core | undefined>[] = [
    { ALT: () => functionDeclaration("fn") },
    { ALT: () => functionDeclaration("kernel") },
    { ALT: constDeclaration },
    { ALT: structDeclaration },
    { GATE: () => p.atWord("type"), ALT: aliasDeclaration },
    { ALT: letDeclaration },
    { ALT: () => p.ACTION(() => (atParameters(p) ? functionWithoutKeyword() : foreignDeclaration(p))) },
  ];

  return { module };
}

function importedName(p: Parser): Import["names"][number] {
  const imported = p.name();
  return { imported, local: p.atWord("as") && p.accept("Identifier") ? p.name() : imported };
}

function atParameters(p: Parser): boolean {
  return p.peek() === "Identifier" && p.peek(1) === "(" && (p.peek(2) === "mut" || p.peek(3) === ":");
}

function operatorName(p: Parser): Name {
  const start = p.index;
  p.accept("Identifier");
  const symbol = p.peek();
  if (/^[A-Z]/.test(symbol)) p.fail("`(`");
  else p.accept(symbol);
  if (/^[-+*/]$/.test(symbol)) return { text: `operator${symbol}`, span: p.spanFrom(start) };
  p.halt({ kind: "badOperator", span: p.spanFrom(start), details: { found: symbol } });
  return { text: "", span: p.spanFrom(start) };
}

function genericParameters(p: Parser): Generic[] {
  if (!p.accept("<")) return [];
  const generics = p.list(">", () => {
    const constant = p.accept("const");
    const name = p.name();
    if (p.peek() === "Identifier" && p.scan.tokens[p.index].image === "extends") {
      p.report({ kind: "foreignSpelling", span: spanOf(p.scan, p.index), details: { found: "extends", right: ":" } });
      p.accept("Identifier");
    } else if (!p.accept(":")) return { name, constant };
    return { name, constant, bound: p.name() };
  });
  closeAngle(p);
  return generics;
}

function parameter(p: Parser): Parameter {
  const start = p.index;
  const mode = p.accept("mut") ? "mut" : p.accept("const") ? "const" : "value";
  const { name, type } = typedName(p);
  const value = p.accept("=") ? p.SUBRULE(p.rules.expression) : undefined;
  return { name, mode, type, default: value, span: p.spanFrom(start) };
}

/** Semicolons between fields, as TypeScript, GLSL and C++ have them, are reported once for the struct. */
function structFields(p: Parser): StructDeclaration["fields"] {
  const open = p.index;
  p.expect(token["{"]);
  const fields: StructDeclaration["fields"][number][] = [];
  let hadSemicolon = false;
  while (!p.halted && p.peek() !== "}" && !p.RECORDING_PHASE) {
    const doc = p.scan.docs.get(p.index);
    const field = typedName(p);
    if (field.name.text) fields.push({ ...field, doc });
    if (p.accept(";")) {
      const details = { found: ";", right: "," };
      if (!hadSemicolon && !p.damaged) p.report({ kind: "foreignSpelling", span: p.spanFrom(p.index - 1), details });
      hadSemicolon = true;
    } else if (!p.accept(",")) break;
  }
  p.close(open, "}", "`,` or `}`");
  return fields;
}

/** Reports what cannot begin a declaration. A name that it seems to declare is kept, so that its uses are quiet. */
function foreignDeclaration(p: Parser): Core | undefined {
  const start = p.index;
  const construct = p.peek() === "Identifier" ? foreignOpenings.get(p.scan.tokens[start].image) : undefined;
  const isExportList = p.scan.tokens[start - 1]?.image === "export" && (p.peek() === "{" || p.peek() === "*");
  if (construct || isExportList) p.halt(foreign(p.scan, construct ?? "exportList", start));
  else if (atTypeBeforeName(p) && /^[(=;]$/.test(p.peek(2))) {
    const isFunction = p.peek(2) === "(";
    skipTypeBeforeName(p, (name, type) => {
      if (!isFunction) return `const ${name}: ${type} = …`;
      return type === "void" ? `kernel ${name}(…) { … }` : `fn ${name}(…): ${type} { … }`;
    });
    const name = p.name();
    p.halted = true;
    return { kind: "const", name, value: { kind: "invalid", span: name.span } };
  } else if (/^(?:if|for|while|return)$/.test(p.peek()) || (p.peek() === "Identifier" && /^[(=.[]$/.test(p.peek(1)))) {
    p.halt({ kind: "outsideFunction", span: spanOf(p.scan, start) });
  } else p.fail("a declaration");
  return undefined;
}
