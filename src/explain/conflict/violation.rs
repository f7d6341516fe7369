//! Shows how one constraint instance of a clash is broken, in a model that meets the others.

use super::relaxed::{Instance, Relaxed};
use crate::error::Error;
use crate::evaluate::{Goal, Interpretation, RuleBase, Valuation};
use crate::explain::steps::{Node, Steps};
use crate::explain::trace::finish_without_blame;
use crate::explain::tracer::{Detail, Tracer};
use crate::explain::why::Evidence;
use crate::explain::why_not::refute;
use crate::pipeline::Job;
use crate::program::search::Witness;
use crate::program::{Count, Formula, Head};
use crate::solve::Assumption;

/// Counted atoms that are tried for being needless.
const MOST_TRIMMED: usize = 100;
/// Steps below each of several constraints, past which no absent atom is followed.
const MOST_STEPS: usize = 200;
/// The dead ends that the search for an example may meet.
const EFFORT: Option<u64> = Some(100_000);

/// Puts below the constraint's step how it is broken where none of the `others` is.
pub fn illustrate(
    node: Node,
    rule_base: &RuleBase<'_>,
    relaxed: &mut Relaxed,
    instance: &Instance,
    others: &[usize],
    steps: &mut Steps,
    job: &Job,
) -> Result<Node, Error> {
    let is_alone = others.is_empty() && relaxed.firm.is_empty();
    let (mut assumptions, ground) = (relaxed.assumptions(others), &mut relaxed.ground);
    let Some(Ok(mut model)) = ground.probe_within(&assumptions, EFFORT)? else { return Ok(node) };
    let rule = &rule_base.program.rules[instance.0];
    if let Head::Count(count) = &rule.head {
        // A count that is too high is brought down as far as it goes, so that only the atoms to blame remain.
        let element = Formula::of_atom(false, count.atom.clone(), count.atom_span);
        let (counted, absent) =
            excess(&mut Tracer::new(rule_base, ground, &model, steps, &job.watch), instance, count, &element)?;
        assumptions.extend(absent);
        for number in counted.into_iter().take(MOST_TRIMMED) {
            assumptions.push((number, false));
            match ground.probe_within(&assumptions, EFFORT)? {
                Some(Ok(smaller)) => model = smaller,
                _ => _ = assumptions.pop(),
            }
        }
    }
    let tracer = &mut Tracer::new(rule_base, ground, &model, steps, &job.watch);
    if !is_alone {
        tracer.most_steps = MOST_STEPS;
    }
    let Some(witness) = breaking(tracer, instance)? else { return Ok(node) };
    let ([_, body, unmet], mut evidence) = (rule_base.violation(instance.0), Evidence::new(Detail::AllReasons));
    tracer.completing(&witness, &rule.variables, |tracer| {
        match rule.head {
            Head::Sentence(_) | Head::Maybe(..) => evidence.add(tracer, unmet)?,
            Head::Count(_) | Head::Require(_) => {
                let mut below = Default::default();
                refute(tracer, unmet.opposite(), Detail::AllReasons, &mut below)?;
                evidence.below.append_together(below, tracer.steps);
            }
        }
        evidence.add(tracer, body)
    })?;
    finish_without_blame(tracer)?;
    let mut remark = if is_alone { "broken" } else { "broken when the others are met" }.to_owned();
    let further: Witness = witness.into_iter().filter(|binding| !instance.1.contains(binding)).collect();
    let further = tracer.named(&further).into_iter().chain(std::mem::take(&mut evidence.bindings));
    for (position, (name, value)) in further.enumerate() {
        remark += &format!("{} {name} = {value}", if position == 0 { ", here with" } else { "," });
    }
    evidence.bindings = node.bindings.clone();
    Ok(evidence.under(Node { remark, ..node }))
}

/// Values of all the rule's variables for which the model breaks it.
fn breaking(tracer: &mut Tracer<'_>, (rule, witness): &Instance) -> Result<Option<Witness>, Error> {
    let (goals, variables) = (tracer.rule_base.violation(*rule), &tracer.rule_base.program.rules[*rule].variables);
    Ok(tracer.assuming(witness, |tracer| tracer.evaluator.witnesses(&goals, variables, 1))?.pop())
}

/// Where a count is too high: the atoms that it counts, and that the predicate's false atoms stay false.
fn excess<'a>(
    tracer: &mut Tracer<'a>,
    instance: &Instance,
    count: &Count,
    element: &'a Formula,
) -> Result<(Vec<usize>, Vec<Assumption>), Error> {
    let Some(witness) = breaking(tracer, instance)? else { return Ok(Default::default()) };
    let (evaluator, mut counted) = (&mut tracer.evaluator, Vec::new());
    evaluator.bindings.assume(&witness);
    evaluator.bindings.complete(&tracer.rule_base.program.rules[instance.0].variables);
    if !tracer.rule_base.vocabulary.lack_values(&count.counted) {
        evaluator.solve(&[Goal::new(element, Valuation::Model)], &count.counted, &mut |this| {
            counted.extend(this.find(&count.atom).map(|atom| this.view.interpretation.number(atom)));
            Ok(false)
        })?;
    }
    counted.sort_unstable();
    counted.dedup();
    let upper = evaluator.bindings.value(&count.upper).and_then(|upper| upper.as_integer());
    if upper.is_none_or(|upper| counted.len() as i64 <= upper.into()) {
        return Ok(Default::default());
    }
    let (view, predicate) = (&evaluator.view, count.atom.predicate);
    let absent = (0..view.store.table(predicate).len())
        .map(|row| (predicate, row))
        .filter(|&atom| !view.interpretation.holds(atom));
    Ok((counted, absent.map(|atom| (view.interpretation.number(atom), false)).collect()))
}
