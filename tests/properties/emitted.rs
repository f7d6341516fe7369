//! The emitted file is safe, draws no message from clingo, and gives the oracle's models, also beside more facts.
//! `L2ASP_CLINGO` names a command to run it with, in place of the embedded engine.

use std::io::Write;
use std::process::{Command, Stdio};

use super::for_each_case;
use super::language::Program;
use super::oracle::{self, Atoms};
use crate::asp::{Literal, Rule};
use crate::binding::Provision;
use crate::program::VariableId;
use crate::translate;

const BESIDE: &str = "% Facts beside the file.\n";

/// All models, and whatever options the file asks for.
fn options(asp: &str) -> Vec<String> {
    let asked = asp.lines().find_map(|line| line.strip_prefix("% Run it with `")?.split('`').next());
    asked.into_iter().flat_map(str::split_whitespace).chain(["0"]).map(str::to_owned).collect()
}

fn run_embedded(asp: &str) -> Vec<Atoms> {
    let mut control = clingo::control(options(asp)).unwrap();
    control.add("base", &[], asp).unwrap();
    control.ground(&[clingo::Part::new("base", Vec::new()).unwrap()]).unwrap();
    let mut handle = control.solve(clingo::SolveMode::YIELD, &[]).unwrap();
    let mut models = Vec::new();
    while let Some(model) = handle.model().unwrap() {
        models.push(model.symbols(clingo::ShowType::SHOWN).unwrap().iter().map(ToString::to_string).collect());
        handle.resume().unwrap();
    }
    handle.close().unwrap();
    models
}

fn run_stock(command: &str, asp: &str) -> Vec<Atoms> {
    let mut words = command.split(' ');
    let mut clingo = Command::new(words.next().unwrap());
    clingo
        .args(words)
        .args(options(asp))
        .arg("--outf=2")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = clingo.spawn().unwrap();
    child.stdin.take().unwrap().write_all(asp.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    // A fact beside the file can hold a value that the program's arithmetic is not defined for.
    if !asp.contains(BESIDE) {
        assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{asp}");
    }
    let report: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let witnesses = report["Call"][0]["Witnesses"].as_array().into_iter().flatten();
    witnesses.map(|witness| serde_json::from_value(witness["Value"].clone()).unwrap()).collect()
}

/// The variables of a lowered rule that nothing provides.
fn unsafe_variables(rule: &Rule) -> Vec<VariableId> {
    let outer = Provision::of(&rule.body);
    let mut found: Vec<_> = rule.variables().into_iter().filter(|&variable| !outer.provides(variable)).collect();
    for element in rule.elements() {
        let mut inner = outer.clone();
        element.condition.iter().for_each(|literal| inner.add(0, literal));
        // Only a count has its atom on the side of the condition.
        if rule.body.iter().any(|literal| matches!(literal, Literal::Count(count) if count.element == *element)) {
            inner.add(0, &Literal::positive(element.atom.clone()));
        }
        found.extend(element.locals.iter().filter(|&&local| !inner.provides(local)));
    }
    found
}

fn run(asp: &str) -> Vec<Atoms> {
    let mut models =
        std::env::var("L2ASP_CLINGO").map_or_else(|_| run_embedded(asp), |command| run_stock(&command, asp));
    models.sort();
    models
}

#[test]
fn the_emitted_file_agrees_with_brute_force() {
    for_each_case(1000, |case| {
        let thresholds = if case.generator.rng.bool() { case.thresholds() } else { Default::default() };
        let checked = &case.program.checked;
        let lowered = translate::open_program(checked, &thresholds).unwrap();
        let asp = translate::file(checked, &lowered, &checked.predicate_ids().collect::<Vec<_>>());
        assert!(lowered.rules.iter().all(|rule| unsafe_variables(rule).is_empty()), "{asp}");
        assert_eq!(run(&asp), Vec::from_iter(case.models.clone()), "{asp}");

        let mut facts = Program { rules: (0..3).map(|_| case.generator.fact()).collect(), ..Program::default() };
        let is_shown = |fact: &super::language::Rule| {
            let super::language::Head::Sentence(scope) = &fact.head else { return false };
            let super::language::Sentence::Atom { atom, .. } = &scope.sentence else { return false };
            asp.contains(&format!("#show {}/{}.", atom.0, atom.1.len()))
        };
        facts.rules.retain(is_shown);
        let beside = asp + BESIDE + facts.text().split("const").next().unwrap();
        let mut whole = case.generator.program.clone();
        whole.rules.append(&mut facts.rules);
        if let Some(models) = oracle::instances(&whole).ok().and_then(|instances| oracle::models(&instances)) {
            assert_eq!(run(&beside), Vec::from_iter(models), "{beside}");
        }
    });
}
