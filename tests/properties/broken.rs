//! Passes that are broken on purpose give wrong answers, and verifying refuses each of them.

use crate::passes::{FOR_SOLVING, Request};
use crate::record::Method;
use crate::rules::{self, Head, Literal};
use crate::{Error, ErrorKind, Program, Search};

type Fault = fn(&mut rules::Program, &Request<'_>);

const ROOMS: &str = "type minute = {0..1440}. type afternoon = {720..1080}. type room = {a, b}. open(a).
    free(room R, minute T) if open(R) and T < 600.
    usable(room R) if free(R, afternoon T).";

const PUMPS: &str = "type pump = {1..3}. maybe on(pump P). require on(1) or on(2). spare(pump P) if not on(P).
    unread(pump P) if on(P). idle(pump P) if spare(P) and P < 3. both if idle(1) and idle(2).";

/// The fault of the first release: a variable that a comparison has narrowed forgets its own type.
fn forget_types(program: &mut rules::Program, _: &Request<'_>) {
    for literal in program.rules.iter().flat_map(|rule| &rule.body) {
        if let Literal::Member(variable, narrowed) = *literal {
            program.vocabulary.variables[variable.index()].of_type = narrowed;
        }
    }
}

fn hides_something(program: &rules::Program, request: &Request<'_>) -> bool {
    request.shown.len() < program.facts.len()
}

fn drop_constraints(program: &mut rules::Program, _: &Request<'_>) {
    program.rules.retain(|rule| !matches!(rule.head, Head::Never));
}

fn drop_constraints_under_show(program: &mut rules::Program, request: &Request<'_>) {
    if hides_something(program, request) {
        drop_constraints(program, request);
    }
}

fn drop_hidden_rules(program: &mut rules::Program, request: &Request<'_>) {
    let is_hidden =
        |rule: &rules::Rule| matches!(&rule.head, Head::Atom(atom) if !request.shown.contains(&atom.predicate));
    program.rules.retain(|rule| !is_hidden(rule));
}

fn drop_comparisons_under_show(program: &mut rules::Program, request: &Request<'_>) {
    if hides_something(program, request) {
        program.rules.iter_mut().for_each(|rule| rule.body.retain(|literal| !matches!(literal, Literal::Compare(..))));
    }
}

fn raise_costs(program: &mut rules::Program, _: &Request<'_>) {
    for rule in &mut program.rules {
        if let Head::Objective(aim) = &mut rule.head {
            aim.constant += 1;
        }
    }
}

fn assert_refused(text: &str, fault: Fault, ask: impl Fn(&Program, Search) -> Result<Vec<String>, Error>) {
    let (program, mut broken) = (Program::parse(text).unwrap(), Search::default());
    broken.passes = Some([FOR_SOLVING, &[(Method::Inline, fault)]].concat().leak());
    let right = ask(&program, Search::default().verify(true)).unwrap();
    assert_ne!(ask(&program, broken.clone()).unwrap(), right, "the fault does no harm");
    let refusal = ask(&program, broken.verify(true)).unwrap_err();
    assert!(
        refusal.kind() == ErrorKind::Internal && refusal.to_string().starts_with("verification failed"),
        "{refusal}"
    );
}

fn solve(shown: &[&str]) -> impl Fn(&Program, Search) -> Result<Vec<String>, Error> {
    move |program, search| {
        let models = program.solve(&shown.iter().copied().fold(search, Search::show))?;
        let mut models = models
            .map(|model| model.map(|own| format!("{own} {:?}", own.objectives())))
            .collect::<Result<Vec<_>, _>>()?;
        models.sort();
        Ok(models)
    }
}

fn query(question: &str) -> impl Fn(&Program, Search) -> Result<Vec<String>, Error> {
    move |program, search| Ok(program.query(question, &search)?.iter().map(|answer| format!("{answer:?}")).collect())
}

#[test]
fn a_lost_type_is_refused() {
    assert_refused(ROOMS, forget_types, solve(&["usable"]));
    assert_refused(ROOMS, forget_types, query("usable(a)"));
}

#[test]
fn a_model_too_many_is_refused() {
    assert_refused(PUMPS, drop_constraints, solve(&[]));
    assert_refused(PUMPS, drop_constraints_under_show, solve(&["idle"]));
    assert_refused(PUMPS, drop_constraints_under_show, query("both"));
}

#[test]
fn an_atom_too_many_or_too_few_is_refused() {
    for fault in [drop_hidden_rules, drop_comparisons_under_show] {
        assert_refused(PUMPS, fault, solve(&["idle"]));
        assert_refused(&format!("{PUMPS} not on(2)."), fault, query("idle(pump P) or idle(P + 1)"));
    }
}

#[test]
fn a_wrong_cost_is_refused() {
    assert_refused(&format!("{PUMPS} minimize |{{on(pump P)}}|."), raise_costs, solve(&["idle"]));
    assert_refused(&format!("{PUMPS} minimize |{{on(pump P)}}|."), drop_constraints, query("on(P)"));
}
