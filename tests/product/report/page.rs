//! What the report holds.

use super::{chain, explain};
use crate::support::Folder;

/// The text between two marks, without its tags.
fn between(page: &str, from: &str, to: &str) -> String {
    let markup = page.split_once(from).unwrap().1.split_once(to).unwrap().0;
    let text: String = markup
        .split('<')
        .enumerate()
        .map(|(at, part)| if at == 0 { part } else { part.split_once('>').unwrap().1 })
        .collect();
    let text = text.replace("&quot;", "\"").replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Each step's standing and claim, after `-` if it is open and `+` if it is folded.
fn outline(page: &str) -> Vec<String> {
    let step = |line: &str| {
        let fold = if line.starts_with("<details open") {
            "- "
        } else if line.starts_with("<details") {
            "+ "
        } else {
            ""
        };
        format!("{fold}{} {}", between(line, "\"mark\">", "</span>"), between(line, "<code>", "</code>"))
    };
    page.lines().filter(|line| line.contains("class=\"step ")).map(step).collect()
}

#[test]
fn a_failure_shows_the_whole_argument_with_its_own_branch_open() {
    let page =
        explain("safe if built and tested. built if drawn. drawn. tested if run and passed. run.", "safe").to_html();
    assert_eq!(
        outline(&page),
        ["- ✗ fails safe", "+ ✓ holds built", "✓ holds drawn", "- ✗ fails tested", "✓ holds run", "✗ missing passed"]
    );
    assert!(between(&page, "<header>", "</header>").contains("✗ Does not hold"));
    assert!(between(&page, "<section id=\"needs\">", "</section>").starts_with("Missing passed, for tested (step 6)"));
}

#[test]
fn what_is_rightly_false_is_no_alarm() {
    let page = explain("safe if not gap. gap if not signed. signed.", "safe").to_html();
    assert!(outline(&page).iter().any(|step| step.ends_with("✗ false gap")), "{:?}", outline(&page));
    assert!(!page.contains("✗ fails") && !page.contains("id=\"needs\""));
}

#[test]
fn what_stands_in_the_way_is_open_and_named() {
    let page = explain("sell if not recalled. recalled if faulty. faulty.", "sell").to_html();
    assert_eq!(
        outline(&page),
        ["- ✗ fails sell", "- ✗ fails not recalled", "- ✓ holds recalled", "✓ in the way faulty"]
    );
    assert!(
        between(&page, "<section id=\"needs\">", "</section>").starts_with("In the way faulty, for recalled (step 4)")
    );
}

#[test]
fn describe_comes_before_a_comment() {
    let text =
        "// Top claim\na if b.\n// Unused\nb if c.\n// Assumed\nc. // Section 5\ndescribe b as \"Middle claim\".";
    let page = explain(text, "a").to_html();
    assert_eq!(between(&page, "<h1>", "</h1>"), "Claim: Top claim");
    let argument = between(&page, "id=\"s1\">", "</section>");
    for words in ["Top claim a", "Middle claim b", "c — a fact Assumed Section 5"] {
        assert!(argument.contains(words), "{argument}");
    }
    assert!(!argument.contains("Unused"));
}

#[test]
fn every_link_has_its_target_however_deep() {
    for explanation in [chain(600, ""), chain(600, "p(0)."), chain(600, "").with_depth(30)] {
        let page = explanation.to_html();
        for target in page.split("href=\"#").skip(1).map(|rest| rest.split_once('"').unwrap().0) {
            assert_eq!(page.matches(&format!(" id=\"{target}\"")).count(), 1, "{target}");
        }
    }
}

fn project() -> Folder {
    let folder = Folder::with(
        "include \"parts/types.l\".\nconst least = 1.\ntype spare = {1}.\nsafe if cost(\"H 1\", integer C) and C >= least.\nidle if absent.",
    );
    folder.write(
        "parts/types.l",
        b"\xef\xbb\xbftable log = \"log.csv\".\r\ninput cost(text, integer) = log[\"ID\", \"Cost\"].",
    );
    folder.write("parts/log.csv", b"ID;Cost;Note\r\nH 1;3;\"caf\xe9; <b>\"\r\n");
    folder
}

#[test]
fn a_table_row_stands_under_its_column_names() {
    let page = project().run("explain a.l -q safe --format html").out;
    assert_eq!(between(&page, "<figcaption>parts/log.csv:2</figcaption>", "</figure>"), "IDH 1Cost3Notecafé; <b>");
}

#[test]
fn the_record_has_the_digest_of_each_file_as_stored() {
    let record = between(&project().run("explain a.l -q safe --format html").out, "id=\"record\">", "</section>");
    // From `sha256sum`. One file has a byte-order mark, and the other is in Windows-1252.
    for line in [
        "parts/types.lincluded73297aca838ad90ed55389f41e85ef4860b2b2c116a25e3d1deb2738a90a654750",
        "parts/log.csvtable33e7a17329e51f672c38c1486f164f404aff3ca2202c71ae9eccad2c2b416b1508",
    ] {
        assert!(record.contains(line), "{record}");
    }
    assert!(record.contains(concat!("l2asp ", env!("CARGO_PKG_VERSION"))) && record.contains("a.l:3, unused-type"));
}

#[cfg(unix)]
#[test]
fn the_command_in_the_report_writes_the_same_bytes() {
    let folder = project();
    folder.write("other log.csv", "ID,Cost\nH 1,0\nH 2,4");
    let options =
        ["-c", "least=2", "--table", "log=other log.csv", "--with", "cost(\"it's\", 5)", "--allow", "unused-type"];
    let page = folder
        .feed(&[&["explain", "a.l", "-q", "safe", "--format", "html", "--depth", "4"], &options[..]].concat(), "")
        .out;
    let top = between(&page, "<header>", "</header>");
    assert!(top.contains("not the program as its files state it") && top.contains("silenced: unused-type"), "{top}");
    let command = between(&page, "class=\"command\">", "</pre>");
    assert!(command.starts_with("l2asp explain a.l -"), "{command}");
    assert!(folder.run_shell(&command).out == page, "{command}");
}

#[test]
fn a_fact_that_no_file_states_is_marked() {
    let page = Folder::with("a if b.").run("explain a.l -q a --with b --format html").out;
    assert!(between(&page, "id=\"s2\">", "</div>").contains("no file states it"));
    assert_eq!(between(&page, "class=\"command\">", "</pre>"), "l2asp explain a.l --with b -q a --format html");
}

#[test]
fn what_keeps_a_count_short_is_open_though_another_rule_could_do() {
    let text = "type c = {1, 2}. safe if waived. safe if |{fresh(c C)}| >= 2.
        fresh(c C) if age(C, integer A) and A < 5. age(1, 3). age(2, 9).";
    let steps = outline(&explain(text, "safe").to_html());
    assert!(steps.iter().any(|step| step == "- ✗ fails fresh(2)"), "{steps:?}");
}
