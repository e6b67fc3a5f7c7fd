/** Answers the editor's requests, each from a fresh snapshot of its document. */
import {
  CodeActionKind,
  LSPErrorCodes,
  ResponseError,
  type ClientCapabilities,
  type Connection,
  type ServerCapabilities,
  type TextDocumentIdentifier,
  type TextDocumentPositionParams,
} from "vscode-languageserver/node";
import { completionsAt } from "../editor/completion.ts";
import { definitionAt, hoverAt } from "../editor/hover.ts";
import { inlayHints } from "../editor/inlay-hints.ts";
import { preferredMarkup } from "../editor/markup.ts";
import { documentSymbols } from "../editor/outline.ts";
import { toRange } from "../editor/positions.ts";
import { referencesAt } from "../editor/references.ts";
import { renameAt, RenameRefusal, subjectAt } from "../editor/rename.ts";
import { signatureHelpAt } from "../editor/signature-help.ts";
import { quickFixes } from "./code-actions.ts";
import { formattingEdits } from "./formatting.ts";
import { toLocation, workspaceEdit } from "./locations.ts";
import type { OpenSnapshot, Workspace } from "./workspace.ts";

/** Gives what to tell the client that the server can do. */
export function answerRequests(
  connection: Connection,
  workspace: Workspace,
  { textDocument: client }: ClientCapabilities,
): ServerCapabilities {
  const inDocument =
    <Params extends { textDocument: TextDocumentIdentifier }, Result>(
      answer: (snapshot: OpenSnapshot, params: Params) => Result,
    ) =>
    (params: Params): Result | null => {
      const snapshot = workspace.snapshot(params.textDocument.uri);
      try {
        return snapshot ? answer(snapshot, params) : null;
      } catch (failure) {
        throw failure instanceof RenameRefusal
          ? new ResponseError(LSPErrorCodes.RequestFailed, failure.message)
          : failure;
      }
    };
  const atPosition = <Params extends TextDocumentPositionParams, Result>(
    answer: (snapshot: OpenSnapshot, offset: number, params: Params) => Result,
  ): ((params: Params) => Result | null) =>
    inDocument((snapshot, params: Params) => answer(snapshot, snapshot.offsetAt(params.position), params));

  const hoverMarkup = preferredMarkup(client?.hover?.contentFormat);
  const completionMarkup = preferredMarkup(client?.completion?.completionItem?.documentationFormat);
  const signatures = client?.signatureHelp?.signatureInformation;
  const signatureStyle = {
    markup: preferredMarkup(signatures?.documentationFormat),
    offsets: signatures?.parameterInformation?.labelOffsetSupport ?? false,
  };

  connection.onHover(atPosition((snapshot, offset) => hoverAt(snapshot, offset, hoverMarkup)));
  connection.onCompletion(atPosition((snapshot, offset) => completionsAt(snapshot, offset, completionMarkup)));
  connection.onSignatureHelp(atPosition((snapshot, offset) => signatureHelpAt(snapshot, offset, signatureStyle)));
  connection.onDefinition(
    atPosition((snapshot, offset) => {
      const definition = definitionAt(snapshot, offset);
      return (definition && toLocation(definition, workspace)) ?? null;
    }),
  );
  connection.onReferences(
    atPosition((snapshot, offset, { context }) => {
      const spans = referencesAt(snapshot, offset, workspace.projectOf(snapshot), context.includeDeclaration);
      return spans.flatMap((span) => toLocation(span, workspace) ?? []);
    }),
  );
  connection.onPrepareRename(
    atPosition((snapshot, offset) => {
      const subject = subjectAt(snapshot, offset);
      return subject ? { range: toRange(subject.span), placeholder: subject.text } : null;
    }),
  );
  connection.onRenameRequest(
    atPosition((snapshot, offset, { newName }) =>
      workspaceEdit(renameAt(snapshot, offset, newName, workspace.projectOf(snapshot)), workspace),
    ),
  );
  connection.onCodeAction(inDocument((snapshot, params) => quickFixes(snapshot, params, workspace)));
  connection.onDocumentFormatting(inDocument(({ file }) => formattingEdits(file)));
  connection.onDocumentSymbol(inDocument(({ file }) => documentSymbols(file)));
  connection.languages.inlayHint.on(inDocument((snapshot, { range }) => inlayHints(snapshot, range)));

  return {
    hoverProvider: true,
    completionProvider: { triggerCharacters: [".", "@"] },
    signatureHelpProvider: { triggerCharacters: ["(", ","], retriggerCharacters: [")"] },
    definitionProvider: true,
    referencesProvider: true,
    renameProvider: client?.rename?.prepareSupport ? { prepareProvider: true } : true,
    codeActionProvider: client?.codeAction?.codeActionLiteralSupport
      ? { codeActionKinds: [CodeActionKind.QuickFix] }
      : true,
    documentFormattingProvider: true,
    documentSymbolProvider: true,
    inlayHintProvider: true,
  };
}
