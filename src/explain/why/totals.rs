//! Comparisons with their values, and totals with the rows that make them up.

use crate::diagnostic::words::{counted, joined};
use crate::error::Error;
use crate::evaluate::{Goal, Lens};
use crate::explain::reason::Reason;
use crate::explain::scene::{Scene, Stance, wording};
use crate::explain::steps::{Below, Mend, Node};
use crate::program::display::Wording;
use crate::program::search::Witness;
use crate::program::{Claim, Comparison, Literal, Measure, Measured, Relation, Term, Total};
use crate::value::Value;

/// Rows that are listed for one total.
const MOST_ROWS: usize = 1000;
/// Absent atoms that are listed for a count that is too low.
const MOST_ABSENT: usize = 20;

/// Gives the step for one row of a total, from the values of its variables and its condition.
pub type Row<'r, 'a> = &'r mut dyn FnMut(&mut Scene<'a>, &Witness, Goal<'a>) -> Result<usize, Error>;

/// The step for a comparison without totals, or for a literal that is undefined.
pub fn compared<'a>(scene: &mut Scene<'a>, literal: &'a Literal, goal: Goal<'a>) -> Result<usize, Error> {
    let node = match (scene.evaluator.judge(literal, goal)?, &literal.claim) {
        (Some(is_met), Claim::Comparison(comparison)) => {
            let is_computed = comparison.0.has_arithmetic() || comparison.2.has_arithmetic();
            let values = is_computed.then(|| standing(scene, comparison, is_met == (goal.wanted != literal.negated)));
            let since = values.flatten().map(|values| format!(", since {values}")).unwrap_or_default();
            Node::new(Reason::Comparison, is_met, scene.worded(goal), format!("{is_met}{since}"))
        }
        _ => undefined(scene, goal),
    };
    Ok(scene.add(node))
}

/// An undefined literal is false, which is what a `not ( … )` around it wants.
fn undefined(scene: &Scene<'_>, goal: Goal<'_>) -> Node {
    Node::new(Reason::Undefined, false, scene.worded(Goal { wanted: true, ..goal }), "undefined, so false")
}

fn outcome(scene: &Scene<'_>, (left, relation, right): &Comparison) -> Option<bool> {
    let bindings = &scene.evaluator.bindings;
    scene.book.vocabulary.order.holds(&bindings.value(left)?, *relation, &bindings.value(right)?)
}

/// How the values of the two sides stand to one another.
fn standing(scene: &Scene<'_>, (left, relation, right): &Comparison, holds: bool) -> Option<String> {
    let (bindings, relation) = (&scene.evaluator.bindings, if holds { *relation } else { relation.opposite() });
    Some(format!("{} {} {}", bindings.value(left)?, relation.symbol(), bindings.value(right)?))
}

/// The step for a comparison with totals in it. A variable that it equates with a total may lack its value.
pub fn measured<'a>(
    scene: &mut Scene<'a>,
    literal: &'a Literal,
    measured: &'a Measured,
    goal: Goal<'a>,
    stance: Stance,
    row: Row<'_, 'a>,
) -> Result<usize, Error> {
    let lens = if goal.lens == Lens::Founded && !literal.negated { goal.lens } else { Lens::Model };
    let (mut totals, mut values) = (Vec::new(), Vec::new());
    for total in &measured.totals {
        let (node, value) = total_step(scene, total, lens, row)?;
        totals.push(node);
        values.extend(value.map(|value| (total.result, value)));
    }
    let is_met = scene.evaluator.judge(literal, goal.through(lens))?;
    let holds = is_met == Some(goal.wanted != literal.negated);
    let stands = scene.assuming(&values, |scene| standing(scene, &measured.comparison, holds));
    let mut mend = if measured.totals.iter().any(|total| scene.is_open(total)) { Mend::Choose } else { Mend::Change };
    if let ([total], [node], Some(false), Stance::Mending) = (&measured.totals[..], &mut totals[..], is_met, stance)
        && scene.assuming(&values, |scene| is_too_low(scene, &measured.comparison, total, holds))
    {
        let absent = uncounted(scene, total)?;
        let count = values.first().and_then(|(_, value)| value.as_integer()).unwrap_or_default();
        let would_do = |more: &usize| {
            let value = [(total.result, Value::Integer(count.saturating_add(*more as i32)))];
            scene.assuming(&value, |scene| outcome(scene, &measured.comparison)) == Some(!holds)
        };
        match (1..=absent.len()).find(would_do) {
            Some(1) => mend = Mend::Any(absent.clone()),
            Some(more) if more == absent.len() => mend = Mend::All(absent.clone()),
            _ => {}
        }
        node.children.extend(absent);
    }
    let is_open = !scene.evaluator.bindings.unbound(goal.formula).is_empty();
    let node = match is_met.zip(stands) {
        Some((is_met, stands)) => {
            Node::new(Reason::Comparison, is_met, scene.worded(goal), format!("{is_met}, since {stands}"))
        }
        None if is_open && values.len() == totals.len() => {
            Node::new(Reason::Comparison, false, scene.worded(goal), "false for all values of the type")
        }
        None => undefined(scene, goal),
    };
    // An argument of a head that is a total needs no comparison with itself.
    let is_argument = |side: &Term| {
        side.variable().is_some_and(|id| scene.book.vocabulary.variable(id).name.is_none())
            && matches!(measured.comparison, (Term::Variable(_), Relation::Equal, Term::Variable(_)))
    };
    let is_plain =
        node.holds && totals.len() == 1 && is_argument(&measured.comparison.0) && is_argument(&measured.comparison.2);
    let below: Below = totals.into_iter().map(|total| scene.add(total)).collect();
    Ok(if is_plain { below.children[0] } else { scene.add(node.over(below, Mend::Any).mended(mend)) })
}

/// The step for a total, and its value.
pub fn total_step<'a>(
    scene: &mut Scene<'a>,
    total: &'a Total,
    lens: Lens,
    row: Row<'_, 'a>,
) -> Result<(Node, Option<Value>), Error> {
    scene.use_model();
    let (value, most) = (scene.evaluator.total(total, lens)?, MOST_ROWS.min(scene.room()));
    let (mut rows, mut count) = (Vec::new(), 0);
    scene.evaluator.for_each_share(total, lens, &mut |bindings, _| {
        rows.extend((count < most).then(|| bindings.witness(&total.locals)));
        count += 1;
    })?;
    rows.sort();
    let mut children =
        rows.iter().map(|witness| row(scene, witness, Goal::within(total, lens))).collect::<Result<Vec<_>, _>>()?;
    if count > most {
        children.push(scene.steps.omitted(true, counted(count - most, "more row"), "not listed"));
    }
    let text = wording::worded_total(total, &scene.evaluator.bindings);
    let claim = match &value {
        // Only the rows that were derived before the head count, and the model may have more.
        Some(value) if Goal::within(total, lens).lens == Lens::Founded => format!("{text} >= {value}"),
        Some(value) => format!("{text} = {value}"),
        None => format!("{text} has no value"),
    };
    let wording = Wording::new(&scene.book.vocabulary);
    let variables = total.locals.iter().map(|&id| match scene.book.vocabulary.variable(id).name {
        Some(_) => format!("{} {}", wording.type_name(id), wording.variable(id)),
        None => wording.type_name(id),
    });
    let over = joined(variables, ", ");
    let rows = counted(count, if matches!(total.measure, Measure::Count(_)) { "atom" } else { "row" });
    let remark = if over.is_empty() { rows } else { format!("{rows}, running over {over}") };
    Ok((Node { children, ..Node::new(Reason::Total, true, claim, remark).mended(Mend::Change) }, value))
}

/// Whether the total is a whole side, and the lesser one.
fn is_too_low(scene: &Scene<'_>, (left, relation, right): &Comparison, total: &Total, holds: bool) -> bool {
    let (result, stands) = (Term::Variable(total.result), if holds { *relation } else { relation.opposite() });
    let (other, stands) = if *left == result { (right, stands) } else { (left, stands.mirrored()) };
    let number = |term: &Term| scene.evaluator.bindings.value(term)?.as_integer();
    (*left == result || *right == result)
        && match stands {
            Relation::Less | Relation::AtMost => true,
            stands => stands == Relation::Equal.opposite() && number(&result) < number(other),
        }
}

/// The steps for the atoms that a count could take in, and that no model holds. Many of those say nothing.
fn uncounted<'a>(scene: &mut Scene<'a>, total: &'a Total) -> Result<Vec<usize>, Error> {
    let (Measure::Count(_), [element, conditions @ ..]) = (&total.measure, total.condition.parts()) else {
        return Ok(Vec::new());
    };
    let goals: Vec<_> = conditions.iter().map(|condition| Goal::new(condition, Lens::Model)).collect();
    let candidates = scene.listing(&goals, &total.locals, MOST_ROWS + 1)?.filter(|all| all.len() <= MOST_ROWS);
    let mut atoms = indexmap::IndexSet::new();
    for witness in candidates.into_iter().flatten() {
        scene.assuming(&witness, |scene| {
            if atoms.len() <= MOST_ABSENT && !scene.evaluator.meets(Goal::new(element, Lens::AnyModel))? {
                atoms.extend(element.literal().and_then(|literal| scene.atom_of(literal)));
            }
            Ok::<_, Error>(())
        })?;
    }
    let is_telling = atoms.len() <= MOST_ABSENT;
    atoms.into_iter().filter(|_| is_telling).map(|atom| scene.absence(atom, Lens::AnyModel, Stance::Mending)).collect()
}
