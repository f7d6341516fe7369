//! `l2asp lsp`, through its protocol.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout};

use serde_json::{Value, json};

use crate::support::Folder;

const ADDRESS: &str = "file:///case.l";
const CASE: &str = "const n = 2.
type pump = {1..n} + {spare}.
/* Whether a pump *works*. */
works(pump P) if not broken(P).
/* 𝔸é */ broken(spare).
ok if works(some pump).
";

struct Client {
    server: Child,
    output: BufReader<ChildStdout>,
}

impl Client {
    /// A server with this text open, and its first diagnostics.
    fn open(text: &str) -> (Self, Value) {
        let mut server = Folder::new().command(&["lsp"]).current_dir(std::env::temp_dir()).spawn().unwrap();
        let mut client = Self { output: BufReader::new(server.stdout.take().unwrap()), server };
        assert_eq!(client.request("shutdown", json!(null))["error"]["code"], -32002);
        let options = json!({ "capabilities": {}, "initializationOptions": { "allow": ["unused-constant"] } });
        let capabilities = client.request("initialize", options)["result"]["capabilities"].take();
        assert!(
            serde_json::from_value::<lsp_types::ServerCapabilities>(capabilities).unwrap().hover_provider.is_some()
        );
        let diagnostics = client.notify(
            "didOpen",
            json!({ "textDocument": { "uri": ADDRESS, "languageId": "l", "version": 1, "text": text } }),
        );
        (client, diagnostics)
    }

    fn send(&mut self, body: impl ToString) {
        let body = body.to_string();
        self.server
            .stdin
            .as_mut()
            .unwrap()
            .write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())
            .unwrap();
    }

    fn receive(&mut self) -> Value {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert_ne!(self.output.read_line(&mut header).unwrap(), 0, "the server ended");
        }
        let length = header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap();
        serde_json::from_reader(self.output.by_ref().take(length)).unwrap()
    }

    fn request(&mut self, method: &str, params: Value) -> Value {
        self.send(json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": params }));
        self.receive()
    }

    /// The diagnostics that follow.
    fn notify(&mut self, method: &str, params: Value) -> Value {
        self.send(json!({ "jsonrpc": "2.0", "method": format!("textDocument/{method}"), "params": params }));
        self.receive()["params"]["diagnostics"].take()
    }

    /// The result, or else the error.
    fn ask(&mut self, method: &str, (line, character): (u32, u32), mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": ADDRESS });
        params["position"] = json!({ "line": line, "character": character });
        let reply = self.request(&format!("textDocument/{method}"), params);
        reply.get("result").unwrap_or(&reply["error"]).clone()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = (self.server.kill(), self.server.wait());
    }
}

fn starts(items: &Value) -> Value {
    items
        .as_array()
        .unwrap()
        .iter()
        .map(|item| json!([item["range"]["start"]["line"], item["range"]["start"]["character"]]))
        .collect()
}

fn field(items: &Value, key: &str) -> Value {
    items.as_array().unwrap().iter().map(|item| item[key].clone()).collect()
}

#[test]
fn diagnostics_follow_typing_and_offer_fixes() {
    let (mut client, diagnostics) = Client::open("const n = 1. type pump = {1}.\n/* 𝔸 */ on(pumq P).\noff if");
    assert_eq!(
        (starts(&diagnostics), field(&diagnostics, "code")),
        (json!([[1, 12], [2, 6]]), json!(["unknown-type", "syntax"]))
    );
    let fixes = client.ask("codeAction", (0, 0), json!({ "range": diagnostics[0]["range"] }));
    let fix = &fixes[0]["edit"]["changes"][ADDRESS][0];
    let end = json!({ "line": 99, "character": 0 });
    let changes = json!([{ "range": fix["range"], "text": fix["newText"] }, { "range": { "start": end, "end": end }, "text": " on(1)." }]);
    assert_eq!(
        client.notify(
            "didChange",
            json!({ "textDocument": { "uri": ADDRESS, "version": 2 }, "contentChanges": changes })
        ),
        json!([])
    );
    assert_eq!(client.notify("didClose", json!({ "textDocument": { "uri": ADDRESS } })), json!([]));
    assert_eq!(client.ask("hover", (0, 0), json!({}))["code"], -32602);
}

#[test]
fn names_lead_to_definitions_and_references() {
    let (mut client, _) = Client::open(&(CASE.to_owned() + "unfinished if"));
    let definitions =
        [(3, 22), (3, 7), (1, 16), (3, 28), (4, 18)].map(|at| starts(&client.ask("definition", at, json!({}))));
    assert_eq!(json!(definitions), json!([[[4, 10]], [[1, 5]], [[0, 6]], [[3, 11]], [[1, 22]]]));
    assert_eq!(
        starts(&client.ask("references", (1, 6), json!({ "context": { "includeDeclaration": false } }))),
        json!([[3, 6], [5, 17]])
    );
    assert_eq!(
        field(&client.ask("documentSymbol", (0, 0), json!({})), "name"),
        json!(["n", "pump", "works/1", "broken/1", "ok/0"])
    );
}

#[test]
fn hover_describes_each_kind_of_name() {
    let (mut client, _) = Client::open(CASE);
    let mut hover = |at| client.ask("hover", at, json!({}))["contents"]["value"].take();
    assert_eq!(hover((1, 16)), "```l\nconst n = 2.\n```");
    assert_eq!(hover((3, 7)), "```l\ntype pump = {1, 2, spare}. // 3 members\n```");
    assert_eq!(hover((5, 7)), "```l\nworks(pump)\n```\nWhether a pump \\*works\\*.");
    assert_eq!(hover((2, 5)), Value::Null);
}

#[test]
fn completion_fits_its_place() {
    let (mut client, _) = Client::open(&(CASE.to_owned() + "idle(pump Q) if wo\nand broken(every "));
    assert_eq!(field(&client.ask("completion", (7, 17), json!({})), "label"), json!(["pump"]));
    let labels = field(&client.ask("completion", (6, 18), json!({})), "label");
    assert!(
        ["works", "n", "Q", "spare", "not"].iter().all(|word| labels.as_array().unwrap().contains(&json!(word))),
        "{labels}"
    );
    assert_eq!(client.ask("completion", (2, 8), json!({})), json!([]));
}

#[test]
fn rename_never_changes_the_meaning() {
    let (mut client, _) = Client::open(&(CASE.to_owned() + "ok if and."));
    let mut rename = |at, name: &str| client.ask("rename", at, json!({ "newName": name }));
    assert_eq!(starts(&rename((3, 22), "failed")["changes"][ADDRESS]), json!([[3, 21], [4, 10]]));
    for (at, name, reason) in [
        ((3, 22), "works", "in use"),
        ((0, 6), "spare", "in use"),
        ((3, 22), "not", "keyword"),
        ((3, 11), "q", "uppercase"),
        ((5, 0), "fine", "line 7"),
    ] {
        assert!(rename(at, name)["message"].as_str().unwrap().contains(reason), "{name}");
    }
}

#[test]
fn formatting_and_highlighting_count_in_utf16() {
    let (mut client, _) = Client::open("/* 𝔸\né */ p( 1 ).");
    let edit = client.ask("formatting", (0, 0), json!({}))[0].take();
    assert_eq!(
        (&edit["newText"], &edit["range"]["end"]),
        (&json!("/* 𝔸\né */ p(1).\n"), &json!({ "line": 1, "character": 12 }))
    );
    assert_eq!(
        client.ask("semanticTokens/full", (0, 0), json!({}))["data"],
        json!([0, 0, 5, 7, 0, 1, 0, 4, 7, 0, 0, 5, 1, 0, 0, 0, 3, 1, 6, 0])
    );
}

#[test]
fn bad_requests_are_survived() {
    let (mut client, _) = Client::open("a.");
    for (body, code) in [("{ no json", -32700), ("[1]", -32600)] {
        client.send(body);
        assert_eq!(client.receive()["error"]["code"], code);
    }
    client.send(json!({ "method": "textDocument/didChange", "params": 7 }));
    assert_eq!(client.request("no/such", json!({}))["error"]["code"], -32601);
    assert_eq!(
        client.request("textDocument/hover", json!({ "textDocument": { "uri": ADDRESS }, "position": -1 }))["error"]["code"],
        -32602
    );
    assert_eq!(client.ask("hover", (u32::MAX, u32::MAX), json!({})), Value::Null);
    assert_eq!(client.request("shutdown", json!(null)), json!({ "jsonrpc": "2.0", "id": 1, "result": null }));
    client.send(json!({ "method": "exit" }));
    assert_eq!(client.server.wait().unwrap().code(), Some(0));
}
