//! A client gets only what it has said that it understands.

use serde_json::{Value, json};

use super::client::{Client, field, range, starts};
use super::one_file::CASE;

const MISSPELT: &str = "type pump = {1}. on(pumq P).";

fn editing(capabilities: Value, text: &str) -> Client {
    let mut client = Client::able_to(capabilities, &[("a.l", text)]);
    client.open("a.l");
    client
}

fn fixes(client: &mut Client, context: Value) -> Value {
    client.ask("codeAction", "a.l", (0, 0), json!({ "range": range(0, 0, 99), "context": context }))
}

#[test]
fn columns_count_in_the_first_encoding_that_both_know() {
    for (offered, chosen, column) in [
        (json!(["utf-7", "utf-8", "utf-16"]), "utf-8", 13),
        (json!(["utf-32"]), "utf-32", 9),
        (json!(null), "utf-16", 10),
    ] {
        let mut client = editing(json!({ "general": { "positionEncodings": offered } }), "/* 𝔸é */ a.");
        assert_eq!(client.offered["positionEncoding"], chosen);
        let tokens = client.ask("semanticTokens/full", "a.l", (0, 0), json!({}));
        assert_eq!(tokens["data"], json!([0, 0, column - 1, 7, 0, 0, column, 1, 0, 0]));
        client.change("a.l", json!([{ "range": range(0, column, column + 1), "text": "p(t X)" }]));
        assert_eq!(starts(&client.diagnostics("a.l")), json!([[0, column + 2]]));
    }
}

#[test]
fn a_client_that_claims_nothing_gets_the_plainest_forms() {
    let mut client = editing(json!({}), CASE);
    assert_eq!(
        (&client.offered["renameProvider"], &client.offered["codeActionProvider"]),
        (&json!(true), &json!(true))
    );
    assert_eq!(
        client.ask_at("hover", "a.l", "works(some", json!({}))["contents"],
        json!({ "kind": "plaintext", "value": "works(pump)\n\nWhether a pump *works*." })
    );
    let offers = client.ask_at("completion", "a.l", "ok if ^", json!({}));
    let is_plain = |offer: &Value| offer["kind"].as_u64().unwrap() <= 18 && offer["insertTextFormat"].is_null();
    assert!(offers.as_array().unwrap().iter().all(is_plain), "{offers}");
    assert_eq!(client.ask("documentSymbol", "a.l", (0, 0), json!({}))[0]["location"]["range"], range(0, 0, 12));
    assert!(client.ask_at("rename", "a.l", "ok if", json!({ "newName": "fine" }))["changes"].is_object());
    client.retype("a.l", "const n = 1. const n = 2. type pump = {1}. on(pumq P).");
    assert_eq!(field(&client.diagnostics("a.l"), "relatedInformation"), json!([null, null]));
    assert_eq!(fixes(&mut client, json!({})), json!([]));
    assert_eq!(client.heard, [Value::Null; 0]);
}

#[test]
fn a_capable_client_gets_the_richer_forms() {
    let capabilities = json!({
        "workspace": { "workspaceEdit": { "documentChanges": true }, "didChangeWatchedFiles": { "dynamicRegistration": true } },
        "textDocument": {
            "completion": { "completionItem": { "snippetSupport": true } },
            "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            "publishDiagnostics": { "relatedInformation": true, "tagSupport": { "valueSet": [1] } },
            "rename": { "prepareSupport": true },
            "semanticTokens": { "tokenTypes": ["number"] },
        },
    });
    let mut client = editing(capabilities, "type idle = {1}. link(1, 2). ok if link(1, 2).");
    assert_eq!(client.diagnostics("a.l")[0]["tags"], json!([1]));
    assert_eq!(client.heard[0]["params"]["registrations"][0]["method"], "workspace/didChangeWatchedFiles");
    assert_eq!(client.offered["renameProvider"]["prepareProvider"], true);
    assert_eq!(client.ask_at("prepareRename", "a.l", "o^k", json!({})), range(0, 29, 31));
    assert_eq!(client.ask_at("completion", "a.l", "ok if^", json!({}))[0]["insertText"], "link($1, $2)");
    assert_eq!(client.ask("documentSymbol", "a.l", (0, 0), json!({}))[0]["selectionRange"], range(0, 5, 9));
    assert_eq!(client.ask("semanticTokens/full", "a.l", (0, 0), json!({}))["data"].as_array().unwrap().len(), 5 * 5);
    let edit = client.ask_at("rename", "a.l", "ok if", json!({ "newName": "fine" }));
    assert_eq!(edit["documentChanges"][0]["textDocument"], json!({ "uri": client.address("a.l"), "version": 1 }));
    client.retype("a.l", "const n = 1. const n = 2.");
    assert_eq!(client.diagnostics("a.l")[0]["relatedInformation"][0]["location"]["range"], range(0, 6, 7));
}

#[test]
fn a_quick_fix_is_a_command_where_it_cannot_be_an_edit() {
    let mut client = editing(json!({ "workspace": { "applyEdit": true } }), MISSPELT);
    let command = fixes(&mut client, json!({}))[0].take();
    assert_eq!(client.offered["executeCommandProvider"]["commands"], json!([command["command"]]));
    assert_eq!(client.request("workspace/executeCommand", command), Value::Null);
    let request = client.receive();
    assert_eq!(client.applied(&request["params"]["edit"])["a.l"], MISSPELT.replace("pumq", "pump"));
    assert_eq!(fixes(&mut client, json!({ "only": ["refactor"] })), json!([]));
}
