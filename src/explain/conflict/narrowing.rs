//! Narrows a clash down: to statements, then to their instances by the variables with few values, then by all.
//!
//! Each stage starts from the clash of the one before, which stands if the next proves too hard.

use rustc_hash::{FxHashMap, FxHashSet};

use super::minimal::{Shrinking, minimal};
use super::relaxed::{Instance, Relaxed, Verdict, may_be_violated};
use super::scales::{choosing_nothing, is_free_to_range, picking_rules, telling, with_few_values};
use crate::error::{Error, ErrorKind};
use crate::evaluate::RuleBase;
use crate::explain::relevance::cone;
use crate::pipeline::Job;
use crate::program::{GroundAtom, Program, Rule, VariableId};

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

pub struct Core {
    pub relaxed: Relaxed,
    pub violations: Vec<usize>,
    /// Whether it is proven that none of them can be spared.
    pub is_minimal: bool,
}

impl Core {
    pub fn instances(&self) -> Vec<Instance> {
        self.relaxed.instances(&self.violations)
    }
}

/// Nothing if no constraint is to blame.
pub fn narrowed(
    program: &Program,
    rule_base: &RuleBase<'_>,
    required: Option<&GroundAtom>,
    job: &Job,
    listener: Listener<'_>,
) -> Result<Option<Core>, Error> {
    let shown_for = |rules: &mut dyn Iterator<Item = &Rule>| {
        let mut mentioned = Vec::from_iter(required.map(|atom| atom.0));
        rules.for_each(|rule| rule.for_each_atom(&mut |atom, _| mentioned.push(atom.predicate)));
        cone(rule_base, mentioned)
    };
    let shown = shown_for(&mut program.rules.iter().filter(|rule| may_be_violated(rule)));
    let by_statement = |firm: &[usize]| {
        let whole = (0..program.rules.len()).map(|rule| (rule, Vec::new())).collect();
        let mut relaxed = Relaxed::new(program, whole, firm, &shown, required, job)?;
        Ok::<_, Error>(relaxed.has_model()?.then_some(relaxed))
    };
    let firm = if required.is_none() { picking_rules(rule_base) } else { Vec::new() };
    let relaxed = match by_statement(&firm)? {
        None if !firm.is_empty() => by_statement(&[])?,
        relaxed => relaxed,
    };
    let Some(mut relaxed) = relaxed else { return Ok(None) };
    let firm = relaxed.firm.clone();
    let violations = relaxed.violations();
    listener(&relaxed.instances(&violations));
    // This is about as hard as solving, and what the engine learns from it shortens the searches that follow.
    let violations = match relaxed.shrink(&violations, None)? {
        Verdict::Core(clash) => clash,
        Verdict::Met | Verdict::Unknown => violations,
    };
    let mut best = shrunk(relaxed, violations, usize::MAX, listener)?;

    let statements: Vec<_> = best.violations.iter().map(|&violation| best.relaxed.instance(violation).0).collect();
    let shown = shown_for(&mut statements.iter().map(|&rule| &program.rules[rule]));
    let by = |variables: fn(&RuleBase<'_>, &Rule) -> Vec<VariableId>| -> FxHashMap<_, _> {
        let named = |rule: usize| {
            let mut named = variables(rule_base, &program.rules[rule]);
            named.retain(|&variable| !is_free_to_range(rule_base, rule, variable));
            (rule, named)
        };
        statements.iter().copied().map(named).collect()
    };
    let (mut before, mut is_split) = (by(|_, _| Vec::new()), false);
    // Where points of a scale are picked and compared, a clash names nearly every pair of them.
    let finest = firm.is_empty().then(|| (by(telling), MOST_ON_SCALES));
    for (watched, most) in [(by(with_few_values), MOST_INSTANCES)].into_iter().chain(finest) {
        if watched == before || !best.is_minimal || (is_split && best.violations.len() > MOST_SPLIT) {
            continue;
        }
        let relaxed = match Relaxed::new(program, watched.clone(), &firm, &shown, required, job) {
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
    for &rule in &firm {
        let others: Vec<_> = statements.iter().chain(&firm).copied().filter(|&other| other != rule).collect();
        let mut rest =
            Relaxed::new(&choosing_nothing(program, rule_base, rule), FxHashMap::default(), &others, &[], None, job)?;
        best.is_minimal &= matches!(rest.shrink(&[], Some(EFFORT))?, Verdict::Met);
    }
    Ok(Some(best))
}

/// The violations are known to clash.
fn shrunk(
    mut relaxed: Relaxed,
    violations: Vec<usize>,
    most_searches: usize,
    listener: Listener<'_>,
) -> Result<Core, Error> {
    let (mut given_up, mut searches) = (0, 0);
    let violations = minimal(violations, |subset| {
        searches += 1;
        if given_up >= MOST_GIVEN_UP || searches > most_searches {
            given_up += 1;
            return Ok(Shrinking::Stop);
        }
        let verdict = relaxed.shrink(subset, Some(EFFORT))?;
        given_up += usize::from(matches!(verdict, Verdict::Unknown));
        let Verdict::Core(clash) = verdict else { return Ok(Shrinking::Needed) };
        listener(&relaxed.instances(&clash));
        Ok(Shrinking::Clashes(clash))
    })?;
    Ok(Core { relaxed, violations, is_minimal: given_up == 0 })
}
