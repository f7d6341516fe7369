//! Seeded property tests against a brute-force evaluator of the definition.
//!
//! They are compiled into the library's own tests, so that they can shrink the translation's thresholds.
//! `L2ASP_PROGRAMS` sets how many programs each one tries, and `L2ASP_SEED` the first seed.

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

use generator::Generator;
use oracle::{Atoms, Instance};

use crate::translate::Thresholds;
use crate::{Model, Program, Search};

/// A random program that compiles, with what the oracle makes of it.
struct Case {
    generator: Generator,
    text: String,
    program: Program,
    instances: Vec<Instance>,
    models: BTreeSet<Atoms>,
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
fn for_each_case(quick: u64, mut check: impl FnMut(&mut Case)) {
    let (wanted, first) = (setting("L2ASP_PROGRAMS").unwrap_or(quick), setting("L2ASP_SEED").unwrap_or(0));
    let mut checked = 0;
    for seed in first.. {
        let generator = Generator::new(seed);
        let text = generator.program.text();
        let _blame = Blame(seed, text.clone());
        let (program, instances) = match (Program::parse(&text), oracle::instances(&generator.program)) {
            (Ok(program), Ok(instances)) => (program, instances),
            (Ok(_), Err(oracle::Overflow)) => panic!("an overflow was accepted"),
            (Err(error), _) => {
                assert!(is_about_values(&error), "{error}");
                continue;
            }
        };
        if let Some(models) = oracle::models(&instances) {
            check(&mut Case { generator, text, program, instances, models });
            checked += 1;
        }
        assert!(seed - first < 100 + 3 * checked, "too few programs are usable");
        if checked == wanted {
            return;
        }
    }
}

/// The only faults that the generator does not avoid.
fn is_about_values(error: &crate::Error) -> bool {
    let codes = ["undefined-term", "overflow"];
    !error.diagnostics().is_empty() && error.diagnostics().iter().all(|fault| codes.contains(&fault.code()))
}

impl Case {
    /// Each threshold is the usual one, or so low that small programs cross it.
    fn thresholds(&mut self) -> Thresholds {
        let (usual, rng) = (Thresholds::default(), &mut self.generator.rng);
        let mut low = |usual: u64| [usual, 0, 0, 1, 2, 4][rng.usize(..6)];
        Thresholds {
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
        }
    }

    fn search(&mut self) -> Search {
        let mut search = Search::default();
        search.thresholds = self.thresholds();
        search
    }
}

fn atoms_of(model: &Model) -> Atoms {
    model.atoms().map(|atom| atom.to_string()).collect()
}
