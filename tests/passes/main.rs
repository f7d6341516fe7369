//! Random programs that are large enough to set off each pass at its real threshold, or that just miss one.
//!
//! Each is solved, solved with `--show`, queried and asked what-if: with all passes, with none, with each alone, and by
//! clingo's grounder. All must agree, and none may be refused or run out of time unless all are refused.
//! `L2ASP_PROGRAMS` sets how many programs are tried, `L2ASP_SEED` the first seed, and `L2ASP_FAILURES` after how many
//! failures it stops.

#![cfg(test)]
#![cfg(feature = "solve")]

mod generator;
mod parts;

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use generator::Case;
use l2asp::{Error, ErrorKind, Grounder, Monitor, Program, Search, WhatIf};

/// Of more models than this, only the objectives are compared.
const MOST_MODELS: usize = 400;
/// What takes this long has hung: the usual run takes milliseconds.
const PATIENCE: Duration = Duration::from_secs(60);

/// The first can only fire on what the second has made.
const NEEDS: [(&str, &str); 2] = [("factoring", "magic-sets"), ("order-encoding", "differences")];

type Command<'a> = &'a dyn Fn(Search) -> Result<Vec<String>, Error>;

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().and_then(|value| value.parse().ok())
}

fn models(program: &Program, search: Search) -> Result<Vec<String>, Error> {
    let models = program.solve(&search)?.take(MOST_MODELS + 1).collect::<Result<Vec<_>, _>>()?;
    let atoms = |model: &l2asp::Model| if models.len() > MOST_MODELS { String::new() } else { model.to_string() };
    Ok(models.iter().map(|model| format!("{:?} {}", model.objectives(), atoms(model))).collect())
}

fn answers(program: &Program, question: &str, search: Search) -> Result<Vec<String>, Error> {
    let answers = program.query(question, &search)?;
    let each = answers.iter().map(|answer| {
        format!("{} {:?}", answer.holds(), Vec::from_iter(answer.bindings().map(|own| own.1.to_string())))
    });
    Ok(each.chain([answers.verdict().to_string()]).collect())
}

fn changes(program: &Program, goal: &str, search: Search) -> Result<Vec<String>, Error> {
    let sets = program.whatif(&WhatIf::default().goal(goal).may_add("on").may_remove("on"), &search)?;
    sets.map(|set| set.map(|set| format!("{:?} {:?}", Vec::from_iter(set.added()), Vec::from_iter(set.removed()))))
        .collect()
}

/// The sorted result or the code of the refusal, and the passes that fired.
fn run(command: Command<'_>, search: Search) -> (Result<Vec<String>, String>, BTreeSet<&'static str>) {
    let monitor = Monitor::default();
    let result = command(search.monitor(&monitor).time_limit(PATIENCE)).map(|mut lines| {
        lines.sort();
        lines
    });
    let result = result.map_err(|error| match (error.kind(), error.diagnostics()) {
        (ErrorKind::Invalid, [first, ..]) => first.code().to_owned(),
        _ => format!("failed: {error}"),
    });
    let statistics = monitor.statistics().to_string();
    let named = statistics.lines().find_map(|line| line.strip_prefix("These passes fired: ")).unwrap_or_default();
    (result, Search::passes().filter(|pass| named.split([',', ' ', '.']).any(|name| name == *pass)).collect())
}

fn only(passes: &[&str]) -> Search {
    let is_needed = |pass: &str| passes.iter().any(|&own| own == pass || NEEDS.contains(&(own, pass)));
    Search::passes().filter(|pass| !is_needed(pass)).fold(Search::default(), Search::without_pass)
}

/// Gives the passes that fired, or else says which two runs differ.
fn compare(command: Command<'_>, is_writable: bool, case: &mut Case) -> Result<BTreeSet<&'static str>, String> {
    let (plain, _) = run(command, Search::default().without_pass("all"));
    let agrees = |label: &str, search: Search| match run(command, search) {
        (result, fired) if result == plain && !result.as_ref().is_err_and(|fault| fault.starts_with("failed")) => {
            Ok(fired)
        }
        (result, _) => {
            let odd = |one: &Result<Vec<String>, String>, other: &Result<Vec<String>, String>| match (one, other) {
                (Ok(one), Ok(other)) => {
                    format!("{} results, with {:?}", one.len(), one.iter().find(|own| !other.contains(own)))
                }
                _ => format!("{one:?}"),
            };
            Err(format!("{label}: {:.600}\nno pass: {:.600}", odd(&result, &plain), odd(&plain, &result)))
        }
    };
    let mut fired = agrees("all passes", Search::default().verify(case.rng.u32(..4) == 0))?;
    if let Some(pass) = case.rng.choice(&fired).filter(|_| fired.len() > 1) {
        agrees(&format!("without {pass}"), Search::default().without_pass(*pass))?;
    }
    // A pass may have found its work done by another. Once none of the rest fires, none of them would alone.
    loop {
        let rest: Vec<_> = Search::passes().filter(|pass| !fired.contains(pass)).collect();
        let (known, more) =
            (fired.len(), if fired.is_empty() { break } else { agrees(&format!("only {rest:?}"), only(&rest))? });
        fired.extend(more);
        if fired.len() == known {
            break;
        }
    }
    for pass in &fired {
        agrees(&format!("only {pass}"), only(&[pass]))?;
    }
    let by_clingo = Search::default().grounder(Grounder::Clingo);
    if is_writable {
        fired.extend(agrees("clingo's grounder", by_clingo)?);
    } else if let (Ok(_), _) = run(command, by_clingo) {
        return Err("clingo's grounder took what cannot be written".to_owned());
    }
    Ok(fired)
}

fn check(program: &Program, case: &mut Case) -> Result<BTreeSet<&'static str>, String> {
    let (shown, question, goal) = (case.shown.clone(), case.question.clone(), case.goal.clone());
    let commands: [(String, Command<'_>); 4] = [
        ("solve".to_owned(), &|search| models(program, search)),
        (format!("solve --show {shown:?}"), &|search| models(program, shown.iter().fold(search, Search::show))),
        (format!("query {question}"), &|search| answers(program, &question, search)),
        (format!("whatif {goal}"), &|search| changes(program, &goal, search)),
    ];
    let (mut fired, is_writable) = (BTreeSet::new(), program.to_asp().is_ok());
    // A program that overflows is refused on every side. Where the atom at fault is hidden, passes may never reach it.
    let overflows = run(commands[0].1, Search::default().without_pass("all")).0.is_err_and(|code| code == "overflow");
    for (name, command) in commands.into_iter().take(if overflows { 1 } else { usize::MAX }) {
        // What-if writes a program of its own, without the objectives.
        let by_clingo = || run(command, Search::default().grounder(Grounder::Clingo)).0.is_ok();
        let is_writable = is_writable || (name.starts_with("whatif") && by_clingo());
        fired.extend(compare(command, is_writable, case).map_err(|difference| format!("{name}\n{difference}"))?);
    }
    Ok(fired)
}

#[test]
fn passes_and_grounders_change_no_answer() {
    let (wanted, first) = (setting("L2ASP_PROGRAMS").unwrap_or(250), setting("L2ASP_SEED").unwrap_or(0));
    let (mut fired, mut failed, mut checked) = (BTreeMap::<_, u64>::new(), Vec::new(), 0);
    for seed in first.. {
        let mut case = Case::new(seed);
        match Program::parse(&case.text) {
            Ok(program) => match check(&program, &mut case) {
                Ok(passes) => passes.into_iter().for_each(|pass| *fired.entry(pass).or_default() += 1),
                Err(difference) => {
                    eprintln!("seed {seed}: {difference}\n{}\n", case.text);
                    failed.push(seed);
                }
            },
            Err(error) => {
                let is_about_values =
                    |fault: &l2asp::Diagnostic| ["type-too-wide", "overflow", "undefined-term"].contains(&fault.code());
                assert!(error.diagnostics().iter().all(is_about_values), "seed {seed}: {error}");
                assert!(seed - first < 50 + 2 * checked, "too few programs are usable");
                continue;
            }
        }
        checked += 1;
        if checked == wanted || failed.len() as u64 >= setting("L2ASP_FAILURES").unwrap_or(1) {
            break;
        }
    }
    println!("Of {checked} programs, each pass fired on so many: {fired:#?}");
    assert!(failed.is_empty(), "these seeds fail: {failed:?}");
    assert_eq!(Vec::from_iter(Search::passes().filter(|pass| !fired.contains_key(pass))), [""; 0], "never fired");
}
