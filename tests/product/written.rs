//! The written file, as clingo reads it.

use std::collections::BTreeSet;

use l2asp::{Options, Program, Search, Source};

use crate::support::{files_in, read};

type Models = BTreeSet<BTreeSet<String>>;

/// An atom as L spells it. Clingo leaves bare what JSON would escape, and has no other difference.
fn spelt(symbol: &clingo::Symbol) -> String {
    symbol.to_string().replace('\t', "\\t").replace('\x1b', "\\u001b")
}

/// The best models.
fn by_clingo(asp: &str) -> Models {
    let asked = asp.lines().find_map(|line| line.strip_prefix("% Run it with `")?.split('`').next());
    let options = asked.into_iter().flat_map(str::split_whitespace).chain(["0", "--opt-mode=optN"]);
    let mut control = clingo::control(options.map(str::to_owned).collect()).unwrap();
    control.add("base", &[], asp).unwrap();
    control.ground(&[clingo::Part::new("base", Vec::new()).unwrap()]).unwrap();
    let (mut handle, mut models) = (control.solve(clingo::SolveMode::YIELD, &[]).unwrap(), Models::new());
    while let Some(model) = handle.model().unwrap() {
        if model.cost().unwrap().is_empty() || model.optimality_proven().unwrap() {
            models.insert(model.symbols(clingo::ShowType::SHOWN).unwrap().iter().map(spelt).collect());
        }
        handle.resume().unwrap();
    }
    handle.close().unwrap();
    models
}

/// The file, once it is seen to have the program's models, of which there are some.
#[track_caller]
fn written(text: &str) -> String {
    let program = Program::parse(text).unwrap();
    let asp = program.to_asp().unwrap();
    let solved = program.solve(&Search::default()).unwrap();
    let solved: Models = solved.map(|model| model.unwrap().atoms().map(|atom| atom.to_string()).collect()).collect();
    assert!(!solved.is_empty());
    assert_eq!(by_clingo(&asp), solved, "{asp}");
    asp
}

#[track_caller]
fn assert_refused(text: &str, code: &str, line: usize) {
    let error = Program::parse(text).unwrap().to_asp().unwrap_err();
    let fault = &error.diagnostics()[0];
    assert_eq!((fault.code(), fault.line()), (code, Some(line)), "{error}");
}

#[test]
fn the_golden_files_of_the_additions_have_their_programs_models() {
    let paths = files_in("fixtures/translation", "l");
    for name in ["dates", "disjunctions", "names", "totals"] {
        written(&read(paths.iter().find(|path| path.file_stem().unwrap() == name).unwrap()));
    }
}

#[test]
fn a_quoted_name_stays_text() {
    written(r#"type t = {"x). y(1", "a\tb", "\u001b[2J", "\\t", "a\"b\\", "%* c", "line\nbreak", ""}. p(every t)."#);
    written(r#"type t = {7}. p(t X, "a\tb") if X % 2 = 1 and not q("\\u0000")."#);
    assert_refused("p(a).\np(\"a\\u0000b\").", "unwritable", 2);
}

#[test]
fn names_compare_by_code_point_and_ordered_types_as_listed() {
    let asp = written(
        r#"type level = {low < "Mid" < high}. type size = {small < high}.
        type any = {1, 2, "B", apple, "apple pie", banana, f(1)} + level + size.
        less(any X, any Y) if X < Y.
        below(any X, |{less(any Y, any Z) where Z <= X}|)."#,
    );
    assert!(asp.contains("_spelling(apple,2)."), "{asp}");
    assert!(!written("type t = {b, a}. less(t X, t Y) if X < Y.").contains("_spelling"));
}

#[test]
fn dates_are_shifted_by_any_amount_and_round_a_bounded_loop() {
    written(
        r#"input start(date). input step(integer). start("2024-01-31"). start("2024-02-29"). step(-13). step(1).
        by_days(date E) if start(D) and step(N) and E = D - N days.
        by_months(date E) if start(D) and step(N) and E = D + N months.
        by_years(date E) if by_months(date D) and step(N) and E = D + N years + 1 day."#,
    );
    let weekly = "due(\"2026-01-05\").\ndue(date E) if due(date D) and E = D + 7 days";
    assert!(written(&format!("{weekly} and E <= \"2026-03-01\".")).contains("\"2026-02-23\""));
    assert!(written(&format!("{weekly} and last(date L) and D < L. last(\"2026-01-30\").")).contains("\"2026-02-02\""));
    assert_refused(&format!("{weekly}."), "unwritable", 2);
    assert_refused("last(\"9999-12-31\").\nlate if last(date D) and D + 1 day > \"2026-01-01\".", "overflow", 2);
}

#[test]
fn what_might_wrap_is_refused() {
    let choice = "type t = {1..3}. maybe p(t X).\n";
    assert_refused(&format!("{choice}big if sum{{1000000000 where p(t X)}} > 0."), "overflow", 2);
    assert_refused(&format!("{choice}minimize 1000000000 * |{{p(t X)}}|."), "overflow", 2);
    let halves = "sum{700000000 where p(t X)} > sum{700000000 where not p(t X)}";
    assert_refused(&format!("{choice}most if {halves}."), "overflow", 2);
    assert_refused("n(2000000000).\ntwice(2 * N) if n(integer N).", "overflow", 2);
    written(&format!("{choice}all if sum{{715827882 where p(t X)}} = 2147483646."));
    written("n(1000000000). twice(2 * N) if n(integer N).");
}

#[test]
fn only_alternatives_that_share_a_loop_stay_a_disjunction() {
    let needs_flags = |text: &str| written(text).contains("% Run it with");
    assert!(!needs_flags("a or b. a if c. c if a."));
    assert!(!needs_flags("(a and b) or (c and d)."));
    assert!(!needs_flags("type t = {1..3}. p(some t X) and q(X)."));
    assert!(!needs_flags("type t = {1..2}. p(t X) or p(t Y)."));
    assert!(needs_flags("a or b. a if b. b if a."));
    assert!(needs_flags("type t = {1..2}. p(some t). p(t X) if p(t Y)."));
}

#[test]
fn a_wide_disjunction_stays_linear_in_size() {
    let text = Vec::from_iter((0..300).map(|number| format!("a{number}"))).join(" or ") + ".";
    assert!(written(&text).len() < 6 * text.len());
}

#[test]
fn facts_stand_under_the_name_of_their_table() {
    let text = r#"table log = "log.csv". input hours(text, integer) = log["Who", "Hours"]."#;
    let options = Options::default().table_bytes("log", "log.csv", b"Who,Hours\nAnn Lee,8\n");
    let asp = Program::new([Source::new("a.l", text)], &options).unwrap().to_asp().unwrap();
    assert!(asp.contains("% Facts from the table log.csv\nhours(\"Ann Lee\",8).\n"), "{asp}");
}
