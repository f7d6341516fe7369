//! Seeded property tests against a brute-force evaluator of the definition.
//!
//! They are compiled into the library's own tests, so that they can shrink the translation's tuning.
//! `L2ASP_PROGRAMS` sets how many programs each one tries, `L2ASP_SEED` the first seed, and `L2ASP_FAILURES` after how
//! many failures it stops.

mod broken;
mod editing;
mod emitted;
mod explanations;
mod formatting;
mod generator;
mod language;
mod models;
mod oracle;
mod queries;
mod whatif;

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};

use generator::Generator;
use oracle::{Atoms, Grounding, Instance, Unusable};

use crate::tuning::Tuning;
use crate::{Grounder, Model, Program, Search};

/// A random program that compiles, with what the oracle makes of it.
struct Case {
    generator: Generator,
    text: String,
    program: Program,
    instances: Vec<Instance>,
    /// The best ones, where there is an objective.
    models: BTreeSet<Atoms>,
    is_near_limit: bool,
}

/// Names the program if a check of it fails.
struct Blame(u64, String);

impl Drop for Blame {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("seed {}:\n{}", self.0, self.1);
        }
    }
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().unwrap())
}

/// Checks this many programs, unless `L2ASP_PROGRAMS` says otherwise.
fn for_each_case(quick: u64, check: impl FnMut(&mut Case)) {
    for_each_case_where(quick, false, check);
}

/// A program near the limit has a total, or a term of an unlisted type, that may overflow while it is solved.
fn for_each_case_where(quick: u64, takes_near_limit: bool, mut check: impl FnMut(&mut Case)) {
    let (wanted, first) = (setting("L2ASP_PROGRAMS").unwrap_or(quick), setting("L2ASP_SEED").unwrap_or(0));
    let (mut checked, mut failed) = (0, Vec::new());
    for seed in first.. {
        let attempt = catch_unwind(AssertUnwindSafe(|| {
            let generator = Generator::new(seed);
            let _blame = Blame(seed, generator.program.text());
            let case = Case::new(generator).filter(|case| takes_near_limit || !case.is_near_limit);
            case.map(|mut case| check(&mut case)).is_some()
        }));
        failed.extend(attempt.is_err().then_some(seed));
        checked += u64::from(attempt.unwrap_or(true));
        assert!(seed - first < 100 + 3 * checked, "too few programs are usable");
        if checked == wanted || failed.len() as u64 >= setting("L2ASP_FAILURES").unwrap_or(1) {
            return assert!(failed.is_empty(), "these seeds fail: {failed:?}");
        }
    }
}

/// The only faults that the generator does not avoid.
fn is_about_values(error: &crate::Error) -> bool {
    let codes = ["undefined-term", "overflow", "loop-through-total"];
    !error.diagnostics().is_empty() && error.diagnostics().iter().all(|fault| codes.contains(&fault.code()))
}

/// A limit: a `where` cannot always be told the values of an unlisted variable that only the rule's own loop gives.
/// And under an `every` over an empty type, nothing gives it any.
fn lacks_values_off_loop(error: &crate::Error, program: &language::Program) -> bool {
    let [fault] = error.diagnostics() else { return false };
    let Some(rule) = fault.line().and_then(|line| program.rules.get(line - 1)) else { return false };
    let looping = program.depending_on(rule);
    let in_head = match &rule.head {
        language::Head::Sentence(scope) | language::Head::Require(scope, _) => scope.sentence.terms(),
        language::Head::Objective(_, term) => vec![term],
        _ => Vec::new(),
    };
    let in_body = rule.body.iter().flat_map(|scope| scope.sentence.terms());
    let has_where = in_body.chain(in_head).any(|term| !term.atoms().is_empty());
    let is_on_loop =
        rule.body.iter().flat_map(|body| body.sentence.atoms()).any(|atom| looping.contains(&atom.predicate()));
    let is_vacuous = program.types.iter().any(|declared| declared.members.is_empty());
    fault.code() == "type-too-wide" && has_where && (is_on_loop || is_vacuous) && oracle::has_unlisted(rule)
}

impl Case {
    /// Nothing if the program has one of the faults that are expected, or is too large for the oracle.
    fn new(generator: Generator) -> Option<Self> {
        let text = generator.program.text();
        let is_expected =
            |error: &crate::Error| is_about_values(error) || lacks_values_off_loop(error, &generator.program);
        let program = Program::parse(&text).inspect_err(|error| assert!(is_expected(error), "{error}")).ok()?;
        let grounding = oracle::ground(&generator.program);
        let Grounding { instances, is_near_limit, .. } =
            grounding.inspect_err(|fault| assert!(*fault != Unusable::Overflow, "an overflow was accepted")).ok()?;
        Some(Self { models: oracle::models(&instances)?, generator, text, program, instances, is_near_limit })
    }

    /// Each threshold is the usual one, or so low that small programs cross it.
    fn tuning(&mut self) -> Tuning {
        let (usual, rng) = (Tuning::default(), &mut self.generator.rng);
        let mut low = |usual: u64| [usual, 0, 0, 1, 2, 4][rng.usize(..6)];
        Tuning {
            small_listing: low(usual.small_listing),
            large_listing: low(usual.large_listing),
            guard_table: low(usual.guard_table),
            compact_type: low(usual.compact_type as u64) as usize,
            counted_every: low(usual.counted_every),
            keyed_join: low(usual.keyed_join),
            term_depth: low(usual.term_depth as u64).max(1) as usize,
            split_alternatives: low(usual.split_alternatives),
            sorted_index: low(usual.sorted_index),
            on_demand: low(usual.on_demand),
            pairwise: low(usual.pairwise),
            few_atoms: low(usual.few_atoms),
            backward_steps: low(usual.backward_steps) * 8,
            is_careful: low(1) == 2,
            // Mostly none, so that each method is reached.
            omitted: if rng.u32(..4) == 0 { rng.u64(..) & rng.u64(..) } else { 0 },
        }
    }

    fn search(&mut self) -> Search {
        let mut search = Search::default();
        search.tuning = self.tuning();
        search
    }

    /// A search by our grounder, and one by clingo's if the program can be written.
    fn searches(&mut self) -> Vec<Search> {
        let by_clingo = self.program.to_asp().is_ok().then(|| self.search().grounder(Grounder::Clingo));
        [self.search()].into_iter().chain(by_clingo).collect()
    }
}

fn atoms_of(model: &Model) -> Atoms {
    model.atoms().map(|atom| atom.to_string()).collect()
}
