//! The graph for Graphviz.

use super::{chain, explain};
use crate::support::Folder;

/// Forty claims, each with `fan` below it or else two pieces of evidence, which every `gap`th one lacks.
fn case(fan: usize, gap: usize) -> String {
    let claim = |number: usize| {
        let parts: Vec<_> = (1..40).filter(|part| (part - 1) / fan == number).map(|part| format!("g{part}")).collect();
        let words = format!("describe g{number} as \"G{number}: The braking system meets its safety requirements\".");
        match (parts.is_empty(), number.is_multiple_of(gap)) {
            (false, _) => format!("{words} g{number} if {}.\n", parts.join(" and ")),
            (true, true) => format!("{words} g{number} if tested({number}) and reviewed({number}).\n"),
            (true, false) => {
                format!(
                    "{words} g{number} if tested({number}) and reviewed({number}). tested({number}). reviewed({number}).\n"
                )
            }
        }
    };
    (0..40).map(claim).collect()
}

/// The same claims as data, under one of two ways to say that a claim needs its parts and its documents.
fn register(rules: &str, gap: usize) -> String {
    let claim = |number: usize| match number {
        0 => String::new(),
        1..13 => format!("part({}, {number}).", (number - 1) / 3),
        _ if number.is_multiple_of(gap) => format!("part({}, {number}). needs({number}, {number}).", (number - 1) / 3),
        _ => format!("part({}, {number}). needs({number}, {number}). approved({number}).", (number - 1) / 3),
    };
    let words = "describe ok(claim C) as \"G{C}: The braking system meets its safety requirements\".";
    format!("type claim = {{0..39}}. g0 if ok(0). {rules} {words} {}", (0..40).map(claim).collect::<String>())
}

/// Cases in which every `gap`th claim lacks its evidence.
fn cases(gap: usize) -> impl Iterator<Item = String> {
    let every = "ok(claim C) if ok(every claim S where part(C, S)) and approved(every claim D where needs(C, D)).";
    let no_gap = "ok(claim C) if not gap(C). gap(claim C) if part(C, claim S) and not ok(S).
        gap(claim C) if needs(C, claim D) and not approved(D).";
    [1, 2, 3, 6].map(|fan| case(fan, gap)).into_iter().chain([every, no_gap].map(|rules| register(rules, gap)))
}

#[test]
fn a_case_of_forty_claims_keeps_them_all() {
    for case in cases(100) {
        let graph = explain(&case, "g0").to_dot();
        assert!((0..40).all(|number| graph.contains(&format!("✓ G{number}:"))), "{graph}");
    }
}

#[test]
#[ignore = "needs graphviz"]
fn a_case_of_forty_claims_can_be_read_on_one_page() {
    let folder = Folder::new();
    // A register fits even with no evidence at all. The other cases then have over 100 lines that fail.
    for case in [2, 3, 100].into_iter().flat_map(cases).chain(cases(1).skip(4)) {
        folder.write("a.dot", explain(&case, "g0").to_dot());
        let layout = folder.process("dot", &["-Tplain", "a.dot"]).output().unwrap().stdout;
        let layout = String::from_utf8(layout).unwrap();
        let inches: Vec<f64> = layout.split_whitespace().skip(2).take(2).map(|size| size.parse().unwrap()).collect();
        let scale = |across: f64, down: f64| (across / inches[0]).min(down / inches[1]);
        let points = 11.0 * scale(7.8, 11.2).max(scale(11.2, 7.8));
        assert!(points >= 6.5, "{points} points for {case}");
    }
}

#[test]
fn only_what_holds_is_folded_and_the_picture_says_so() {
    let holds = chain(600, "p(0).");
    assert!(holds.to_dot().contains("Left out to fit a page") && !holds.to_dot().contains("p(1)"));
    assert_eq!(holds.with_depth(600).to_dot().matches(" -> ").count(), 600);
    let fails = chain(600, "").to_dot();
    assert!(!fails.contains("Left out") && (0..=600).all(|number| fails.contains(&format!("✗ p({number})"))));
}

#[test]
fn the_title_owns_up_to_added_facts() {
    assert!(Folder::with("a if b.").run("explain a.l -q a --with b --format dot").out.contains("Run with --with b"));
}
