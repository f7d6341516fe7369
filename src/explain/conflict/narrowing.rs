//! Narrows a clash down: to statements, then to their instances by the variables with few values, then by all.
//!
//! Each stage starts from the clash of the one before, which stands if the next proves too hard.

use rustc_hash::{FxHashMap, FxHashSet};

use super::minimal::{Shrinking, minimal};
use super::relaxed::{Instance, Relaxed, Verdict, may_be_violated};
use crate::error::{Error, ErrorKind};
use crate::evaluate::Book;
use crate::explain::relevance::cone;
use crate::program::{GroundAtom, Program, Rule, VariableId};
use crate::solve::Job;

/// A type of integers with more members than this is likely a scale, such as time.
const FEW_VALUES: u64 = 32;
/// Instances are told apart by several scales only where those have at most this many values together.
const MOST_COMBINATIONS: u64 = 1_000_000;
/// A clash of more instances than this is not split further.
const MOST_SPLIT: usize = 10;
/// The dead ends that one search for a smaller clash may meet, and how many searches may give up.
const EFFORT: u64 = 20_000;
const MOST_GIVEN_UP: usize = 3;
/// A clash of more instances says less than the one before. One for each point of a scale is soon too many.
const MOST_INSTANCES: usize = 200;
const MOST_ON_SCALES: usize = 20;
const SEARCHES_PER_INSTANCE: usize = 20;

/// Is told of each clash that is smaller than those before.
pub type Listener<'l> = &'l mut dyn FnMut(&[Instance]);

pub struct Clash {
    pub relaxed: Relaxed,
    pub violations: Vec<usize>,
    /// Whether it is proven that none of them can be spared.
    pub is_minimal: bool,
}

impl Clash {
    pub fn instances(&self) -> Vec<Instance> {
        self.relaxed.instances(&self.violations)
    }
}

/// Nothing if no constraint is to blame.
pub fn narrowed(
    program: &Program,
    book: &Book<'_>,
    required: Option<&GroundAtom>,
    job: &Job,
    listener: Listener<'_>,
) -> Result<Option<Clash>, Error> {
    let shown_for = |rules: &mut dyn Iterator<Item = &Rule>| {
        let mut mentioned = Vec::from_iter(required.map(|atom| atom.0));
        rules.for_each(|rule| rule.for_each_atom(&mut |atom, _| mentioned.push(atom.predicate)));
        cone(book, mentioned)
    };
    let whole = (0..program.rules.len()).map(|rule| (rule, Vec::new())).collect();
    let shown = shown_for(&mut program.rules.iter().filter(|rule| may_be_violated(rule)));
    let mut relaxed = Relaxed::new(program, whole, &shown, required, job)?;
    if !relaxed.has_model()? {
        return Ok(None);
    }
    let violations = relaxed.violations();
    listener(&relaxed.instances(&violations));
    // This is about as hard as solving, and what the engine learns from it shortens the searches that follow.
    let violations = match relaxed.shrink(&violations, None)? {
        Verdict::Clash(clash) => clash,
        Verdict::Met | Verdict::Unknown => violations,
    };
    let mut best = shrunk(relaxed, violations, usize::MAX, listener)?;

    let statements: Vec<_> = best.instances().into_iter().map(|(rule, _)| rule).collect();
    let shown = shown_for(&mut statements.iter().map(|&rule| &program.rules[rule]));
    let by = |variables: fn(&Book<'_>, &Rule) -> Vec<VariableId>| -> FxHashMap<_, _> {
        statements.iter().map(|&rule| (rule, variables(book, &program.rules[rule]))).collect()
    };
    let (mut before, mut is_split) = (by(|_, _| Vec::new()), false);
    for (watched, most) in [(by(with_few_values), MOST_INSTANCES), (by(telling), MOST_ON_SCALES)] {
        if watched == before || !best.is_minimal || (is_split && best.violations.len() > MOST_SPLIT) {
            continue;
        }
        let relaxed = match Relaxed::new(program, watched.clone(), &shown, required, job) {
            // Naming a variable's value may list a type that the program alone never lists.
            Err(error) if error.kind() == ErrorKind::Invalid => continue,
            relaxed => relaxed?,
        };
        let (known, mut violations): (FxHashSet<_>, _) = (best.instances().into_iter().collect(), relaxed.violations());
        violations.retain(|&violation| {
            let (rule, mut witness) = relaxed.instance(violation);
            witness.retain(|(variable, _)| before[&rule].contains(variable));
            known.contains(&(rule, witness))
        });
        let clash = shrunk(relaxed, violations, SEARCHES_PER_INSTANCE * most, &mut |instances| {
            // Until it is small, a clash of instances says less than the one before.
            if instances.len() <= MOST_SPLIT {
                listener(instances);
            }
        })?;
        if clash.violations.len() > if clash.is_minimal { most } else { MOST_SPLIT } {
            break;
        }
        listener(&clash.instances());
        (best, before, is_split) = (clash, watched, true);
    }
    Ok(Some(best))
}

/// The violations are known to clash.
fn shrunk(
    mut relaxed: Relaxed,
    violations: Vec<usize>,
    most_searches: usize,
    listener: Listener<'_>,
) -> Result<Clash, Error> {
    let (mut given_up, mut searches) = (0, 0);
    let violations = minimal(violations, |subset| {
        searches += 1;
        if given_up >= MOST_GIVEN_UP || searches > most_searches {
            given_up += 1;
            return Ok(Shrinking::Stop);
        }
        let verdict = relaxed.shrink(subset, Some(EFFORT))?;
        given_up += usize::from(matches!(verdict, Verdict::Unknown));
        let Verdict::Clash(clash) = verdict else { return Ok(Shrinking::Needed) };
        listener(&relaxed.instances(&clash));
        Ok(Shrinking::Clashes(clash))
    })?;
    Ok(Clash { relaxed, violations, is_minimal: given_up == 0 })
}

fn is_scale(book: &Book<'_>, variable: VariableId) -> bool {
    let values = book.program.vocabulary.values(variable);
    values.len() > FEW_VALUES && !values.ranges().is_empty()
}

fn with_few_values(book: &Book<'_>, rule: &Rule) -> Vec<VariableId> {
    rule.variables.iter().copied().filter(|&variable| !is_scale(book, variable)).collect()
}

/// All variables, unless that would take every pair of points on two long scales.
fn telling(book: &Book<'_>, rule: &Rule) -> Vec<VariableId> {
    let mut stated = Vec::new();
    rule.body.for_each_positive(&mut |atom, _| {
        stated.extend(atom.variables().into_iter().filter(|_| !book.has_rules(atom.predicate)))
    });
    let vocabulary = &book.program.vocabulary;
    let is_listed =
        |&id: &VariableId| is_scale(book, id) && !stated.contains(&id) && !vocabulary.type_of(id).is_unlisted;
    let scales: Vec<_> = rule.variables.iter().copied().filter(is_listed).collect();
    if scales.len() > 1 && vocabulary.combinations(&scales) > MOST_COMBINATIONS {
        with_few_values(book, rule)
    } else {
        rule.variables.clone()
    }
}
