// Starts `peripaton lsp`. Every feature but highlighting is the server's.

const path = require("node:path");
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

const LANGUAGES = ["peripaton", "visicalc", "lambda", "fj"];

let client;
let restarting = Promise.resolve();

// A bare name is looked for on the PATH, and a relative path starts from the workspace.
function serverCommand() {
  const command = vscode.workspace.getConfiguration("peripaton").get("command") || "peripaton";
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
  return folder && path.basename(command) !== command ? path.resolve(folder, command) : command;
}

async function start() {
  const command = serverCommand();
  const documentSelector = LANGUAGES.flatMap((language) =>
    ["file", "untitled"].map((scheme) => ({ language, scheme })),
  );
  // Windows looks for a command in the current folder first, so that must not be the workspace.
  const server = { command, args: ["lsp"], options: { cwd: __dirname } };
  client = new LanguageClient("peripaton", "Peripaton", server, { documentSelector });
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(
      `Could not start "${command} lsp". Install Peripaton with its extra "lsp", ` +
        'and put it on the PATH or name it in the setting "peripaton.command".',
    );
  }
}

async function stop() {
  if (client?.isRunning()) await client.stop();
}

// Restarts take turns, so that two servers never run at once.
function restart() {
  restarting = restarting.then(stop).then(start, start);
  return restarting;
}

function activate(context) {
  context.subscriptions.push(
    vscode.commands.registerCommand("peripaton.restart", restart),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("peripaton.command")) restart();
    }),
  );
  return restart();
}

module.exports = { activate, deactivate: stop };
