/** The rules for a file: its imports and declarations. An error in one leaves the others as they are. */
import type { IOrAlt } from "chevrotain";
import { foreign, spanOf } from "../explain.ts";
import { stringOf } from "../literals.ts";
import type { Parser, Rules } from "../parser.ts";
import { nextDeclaration } from "../recover.ts";
import { indentationAt, startsLine } from "../scan.ts";
import { refuseDeclaration, refuseMethod, refuseOperator, respell, skipTypeBeforeName } from "../slips.ts";
import type {
  Attribute,
  Block,
  Declaration,
  Expression,
  Generic,
  Import,
  Module,
  Name,
  Parameter,
  Variant,
} from "../syntax.ts";
import { Identifier, Infix, Quoted, token } from "../tokens.ts";
import { close, closeAngle, closeHeader, closeList, semicolon } from "./closers.ts";
import { annotation } from "./names.ts";
import { block } from "./statements.ts";
import { atReexport } from "./gates.ts";

/** A declaration without what all of them have around it. */
type Core<D = Declaration> = D extends Declaration
  ? Omit<D, "span" | "exported" | "attributes" | "doc" | "damaged">
  : never;
type Field = Extract<Declaration, { kind: "struct" }>["fields"][number];
type ImportedName = Import["names"][number];

export function declarationRules(p: Parser): Pick<Rules, "module"> {
  const module = p.RULE("module", (): Module => {
    const imports: Import[] = [];
    const declarations: Declaration[] = [];
    let indentation = 0;
    p.MANY_WHILE(
      () => true,
      () => {
        const start = p.index;
        p.beginDeclaration();
        p.OR([
          { ALT: () => void p.CONSUME(token[";"]) },
          {
            GATE: () => p.peek() === "import" || atReexport(p),
            ALT: () => {
              const found = p.SUBRULE(importDeclaration);
              if (found) imports.push(found);
            },
          },
          {
            ALT: () => {
              const found = p.SUBRULE(declaration);
              if (found) declarations.push(found);
              if (found && startsLine(p.scan, start)) indentation = indentationAt(p.scan, start);
            },
          },
        ]);
        if (p.halted) p.resume(nextDeclaration(p.scan, Math.max(p.index, start + 1), indentation));
      },
    );
    return { file: p.scan.file, imports, declarations };
  });

  /** Gives nothing if the path could not be read. */
  const importDeclaration = p.RULE("importDeclaration", (): Import | undefined => {
    const start = p.index;
    const exported = p.peek() === "export" || undefined;
    p.OR([{ ALT: () => p.CONSUME(token.export) }, { ALT: () => p.CONSUME(token.import) }]);
    if (p.peek() === "*" || p.peek() === "Identifier") p.halt(foreign(p.scan, "wholeImport", p.index));
    p.CONSUME(token["{"]);
    const names = p.list("}", () => p.SUBRULE(importedName));
    closeList(p, start + 1, "}");
    if (p.halted) salvageNames(names, p.scan.partners[start + 1]);
    if (!p.atWord("from")) p.fail("`from`");
    p.CONSUME(Identifier, { LABEL: "from" });
    const path = p.CONSUME(Quoted, { ERR_MSG: "a path in quotes" }).image;
    const fromSpan = p.spanFrom(p.index - 1);
    semicolon(p);
    if (!path) return undefined;
    const complete = p.ACTION(() => names.filter(({ imported, local }) => imported.text && local.text));
    return { ...(exported && { exported }), names: complete, from: stringOf(path), fromSpan, span: p.spanFrom(start) };
  });

  /** The names after an error are still imported, or each use of them would be an error too. */
  function salvageNames(names: ImportedName[], closer: number): void {
    if (!(closer >= p.index)) return;
    for (let index = p.index; index < closer; index = Math.max(index + 1, p.index)) {
      p.resume(index);
      if (p.peek() === "Identifier") names.push(p.SUBRULE(importedName));
    }
    p.resume(closer + 1);
  }

  const importedName = p.RULE("importedName", (): ImportedName => {
    const imported = p.SUBRULE(p.rules.name);
    const local = p.OPTION({
      GATE: () => p.atWord("as"),
      DEF: () => {
        p.CONSUME(Identifier, { LABEL: "as" });
        return p.SUBRULE1(p.rules.name);
      },
    });
    return { imported, local: local ?? imported };
  });

  const declaration = p.RULE("declaration", (): Declaration | undefined => {
    const start = p.index;
    const attributes: Attribute[] = [];
    p.MANY(() => attributes.push(p.SUBRULE(attribute)));
    const doc = p.scan.docs.get(start) ?? p.scan.docs.get(p.index);
    const exported = p.OPTION(() => p.CONSUME(token.export)) !== undefined;
    p.MANY1(() => {
      const at = p.index;
      attributes.push(p.SUBRULE1(attribute));
      p.report({ kind: "misplacedAttribute", span: p.spanFrom(at) });
    });
    const core = p.OR(cores);
    if (!core?.name?.text) return undefined;
    return { ...core, exported, attributes, doc, damaged: p.damaged, span: p.spanFrom(start) };
  });

  const attribute = p.RULE("attribute", (): Attribute => {
    p.CONSUME(token["@"]);
    const name = p.SUBRULE(p.rules.name);
    const argument = p.OPTION(() => {
      const open = p.index;
      p.CONSUME(token["("]);
      const given = p.SUBRULE1(p.rules.name);
      close(p, open, ")");
      return given;
    });
    return argument ? { ...name, argument } : name;
  });

  const cores: IOrAlt<Core | undefined>[] = [
    { ALT: () => p.CONSUME(token.fn) && p.SUBRULE(functionDeclaration, { ARGS: ["fn"] }) },
    { ALT: () => p.CONSUME(token.kernel) && p.SUBRULE1(functionDeclaration, { ARGS: ["kernel"] }) },
    { ALT: () => p.SUBRULE(structDeclaration) },
    { GATE: () => p.atWord("enum") && p.peek(1) === "Identifier", ALT: () => p.SUBRULE(enumDeclaration) },
    { GATE: () => p.atWord("type"), ALT: () => p.SUBRULE(aliasDeclaration) },
    {
      ALT: () => {
        p.CONSUME(token.const);
        if (p.atWord("enum") && p.peek(1) === "Identifier") p.halt(foreign(p.scan, "constEnum", p.index - 1));
        skipTypeBeforeName(p, (name, type) => `const ${name}: ${type} = …`);
        return p.SUBRULE(constant);
      },
    },
    { ALT: () => p.ACTION(mistakenDeclaration) },
  ];

  /** Reports what is no declaration, and reads it as the one that it seems to be. */
  function mistakenDeclaration(): Core | undefined {
    if (p.peek() === "let") {
      p.skip();
      p.damage(foreign(p.scan, "topLevelLet", p.index - 1));
      return p.SUBRULE(constant);
    }
    const isMethod = p.peek() === "Identifier" && p.peek(1) === "(" && (p.peek(2) === "mut" || p.peek(3) === ":");
    if (isMethod) {
      const details = { expected: "`fn` or `kernel`", found: `\`${p.next.image}\`` };
      p.damage({ kind: "expected", span: spanOf(p.scan, p.index), details });
      return p.SUBRULE(functionDeclaration, { ARGS: ["kernel"] });
    }
    const name = refuseDeclaration(p);
    return name && { kind: "const", name, value: { kind: "invalid", span: name.span } };
  }

  const constant = p.RULE("constant", (): Core => {
    const name = p.SUBRULE(p.rules.name);
    const type = annotation(p);
    p.CONSUME(token["="]);
    const value = p.SUBRULE(p.rules.expression);
    if (p.peek() === "," && p.peek(1) === "Identifier") p.halt(foreign(p.scan, "declarationList", p.index));
    semicolon(p);
    return { kind: "const", name, type, value };
  });

  const aliasDeclaration = p.RULE("aliasDeclaration", (): Core => {
    p.CONSUME(Identifier, { LABEL: "type" });
    const name = p.SUBRULE(p.rules.name);
    const generics = p.OPTION(() => p.SUBRULE(genericParameters)) ?? [];
    p.CONSUME(token["="]);
    const type = p.SUBRULE(p.rules.type);
    semicolon(p);
    return { kind: "alias", name, generics, type };
  });

  const structDeclaration = p.RULE("structDeclaration", (): Core => {
    p.CONSUME(token.struct);
    const name = p.SUBRULE(p.rules.name);
    const generics = p.OPTION(() => p.SUBRULE(genericParameters)) ?? [];
    return { kind: "struct", name, generics, fields: p.SUBRULE(structFields) };
  });

  const enumDeclaration = p.RULE("enumDeclaration", (): Core => {
    p.CONSUME(Identifier, { LABEL: "enum" });
    const name = p.SUBRULE(p.rules.name);
    const type = annotation(p);
    const open = p.index;
    p.CONSUME(token["{"]);
    const variants = p.list("}", () => p.SUBRULE(variant));
    closeList(p, open, "}");
    return {
      kind: "enum",
      name,
      generics: [],
      type,
      variants: p.ACTION(() => variants.filter((each) => each.name.text)),
    };
  });

  const variant = p.RULE("variant", (): Variant => {
    const start = p.index;
    const name = p.SUBRULE(p.rules.name);
    const fields = p.OPTION(() => p.SUBRULE(structFields));
    const value = p.OPTION1(() => {
      p.CONSUME(token["="]);
      return p.SUBRULE(p.rules.expression);
    });
    if (p.peek() === "(") p.halt(foreign(p.scan, "tupleVariant", p.index));
    return { name, doc: p.scan.docs.get(start), fields, value, span: p.spanFrom(start) };
  });

  /** Semicolons between fields, as TypeScript, GLSL and C++ have them, are reported once for the struct. */
  const structFields = p.RULE("structFields", (): Field[] => {
    const open = p.index;
    let hadSemicolon = false;
    p.CONSUME(token["{"]);
    const fields = p.list("}", () => {
      const doc = p.scan.docs.get(p.index);
      refuseMethod(p, open);
      const field = p.SUBRULE(p.rules.typedName);
      const value = p.OPTION(() => {
        p.CONSUME(token["="]);
        return p.SUBRULE(p.rules.expression);
      });
      if (p.peek() === ";") {
        respell(p, ";", ",", { quietly: hadSemicolon || p.damaged });
        hadSemicolon = true;
      }
      return { ...field, ...(value && { default: value }), doc };
    });
    closeList(p, open, "}");
    return p.ACTION(() => fields.filter(({ name }) => name.text));
  });

  const functionDeclaration = p.RULE("functionDeclaration", (keyword: "fn" | "kernel"): Core => {
    const name = p.OR([
      { GATE: () => p.atWord("operator") && !/^[(<]$/.test(p.peek(1)), ALT: () => p.SUBRULE(operatorName) },
      { ALT: () => p.SUBRULE(p.rules.name) },
    ]);
    const generics = p.OPTION1(() => p.SUBRULE(genericParameters)) ?? [];
    const parameters = p.SUBRULE(functionParameters);
    const result = annotation(p);
    respell(p, "=>", "=");
    const body = p.OR1<Block | Expression>([
      { ALT: () => block(p) },
      {
        ALT: () => {
          p.CONSUME(token["="], { ERR_MSG: "`{` or `=`" });
          const value = p.SUBRULE(p.rules.expression);
          semicolon(p);
          return value;
        },
      },
    ]);
    return { kind: "function", keyword, name, generics, parameters, result, body };
  });

  const operatorName = p.RULE("operatorName", (): Name => {
    const start = p.index;
    p.CONSUME(Identifier, { LABEL: "operator" });
    p.ACTION(() => refuseOperator(p, start));
    const symbol = p.CONSUME(Infix).tokenType.name;
    return { text: p.halted ? "" : `operator${symbol}`, span: p.spanFrom(start) };
  });

  const genericParameters = p.RULE("genericParameters", (): Generic[] => {
    p.CONSUME(token["<"]);
    const generics = p.list(">", () => p.SUBRULE(generic));
    closeAngle(p);
    return generics;
  });

  const generic = p.RULE("generic", (): Generic => {
    const isConstant = p.OPTION(() => p.CONSUME(token.const)) !== undefined;
    const name = p.SUBRULE(p.rules.name);
    respell(p, "extends", ":");
    const bound = p.OPTION1(() => {
      p.CONSUME(token[":"]);
      return p.SUBRULE1(p.rules.name);
    });
    return { name, constant: isConstant, ...(bound && { bound }) };
  });

  const functionParameters = p.RULE("functionParameters", (): Parameter[] => {
    const open = p.index;
    p.CONSUME(token["("]);
    const parameters = p.list(")", () => p.SUBRULE(parameter));
    closeHeader(p, open, "`,` or `)`");
    return p.ACTION(() => parameters.filter(({ name }) => name.text));
  });

  const parameter = p.RULE("parameter", (): Parameter => {
    const start = p.index;
    const mode = p.OPTION(() => p.OR(modes)) ?? "value";
    const { name, type } = p.SUBRULE(p.rules.typedName);
    const value = p.OPTION1(() => {
      p.CONSUME(token["="]);
      return p.SUBRULE(p.rules.expression);
    });
    return { name, mode, type, default: value, span: p.spanFrom(start) };
  });

  const modes: IOrAlt<Parameter["mode"]>[] = [
    { ALT: () => p.CONSUME(token.mut) && "mut" },
    { ALT: () => p.CONSUME(token.const) && "const" },
  ];

  return { module };
}
