//! Each feature, on a program of one file.

use serde_json::{Value, json};

use super::client::{Client, field, range, starts};
use crate::support::Folder;

pub const CASE: &str = "const n = 2.
type pump = {1..n} + {spare}.
/* Whether a pump *works*. */
works(pump P) if not broken(P).
/* 𝔸é */ broken(spare).
ok if works(some pump).
";

#[test]
fn diagnostics_follow_typing_and_offer_fixes() {
    let mut client = Client::editing("const n = 1. type pump = {1}.\n/* 𝔸 */ on(pumq P).\noff if");
    let diagnostics = client.diagnostics("a.l");
    assert_eq!(
        (starts(&diagnostics), field(&diagnostics, "code")),
        (json!([[1, 12], [2, 6]]), json!(["unknown-type", "syntax"]))
    );
    let fixes = client.ask("codeAction", "a.l", (0, 0), json!({ "range": diagnostics[0]["range"] }));
    let fix = &fixes[0]["edit"]["changes"][client.address("a.l")][0];
    let changes =
        json!([{ "range": fix["range"], "text": fix["newText"] }, { "range": range(99, 0, 0), "text": " on(1)." }]);
    client.change("a.l", changes);
    assert_eq!(client.diagnostics("a.l"), json!([]));
    client.retype("a.l", "off if");
    assert_eq!(client.codes("a.l"), json!(["syntax"]));
    client.close("a.l");
    assert_eq!(client.diagnostics("a.l"), json!([]));
    assert_eq!(client.ask("hover", "a.l", (0, 0), json!({}))["code"], -32602);
}

#[test]
fn names_lead_to_definitions_and_references() {
    let mut client = Client::editing(&(CASE.to_owned() + "unfinished if"));
    let definitions =
        [(3, 22), (3, 7), (1, 16), (3, 28), (4, 18)].map(|at| starts(&client.ask("definition", "a.l", at, json!({}))));
    assert_eq!(json!(definitions), json!([[[4, 10]], [[1, 5]], [[0, 6]], [[3, 11]], [[1, 22]]]));
    let uses = client.ask("references", "a.l", (1, 6), json!({ "context": { "includeDeclaration": false } }));
    assert_eq!(starts(&uses), json!([[3, 6], [5, 17]]));
    assert_eq!(field(&client.ask("documentHighlight", "a.l", (1, 6), json!({})), "kind"), json!([3, 2, 2]));
    assert_eq!(
        field(&client.ask("documentSymbol", "a.l", (0, 0), json!({})), "name"),
        json!(["n", "pump", "works/1", "broken/1", "ok/0"])
    );
}

#[test]
fn hover_describes_each_kind_of_name() {
    let mut client = Client::editing(CASE);
    assert_eq!(client.hover("a.l", "..^n"), "```l\nconst n = 2.\n```");
    assert_eq!(client.hover("a.l", "pump P"), "```l\ntype pump = {1, 2, spare}. // 3 members\n```");
    assert_eq!(client.hover("a.l", "works(some"), "```l\nworks(pump)\n```\nWhether a pump \\*works\\*.");
    assert_eq!(client.ask_at("hover", "a.l", "Whether", json!({})), Value::Null);
}

#[test]
fn a_name_that_is_spelt_like_a_constant_keeps_its_quotes() {
    let mut client = Client::editing("const n = 2.\ntype t = {\"n\", a}.\np(t X) if X != a.");
    assert_eq!(client.hover("a.l", "t X"), "```l\ntype t = {a, \"n\"}. // 2 members\n```");
}

#[test]
fn completion_fits_its_place() {
    let mut client = Client::editing(&(CASE.to_owned() + "idle(pump Q) if wo\nand broken(every "));
    assert_eq!(client.offers("a.l", "broken(every ^"), ["pump"]);
    let offers = client.offers("a.l", "if wo^\n");
    assert!(["works", "n", "Q", "spare", "not"].iter().all(|word| offers.contains(&word.to_string())), "{offers:?}");
    assert_eq!(client.offers("a.l", "Whe^ther"), [""; 0]);
}

#[test]
fn formatting_and_highlighting_count_in_utf16() {
    let mut client = Client::editing("/* 𝔸\né */ p( 1 ).");
    let edit = client.ask("formatting", "a.l", (0, 0), json!({}))[0].take();
    assert_eq!(
        (&edit["newText"], &edit["range"]["end"]),
        (&json!("/* 𝔸\né */ p(1).\n"), &json!({ "line": 1, "character": 12 }))
    );
    assert_eq!(
        client.ask("semanticTokens/full", "a.l", (0, 0), json!({}))["data"],
        json!([0, 0, 5, 7, 0, 1, 0, 4, 7, 0, 0, 5, 1, 0, 0, 0, 3, 1, 6, 0])
    );
}

#[test]
fn bad_requests_are_survived() {
    let mut client = Client::editing("a.");
    for (body, code) in [("{ no json", -32700), ("[1]", -32600)] {
        client.send(body);
        assert_eq!(client.reply()["code"], code);
    }
    assert_eq!(client.request("no/such", json!({}))["code"], -32601);
    let nowhere = json!({ "textDocument": { "uri": client.address("a.l") }, "position": -1 });
    assert_eq!(client.request("textDocument/hover", nowhere)["code"], -32602);
    assert_eq!(client.ask("hover", "a.l", (u32::MAX, u32::MAX), json!({})), Value::Null);
    client.notify("textDocument/didChange", json!(7));
    assert_eq!(client.request("shutdown", json!(null)), Value::Null);
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(0));
}

#[test]
fn a_file_that_is_not_open_is_read_from_the_disk() {
    let files = [("a.l", "include \"b.l\".\nok if works(some pump)."), ("b.l", "type pump = {1}.\nworks( 1 ).")];
    let mut client = Client::with(&files);
    assert_eq!(client.places("definition", "a.l", "works"), ["b.l:2"]);
    assert_eq!(client.places("references", "b.l", "pump"), ["a.l:2", "b.l:1"]);
    assert_eq!(client.rename("b.l", "works", "runs").unwrap()["a.l"], files[0].1.replace("works", "runs"));
    assert_eq!(client.ask("formatting", "b.l", (0, 0), json!({}))[0]["newText"], "type pump = {1}.\nworks(1).\n");

    client.folder.write("b.l", "type pump = {1, 2}. works(pumq P).");
    assert!(client.hover("b.l", "pump").contains("2 members"));
    let fixes = client.ask("codeAction", "b.l", (0, 0), json!({ "range": range(0, 27, 27) }));
    assert_eq!(field(&fixes, "title"), json!(["Change to `pump`"]));
    assert_eq!(client.diagnostics("b.l"), json!([]));

    client.open_as("b.l", "type pump = {1, 2, 3}.");
    assert!(client.hover("a.l", "pump").contains("3 members"));
    assert_eq!(client.ask("hover", "missing.l", (0, 0), json!({}))["code"], -32602);
}

#[test]
fn the_arguments_that_editors_pass_are_taken() {
    let framed = |message: Value| format!("Content-Length: {}\r\n\r\n{message}", message.to_string().len());
    let request = |method: &str| framed(json!({ "jsonrpc": "2.0", "id": 1, "method": method, "params": {} }));
    let id = std::process::id();
    for arguments in
        [format!("lsp --stdio --clientProcessId={id}"), format!("lsp --stdio --clientProcessId {id} --stdio")]
    {
        let run =
            Folder::new().feed(&Vec::from_iter(arguments.split(' ')), request("initialize") + &request("shutdown"));
        assert!(run.code == 0 && run.out.contains("hoverProvider"), "{run:?}");
    }
}
