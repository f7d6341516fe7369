//! Names the rules that leave no model even without the constraints, such as a loop through `not`.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::minimal::{Shrinking, minimal};
use super::relaxed::Relaxed;
use crate::error::Error;
use crate::explain::reason::Reason;
use crate::explain::relevance::groups_with_not;
use crate::explain::steps::{Node, Steps};
use crate::explain::tracer::wording::quoted;
use crate::pipeline::Job;
use crate::program::dependencies::Strata;
use crate::program::{GroundAtom, Head, Program, Rule};

/// A longer loop is named whole: each rule that is tried takes its own grounding.
const MOST_TRIED: usize = 200;

/// Whether the head may have alternatives that can all be false, as `(a and not b) or (c and not b)` has.
fn has_fallible_head(rule: &Rule) -> bool {
    matches!(&rule.head, Head::Sentence(head) if head.literal().is_none())
}

pub fn blame(
    program: &Program,
    required: Option<&GroundAtom>,
    steps: &mut Steps,
    job: &Job,
) -> Result<Vec<usize>, Error> {
    let (rules, strata) = (&program.rules, Strata::of(program));
    let mut members = FxHashMap::<u32, Vec<usize>>::default();
    for (index, rule) in rules.iter().enumerate() {
        if let Some(group) = strata.of_rule(rule) {
            members.entry(group).or_default().push(index);
        }
    }
    // The rules of these groups and of all below them. Rules above can only take models away, so leaving them out is safe.
    let closure = |groups: &[u32]| {
        let mut pending: Vec<_> = groups.iter().copied().chain(required.map(|atom| strata.number(atom.0))).collect();
        let (mut reached, mut kept) = (FxHashSet::default(), BTreeSet::new());
        while let Some(group) = pending.pop() {
            if !reached.insert(group) {
                continue;
            }
            for &index in members.get(&group).into_iter().flatten() {
                kept.insert(index);
                rules[index].for_each_atom(&mut |atom, _| pending.push(strata.number(atom.predicate)));
            }
        }
        kept
    };
    let clashes = |kept: &BTreeSet<usize>| -> Result<bool, Error> {
        let part = program.with_rules(kept.iter().map(|&index| rules[index].clone()).collect());
        Ok(!Relaxed::new(&part, FxHashMap::default(), &[], &[], required, job)?.has_model()?)
    };
    if clashes(&closure(&[]))? {
        return Ok(Vec::new());
    }

    let looping = groups_with_not(program, &strata);
    let is_suspect = |(group, members): &(&u32, &Vec<usize>)| {
        looping.contains(group) || members.iter().any(|&index| has_fallible_head(&rules[index]))
    };
    let suspects: BTreeSet<_> = members.iter().filter(is_suspect).map(|(&group, _)| group).collect();
    let groups =
        minimal(suspects.into_iter().collect(), |groups| Ok(Shrinking::of(groups, clashes(&closure(groups))?)))?;
    let mut guilty: Vec<_> = groups.iter().flat_map(|group| &members[group]).copied().collect();
    guilty.sort_unstable();
    let below: BTreeSet<_> =
        closure(&groups).into_iter().filter(|index| guilty.binary_search(index).is_err()).collect();
    // Dropping a rule can make another one spare, so this goes on until nothing changes.
    let mut before = MOST_TRIED + 1;
    while guilty.len() < before {
        before = guilty.len();
        guilty =
            minimal(guilty, |kept| Ok(Shrinking::of(kept, clashes(&below.iter().chain(kept).copied().collect())?)))?;
    }

    let blamed = guilty.into_iter().map(|index| {
        let rule = &rules[index];
        let is_looping = strata.of_rule(rule).is_some_and(|group| looping.contains(&group));
        let remark =
            if is_looping { "part of a loop through `not` that cannot settle" } else { "its head cannot be met" };
        steps.add(Node::new(Reason::Loop, false, quoted(program, rule.span), remark).at(rule.span))
    });
    Ok(blamed.collect())
}
