//! A file is a part of the programs that include it.

use serde_json::json;

use super::client::{Client, field};

const PROJECT: [(&str, &str); 4] = [
    ("lib/types.l", "// The plant's pumps.\ntype pump = {main, spare}.\ntype shift = {1, 2}."),
    ("lib/rules.l", "works(pump P) if not broken(P).\nok if works(some pump)."),
    ("day.l", "include \"lib/types.l\". include \"lib/rules.l\".\nbroken(main).\nown. busy(shift S) if own."),
    ("night ü.l", "include \"lib/types.l\". include \"lib/rules.l\".\nbroken(spare).\nown."),
];

fn editing(name: &str) -> Client {
    let mut client = Client::with(&PROJECT);
    client.open(name);
    client
}

#[test]
fn a_file_knows_what_its_siblings_declare() {
    let mut client = editing("lib/rules.l");
    assert_eq!(client.diagnostics("lib/rules.l"), json!([]));
    // One of its programs uses `shift`.
    assert_eq!(client.diagnostics("lib/types.l"), json!([]));
    assert!(client.hover("lib/rules.l", "pump").ends_with("2 members\n```\nThe plant's pumps."));
    assert_eq!(client.offers("lib/rules.l", "some ^"), ["pump", "shift"]);
}

#[test]
fn unsaved_changes_count_until_the_file_is_closed() {
    let mut client = editing("lib/rules.l");
    client.open_as("lib/types.l", "type motor = {main, spare}. type shift = {1}.");
    assert_eq!(client.codes("lib/rules.l"), json!(["unknown-type", "unknown-type"]));
    client.close("lib/types.l");
    assert_eq!(client.diagnostics("lib/rules.l"), json!([]));
}

#[test]
fn a_fault_in_only_some_programs_names_them() {
    let mut client = editing("lib/rules.l");
    client.open_as("new.l", "include \"lib/rules.l\".");
    let message = client.diagnostics("lib/rules.l")[0]["message"].take();
    assert!(message.as_str().unwrap().ends_with("as a part of new.l"), "{message}");
}

#[test]
fn an_error_out_of_view_shows_at_its_include() {
    let mut client = editing("day.l");
    client.folder.write("lib/rules.l", "ok.\nbroken if");
    let echo = client.diagnostics("day.l")[0].take();
    assert!(echo["message"].as_str().unwrap().starts_with("rules.l:2: "), "{echo}");
    assert_eq!(echo["range"]["start"], json!({ "line": 0, "character": 31 }));
    assert_eq!(client.codes("lib/rules.l"), json!(["syntax"]));
    client.close("day.l");
    assert_eq!(client.codes("lib/rules.l"), json!([]));
}

#[test]
fn files_that_come_and_go_are_noticed() {
    let mut client = Client::with(&PROJECT[..2]);
    client.open("lib/rules.l");
    assert_eq!(client.codes("lib/rules.l")[0], "unknown-type");
    client.folder.write("day.l", PROJECT[2].1);
    client.notify(
        "workspace/didChangeWatchedFiles",
        json!({ "changes": [{ "uri": client.address("day.l"), "type": 1 }] }),
    );
    assert_eq!(client.codes("lib/rules.l"), json!([]));
    std::fs::remove_file(client.folder.path("day.l")).unwrap();
    assert_eq!(client.codes("lib/rules.l")[0], "unknown-type");
}

#[test]
fn files_may_include_each_other_and_files_not_yet_saved() {
    let mut client =
        Client::with(&[("a.l", "include \"b.l\". p(t X)."), ("b.l", "include \"./a.l\". include \"c.l\".")]);
    client.open("b.l");
    assert_eq!(client.codes("b.l")[0], "unreadable-file");
    client.open_as("c.l", "type t = {1}.");
    assert_eq!([client.codes("a.l"), client.codes("b.l"), client.codes("c.l")], [json!([]), json!([]), json!([])]);
}

#[test]
fn definitions_and_references_reach_every_file() {
    let mut client = editing("day.l");
    assert_eq!(client.places("definition", "day.l", "main"), ["lib/types.l:2"]);
    assert_eq!(client.places("definition", "day.l", "lib/rules"), ["lib/rules.l:1"]);
    assert_eq!(client.places("references", "day.l", "broken"), ["day.l:2", "lib/rules.l:1", "night ü.l:2"]);
    assert_eq!(client.places("references", "day.l", "own"), ["day.l:3", "day.l:3"]);
    let symbols = client.request("workspace/symbol", json!({ "query": "WRK" }));
    assert_eq!(field(&symbols, "name"), json!(["works/1"]));
}

#[test]
fn a_renaming_reaches_every_program_that_shares_the_name() {
    let mut client = editing("day.l");
    client.open_as("lib/rules.l", &format!("// unsaved\n{}", PROJECT[1].1));
    let renamed = client.rename("day.l", "broken", "failed").unwrap();
    assert_eq!(renamed.keys().collect::<Vec<_>>(), ["day.l", "lib/rules.l", "night ü.l"]);
    for (name, text) in renamed {
        assert_eq!(text, client.text(&name).replace("broken", "failed"));
    }
    assert_eq!(client.rename("day.l", "own", "mine").unwrap().into_keys().collect::<Vec<_>>(), ["day.l"]);
}

#[test]
fn a_renaming_must_be_right_in_every_program() {
    let mut client = editing("lib/rules.l");
    client.refuses_renaming("lib/rules.l", "works", "busy", "in use");
    client.folder.write("late.l", "include \"day.l\".\nworks(main) if");
    client.refuses_renaming("lib/rules.l", "works", "runs", "line 2 of late.l could not be checked");
    client.folder.write("late.l", "include \"day.l\".\nfirst if works(pump P) and P < spare.");
    client.open("day.l");
    client.refuses_renaming("day.l", "main", "top", "late.l:2 orders names");
}
