//! Each stage can be seen, each pass left out, and either grounder chosen.

use l2asp::{ErrorKind, Program, Search};

use crate::support::Folder;

const SHOP: &str = "type job = {saw, plane}. type hour = {1..6}.
maybe starts(job J, hour H).
require |{starts(J, hour H)}| = 1 for every job J.
not starts(plane, T) if starts(saw, hour S) and hour T < S + 2.
late(J) if starts(job J, hour H) and H > 4.
minimize sum{H where starts(job J, hour H)}.";

fn fired(err: &str) -> &str {
    err.lines().find_map(|line| line.strip_prefix("These passes fired: ")).unwrap_or_default()
}

#[test]
fn each_stage_is_printed_on_standard_error() {
    let folder = Folder::with(SHOP);
    let usual = folder.run("solve a.l");
    for (stage, lines) in [
        ("checked", &["type hour = {1..6}.", "maybe starts(J,H).  // a.l:2, job J, hour H"][..]),
        ("rules", &["% a.l:2: maybe starts(job J, hour H).", "{ starts(J,H) }.  % job J, hour H", "#difference{"]),
        ("ground", &["{ starts(saw,6) }.", "#integer $0 = { 1 : starts(", "$1 - $0 >= -1.", "#minimize 0 + #sum{"]),
        ("solver", &["{ starts(saw,6) }.", " >= 2.", "#minimize{"]),
    ] {
        let run = folder.run(&format!("solve a.l --dump {stage}"));
        assert_eq!((run.code, &run.out), (0, &usual.out));
        assert!(run.err.starts_with(&format!("% ---- {stage} ----\n")), "{run:?}");
        assert!(lines.iter().all(|line| run.err.contains(line)), "{}", run.err);
        assert_eq!(run.err.contains('$'), stage == "ground");
    }
    assert_eq!(folder.run("query a.l -q late(saw) --dump rules --dump solver").err.matches("% ----").count(), 2);
    assert!(folder.run("check a.l --dump checked").err.contains("type hour"));
    assert!(folder.run("a.l --dump rules").err.contains("late(J) :- starts(J,H), H > 4."));
    folder.run("a.l --dump ground").refuses("grounds nothing");
}

#[test]
fn the_statistics_name_the_passes_that_fired() {
    let folder = Folder::with(SHOP);
    let usual = folder.run("solve a.l --show starts --stats");
    assert_eq!(fired(&usual.err), "dead-rules, differences, order-encoding, cost-steps.");
    for (options, passes) in
        [("--no-pass order-encoding --no-pass dead-rules", "differences, cost-steps."), ("--no-pass all", "")]
    {
        let run = folder.run(&format!("solve a.l --show starts --stats {options}"));
        assert_eq!((fired(&run.err), &run.out), (passes, &usual.out));
    }
    folder.run("solve a.l --no-pass inlin").refuses("inline");
    let error = Program::parse(SHOP).unwrap().solve(&Search::default().without_pass("inlin")).unwrap_err();
    assert_eq!((error.kind(), error.diagnostics()[0].code()), (ErrorKind::Invalid, "bad-option"));
}

#[test]
fn a_pass_can_be_left_out_of_the_written_file() {
    let folder = Folder::with("type t = {1..99}. maybe p(t X, t Y). all(t X) if p(X, every t).");
    let [counted, plain] =
        ["", " --no-pass count-every"].map(|option| folder.run(&format!("a.l -o - --stats{option}")));
    assert!(counted.out.contains("#count") && !plain.out.contains("#count"));
    assert_eq!([fired(&counted.err), fired(&plain.err)], ["count-every.", ""]);
}

#[test]
fn clingo_grounds_the_rules_of_the_written_file() {
    let folder =
        Folder::with(format!("{SHOP} maximize |{{late(job J)}}|. named(\"a \\\"b\\\"\\tc\", f(-1, \"not\"))."));
    let written = folder.run("a.l -o - --show late").out;
    assert_eq!(
        folder.run("solve a.l --show late --grounder clingo --dump rules").err,
        format!("% ---- rules ----\n{written}")
    );
    let solving =
        ["text", "lines", "json", "table", "csv --show starts"].map(|format| format!("solve a.l --format {format}"));
    let asking =
        ["text", "json", "table", "csv"].map(|format| format!("query a.l -q starts(J,H) --verify --format {format}"));
    for command in
        solving.iter().chain(&asking).map(String::as_str).chain(["solve a.l --count", "solve a.l --show late --verify"])
    {
        let usual = folder.run(command);
        folder.run(&format!("{command} --grounder clingo")).gives(0, &usual.out);
    }
}

#[test]
fn clingo_is_not_given_what_cannot_be_written() {
    let folder = Folder::with("n(2000000000). n(1). small(1). twice(2 * N) if n(integer N) and small(N / 1).");
    assert_eq!(folder.run("solve a.l").code, 0);
    for command in ["solve a.l", "query a.l -q twice(2)"] {
        let run = folder.run(&format!("{command} --grounder clingo"));
        assert!(run.code == 2 && run.err.contains("error[overflow]"), "{run:?}");
    }
}

#[test]
fn clingo_heeds_the_limits() {
    let busy = Folder::with("type t = {1..3000}. p(t X) if t Y + t Z = X * X * 9 and Y * Z = 7.");
    assert_eq!(busy.run("solve a.l --grounder clingo --time-limit 0.3").code, 3);
    let large = Folder::with("type t = {1..900}. maybe p(t X, t Y, t Z).");
    assert_eq!(large.run("solve a.l --grounder clingo --time-limit 0.3").code, 3);
    assert_eq!(large.run("solve a.l --grounder clingo --memory-limit 100M").code, 3);
}

#[test]
fn the_manual_names_every_pass() {
    let page = crate::support::read(crate::support::project("docs/passes.md"));
    let rows = page.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next());
    assert_eq!(
        Vec::from_iter(rows.filter(|name| Search::passes().any(|pass| pass == *name))),
        Vec::from_iter(Search::passes())
    );
}
