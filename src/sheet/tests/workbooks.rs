//! Workbooks as other programs wrote them, and as none would.

use std::io::{Cursor, Write};

use super::*;

pub const SAVED: [(&str, &[u8]); 4] = [
    ("openpyxl.xlsx", include_bytes!("../../../fixtures/tables/workbooks/openpyxl.xlsx")),
    ("openpyxl_1904.xlsx", include_bytes!("../../../fixtures/tables/workbooks/openpyxl_1904.xlsx")),
    ("libreoffice.xlsx", include_bytes!("../../../fixtures/tables/workbooks/libreoffice.xlsx")),
    ("libreoffice.ods", include_bytes!("../../../fixtures/tables/workbooks/libreoffice.ods")),
];

pub fn zipped(parts: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in parts {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub fn unzipped(bytes: &[u8]) -> Vec<(String, Vec<u8>)> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).unwrap();
    let count = archive.len();
    let part = |index| {
        let (mut part, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
        part.read_to_end(&mut bytes).unwrap();
        (part.name().unwrap().to_string(), bytes)
    };
    (0..count).map(part).collect()
}

/// An xlsx file whose first sheet has a column `A` over these rows.
fn xlsx(rows: &str) -> Vec<u8> {
    let header = r#"<row r="1"><c r="A1" t="inlineStr"><is><t>A</t></is></c></row>"#;
    let mut parts = unzipped(SAVED[0].1);
    let sheet = parts.iter_mut().find(|(name, _)| name.ends_with("sheet1.xml")).unwrap();
    sheet.1 = format!("<worksheet><sheetData>{header}{rows}</sheetData></worksheet>").into();
    zipped(&parts)
}

fn ods(rows: &str) -> Vec<u8> {
    let header = "<table-row><table-cell><p>A</p></table-cell></table-row>";
    zipped(&[("content.xml".into(), format!("<table name=\"S\">{header}{rows}</table>").into())])
}

#[test]
fn every_writer_gives_the_same_facts() {
    let id = || (column("ID"), Set::union([&names(&["HAZ-001", "007"]), &Set::range(102, 102)]));
    for (name, bytes) in SAVED {
        let read = |column, members| facts(name, bytes, &[id(), (column, members)]);
        let levels = read(column("Severity"), names(&["low", "high"]));
        assert_eq!(levels.facts, [r#"4: "HAZ-001",high"#, "5: 102,high", r#"7: "007",low"#], "{name}");
        assert_eq!((levels.source.name(), levels.source.file_name()), (&*format!("{name}[Hazards]"), name));
        assert_eq!(levels.source.to_bytes(), bytes);
        assert_eq!(levels.source.header(), Some(" | ID | Title | Severity | Controls | Due | Cost"));

        let titles = read(column("Title"), Set::all_names());
        assert_eq!(titles.values(), r#""HAZ-001","Fire,\nin the  hold & <deck>" 102,"Noise" "007",true"#, "{name}");
        let controls = read(Column { split: Some(",".into()), ..column("Controls") }, Set::all_names());
        assert_eq!(controls.values(), r#""HAZ-001","REQ 4.2" "HAZ-001","Prüfung 7" "007","12""#);
        let due = read(Column { optional: true, ..column("Due") }, Set::all_dates());
        assert_eq!(due.values(), r#""HAZ-001","2026-03-25" "007","2026-03-01""#, "{name}");
        let costs = read(Column { scale: Some(100), ..column("Cost") }, Set::all_integers());
        assert_eq!(costs.values(), r#""HAZ-001",125050 102,300 "007",30"#);
    }
}

#[test]
fn faults_name_their_cells() {
    for (name, bytes) in SAVED {
        let read = |sheet| sheet_facts((name, Some(sheet)), bytes, &[(column("Cost"), Set::all_integers())]);
        let failed = if name.starts_with("openpyxl") { "is a formula whose value" } else { "is a spreadsheet's error" };
        read("faults").reports(&[
            &format!("(cell B2) {failed}"),
            &format!("(cell B3) {failed}"),
            "4 empty-cell: cell B4 in column `Cost` is empty",
            "`08:30:00` in column `Cost` (cell B5) is no number",
            "cell B6 in column `Cost` is merged",
        ]);
        read("Fault").reports(&["did you mean `Faults`?"]);
        read("Cover").reports(&["[Cover]` has no column `Cost`"]);
    }
}

#[test]
fn empty_cells_take_no_room() {
    let read = members("t.xlsx", xlsx(r#"<row><c r="XFD1048576"><v>1</v></c></row>"#), column("A"));
    read.reports(&["1048576 empty-cell: cell A1048576"]);
    assert!(read.source.text().len() < 1_100_000);

    let cell = "<table-cell><p>a</p></table-cell>";
    let empty =
        r#"<table-row number-rows-repeated="1000000"><table-cell number-columns-repeated="16384"/></table-row>"#;
    let rows = format!(r#"{empty}<table-row number-rows-repeated="2">{cell}</table-row>{empty}"#);
    assert_eq!(facts("t.ods", ods(&rows), &[(column("A"), Set::all_names())]).facts, ["1000002: a", "1000003: a"]);
}

#[test]
fn a_workbook_cannot_unpack_without_bound() {
    for rows in [
        r#"<table-row number-rows-repeated="1000000"><table-cell number-columns-repeated="16384"><p>a</p></table-cell>"#,
        r#"<table-row><table-cell><p>a<s c="4000000000"/></p></table-cell>"#,
    ] {
        members("t.ods", ods(&format!("{rows}</table-row>")), column("A")).reports(&["table-too-large"]);
    }
    // The directory at the end of the archive gives each part's size.
    let claiming = |size: u32| {
        let mut bytes = ods("");
        let entry = bytes.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
        bytes[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
        members("t.ods", bytes, column("A"))
    };
    claiming(100 << 20).reports(&["table-too-large"]);
    claiming(10).reports(&["damaged"]);
    members("t.xlsx", &SAVED[0].1[..2000], column("A")).reports(&["damaged"]);
}
