// Activates the packed extension with a stand-in for VS Code's API and for the client, and prints
// what it would start. Arguments: the extension's folder, and the setting `peripaton.command`.

const Module = require("node:module");
const [folder, command] = process.argv.slice(2);

class LanguageClient {
  constructor(_id, _name, server, options) {
    this.start = async () => console.log(JSON.stringify({ ...server, ...options }));
  }
}
const standIns = {
  "vscode-languageclient/node": { LanguageClient },
  vscode: {
    commands: { registerCommand() {} },
    workspace: {
      workspaceFolders: [{ uri: { fsPath: "/project" } }],
      getConfiguration: () => ({ get: () => command }),
      onDidChangeConfiguration() {},
    },
  },
};
const load = Module._load;
Module._load = (name, ...rest) => standIns[name] ?? load(name, ...rest);

require.resolve("vscode-languageclient/node", { paths: [folder] }); // The real one must be packed.
require(folder).activate({ subscriptions: [] });
