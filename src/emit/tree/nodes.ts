/**
 * The TypeScript that nk writes, as a tree. It holds no parentheses and no line breaks: the printer adds those. A node
 * may stand in several places.
 */
import type { Span } from "../../../grammar/source.ts";

/** A symbol. One object stands for it at its declaration and at every use, so identifiers compare by identity. */
export interface Identifier {
  readonly kind: "identifier";
  readonly name: string;
}

export type UnaryOperator = "-" | "+" | "!" | "~" | "void" | "typeof";
export type ArithmeticOperator = "+" | "-" | "*" | "/" | "%" | "**" | "&" | "|" | "^" | "<<" | ">>" | ">>>";
export type ComparisonOperator = "===" | "!==" | "==" | "!=" | "<" | "<=" | ">" | ">=" | "instanceof" | "in";
export type LogicalOperator = "&&" | "||" | "??";
export type BinaryOperator = ArithmeticOperator | ComparisonOperator | LogicalOperator;

export type Expression =
  | Identifier
  | Literal
  | Call
  | Arrow
  | { readonly kind: "array"; readonly elements: readonly Expression[] }
  | { readonly kind: "object"; readonly properties: readonly (readonly [key: string, value: Expression])[] }
  | { readonly kind: "spread"; readonly operand: Expression }
  /** `optional` makes it `?.`. */
  | { readonly kind: "member"; readonly target: Expression; readonly key: string; readonly optional?: boolean }
  | { readonly kind: "index"; readonly target: Expression; readonly index: Expression }
  | { readonly kind: "unary"; readonly operator: UnaryOperator; readonly operand: Expression }
  | { readonly kind: "postfix"; readonly operator: "++" | "--"; readonly operand: Expression }
  | {
      readonly kind: "binary";
      readonly left: Expression;
      readonly operator: BinaryOperator;
      readonly right: Expression;
    }
  | {
      readonly kind: "assign";
      readonly target: Expression;
      /** For a compound assignment, such as `+=`. */
      readonly operator?: ArithmeticOperator | LogicalOperator;
      readonly value: Expression;
    }
  | {
      readonly kind: "conditional";
      readonly test: Expression;
      readonly then: Expression;
      readonly otherwise: Expression;
    }
  | { readonly kind: "nonNull"; readonly operand: Expression }
  | { readonly kind: "cast"; readonly operand: Expression; readonly type: Type };

export interface Literal {
  readonly kind: "literal";
  readonly value: number | boolean | string | null | undefined;
  /** For a whole number that is not negative. */
  readonly hexadecimal?: boolean;
}

export interface Call {
  readonly kind: "call" | "new";
  readonly callee: Expression;
  readonly operands: readonly Expression[];
  readonly typeArguments?: readonly Type[];
  /** It has no effect, so a bundler may drop it. */
  readonly pure?: boolean;
  /** Where a stack trace should point, if not at the statement. */
  readonly span?: Span;
}

export interface Arrow extends Signature {
  readonly kind: "arrow";
  readonly body: Expression | readonly Statement[];
}

export type ExpressionOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;

export type Type =
  | Literal
  | { readonly kind: "namedType"; readonly name: Identifier; readonly typeArguments: readonly Type[] }
  | { readonly kind: "typeOf"; readonly name: Identifier }
  | { readonly kind: "unionType"; readonly options: readonly Type[] }
  | { readonly kind: "arrayType"; readonly element: Type; readonly readonly?: boolean }
  | { readonly kind: "tupleType"; readonly elements: readonly Type[] }
  | { readonly kind: "objectType"; readonly properties: readonly Property[] }
  | { readonly kind: "functionType"; readonly parameters: readonly Parameter[]; readonly returnType: Type };

export interface Property {
  readonly key: string;
  readonly type: Type;
  readonly optional?: boolean;
  readonly readonly?: boolean;
  readonly doc?: string;
}

/** A name being declared, as a variable or a parameter. */
export interface Binding {
  readonly name: Identifier;
  readonly type?: Type;
  readonly value?: Expression;
}

export interface Parameter extends Binding {
  readonly optional?: boolean;
}

export interface Signature {
  readonly typeParameters?: readonly { readonly name: Identifier; readonly constraint?: Type }[];
  readonly parameters: readonly Parameter[];
  readonly returnType?: Type;
}

/** A statement without a span belongs to the same source as the one before it. */
export type Statement = { readonly span?: Span } & (
  | FunctionDeclaration
  | { readonly kind: "variables"; readonly keyword: "const" | "let"; readonly bindings: readonly Binding[] }
  | { readonly kind: "expression"; readonly value: Expression }
  | { readonly kind: "return" | "throw"; readonly value?: Expression }
  | { readonly kind: "break" | "continue"; readonly label?: Identifier }
  | { readonly kind: "comment"; readonly text: string }
  /** Short statements that share lines. It opens no scope. */
  | { readonly kind: "row"; readonly body: readonly Statement[] }
  | {
      readonly kind: "if";
      readonly test: Expression;
      readonly then: readonly Statement[];
      readonly otherwise: readonly Statement[];
    }
  | ({ readonly label?: Identifier } & (
      | { readonly kind: "block"; readonly body: readonly Statement[] }
      | { readonly kind: "while"; readonly test: Expression; readonly body: readonly Statement[] }
      | {
          readonly kind: "for";
          readonly bindings: readonly Binding[];
          readonly test: Expression;
          readonly updates: readonly Expression[];
          readonly body: readonly Statement[];
        }
      | {
          readonly kind: "forOf";
          readonly name: Identifier;
          readonly sequence: Expression;
          readonly body: readonly Statement[];
        }
      | { readonly kind: "switch"; readonly subject: Expression; readonly cases: readonly Case[] }
    ))
);

export type StatementOf<Kind extends Statement["kind"]> = Statement & { readonly kind: Kind };

/** With no values it is the `default`. Its body needs a `break` of its own. */
export interface Case {
  readonly values: readonly Expression[];
  readonly body: readonly Statement[];
}

/** Statements in lists that nest freely, as the constructors take them. */
export type Code = Statement | readonly Code[];

interface Declared {
  readonly name: Identifier;
  /** The public name. It may differ from `name`, and may be a keyword. An export spells out all its types. */
  readonly exportAs?: string;
  readonly doc?: string;
  readonly span?: Span;
}

export interface FunctionDeclaration extends Declared, Signature {
  readonly kind: "function";
  readonly overloads?: readonly Signature[];
  readonly body: readonly Statement[];
}

/** What stands at the top of a module. */
export type Declaration =
  | FunctionDeclaration
  | (Declared &
      (
        | { readonly kind: "interface"; readonly properties: readonly Property[] }
        | { readonly kind: "alias"; readonly type: Type }
        /** The value must have no effect, so a call in it must be `pure`. */
        | { readonly kind: "constant"; readonly type?: Type; readonly value: Expression }
        | { readonly kind: "variable"; readonly type: Type; readonly value?: Expression }
        | {
            readonly kind: "class";
            readonly base?: { readonly name: Identifier; readonly typeArguments?: readonly Type[] };
            readonly members: readonly Member[];
          }
      ));

export type Member = { readonly key: string; readonly static?: boolean; readonly doc?: string } & (
  | {
      readonly kind: "field";
      readonly type: Type;
      readonly value?: Expression;
      readonly readonly?: boolean;
      /** It is only a type, and leaves nothing in JavaScript. */
      readonly declare?: boolean;
    }
  /** The constructor is the method whose key is `constructor`. */
  | (Signature & {
      readonly kind: "method";
      readonly override?: boolean;
      readonly body: readonly Statement[];
      readonly span?: Span;
    })
);
