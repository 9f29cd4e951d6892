// Highlights texts as VS Code does. Reads [[scope, text], ...] as JSON, and writes for each text
// the innermost scope of every code point. Run it in the extension's folder.

const fs = require("node:fs");
const load = require("node:module").createRequire(`${process.cwd()}/`);
const oniguruma = load("vscode-oniguruma");
const textmate = load("vscode-textmate");

async function main() {
  await oniguruma.loadWASM(fs.readFileSync(load.resolve("vscode-oniguruma/release/onig.wasm")));
  const { grammars } = load("./package.json").contributes;
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async (scope) => load(grammars.find((each) => each.scopeName === scope).path),
  });
  const results = [];
  for (const [scope, text] of JSON.parse(fs.readFileSync(0, "utf8"))) {
    const grammar = await registry.loadGrammar(scope);
    const scopes = [];
    let state = textmate.INITIAL;
    for (const line of text.split("\n")) {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
      for (const token of tokens) {
        for (const _ of line.slice(token.startIndex, token.endIndex)) scopes.push(token.scopes.at(-1));
      }
      scopes.push("line feed");
      state = ruleStack;
    }
    results.push(scopes);
  }
  process.stdout.write(JSON.stringify(results));
}

main();
