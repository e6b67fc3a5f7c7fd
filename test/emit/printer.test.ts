/** What the printer writes parses back to the tree that it was given. TypeScript's own parser is the judge. */
import fc from "fast-check";
import ts from "typescript";
import { describe, expect, it } from "vitest";
import { printDeclarationFile } from "../../src/emit/file/declaration-file.ts";
import { printModule } from "../../src/emit/file/module-file.ts";
import { layOut } from "../../src/emit/print/layout.ts";
import { createPrinter, printStatement } from "../../src/emit/print/statements.ts";
import * as js from "../../src/emit/tree/js.ts";

const [a, b, c, d, f] = ["a", "b", "c", "d", "f"].map(js.global);
const number = js.namedType("number");
const print = (statement, typed = true, columns = 120) =>
  layOut([printStatement(createPrinter(typed), statement)], columns).text;

const ANGLES = ["<", "<", ">", ">", "<<", ">>", ">>>", "|", "&", "&&"];
const OPERATORS = [...ANGLES, "+", "-", "*", "/", "%", "**", "^", "===", "!=", "<=", ">=", "||", "??"];

const expressions = (operators) =>
  fc.letrec((tie) => ({
    any: fc.oneof(
      { maxDepth: 5, depthSize: "xlarge" },
      fc.constantFrom(a, b, c, js.literal(1), js.literal(-2), js.literal(-0), js.object([])),
      {
        weight: 7,
        arbitrary: fc.tuple(tie("any"), fc.constantFrom(...operators), tie("any")).map((x) => js.binary(...x)),
      },
      fc.tuple(fc.constantFrom("-", "!", "~"), tie("any")).map((parts) => js.unary(...parts)),
      fc.tuple(tie("any"), tie("any"), tie("any")).map((parts) => js.conditional(...parts)),
      fc.tuple(tie("any"), tie("any"), tie("any")).map((parts) => js.call(f, parts)),
      fc.tuple(tie("any"), tie("any")).map((parts) => js.element(...parts)),
      tie("any").map((operand) => js.call(f, [operand], [number])),
      fc.tuple(tie("any"), fc.constantFrom(number, js.namedType("Array", number))).map((parts) => js.cast(...parts)),
      tie("any").map((operand) => js.member(operand, "x")),
    ),
  })).any;

/** `&&`, `||` and `??` may be regrouped. */
const operation = (operator, left, right) =>
  ["&&", "||", "??"].includes(operator)
    ? [operator, ...[left, right].flatMap((side) => (side[0] === operator ? side.slice(1) : [side]))]
    : [operator, left, right];

function shapeOfTree(node) {
  switch (node.kind) {
    case "identifier":
      return node.name;
    case "literal":
      return node.value > 0 ? `${node.value}` : ["-", `${-node.value}`];
    case "object":
      return "{}";
    case "binary":
      return operation(node.operator, shapeOfTree(node.left), shapeOfTree(node.right));
    case "unary":
      return [node.operator, shapeOfTree(node.operand)];
    case "conditional":
      return ["?", ...[node.test, node.then, node.otherwise].map(shapeOfTree)];
    case "call":
      return ["call", ...[node.callee, ...node.operands].map(shapeOfTree)];
    case "index":
      return ["index", shapeOfTree(node.target), shapeOfTree(node.index)];
    case "member":
      return ["member", shapeOfTree(node.target)];
    default:
      return shapeOfTree(node.operand);
  }
}

function shapeOfSyntax(node) {
  if (ts.isIdentifier(node) || ts.isNumericLiteral(node)) return node.text;
  if (ts.isObjectLiteralExpression(node)) return "{}";
  if (ts.isBinaryExpression(node)) {
    return operation(ts.tokenToString(node.operatorToken.kind), shapeOfSyntax(node.left), shapeOfSyntax(node.right));
  }
  if (ts.isPrefixUnaryExpression(node)) {
    const operator = ts.tokenToString(node.operator);
    return operator === "+" ? shapeOfSyntax(node.operand) : [operator, shapeOfSyntax(node.operand)];
  }
  if (ts.isConditionalExpression(node))
    return ["?", ...[node.condition, node.whenTrue, node.whenFalse].map(shapeOfSyntax)];
  if (ts.isCallExpression(node)) return ["call", ...[node.expression, ...node.arguments].map(shapeOfSyntax)];
  if (ts.isElementAccessExpression(node))
    return ["index", ...[node.expression, node.argumentExpression].map(shapeOfSyntax)];
  if (ts.isPropertyAccessExpression(node)) return ["member", shapeOfSyntax(node.expression)];
  return shapeOfSyntax(node.expression);
}

describe("expressions", () => {
  it.each([
    ["any operators", OPERATORS],
    ["operators that look like type arguments", ANGLES],
  ])("keep their meaning, with and without types, at any width: %s", (_, operators) => {
    const property = fc.property(
      expressions(operators),
      fc.boolean(),
      fc.constantFrom(10, 120),
      (tree, typed, columns) => {
        const text = print(js.statement(tree), typed, columns);
        const file = ts.createSourceFile("test.ts", text, ts.ScriptTarget.Latest);
        expect(file.parseDiagnostics.length, text).toBe(0);
        expect(file.statements.map(shapeOfSyntax), text).toEqual([shapeOfTree(tree)]);
        // JavaScript refuses some of what TypeScript's parser lets through, such as `a ?? b || c`.
        if (!typed) new Function(text);
      },
    );
    fc.assert(property, { seed: 1, numRuns: 600 });
  });

  it("get a `+` only where a comparison would read as a generic call", () => {
    const greater = js.binary(c, ">", js.binary(d, "|", 0));
    const less = js.binary(a, "<", b);
    expect(print(js.returns(js.call(f, [less, greater])))).toBe("return f(a < +b, c > (d | 0));");
    const generic = js.call(f, [a, js.call(f, [b], [number])]);
    expect(print(js.returns(js.binary(a, "<<", generic)))).toBe("return a << +f(a, f<number>(b));");
    expect(print(js.returns(js.binary(less, "&&", greater)))).toBe("return a < b && c > (d | 0);");
  });
});

describe("layout", () => {
  it("gives a guard braces only when it does not fit on one line", () => {
    const guard = js.when(js.binary(a, "<", b), js.returns(js.call(f, [a, b])));
    expect(print(guard)).toBe("if (a < b) return f(a, b);");
    expect(print(guard, true, 20)).toBe("if (a < b) {\n  return f(a, b);\n}");
  });

  it("starts a new declaration where a line is full", () => {
    const bindings = [a, b, c].map((name, i) => ({ name, value: js.element(d, i) }));
    expect(print(js.variables("const", bindings), true, 28)).toBe("const a = d[0]!, b = d[1]!;\nconst c = d[2]!;");
    expect(print(js.variables("const", bindings), false)).toBe("const a = d[0], b = d[1], c = d[2];");
  });

  it("marks every line of a statement with its source", () => {
    const span = { start: 7 };
    const { text, marks } = layOut([printStatement(createPrinter(true), js.returns(js.call(f, [a, b, c]), span))], 12);
    expect(text).toBe("return f(\n  a, b, c,\n);");
    expect(marks).toEqual([0, 2, 0].map((column, line) => ({ line, column, span })));
  });
});

describe("a module", () => {
  const [shape, hidden] = ["Shape", "Hidden"].map(js.global);
  const parameters = [
    { name: a, type: number, value: js.literal(1) },
    { name: b, type: js.namedType(shape) },
    { name: c, type: number, value: js.literal(2) },
  ];
  const declarations = [
    { kind: "interface", name: shape, exportAs: "class", properties: [{ key: "a b", type: number }] },
    { kind: "alias", name: hidden, type: number },
    { kind: "function", name: f, exportAs: "f", parameters, returnType: number, body: [js.returns(a)] },
  ];

  it("exports no type from JavaScript", () => {
    const { text } = printModule({ declarations, helpers: [] }, "Header", false);
    expect(text).toBe("// Header\n/* eslint-disable */\n\nexport function f(a = 1, b, c = 2) {\n  return a;\n}\n");
  });

  it("declares its exports, and only what they mention", () => {
    expect(printDeclarationFile({ declarations, helpers: [] }, "Header").split("\n").filter(Boolean)).toEqual([
      "// Header",
      "/* eslint-disable */",
      "interface Shape {",
      '  "a b": number;',
      "}",
      "export declare function f(a: number | undefined, b: Shape, c?: number): number;",
      "export { Shape as class };",
    ]);
  });
});
