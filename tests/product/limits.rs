//! Large programs within the limits work, and those past one are refused with a place.

use l2asp::{Program, Search, Source};

use crate::support::models;

fn listed(count: usize, item: impl Fn(usize) -> String, separator: &str) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

/// Takes a program through every pass, and gives the number of atoms in its only model.
fn size_of_model(text: &str) -> usize {
    let formatted = Source::new("a.l", text).formatted().unwrap();
    let program = Program::parse(formatted.text()).unwrap();
    assert!(program.to_asp().unwrap().len() < 40 * text.len() + 1000);
    assert!(program.explain("goal", &Search::default()).unwrap().steps().next().unwrap().holds());
    let [model] = &models(text)[..] else { panic!("not one model") };
    model.split(' ').count()
}

#[test]
fn deep_nesting_works() {
    let nested = |open: &str, middle: &str| open.repeat(250) + middle + &")".repeat(250);
    assert_eq!(size_of_model(&format!("a. goal if {}.", nested("(", "a"))), 2);
    assert_eq!(size_of_model(&format!("a. goal if {}.", nested("a and not (not a or ", "a"))), 2);
    assert_eq!(size_of_model(&format!("goal. p({}).", nested("f(", "1"))), 2);
    assert_eq!(size_of_model(&format!("type t = {{1}}. goal if {} = 251.", nested("(1 + ", "t X"))), 1);
}

#[test]
fn long_chains_work() {
    let atoms = |separator: &str| listed(20_000, |number| format!("p({number})"), separator);
    assert_eq!(size_of_model(&format!("{}. goal if {}.", atoms(" and "), atoms(" and "))), 20_001);
    assert_eq!(size_of_model(&format!("p(19999). goal if {}.", atoms(" or "))), 2);
    assert_eq!(size_of_model(&format!("type t = {{1}}. goal if t X{} = 20001.", " + 1".repeat(20_000))), 1);
    let names = listed(100_000, |number| format!("n{number}"), ", ");
    assert_eq!(size_of_model(&format!("type t = {{{names}}}. p(every t). goal if p(every t).")), 100_001);
}

#[test]
fn what_is_past_a_limit_is_refused() {
    let refusals = [
        (format!("a if {}", "(".repeat(200_000)), "too-deep"),
        ("type t = {1..1000000000}. p(t X).".to_owned(), "type-too-wide"),
        ("type t = {1..100000}. maybe p(t X, t Y).".to_owned(), "type-too-wide"),
    ];
    for (text, code) in refusals {
        let error = Program::parse(&text).unwrap_err();
        assert_eq!(
            error.diagnostics().iter().map(|found| (found.code(), found.line())).collect::<Vec<_>>(),
            [(code, Some(1))]
        );
    }
}

#[test]
fn one_run_reports_a_hundred_faults_and_says_that_there_are_more() {
    let error = Program::parse(&"p(X).\n".repeat(500)).unwrap_err();
    assert_eq!(error.diagnostics().len(), 100);
    assert!(error.diagnostics()[99].render(false).contains("more"));
}
