//! Tables: their faults, their columns, and the names in their cells.

use serde_json::json;

use super::client::{Client, edited, range};

const PROGRAM: &str = r#"table log = "log.csv".
type hazard = log["ID"].
type state = {in_progress, closed, waived}.
input status(hazard, state) = log["ID", "Status"].
input owner(hazard, text) = log["ID", "Owner name"].
late if status(H, in_progress) and owner(H, ann) and not owner(H, cy) and H != "H-2".
"#;
const LOG: &str = "Hazard log\nID,Status,Owner name\nH-1,In progress,ann\nH-2,closed,bob\n";

fn editing(log: &str) -> Client {
    let mut client = Client::with(&[("a.l", PROGRAM), ("log.csv", log)]);
    client.open("a.l");
    client
}

#[test]
fn a_fault_shows_at_its_row_and_at_the_table_s_path() {
    let mut client = editing(&LOG.replace("closed", "clsoed"));
    let (at_row, at_path) = (client.diagnostics("log.csv")[0].take(), client.diagnostics("a.l")[0].take());
    assert_eq!((&at_row["code"], &at_row["range"]), (&json!("bad-cell"), &range(3, 4, 10)));
    assert_eq!(at_path["range"], range(0, 12, 21));
    assert!(at_path["message"].as_str().unwrap().starts_with("log.csv:4: "), "{at_path}");
    assert_eq!(at_path["relatedInformation"][0]["location"]["range"], at_row["range"]);
}

#[test]
fn a_changed_table_is_noticed_without_a_word_from_the_editor() {
    let mut client = editing(&LOG.replace("closed", "clsoed"));
    assert_eq!(client.codes("log.csv"), json!(["bad-cell"]));
    client.folder.write("log.csv", LOG);
    while client.receive()["params"] != json!({ "uri": client.address("log.csv"), "diagnostics": [] }) {}
    std::fs::remove_file(client.folder.path("log.csv")).unwrap();
    assert_eq!(client.codes("a.l"), json!(["unreadable-table"]));
}

#[test]
fn an_open_table_counts_with_its_unsaved_changes() {
    let mut client = editing(LOG);
    client.open_as("log.csv", &LOG.replace("closed", "clsoed"));
    assert_eq!((client.codes("log.csv"), client.codes("a.l")), (json!(["bad-cell"]), json!(["bad-cell"])));
    client.close("log.csv");
    assert_eq!(client.codes("log.csv"), json!([]));
}

#[test]
fn columns_are_completed() {
    let mut client = editing(LOG);
    for (typed, completed) in [
        ("log[^", r#"log["Owner name""#),
        (r#"log["ID", "Ow^"#, r#"log["ID", "Owner name""#),
        (r#"log["Owner n^"]."#, r#"log["Owner name"]."#),
        (r#"log["O^, "ID"]."#, r#"log["Owner name", "ID"]."#),
    ] {
        let (typed, completed) = (format!("input p(text) = {typed}"), format!("input p(text) = {completed}"));
        let text = PROGRAM.to_owned() + &typed.replace('^', "");
        client.retype("a.l", &text);
        assert_eq!(client.offers("a.l", &typed), ["ID", "Owner name", "Status"], "{typed}");
        let offer = client.ask_at("completion", "a.l", &typed, json!({}))[1].take();
        let inserted = || text.clone() + offer["insertText"].as_str().unwrap();
        let result = offer.get("textEdit").map_or_else(inserted, |edit| edited(&text, std::slice::from_ref(edit)));
        assert_eq!(result, PROGRAM.to_owned() + &completed);
    }
    assert_eq!(client.offers("a.l", r#""Status"^]"#), [""; 0]);
    client.retype("a.l", &(PROGRAM.to_owned() + r#"input p(text) = log["ID" ]."#));
    assert!(client.offers("a.l", " ^]").contains(&"optional".to_owned()));
    assert_eq!(client.offers("a.l", "text) = ^log"), ["log"]);
}

#[test]
fn a_workbook_s_columns_and_faults_are_known() {
    let mut client = Client::with(&[]);
    client
        .folder
        .write("log.xlsx", std::fs::read(crate::support::project("fixtures/tables/workbooks/openpyxl.xlsx")).unwrap());
    client.open_as("a.l", r#"table log = "log.xlsx". input p(integer) = log["ID"]."#);
    assert!(client.offers("a.l", r#"["^ID"#).contains(&"ID".to_owned()));
    assert_eq!(client.diagnostics("log.xlsx")[0]["range"], range(0, 0, 0));
    let echo = client.diagnostics("a.l")[0]["message"].take();
    assert!(echo.as_str().unwrap().starts_with("log.xlsx["), "{echo}");
}

#[test]
fn a_misspelt_column_has_a_fix() {
    let mut client = editing(LOG);
    client.retype("a.l", &PROGRAM.replace("Status", "Statsu"));
    let fixes = client.ask("codeAction", "a.l", (0, 0), json!({ "range": range(3, 0, 99) }));
    assert_eq!(client.applied(&fixes[0]["edit"])["a.l"], PROGRAM);
}

#[test]
fn names_lead_into_the_table() {
    let mut client = editing(LOG);
    assert_eq!(client.places("definition", "a.l", "log["), ["a.l:1"]);
    assert_eq!(client.places("definition", "a.l", "log.csv"), ["log.csv:1"]);
    assert_eq!(client.ask_at("definition", "a.l", "Status", json!({}))[0]["range"], range(1, 3, 9));
    assert_eq!(client.places("definition", "a.l", "H-2"), ["log.csv:4"]);
    assert!(client.hover("a.l", "log[").contains("table log = \"log.csv\". // ID, Status, Owner name"));
    assert!(client.hover("a.l", "status(H").contains("input status(hazard, state). // 2 facts"));
    assert!(client.offers("a.l", "!= \"^H").contains(&"\"H-1\"".to_owned()));
}

#[test]
fn a_name_in_a_cell_is_not_renamed() {
    let mut client = editing(LOG);
    for (around, new, reason) in [
        ("ann", "anna", "`ann` also stands in log.csv:3"),
        ("cy)", "bob", "`bob` also stands in log.csv:4"),
        ("H-2", "H-3", "log.csv:4"),
        ("closed", "done", "log.csv:4"),
        ("in_progress", "open", "log.csv:3"),
    ] {
        client.refuses_renaming("a.l", around, new, reason);
    }
    // The cell reads as either spelling.
    let renamed = client.rename("a.l", "in_progress", "\"In progress\"").unwrap();
    assert_eq!(renamed["a.l"], PROGRAM.replace("in_progress", "\"In progress\""));
    assert_eq!(client.rename("a.l", "waived", "excused").unwrap()["a.l"], PROGRAM.replace("waived", "excused"));
    assert_eq!(client.rename("a.l", "log[", "list").unwrap()["a.l"].matches("list").count(), 4);
}
