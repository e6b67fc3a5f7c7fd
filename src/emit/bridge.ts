/** Joins the parts of the emitter that write text to those that build a tree. It goes when the last of them does. */
import type { Span } from "../../grammar/source.ts";
import type { IrBuffer, Value } from "../ir/ir.ts";
import { isEmpty, linesOf, setTreePrinter, type Code, type PlacedLine } from "./code.ts";
import type { BodyWriter, Frame } from "./frame.ts";
import type { Declaration, Signature } from "./module.ts";
import type { Document } from "./print/document.ts";
import { printExpression } from "./print/expressions.ts";
import { layOut } from "./print/layout.ts";
import { ANY, PRIMARY, UNARY } from "./print/precedence.ts";
import { createPrinter, printStatement } from "./print/statements.ts";
import * as js from "./tree/js.ts";

export interface TextFrame extends Pick<Frame, "module" | "scope" | "exported" | "fn"> {
  value(parameter: Value): string;
  buffer(parameter: IrBuffer): string;
  allocation(result: IrBuffer, extents: readonly string[], stride: number, span: Span): string;
  finish(results: readonly (string | undefined)[], bufferResults: readonly string[], span?: Span): Code;
  indexed(options: readonly Value[]): ((index: string) => string) | undefined;
}

export type TextBodyWriter = (frame: TextFrame) => Code;

setTreePrinter((statement): PlacedLine[] => {
  const { text, marks } = layOut([printStatement(createPrinter(true), statement)], 116);
  const spans = new Map(marks.map(({ line, span }) => [line, span]));
  return text.split("\n").map((row, line) => ({ text: row, depth: 0, span: spans.get(line) }));
});

export function raw(text: string): js.Expression & js.Type {
  if (text === "true" || text === "false") return js.literal(text === "true");
  return /^\d{1,15}$/.test(text) ? js.literal(Number(text)) : { kind: "raw", text };
}

export function rawCode(code: Code): js.Statement[] {
  if (isEmpty(code)) return [];
  const parts: readonly Code[] = Array.isArray(code) ? code : [code];
  const last = parts.findLastIndex((part) => !isEmpty(part));
  if (parts[last] === "return;") return [...rawCode(parts.slice(0, last)), js.returns()];
  const [only, ...others] = linesOf(code);
  if (others.length === 0 && only.text.startsWith("return "))
    return [js.returns(raw(only.text.slice(7, -1)), only.span)];
  return [{ kind: "rawCode", code }];
}

export function textOf(expression: js.Expression, needed = ANY): string {
  const document: Document = printExpression(createPrinter(true), expression, needed);
  return layOut([document], 108).text;
}

function textCode(code: js.Code): Code {
  return js.statements(code).map((tree) => {
    if (tree.kind === "return" && !tree.value) return "return;";
    return tree.kind === "rawCode" ? tree.code : { tree };
  });
}

/** Lets a back end that writes text stand behind a boundary that builds a tree. */
export function fromTextWriter(write: TextBodyWriter): BodyWriter {
  return (frame) =>
    rawCode(
      write({
        ...frame,
        value: (parameter) => frame.value(parameter).name,
        buffer: (parameter) => frame.buffer(parameter).name,
        allocation: (buffer, extents, stride, span) => textOf(frame.allocation(buffer, extents.map(raw), stride, span)),
        finish: (results, arrays, span) =>
          textCode(
            frame.finish(
              results.map((result) => (result === undefined ? undefined : raw(result))),
              arrays.map(raw),
              span,
            ),
          ),
        indexed(options) {
          const read = frame.indexed(options);
          return read && ((index) => textOf(read(raw(index))));
        },
      }),
    );
}

/** Lets a back end that builds a tree stand behind a boundary that writes text. */
export function toTextWriter(write: BodyWriter): TextBodyWriter {
  const symbols = new Map<string, js.Identifier>();
  const symbol = (name: string): js.Identifier => symbols.get(name) ?? symbols.set(name, js.global(name)).get(name)!;
  return (frame) =>
    textCode(
      write({
        ...frame,
        value: (parameter) => symbol(frame.value(parameter)),
        buffer: (parameter) => symbol(frame.buffer(parameter)),
        allocation(buffer, extents, stride, span) {
          const sizes = extents.map((extent) => textOf(extent, UNARY));
          return raw(frame.allocation(buffer, sizes, stride, span));
        },
        finish: (results, arrays, span) =>
          rawCode(
            frame.finish(
              results.map((result) => result && textOf(result)),
              arrays.map((array) => textOf(array, PRIMARY)),
              span,
            ),
          ),
        indexed(options) {
          const read = frame.indexed(options);
          return read && ((index) => raw(read(textOf(index, UNARY))));
        },
      }),
    );
}

export function fromTextDeclaration(declaration: Declaration): js.Declaration | js.StatementOf<"rawCode"> {
  if (declaration.kind === "code") return { kind: "rawCode", code: declaration.code };
  const { exportAs, doc } = declaration;
  const declared = { name: js.global(declaration.name), exportAs, doc };
  switch (declaration.kind) {
    case "function": {
      const { overloads, span, body } = declaration;
      const signatures = { ...signatureOf(declaration), overloads: overloads?.map(signatureOf) };
      return { kind: "function", ...declared, ...signatures, span, body: rawCode(body) };
    }
    case "interface": {
      const properties = declaration.properties.map(({ name, type, doc }): js.Property => {
        const key = name.replace(/\?$/, "");
        return { key: key.startsWith('"') ? JSON.parse(key) : key, optional: key !== name, type: raw(type), doc };
      });
      return { kind: "interface", ...declared, properties };
    }
    case "constant": {
      const rows = linesOf(declaration.value).map(({ text, depth }) => "  ".repeat(depth) + text);
      const type = declaration.type === undefined ? undefined : raw(declaration.type);
      return { kind: "constant", ...declared, type, value: raw(rows.join("\n")) };
    }
  }
}

function signatureOf({ typeParameters, parameters, returnType }: Signature): js.Signature {
  return {
    typeParameters: typeParameters?.map((text) => ({ name: js.global(text) })),
    parameters: parameters.map(({ name, type, initializer }) => ({
      name: js.global(name),
      type: raw(type),
      value: initializer === undefined ? undefined : raw(initializer),
    })),
    returnType: raw(returnType),
  };
}
