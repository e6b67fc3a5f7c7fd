/**
 * The syntax tree. Broken input still gives a tree: an `invalid` node stands where something could not be
 * read, and its problem has been reported already.
 *
 * Nesting is limited to 256 levels, but chains are not nesting: the left spine of a `binary`, and the
 * `otherwise` spine of a `conditional`, may be any length, so walk them with a loop.
 */
import type { SourceFile, Span } from "./source.ts";

interface Located {
  readonly span: Span;
}

/** `text` is empty where a name is missing, as in an unfinished `v.`. */
export interface Name extends Located {
  readonly text: string;
}

export interface Module {
  readonly file: SourceFile;
  readonly imports: readonly Import[];
  readonly declarations: readonly Declaration[];
}

export interface Import extends Located {
  /** `export { a } from`, which passes the names on and does not bring them into this file. */
  readonly exported?: true;
  readonly names: readonly { readonly imported: Name; readonly local: Name }[];
  readonly from: string;
  readonly fromSpan: Span;
}

interface Declared extends Located {
  /** For an operator, `operator+` and so on. */
  readonly name: Name;
  readonly exported: boolean;
  readonly attributes: readonly Attribute[];
  /** The `///` lines before it, without the slashes. */
  readonly doc?: string;
  /** Holds a syntax error, so parts may be missing, and further errors in it would be noise. */
  readonly damaged: boolean;
}

/** Its text is without the `@`. */
export interface Attribute extends Name {
  /** The `c` of `@layout(c)`. */
  readonly argument?: Name;
}

export type Declaration =
  ConstDeclaration | AliasDeclaration | StructDeclaration | EnumDeclaration | FunctionDeclaration;

export interface ConstDeclaration extends Declared {
  readonly kind: "const";
  readonly type?: TypeNode;
  readonly value: Expression;
}

export interface AliasDeclaration extends Declared {
  readonly kind: "alias";
  readonly generics: readonly Generic[];
  readonly type: TypeNode;
}

export interface StructDeclaration extends Declared {
  readonly kind: "struct";
  readonly generics: readonly Generic[];
  readonly fields: readonly {
    readonly name: Name;
    readonly type: TypeNode;
    readonly default?: Expression;
    readonly doc?: string;
  }[];
}

export interface EnumDeclaration extends Declared {
  readonly kind: "enum";
  /** Always empty. */
  readonly generics: readonly Generic[];
  /** The integer that it is stored as. */
  readonly type?: TypeNode;
  readonly variants: readonly Variant[];
}

/** `Wall`, `Door = 7` or `Sphere { radius: f64 }`. */
export interface Variant extends Located {
  readonly name: Name;
  readonly doc?: string;
  readonly value?: Expression;
  readonly fields?: StructDeclaration["fields"];
}

export interface FunctionDeclaration extends Declared {
  readonly kind: "function";
  readonly keyword: "fn" | "kernel";
  readonly generics: readonly Generic[];
  readonly parameters: readonly Parameter[];
  readonly result?: TypeNode;
  readonly body: Block | Expression;
}

/** `T`, `T: float` or `const N`. */
export interface Generic {
  readonly name: Name;
  readonly constant: boolean;
  readonly bound?: Name;
}

export interface Parameter extends Located {
  readonly name: Name;
  readonly mode: "value" | "mut" | "const";
  readonly type: TypeNode;
  readonly default?: Expression;
}

export type TypeNode = Located &
  (
    | {
        readonly kind: "named";
        readonly name: Name;
        /** A bare name is a `named` type here, although it may turn out to be a size. */
        readonly arguments: readonly (TypeNode | Expression)[];
      }
    | { readonly kind: "fixedType"; readonly element: TypeNode; readonly length: Expression }
    | { readonly kind: "bufferType"; readonly element: TypeNode; readonly rank: 1 | 2 | 3 }
    | { readonly kind: "optionalType"; readonly value: TypeNode }
    | {
        readonly kind: "functionType";
        readonly parameters: readonly { readonly name?: Name; readonly type: TypeNode }[];
        readonly result: TypeNode;
      }
    | { readonly kind: "invalidType" }
  );

export type ArithmeticOperator = "+" | "-" | "*" | "/" | "%" | "**";
export type BitOperator = "&" | "|" | "^" | "<<" | ">>" | ">>>";
export type ComparisonOperator = "==" | "!=" | "<" | "<=" | ">" | ">=";
export type LogicalOperator = "&&" | "||" | "??";
export type BinaryOperator = ArithmeticOperator | BitOperator | ComparisonOperator | LogicalOperator | "..";

interface Link {
  /** Written with `?.`. */
  readonly optional?: true;
}

export type Expression = Located &
  (
    | { readonly kind: "number"; readonly value: number; /** Has a point or an exponent. */ readonly decimal: boolean }
    | { readonly kind: "boolean"; readonly value: boolean }
    | { readonly kind: "string"; readonly value: string }
    | { readonly kind: "null" }
    | { readonly kind: "placeholder" }
    | { readonly kind: "name"; readonly text: string }
    | { readonly kind: "unary"; readonly operator: "-" | "+" | "!" | "~"; readonly operand: Expression }
    | {
        readonly kind: "binary";
        readonly operator: BinaryOperator;
        readonly left: Expression;
        readonly right: Expression;
      }
    | {
        readonly kind: "conditional";
        readonly condition: Expression;
        readonly then: Expression;
        readonly otherwise: Expression;
      }
    | { readonly kind: "array"; readonly items: readonly Expression[] }
    | {
        readonly kind: "structLiteral";
        /** Empty in a bare `{ … }`. */
        readonly name: Name;
        /** The `Sphere` of `Shape.Sphere { … }`. */
        readonly variant?: Name;
        /** The shorthand `{ pos }` has the name `pos` as its value. A spread, `...old`, is a first field with an empty name. */
        readonly fields: readonly { readonly name: Name; readonly value: Expression }[];
      }
    | ({ readonly kind: "member"; readonly target: Expression; readonly name: Name } & Link)
    | ({ readonly kind: "index"; readonly target: Expression; readonly indices: readonly Expression[] } & Link)
    /** A range with an end left out, as in `xs[1..]`. It stands only among `indices`. */
    | { readonly kind: "openRange"; readonly left?: Expression; readonly right?: Expression }
    | ({ readonly kind: "call"; readonly callee: Expression; readonly arguments: readonly Expression[] } & Link)
    | { readonly kind: "step"; readonly operator: "++" | "--"; readonly isPrefix: boolean; readonly target: Expression }
    /** The callee of `mat<N, N>(1)`. */
    | { readonly kind: "typeName"; readonly type: TypeNode }
    | {
        readonly kind: "lambda";
        readonly parameters: readonly { readonly pattern: Pattern; readonly type?: TypeNode }[];
        readonly body: Block | Expression;
      }
    | ({ readonly kind: "match" } & Match<Expression>)
    | { readonly kind: "invalid" }
  );

export interface Match<Body> extends Located {
  readonly subject: Expression;
  readonly arms: readonly Arm<Body>[];
}

export interface Arm<Body> extends Located {
  /** The alternatives between which `|` stands. */
  readonly cases: readonly Case[];
  readonly body: Body;
}

/** `_`, a compile-time integer, or a variant with or without its enum's name. `fields` takes that variant apart. */
export interface Case {
  readonly value: Expression;
  readonly fields?: Pattern;
}

/** `const` and `let` take a copy, and `mut` names a place. */
export type VariableKeyword = "const" | "let" | "mut";

export type Pattern = Located &
  (
    | { readonly kind: "name"; readonly text: string }
    | { readonly kind: "skip" }
    | { readonly kind: "items"; readonly items: readonly Pattern[] }
    | { readonly kind: "fields"; readonly fields: readonly { readonly name: Name; readonly pattern: Pattern }[] }
  );

export interface Variable {
  readonly pattern: Pattern;
  readonly type?: TypeNode;
  /** Only a `let` with a type may have none. */
  readonly value?: Expression;
}

export interface Block extends Located {
  readonly kind: "block";
  readonly statements: readonly Statement[];
}

export type Statement =
  | Block
  | (Located &
      (
        | { readonly kind: "variables"; readonly keyword: VariableKeyword; readonly variables: readonly Variable[] }
        | {
            readonly kind: "assign";
            readonly operator?: ArithmeticOperator | BitOperator | LogicalOperator;
            readonly target: Expression;
            readonly value: Expression;
          }
        | { readonly kind: "expression"; readonly value: Expression }
        | {
            /** One arm for the `if`, and one for each `else if`. */
            readonly kind: "if";
            readonly arms: readonly { readonly condition: Expression; readonly body: Statement }[];
            readonly otherwise?: Statement;
          }
        | { readonly kind: "doWhile"; readonly body: Statement; readonly condition: Expression }
        | { readonly kind: "while"; readonly condition: Expression; readonly body: Statement }
        | {
            readonly kind: "forOf";
            readonly keyword: VariableKeyword;
            readonly pattern: Pattern;
            readonly sequence: Expression;
            readonly body: Statement;
          }
        | {
            readonly kind: "for";
            readonly start: readonly Statement[];
            readonly condition?: Expression;
            readonly step: readonly Statement[];
            readonly body: Statement;
          }
        | ({ readonly kind: "matchStatement" } & Match<Statement>)
        | { readonly kind: "break" }
        | { readonly kind: "continue" }
        | { readonly kind: "return"; readonly value?: Expression }
        | {
            readonly kind: "assert";
            readonly condition: Expression;
            readonly message?: Expression;
            readonly values: readonly Expression[];
          }
        | { readonly kind: "invalidStatement" }
      ));

export type ExpressionOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;
export type StatementOf<Kind extends Statement["kind"]> = Extract<Statement, { kind: Kind }>;
