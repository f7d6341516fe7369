//! The emitted file is safe, draws no message from clingo, and gives the oracle's models, also beside more facts.
//! `L2ASP_CLINGO` names a command to run it with, in place of the embedded engine.

use std::io::Write;
use std::process::{Command, Stdio};

use super::for_each_case_where;
use super::language::Program;
use super::oracle::{self, Atoms, Instance};
use crate::analysis::binding::BoundVariables;
use crate::diagnostic::Code;
use crate::program::VariableId;
use crate::record::{Method, Record};
use crate::rules;
use crate::write::gringo::{Literal, Rule};
use crate::write::{self, Reliance};

const BESIDE: &str = "% Facts beside the file.\n";

/// All models, and whatever options the file asks for.
fn options(asp: &str) -> Vec<String> {
    let asked = asp.lines().find_map(|line| line.strip_prefix("% Run it with `")?.split('`').next());
    let asked = asked.into_iter().flat_map(str::split_whitespace).filter(|&option| option != "--opt-mode=optN");
    asked.chain(["0", "--opt-mode=optN"]).map(str::to_owned).collect()
}

/// A best model, and its costs.
type Found = (Atoms, Vec<i64>);

fn run_embedded(asp: &str) -> Vec<Found> {
    let mut control = clingo::control(options(asp)).unwrap();
    control.add("base", &[], asp).unwrap();
    control.ground(&[clingo::Part::new("base", Vec::new()).unwrap()]).unwrap();
    let mut handle = control.solve(clingo::SolveMode::YIELD, &[]).unwrap();
    let mut models = Vec::new();
    while let Some(model) = handle.model().unwrap() {
        let (atoms, costs) = (model.symbols(clingo::ShowType::SHOWN).unwrap(), model.cost().unwrap());
        if costs.is_empty() || model.optimality_proven().unwrap() {
            models.push((atoms.iter().map(ToString::to_string).collect(), costs));
        }
        handle.resume().unwrap();
    }
    handle.close().unwrap();
    models
}

fn run_stock(command: &str, asp: &str) -> Vec<Found> {
    let mut words = command.split(' ');
    let mut clingo = Command::new(words.next().unwrap());
    clingo
        .args(words)
        .args(options(asp))
        .args(["--verbose=0", "--quiet=0,0", "--time-limit=60"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = clingo.spawn().unwrap();
    child.stdin.take().unwrap().write_all(asp.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    // A fact beside the file, or of an unlisted type, can hold a value that the arithmetic is not defined for.
    let is_lenient = asp.contains(BESIDE) || asp.contains("these facts");
    let messages = String::from_utf8_lossy(&output.stderr);
    let mut kinds = messages.lines().filter(|line| line.starts_with(['-', '*']));
    assert!(
        kinds.all(|line| asp.contains(BESIDE) || (is_lenient && line.contains("operation undefined"))),
        "{messages}\n{asp}"
    );
    // Its JSON garbles quoted names.
    let text = String::from_utf8(output.stdout).unwrap();
    let (mut models, mut lines) = (Vec::<Found>::new(), Vec::from_iter(text.lines()));
    assert!(matches!(lines.pop(), Some("SATISFIABLE" | "UNSATISFIABLE" | "OPTIMUM FOUND")), "{text}{messages}\n{asp}");
    for line in lines {
        match line.strip_prefix("Optimization: ").zip(models.last_mut()) {
            Some((costs, model)) => model.1 = costs.split(' ').map(|cost| cost.parse().unwrap()).collect(),
            None => models.push((atoms_in(line), Vec::new())),
        }
    }
    // The first best model comes once more, when it is proven.
    let best = models.last().map(|model| model.1.clone()).unwrap_or_default();
    models.retain(|model| model.1 == best);
    models.split_off(usize::from(!best.is_empty() && models.len() > 1))
}

fn atoms_in(line: &str) -> Atoms {
    let (mut is_quoted, mut is_escaped) = (false, false);
    let ends_atom = |character: char| {
        is_quoted ^= character == '"' && !is_escaped;
        is_escaped = character == '\\' && !is_escaped;
        character == ' ' && !is_quoted
    };
    line.split(ends_atom).filter(|atom| !atom.is_empty()).map(str::to_owned).collect()
}

/// What a literal is to the analysis of binding, if it can bind anything.
fn binder(literal: &Literal) -> Option<rules::Literal> {
    Some(match literal.clone() {
        Literal::Atom(sign, atom) => rules::Literal::Atom(sign, atom),
        Literal::Compare(left, relation, right) => rules::Literal::Compare(left, relation, right),
        Literal::Total(rules::Total { function, summands, guards, is_negated }) => {
            let summands = summands.into_iter().map(|rules::Summand { factor, weight, key, locals, condition }| {
                rules::Summand { factor, weight, key, locals, condition: condition.iter().filter_map(binder).collect() }
            });
            rules::Total { function, summands: summands.collect(), guards, is_negated }.into()
        }
        _ => return None,
    })
}

/// The variables of a lowered rule that nothing binds.
fn unsafe_variables(rule: &Rule) -> Vec<VariableId> {
    let unbound = |variables: &[VariableId], condition: &[Literal]| {
        let binding = BoundVariables::of(&Vec::from_iter(rule.body.iter().chain(condition).filter_map(binder)));
        Vec::from_iter(variables.iter().copied().filter(|&variable| !binding.provides(variable)))
    };
    let mut found = unbound(&Vec::from_iter(rule.variables.iter().copied()), &[]);
    found.extend(rule.elements().flat_map(|element| unbound(&element.locals, &element.condition)));
    for literal in &rule.body {
        if let Literal::Total(total) = literal {
            found.extend(total.summands.iter().flat_map(|summand| unbound(&summand.locals, &summand.condition)));
        }
    }
    found
}

/// The best models, once their costs are checked.
fn run(asp: &str, instances: &[Instance]) -> Vec<Atoms> {
    let mut models =
        std::env::var("L2ASP_CLINGO").map_or_else(|_| run_embedded(asp), |command| run_stock(&command, asp));
    models.sort();
    for (model, costs) in &mut models {
        let objectives = oracle::objectives(instances, model).into_iter();
        // Clingo leaves out an objective that has no terms.
        let expected =
            objectives.map(|(value, maximizes)| if maximizes { -value } else { value }).filter(|&cost| cost != 0);
        costs.retain(|&cost| cost != 0);
        assert_eq!(*costs, Vec::from_iter(expected), "{asp}");
    }
    models.into_iter().map(|model| model.0).collect()
}

#[test]
fn the_emitted_file_agrees_with_brute_force() {
    let (mut written_files, mut refused, mut unused) = (0, 0, Method::OF_WRITING.to_vec());
    for_each_case_where(1000, true, |case| {
        let tuning = if case.generator.rng.bool() { case.tuning() } else { Default::default() };
        let checked = &case.program.checked;
        let (lowered, reliance) = match write::lowered(checked, &Default::default(), &tuning, &|_| ()) {
            Ok(written) => written,
            Err(problem) => {
                refused += u32::from(!case.is_near_limit);
                if !case.is_near_limit {
                    println!("refused: {problem:?}\n{}", case.text);
                }
                return assert!(matches!(problem.code(), Code::Overflow | Code::Unwritable), "{problem:?}");
            }
        };
        written_files += 1;
        let (shown, mut record) = (Vec::from_iter(checked.predicate_ids()), Record::default());
        let asp = write::file(checked, &Default::default(), &shown, &tuning, &mut record, &|_| ()).unwrap();
        unused.retain(|&method| !record.has(method));
        assert!(lowered.rules.iter().all(|rule| unsafe_variables(rule).is_empty()), "{asp}");
        assert_eq!(run(&asp, &case.instances), Vec::from_iter(case.models.clone()), "{asp}");
        if reliance == Reliance::ForValues {
            return;
        }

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
        if let Ok(instances) = oracle::instances(&whole)
            && let Some(models) = oracle::models(&instances)
        {
            assert_eq!(run(&beside, &instances), Vec::from_iter(models), "{beside}");
        }
    });
    assert_eq!(unused, [], "some method was never used");
    assert!(
        refused * 50 <= written_files,
        "{refused} programs far from the limit were refused, and {written_files} written"
    );
}
