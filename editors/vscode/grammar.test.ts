import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { createOnigScanner, createOnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, type IRawGrammar, Registry, parseRawGrammar } from "vscode-textmate";

const GRAMMAR = "l.tmLanguage.json";
const KEYWORD = /^(keyword\.(control|other)|storage|support)/;

const registry = new Registry({
  onigLib: loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm")).then(() => ({
    createOnigScanner,
    createOnigString,
  })),
  loadGrammar: (): Promise<IRawGrammar> => Promise.resolve(parseRawGrammar(readFileSync(GRAMMAR, "utf8"), GRAMMAR)),
});

/** The text, with «» around each token whose innermost scope matches. */
async function marked(text: string, scope: RegExp): Promise<string> {
  const grammar = await registry.loadGrammar("source.l");
  assert.ok(grammar);
  let state = INITIAL;
  const lines = text.split("\n").map((line) => {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    const pieces = tokens.map(({ startIndex, endIndex, scopes }) => {
      const piece = line.slice(startIndex, endIndex);
      return scope.test(scopes.at(-1) ?? "") ? `«${piece}»` : piece;
    });
    return pieces.join("").replaceAll("»«", "");
  });
  return lines.join("\n");
}

function marks(name: string, scope: RegExp, cases: string[]): void {
  void test(name, async () => {
    for (const expected of cases) {
      assert.equal(await marked(expected.replace(/[«»]/g, ""), scope), expected);
    }
  });
}

marks("keywords are marked where they act as keywords", KEYWORD, [
  "«const» n = 2. «type» t = {1..n} + f(X) «where» X «in» u.",
  '«include» "a.l". «table» log = "log. if.xlsx" «sheet» "S".',
  '«input» p(t, date) = log["A" «split» ",", "B" «optional» «day first»]. «input» q.',
  "«require» safe. «require» (a «or» b). «require» |{p(t X)}| > 1 «for» «every» day D, t Y.",
  "«require»\n  safe «if» a.",
  "ok «if» p(«every» t X «where» q(X)) «and» «max»{X «where» p(X) «else» 0} > «sum»{Y\n  «where» q(Y)}.",
  "«minimize» «sum»{X «where» p(X)}. «maximise» (2 * |{p(t X)}|).",
  "due «if» D + 90 «days» > E - N «month» «and» D + n «years» < D + (2 * N) «days».",
  '«test» "t" «with» a, b «without» c(1) «expect» «not» safe. «test» "u" «expect no model».',
  '«describe» p(t X) «as» "{X} if so" «if» q(X).',
]);

marks("the same words are names elsewhere", KEYWORD, [
  "input(a). require (a, b). test. table(1). include. describe(x). minimize(3). type(x). const.",
  "require «if» input. input «or» test. describe «and» require. require(a) «if» X < 1.",
  "p(sum, min, max, days, for, as, with, sheet, optional, else, where) «if» sum(1) «and» where «and» «not» else.",
  "p(day D, month M) «if» days(D) «or» year «or»\n  require «or»\n  test «or» no «or» model.",
  '«test» "t" «with» with, expect(1) «expect» without «and» expect.',
  "«require» days(day D). «type» t = {days, where, else}.",
]);

marks("strings hide comments and full stops", /^string/, ['p(«"a. // b"», «"c»\\"«d"»). // "e"', 'p(«"open»\nq).']);
marks("variables are marked in a description only", /^variable/, ['describe p(«X») as "{«X»} Y". q("{X}").']);
marks("types are marked", /^entity\.name\.type/, ["input p(«t», «date»). q(«t» X) if r(some «u») for every «day» D."]);
