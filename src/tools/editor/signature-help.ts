/** The signatures of the call that the cursor is in. It goes by tokens, since such a call is seldom finished. */
import type { IToken } from "chevrotain";
import type { MarkupKind, SignatureHelp, SignatureInformation } from "vscode-languageserver-types";
import { Identifier, lexer } from "../../../grammar/tokens.ts";
import { namesAt, type SymbolInfo } from "../../check/symbols.ts";
import { documentation } from "./markup.ts";
import type { Snapshot } from "./snapshot.ts";
import { surroundingsOf } from "./templates.ts";

export interface SignatureStyle {
  readonly markup: MarkupKind;
  /** The client takes a parameter's place in the label, and need not search for its text. */
  readonly offsets: boolean;
}

interface OpenCall {
  readonly callee: IToken;
  /** Written as `a.f(b)`, where `a` is the first argument. */
  readonly isMethod: boolean;
  readonly commas: number;
}

export function signatureHelpAt(snapshot: Snapshot, offset: number, style: SignatureStyle): SignatureHelp | null {
  const call = openCall(lexer.tokenize(snapshot.file.text.slice(0, offset)).tokens);
  if (!call) return null;
  const { image: name, startOffset } = call.callee;
  const { index } = surroundingsOf(snapshot, offset);
  const nearest = namesAt(index, startOffset).find((symbol) => symbol.name === name);
  const isLocal = nearest !== undefined && !index.globals.includes(nearest);
  const hidesOthers = isLocal && (nearest.parameters !== undefined || !call.isMethod);
  const candidates = (hidesOthers ? [nearest] : index.overloadsOf(name)).filter(({ parameters }) => parameters);
  if (candidates.length === 0) return null;

  const activeParameter = call.commas + Number(call.isMethod);
  const fitting = candidates.filter(({ parameters = [] }) => parameters.length > activeParameter);
  const resolved = index.occurrences.get(startOffset)?.symbol;
  const active = fitting.find(({ detail }) => detail === resolved?.detail) ?? fitting.at(0) ?? candidates[0];
  return {
    signatures: candidates.map((symbol) => signatureOf(symbol, style)),
    activeSignature: candidates.indexOf(active),
    activeParameter,
  };
}

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

/** The innermost call that is still open after the last token, unless a block has begun inside it. */
function openCall(tokens: readonly IToken[]): OpenCall | undefined {
  const open: { readonly position: number; commas: number }[] = [];
  const innermost = (): string => tokens[open.at(-1)?.position ?? -1]?.image;
  tokens.forEach(({ image }, position) => {
    if (image === "(" || image === "[" || image === "{") open.push({ position, commas: 0 });
    else if (image === "," && open.length > 0) open[open.length - 1].commas++;
    // A statement's end closes whatever was left open in it.
    if (image === ";" || image === "}") while (open.length > 0 && innermost() !== "{") open.pop();
    if (image === CLOSERS[innermost()]) open.pop();
  });
  for (const { position, commas } of open.toReversed()) {
    const [bracket, callee, before] = [0, 1, 2].map((back): IToken | undefined => tokens[position - back]);
    const followsName = callee?.tokenType === Identifier;
    if (bracket?.image === "{" && !followsName) return undefined;
    if (bracket?.image !== "(" || !followsName) continue;
    const isDeclaration = before?.image === "fn" || before?.image === "kernel";
    return isDeclaration ? undefined : { callee, isMethod: before?.image === ".", commas };
  }
  return undefined;
}

function signatureOf({ detail, doc, parameters = [] }: SymbolInfo, style: SignatureStyle): SignatureInformation {
  let end = detail.indexOf("(");
  return {
    label: detail,
    documentation: documentation(doc, style.markup),
    parameters: parameters.map((text) => {
      const start = detail.indexOf(text, end);
      end = start + text.length;
      return { label: style.offsets ? [start, end] : text };
    }),
  };
}
