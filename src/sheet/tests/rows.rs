//! The ways to save rows as text.

use super::*;

const CLEAN: &str = r#"h1,"a, \"b\"",3 h2,c,40"#;

fn log(name: &str, bytes: impl AsRef<[u8]>) -> Outcome {
    let text = Set::all_names;
    facts(name, bytes, &[(column("ID"), text()), (column("Long title"), text()), (column("N"), Set::all_integers())])
}

#[test]
fn delimited_forms_give_the_same_facts() {
    let clean = "ID,Long title,N\nh1,\"a, \"\"b\"\"\",3\nh2,c,40\n";
    for text in [
        clean,
        &clean.replace('\n', "\r\n"),
        &clean.replace('\n', "\r"),
        &format!("\u{feff}{}", clean.trim_end()),
        &format!("{clean}\n,,\n \n\x1a"),
        &format!("\"Log\" of ID, 2026\n\nID,of the hazard\n{clean}"),
        "sep=:\nID:Long title:N\nh1:a, \"b\":3\nh2:c:40",
        "n;; id ;\"LONG\ntitle\"\n3;x;h1;a, \"b\"\n;;;\n40;;h2\u{a0};c",
        "ID\tLong title\tN\nh1\ta, \"b\"\t3\nh2\tc\t40",
        "ID | Long title | N\nh1 | \"a, \"\"b\"\"\" | 3\nh2 | c | 40",
        "ID,Long title,N\nh1,\"a, \"\"b\"\"\",3,\nh2,c,40,\n",
    ] {
        assert_eq!(log("t.txt", text).values(), CLEAN, "{text}");
    }
    let utf16: Vec<u8> = format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let read = log("t.csv", &utf16);
    assert_eq!((read.values().as_str(), read.source.to_bytes()), (CLEAN, utf16));
    assert_eq!((read.source.is_table(), read.source.header()), (true, Some("ID,Long title,N")));
}

#[test]
fn a_fact_cites_the_line_where_its_row_starts() {
    let read = log("t.csv", "Title\nID,Long title,N\n\nh1,\"a\r\nb\",3\nh2,c,40");
    assert_eq!(read.facts, [r#"4: h1,"a\r\nb",3"#, "6: h2,c,40"]);
}

#[test]
fn every_malformed_row_is_reported_and_the_rest_are_read() {
    let read = log("t.csv", "ID,Long title,N\nh1,\"a,3\nh2,b,4\nh3,\"c\"d,5\nh4,e, f,6\nh5,g\nh6,\"h,7\nh7,i,x");
    read.reports(&[
        "2 malformed-row: this quote in column `Long title` is not closed",
        "4 malformed-row: this quote ends the cell",
        "5 malformed-row: this row has 4 cells",
        "6 uneven-row",
        "6 empty-cell: the cell in column `N` is missing",
        "7 malformed-row",
        "8 bad-cell",
    ]);
    assert_eq!(read.facts, ["3: h2,b,4"]);
    assert_eq!(log("t.csv", format!("ID,Long title,N\n{}", "a,b,c\n".repeat(5000))).faults.len(), 100);
}

#[test]
fn suspicious_rows_draw_a_warning() {
    log("t.csv", "ID,Long title,N\nh1,\",3\nh2,x\",4\n").reports(&["2 joined-rows"]);
    log("t.csv", "ID,N,Long title,Note\nh1,3,a, b,\nh2,4,c,\n").reports(&["2 uneven-row"]);
    members("t.csv", "ID,N\nh1,3\nID,N\n", column("ID")).reports(&["3 repeated-header"]);
}

#[test]
fn a_header_must_hold_each_column_once() {
    log("t.csv", "Log\nID;Long titel;N\n1;a, b, c, d;2")
        .reports(&["no column `Long title`; did you mean `Long titel`?"]);
    log("t.csv", "ID,Long title,N,id\n").reports(&["duplicate-column"]);
    log("t.csv", "").reports(&["the table is empty"; 3]);
    log("t.csv", b"\0\x01\x02").reports(&["unreadable-table"]);
    log("t.xls", b"\xd0\xcf\x11\xe0").reports(&["xls workbook"]);
    assert_eq!(log("t.csv", "ID,Long title,N,X,X\n").values(), "");
}

#[test]
fn json_forms_give_the_same_facts() {
    let (one, two) = (
        r#"{"ID": "h1", "x": {"ID": ["}"]}, "Long title": "a, \"b\"", "N": 3.0}"#,
        r#"{"n":"40"," \u0069d":"h2 ","long title":"c"}"#,
    );
    for text in
        [format!("[{one},{two}]"), format!("\u{feff}[\r\n{one},\n{{}},\n{two}\n]\n"), format!("{one}\n\n{two}\n")]
    {
        assert_eq!(log("t.JSON", &text).values(), CLEAN);
    }
    assert_eq!(log("t.json", "[]").values(), "");
    assert_eq!(log("t.jsonl", format!("\n{one}\n{two}")).facts[1], "3: h2,c,40");
    let split = Column { split: Some(",".into()), ..column("A") };
    let lists = r#"[{"A": ["a, b", 1.0, null, true]}, {"A": []}, {"A": "c,d"}, {"B": 1}]"#;
    assert_eq!(members("t.json", lists, split).values(), r#"1 "a, b" c d true"#);
}

#[test]
fn faults_in_json_are_located() {
    let read = |name, text| members(name, text, column("A"));
    read("t.json", "[{\"A\": 1},\n{\"A\": 2,}\n]").reports(&["2 malformed-row"]);
    read("t.json", "[{\"A\": 1},\n{\"A\": 2}\n").reports(&["2 malformed-row"]);
    read("t.json", "[{\"A\": 1}]\n[{\"A\": 2}]").reports(&["2 malformed-row"]);
    read("t.json", "[{\"A\": 1, \"a\": 2},\n[1],\n{\"A\": [1]},\n{\"A\": {}},\n{\"B\": 1},\n{\"A\": null, \"B\": 1}]")
        .reports(&[
            "1 duplicate-column",
            "2 malformed-row",
            "3 bad-cell",
            "4 bad-cell",
            "5 empty-cell",
            "6 empty-cell",
        ]);
    read("t.jsonl", "{\"A\": 1\n{\"A\": 2}\n{A: 3}\n{\"A\": \"\\ud800\"}").reports(&["1 malf", "3 malf", "4 malf"]);
    read("t.json", "{\"rows\": [{\"A\": 1}]}").reports(&["inside another object"]);
    read("t.json", "[{\"B\": 1}]").reports(&["its columns are `B`"]);
    read("t.json", "").reports(&["it is empty"]);
}

#[test]
fn columns_are_listed_for_completion() {
    let listed = |name, text: &str, known| column_names(name, Content::Bytes(text.as_bytes()), None, known);
    assert_eq!(listed("t.csv", "Log\nID;Title\n1;a", &[]), ["ID", "Title"]);
    assert_eq!(listed("t.csv", "a,b,c\nID,Title\n", &["id", "Ti"]), ["ID", "Title"]);
    assert_eq!(listed("t.jsonl", "{\"ID\": 1}\n{\"Title\": 2}", &[]), ["ID", "Title"]);
    assert_eq!(listed("t.xlsx", "ID", &[]), [""; 0]);
}
