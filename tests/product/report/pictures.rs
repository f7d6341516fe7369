//! The graph for Graphviz.

use std::process::Command;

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

#[test]
fn a_case_of_forty_claims_keeps_them_all() {
    for fan in [1, 2, 3, 6] {
        let graph = explain(&case(fan, 100), "g0").to_dot();
        assert!((0..40).all(|number| graph.contains(&format!("✓ G{number}:"))), "{graph}");
    }
}

#[test]
#[ignore = "needs graphviz"]
fn a_case_of_forty_claims_can_be_read_on_one_page() {
    let folder = Folder::new();
    for (fan, gap) in [1, 2, 3, 6].into_iter().flat_map(|fan| [(fan, 3), (fan, 100)]) {
        folder.write("a.dot", explain(&case(fan, gap), "g0").to_dot());
        let layout = Command::new("dot").arg("-Tplain").arg(folder.path("a.dot")).output().unwrap().stdout;
        let layout = String::from_utf8(layout).unwrap();
        let inches: Vec<f64> = layout.split_whitespace().skip(2).take(2).map(|size| size.parse().unwrap()).collect();
        let scale = |across: f64, down: f64| (across / inches[0]).min(down / inches[1]);
        let points = 11.0 * scale(7.8, 11.2).max(scale(11.2, 7.8));
        assert!(points >= 6.5, "{fan}, {gap}: {points}");
    }
}

#[test]
fn only_what_holds_is_folded_and_the_picture_says_so() {
    let holds = chain(600, "p(0).");
    assert!(holds.to_dot().contains("folded to fit a page") && !holds.to_dot().contains("p(1)"));
    assert_eq!(holds.with_depth(600).to_dot().matches(" -> ").count(), 600);
    let fails = chain(600, "").to_dot();
    assert!(!fails.contains("folded") && (0..=600).all(|number| fails.contains(&format!("✗ p({number})"))));
}
