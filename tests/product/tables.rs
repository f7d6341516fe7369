//! Programs that read tables. The forms of files and of cells are tested beside the readers, in `src/sheet/tests/`.

use std::collections::BTreeSet;
use std::fs;

use crate::support::{Folder, files_in, project, read};

fn with_fixtures() -> Folder {
    let folder = Folder::new();
    for name in ["fixtures/tables", "fixtures/tables/workbooks"] {
        for path in
            fs::read_dir(project(name)).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_file())
        {
            folder.write(path.file_name().unwrap().to_str().unwrap(), fs::read(&path).unwrap());
        }
    }
    folder
}

fn atoms(model: &str) -> BTreeSet<&str> {
    model.trim().trim_matches(['{', '}']).split(", ").collect()
}

#[test]
fn tables_give_their_models() {
    let folder = with_fixtures();
    for path in files_in("fixtures/tables", "models") {
        for grounder in ["l2asp", "clingo"] {
            let name = path.file_stem().unwrap().display();
            let run = folder.run(&format!("solve {name}.l --deny-warnings --grounder {grounder}"));
            let found: BTreeSet<_> = run.out.lines().filter_map(|line| line.strip_prefix("  ")).collect();
            assert_eq!(found, atoms(&read(&path)), "{run:?}");
        }
    }
}

/// A `.says` file holds a command, its exit code, and words that it must print.
#[test]
fn commands_say_what_they_must() {
    let folder = with_fixtures();
    for path in files_in("fixtures/tables", "says") {
        let says = read(&path);
        let mut lines = says.lines();
        let run = folder.run(lines.next().unwrap().strip_prefix("$ ").unwrap());
        assert_eq!(format!("exit {}", run.code), lines.next().unwrap(), "{run:?}");
        for words in lines.map(|line| line.strip_prefix("+ ").unwrap()) {
            assert!(run.out.contains(words) || run.err.contains(words), "{words}: {run:?}");
        }
    }
}

#[test]
fn a_fact_cites_its_row_in_every_format() {
    let folder = with_fixtures();
    folder.write("a.l", r#"table log = "gone.csv". input title(text, integer) = log["ID", "Cost" * 100]."#);
    for (file, row) in [
        ("as_saved_in_germany.csv", ":4"),
        ("as_json.json", ":2"),
        ("openpyxl.xlsx", "[Hazards]:4"),
        ("libreoffice.ods", "[Hazards]:4"),
    ] {
        let run = folder.run(&format!(r#"explain a.l --table log={file} -q title("HAZ-001",125050)"#));
        assert!(run.code == 0 && run.out.contains(&format!("{file}{row}")), "{run:?}");
    }
}

#[test]
fn one_run_reports_each_bad_cell_once() {
    let folder = Folder::with(
        r#"table t = "t.csv". type id = t["ID"]. type level = {low, high}.
        input rated(id, level) = t["ID", "Level"]. input due(id, date) = t["ID", "Due"]."#,
    );
    folder.write("t.csv", "ID,Level,Due\n,low,2026-03-01\nb,hihg,2026-03-01\nc,low,2026-02-30\n");
    let run = folder.run("check a.l");
    let places: Vec<_> = run.err.lines().filter_map(|line| line.trim().strip_prefix("--> ")).collect();
    assert_eq!((run.code, places), (2, vec!["t.csv:2:1", "t.csv:3:3", "t.csv:4:7"]), "{run:?}");
}

#[test]
fn what_is_written_as_csv_reads_back() {
    let facts = r#"p("=1+2", -3, at(1, "B 2")). p("'@x", 0, at(2, a)). p("a, \"b\"\nc", 1, at(2, a)).
        p("-4", 2, at(2, a)). p("Prüfung", 3, at(2, a)). p("12", 4, at(2, a)). p("x\ty", 5, at(2, a))."#;
    let folder = Folder::with(facts);
    let written = folder.run("solve a.l --show p --format csv").out;
    folder.write("p.csv", &written);
    let header: Vec<_> = written.lines().next().unwrap().trim_start_matches('\u{feff}').split(',').collect();
    let program = format!(
        r#"table t = "p.csv". type place = {{at(1, "B 2"), at(2, a)}}. input p(text, integer, place) = t{:?}."#,
        &header[header.len() - 3..]
    );
    folder.write("b.l", program);
    folder.run("solve b.l").gives(0, &folder.run("solve a.l").out);
}
