//! The spellings of values.

use super::*;

/// A table of one column `A` beside another. The cells are separated by `|` here.
fn table(cells: &str, separator: char) -> String {
    cells.split('|').fold(format!("A{separator}B\n"), |text, cell| text + &format!("\"{cell}\"{separator}x\n"))
}

fn read(cells: &str, column: Column, members: Set) -> Outcome {
    facts("t.csv", table(cells, ','), &[(column, members)])
}

fn numbers(cells: &str, scale: i32, separator: char) -> Outcome {
    let column = Column { scale: Some(scale).filter(|&scale| scale > 1), ..column("A") };
    facts("t.csv", table(cells, separator), &[(column, Set::all_integers())])
}

fn dates(cells: &str, order: Option<DateOrder>) -> Outcome {
    read(cells, Column { order, ..column("A") }, Set::all_dates())
}

#[test]
fn numbers_are_read_exactly() {
    for (cells, scale, separator, expected) in [
        ("12.0|1 234|1,234|+5|−3|007|1e3|1'234|1\u{202f}234", 1, ',', "12 1234 1234 5 -3 7 1000 1234 1234"),
        ("1,000|1,234,567|-2147483647|-0", 1, ',', "1000 1234567 -2147483647 0"),
        ("1,234", 1, ';', "1234"),
        ("1.234|12,0", 1, ';', "1234 12"),
        ("1.000|1.234.567", 1, ',', "1000 1234567"),
        ("12.5|0.29|-.5|1,250.50|1,250|3", 100, ',', "1250 29 -50 125050 125000 300"),
        ("12,5|1.250,50|1.250|1,250", 100, ';', "1250 125050 125000 125"),
        ("1.234|0.125", 1000, ';', "1234 125"),
        ("1.234", 1000, ',', "1234"),
        ("1.5|0.25", 60, ',', "90 15"),
    ] {
        assert_eq!(numbers(cells, scale, separator).values(), expected, "{cells}");
    }
}

#[test]
fn a_number_is_never_rounded_or_guessed() {
    for (cells, scale, separator, words) in [
        ("12.5", 1, ',', "`* 10`"),
        ("1.234", 1, ',', "no whole number"),
        ("1,234|2,5", 10, ';', "remainder"),
        ("12.345", 100, ',', "remainder"),
        ("1.0000000000000000000000000000000000000001", 1, ',', "no whole number"),
        ("1.000", 1, ',', "could be 1000 or 1;"),
        ("1.234", 1, ';', "could be 1234 or 1.234"),
        ("1,000", 1, ';', "could be 1000 or 1;"),
        ("1,234", 1000, ',', "could be 1234 or 1.234"),
        ("1.250", 100, ';', "could be 1250 or 1.25;"),
        ("1,5|2.5|1,250", 100, ',', "ambiguous-cell"),
        ("2147483648", 1, ',', "beyond"),
        ("-2147483648", 1, ',', "beyond"),
        ("30000000", 100, ',', "beyond"),
        ("1e999", 1, ',', "beyond"),
        ("12 kg", 1, ',', "no number"),
        ("50%", 100, ',', "no number"),
        ("1 23", 1, ',', "no number"),
        ("1,23,4", 1, ',', "no number"),
        ("-", 1, ',', "no number"),
        ("#DIV/0!", 1, ',', "error value"),
    ] {
        numbers(cells, scale, separator).reports(&[words]);
    }
}

#[test]
fn a_date_has_many_spellings() {
    let spellings = "2026-03-01|1.3.2026|01. 03. 2026|1 Mar 2026|01-MAR-2026|March 1, 2026|Sunday, March 1st, 2026|2026/3/1|\
        20260301|2026-03-01T23:30:00+01:00|2026-03-01 00:00|1.3.2026 11:30 PM";
    for cell in spellings.split('|') {
        assert_eq!(dates(cell, None).values(), "\"2026-03-01\"", "{cell}");
    }
}

#[test]
fn the_column_settles_the_order_of_day_and_month() {
    assert_eq!(dates("03/05/2026|25/03/2026", None).values(), r#""2026-05-03" "2026-03-25""#);
    assert_eq!(dates("03/05/2026|3/25/2026", None).values(), r#""2026-03-05" "2026-03-25""#);
    assert_eq!(dates("03/03/2026", None).values(), r#""2026-03-03""#);
    assert_eq!(dates("03/05/2026|3.6.2026", Some(DateOrder::MonthFirst)).values(), r#""2026-03-05" "2026-03-06""#);
    dates("03/05/2026|04/05/2026|25.3.2026", None).reports(&["3 May 2026 or 5 March 2026; write `day first`"]);
    dates("25/03/2026|03/25/2026|03/05/2026", None).reports(&["3 bad-cell", "4 ambiguous-cell"]);
    dates("03/25/2026", Some(DateOrder::DayFirst)).reports(&["when read `day first`"]);
    dates("2026-02-30|1/3/26|46082|soon|1 Mar 2026 10:00 or later", None).reports(&[
        "no day",
        "two digits",
        "is a number",
        "no date",
        "no date",
    ]);
}

#[test]
fn a_cell_matches_the_one_member_that_is_like_it() {
    let states = || names(&["in_progress", "open", "Open", "HAZ-1", "007", "prüfen"]);
    let found = read("In progress|IN-PROGRESS|Open|open|haz-1|PRU\u{308}FEN", column("A"), states());
    assert_eq!(found.values(), r#"in_progress in_progress "Open" open "HAZ-1" "prüfen""#);
    read("OPEN|HAZ 1|7|opne|shut", column("A"), states()).reports(&[
        "could be `Open` or `open`",
        "mean `HAZ-1`",
        "mean `007`",
        "mean `open`",
        "its members are",
    ]);
    let mixed = Set::union([&Set::range(1, 9), &names(&["none", "2026-03-01"])]);
    assert_eq!(read("7|7.0|None|1 Mar 2026", column("A"), mixed.clone()).values(), r#"7 7 none "2026-03-01""#);
    read("007|10|2 Mar 2026", column("A"), mixed).reports(&["no member", "no member", "gives \"2026-03-02\""]);
}

#[test]
fn text_stays_as_it_is_spelt() {
    let found = read("12|1,234|1.3.2026|'=1+2|''-x|'tis|at(1)", column("A"), Set::all_names());
    assert_eq!(found.values(), r#""12" "1,234" "1.3.2026" "=1+2" "'-x" "'tis" "at(1)""#);
}

#[test]
fn a_functional_term_is_read_against_its_type() {
    let places = || Set::applied(crate::value::Name::new("at"), vec![Set::range(-1, 99), names(&["a", "B 2"])]);
    assert_eq!(read(r#"at(-1,a)|at(2, ""B 2"")"#, column("A"), places()).values(), r#"at(-1,a) at(2,"B 2")"#);
    read(&format!("at(1,b)|at(1,a|{}", "f(".repeat(100_000)), column("A"), places()).reports(&["no member"; 3]);
}

#[test]
fn a_set_takes_plain_integers_and_names() {
    let set = |cells, column| members("t.csv", table(cells, ','), column);
    assert_eq!(set("b|7|007|-3|7|1.0|'-4|b", column("A")).values(), r#"-3 7 "-4" "007" "1.0" b"#);
    assert_eq!(set("1.5|2", Column { scale: Some(10), ..column("A") }).values(), "15 20");
    assert_eq!(set("1/3/2026", Column { order: Some(DateOrder::DayFirst), ..column("A") }).values(), "\"2026-03-01\"");
    assert_eq!(set("a, b||c,", Column { split: Some(",".into()), ..column("A") }).values(), "a b c");
    assert_eq!(set("a|", Column { optional: true, ..column("A") }).values(), "a");
    set("a||#N/A", column("A")).reports(&["3 empty-cell", "4 bad-cell"]);
    set("Ü1|ü1|ü1|Ü1", column("A")).reports(&["3 letter-case"]);
    set("4006381333931|4006381333932", column("A")).reports(&["2 read-as-name"]);
    set("1.3.2026|2.3.2026", column("A")).reports(&["2 read-as-name"]);
}

#[test]
fn split_columns_give_every_combination() {
    let split = |name, separator: &str| (Column { split: Some(separator.into()), ..column(name) }, Set::all_names());
    let columns = [split("A", ";"), split("B", " ")];
    assert_eq!(facts("t.csv", "A,B\na; b;,\"c\nd\"\ne,\n", &columns).values(), "a,c b,c a,d b,d");
    let many = format!("A,B\n{},{}\n", "a;".repeat(5000), "b ".repeat(5000));
    facts("t.csv", many, &columns).reports(&["2 table-too-large"]);
}

#[test]
fn a_garbled_name_is_reported() {
    let read = |bytes: &[u8]| facts("t.csv", bytes, &[(column("A"), Set::all_names())]);
    assert_eq!(read(b"A,B\nPr\xfcfung,\xcf\xee\xe6\n").values(), "\"Prüfung\"");
    read(b"A,B\nPr\xc3\xbcfung,\xfc\n").reports(&["partly in UTF-8"]);
    read(b"A\n\xcf\xee\xe6\xe0\xf0\n").reports(&["2 guessed-encoding"]);
}
