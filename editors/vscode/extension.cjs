// Starts `nkc lsp` for .nk files. The project's own nkc is preferred, so that the editor agrees with its build.
const path = require("node:path");
const { workspace } = require("vscode");
const { LanguageClient, TransportKind } = require("vscode-languageclient/node");

// The old side of a git diff is a document too, and its imports would lead nowhere.
const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "nk" }));

exports.activate = async (context) => {
  const start = async () => {
    const client = new LanguageClient("nk", "nk", serverOptions(), { documentSelector });
    context.subscriptions.push(client);
    await client.start();
  };
  if (workspace.isTrusted) await start();
  else context.subscriptions.push(workspace.onDidGrantWorkspaceTrust(start));
};

function serverOptions() {
  const script = workspace.getConfiguration("nk").get("serverPath") || installedScript();
  if (script) return { module: script, args: ["lsp"], transport: TransportKind.stdio };
  // On Windows, npm installs a command as a batch file, which only a shell can start.
  return { command: "nkc", args: ["lsp", "--stdio"], options: { shell: process.platform === "win32" } };
}

function installedScript() {
  const paths = (workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath);
  try {
    return path.join(path.dirname(require.resolve("nkc/package.json", { paths })), "dist/nkc.js");
  } catch {
    return undefined;
  }
}
