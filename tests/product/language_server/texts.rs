//! The server knows each open file's text, or says that it does not.

use serde_json::json;

use super::client::{Client, range, starts};

#[test]
fn addresses_need_no_escapes() {
    let mut client = Client::with(&[]);
    for name in ["[draft] prüfung 100%.l", "a b/#1?.l"] {
        client.open_as(name, "ok if");
        let published = client.receive();
        assert_eq!(published["params"]["uri"], client.address(name));
        client.retype(name, "const n = 1.");
        assert!(client.hover(name, "n =").contains("const n = 1."));
    }
    // Two spellings are one file.
    assert_eq!(
        client.ask("hover", "%5Bdraft%5d%20pr%C3%BCfung%20100%25.l", (0, 6), json!({}))["range"],
        range(0, 6, 7)
    );
}

#[test]
fn a_file_that_was_never_saved_is_checked() {
    let mut client = Client::with(&[]);
    let document = json!({ "uri": "untitled:Untitled-1", "version": 1, "text": "const n = 1." });
    client.notify("textDocument/didOpen", json!({ "textDocument": document }));
    let params = json!({ "textDocument": document, "position": { "line": 0, "character": 6 } });
    assert_eq!(client.request("textDocument/definition", params)[0]["uri"], "untitled:Untitled-1");
}

#[test]
fn a_change_that_is_not_unicode_is_followed() {
    for odd in [&br"\ud83d"[..], br"\udc00", b"\xfc"] {
        let mut client = Client::editing("/*  */ a.");
        let change = json!({ "range": range(0, 3, 3), "text": "\\ud83d😀@" });
        let params =
            json!({ "textDocument": { "uri": client.address("a.l"), "version": 2 }, "contentChanges": [change] });
        let body =
            json!({ "method": "textDocument/didChange", "params": params }).to_string().replace('😀', r"\ud83d\ude00");
        let (before, after) = body.split_once('@').unwrap();
        client.send([before.as_bytes(), odd, after.as_bytes()].concat());
        client.change("a.l", json!([{ "range": range(0, 17, 17), "text": " if" }]));
        assert_eq!(starts(&client.diagnostics("a.l")), json!([[0, 20]]));
        assert!(
            client.ask("formatting", "a.l", (0, 0), json!({}))["message"].as_str().unwrap().contains("not Unicode")
        );
    }
}

#[test]
fn no_answer_comes_from_a_text_that_missed_a_change() {
    let text = "/* 😀 */ const n = 1.";
    let mut client = Client::editing(text);
    let address = client.address("a.l");
    let unreadable = [
        json!([{ "range": { "start": -1 }, "text": "x" }]),
        json!([{ "range": range(0, 0, 0) }]),
        json!([{ "range": range(0, 4, 4), "text": "x" }]),
        json!([{ "range": range(0, 9, 1), "text": "x" }]),
        json!(null),
        json!("cut short"),
    ];
    for (round, changes) in unreadable.into_iter().enumerate() {
        if changes.is_string() {
            client.send(r#"{"method": "textDocument/didChange", "params": {"#);
            assert_eq!(client.reply()["code"], -32700);
        } else {
            client.change("a.l", changes);
        }
        client.change("a.l", json!([{ "range": range(0, 0, 0), "text": " " }]));
        assert!(client.diagnostics("a.l")[0]["message"].as_str().unwrap().contains("save or reopen"), "{round}");
        for method in ["hover", "formatting", "rename"] {
            assert_eq!(client.ask(method, "a.l", (0, 15), json!({ "newName": "m" }))["code"], -32803, "{round}");
        }
        match round % 3 {
            0 => client.retype("a.l", text),
            1 => client.notify("textDocument/didSave", json!({ "textDocument": { "uri": address }, "text": text })),
            _ => client.open_as("a.l", text),
        }
        assert_eq!(client.diagnostics("a.l"), json!([]));
        assert!(client.hover("a.l", "n =").contains("const n = 1."));
    }
}
