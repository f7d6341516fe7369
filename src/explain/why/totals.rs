//! Comparisons with their values, and totals with the rows that make them up.

use crate::diagnostic::words::{counted, joined};
use crate::error::Error;
use crate::evaluate::{Exact, Goal, Valuation};
use crate::explain::reason::Reason;
use crate::explain::steps::{Below, Node, Repair};
use crate::explain::tracer::{Detail, Tracer, wording};
use crate::program::display::Wording;
use crate::program::search::Witness;
use crate::program::{Claim, Comparison, Fault, Literal, Measure, Measured, Relation, Term, Total, VariableId};

/// Rows that are listed for one total.
const MOST_ROWS: usize = 1000;
/// Absent atoms that are listed for a count that is too low.
const MOST_ABSENT: usize = 20;

/// Gives the step for one row of a total, from the values of its variables and its condition.
pub type Row<'r, 'a> = &'r mut dyn FnMut(&mut Tracer<'a>, &Witness, Goal<'a>) -> Result<usize, Error>;

/// The values of totals, by the variables that stand for them.
type Results = [(VariableId, Exact)];

/// The step for a comparison without totals, or for a literal that is undefined.
pub fn compared<'a>(tracer: &mut Tracer<'a>, literal: &'a Literal, goal: Goal<'a>) -> Result<usize, Error> {
    let node = match (tracer.evaluator.judge(literal, goal)?, &literal.claim) {
        (Some(is_met), Claim::Comparison(comparison)) => {
            let is_computed = comparison.0.has_arithmetic() || comparison.2.has_arithmetic();
            let values = is_computed
                .then(|| compared_values(tracer, comparison, &[], is_met == (goal.wanted != literal.negated)));
            let since = values.flatten().map(|values| format!(", since {values}")).unwrap_or_default();
            Node::new(Reason::Comparison, is_met, tracer.worded(goal), format!("{is_met}{since}"))
        }
        _ => undefined(tracer, literal, goal),
    };
    Ok(tracer.add(node))
}

/// An undefined literal is false, which is what a `not ( … )` around it wants.
fn undefined(tracer: &Tracer<'_>, literal: &Literal, goal: Goal<'_>) -> Node {
    let overflows = |term: &Term| tracer.evaluator.bindings.evaluate(term) == Err(Fault::Overflow);
    let remark = if literal.terms().any(overflows) { "out of range" } else { "undefined, so false" };
    Node::new(Reason::Undefined, false, tracer.worded(Goal { wanted: true, ..goal }), remark)
}

fn outcome(tracer: &Tracer<'_>, comparison: &Comparison, totals: &Results) -> Option<bool> {
    let [left, right] = tracer.evaluator.bindings.sides(comparison, totals);
    left?.stands(comparison.1, &right?, &tracer.rule_base.vocabulary.order)
}

/// How the values of the two sides stand to one another.
fn compared_values(tracer: &Tracer<'_>, comparison: &Comparison, totals: &Results, holds: bool) -> Option<String> {
    let [left, right] = tracer.evaluator.bindings.sides(comparison, totals);
    let relation = if holds { comparison.1 } else { comparison.1.opposite() };
    Some(format!("{} {} {}", left?, relation.symbol(), right?))
}

/// The step for a comparison with totals in it. A variable that it equates with a total may lack its value.
pub fn measured<'a>(
    tracer: &mut Tracer<'a>,
    literal: &'a Literal,
    measured: &'a Measured,
    goal: Goal<'a>,
    detail: Detail,
    row: Row<'_, 'a>,
) -> Result<usize, Error> {
    let valuation =
        if goal.valuation == Valuation::Founded && !literal.negated { goal.valuation } else { Valuation::Model };
    let (mut totals, mut values) = (Vec::new(), Vec::new());
    for total in &measured.totals {
        let (node, value) = total_step(tracer, total, valuation, row)?;
        totals.push(node);
        values.extend(value.map(|value| (total.result, value)));
    }
    let is_met = tracer.evaluator.judge(literal, goal.under(valuation))?;
    let holds = is_met == Some(goal.wanted != literal.negated);
    let stands = compared_values(tracer, &measured.comparison, &values, holds);
    let mut repair =
        if measured.totals.iter().any(|total| tracer.is_open(total)) { Repair::Choose } else { Repair::Change };
    if let ([total], [node], Some(false), Detail::AllReasons) = (&measured.totals[..], &mut totals[..], is_met, detail)
        && is_too_low(tracer, &measured.comparison, total, &values, holds)
    {
        let absent = uncounted(tracer, total)?;
        let count = values.first().and_then(|(_, value)| value.as_integer()).unwrap_or_default();
        let would_do = |more: &usize| {
            let value = [(total.result, Exact::integer(count + *more as i128))];
            outcome(tracer, &measured.comparison, &value) == Some(!holds)
        };
        match (1..=absent.len()).find(would_do) {
            Some(1) => repair = Repair::Any(absent.clone()),
            Some(more) if more == absent.len() => repair = Repair::All(absent.clone()),
            _ => {}
        }
        node.children.extend(absent);
    }
    let is_open = !tracer.evaluator.bindings.unbound(goal.formula).is_empty();
    let node = match is_met.zip(stands) {
        Some((is_met, stands)) => {
            Node::new(Reason::Comparison, is_met, tracer.worded(goal), format!("{is_met}, since {stands}"))
        }
        None if is_open && values.len() == totals.len() => {
            Node::new(Reason::Comparison, false, tracer.worded(goal), "false for all values of the type")
        }
        None => undefined(tracer, literal, goal),
    };
    // An argument of a head that is a total needs no comparison with itself.
    let is_argument = |side: &Term| {
        side.variable().is_some_and(|id| tracer.rule_base.vocabulary.variable(id).name.is_none())
            && matches!(measured.comparison, (Term::Variable(_), Relation::Equal, Term::Variable(_)))
    };
    let is_plain =
        node.holds && totals.len() == 1 && is_argument(&measured.comparison.0) && is_argument(&measured.comparison.2);
    let below: Below = totals.into_iter().map(|total| tracer.add(total)).collect();
    Ok(if is_plain { below.children[0] } else { tracer.add(node.over(below, Repair::Any).with_repair(repair)) })
}

/// The step for a total, and its value.
pub fn total_step<'a>(
    tracer: &mut Tracer<'a>,
    total: &'a Total,
    valuation: Valuation,
    row: Row<'_, 'a>,
) -> Result<(Node, Option<Exact>), Error> {
    tracer.use_model();
    let (value, most) = (tracer.evaluator.total(total, valuation)?, MOST_ROWS.min(tracer.room()));
    let (mut rows, mut count) = (Vec::new(), 0);
    tracer.evaluator.for_each_element(total, valuation, &mut |bindings, _| {
        if count < most {
            rows.push(bindings.witness(&total.locals));
        }
        count += 1;
    })?;
    rows.sort();
    let mut children = rows
        .iter()
        .map(|witness| row(tracer, witness, Goal::within(total, valuation)))
        .collect::<Result<Vec<_>, _>>()?;
    if count > most {
        children.push(tracer.steps.omitted(true, counted(count - most, "more row"), "not listed"));
    }
    let text = wording::worded_total(total, &tracer.evaluator.bindings);
    let claim = match &value {
        // Only the rows that were derived before the head count, and the model may have more.
        Some(value) if Goal::within(total, valuation).valuation == Valuation::Founded => format!("{text} >= {value}"),
        Some(value) => format!("{text} = {value}"),
        None => format!("{text} has no value"),
    };
    let wording = Wording::new(&tracer.rule_base.vocabulary);
    let variables = total.locals.iter().map(|&id| match tracer.rule_base.vocabulary.variable(id).name {
        Some(_) => format!("{} {}", wording.type_name(id), wording.variable(id)),
        None => wording.type_name(id),
    });
    let over = joined(variables, ", ");
    let rows = counted(count, if matches!(total.measure, Measure::Count(_)) { "atom" } else { "row" });
    let remark = if over.is_empty() { rows } else { format!("{rows}, running over {over}") };
    Ok((Node { children, ..Node::new(Reason::Total, true, claim, remark).with_repair(Repair::Change) }, value))
}

/// Whether the total is a whole side, and the lesser one.
fn is_too_low(tracer: &Tracer<'_>, comparison: &Comparison, total: &Total, value: &Results, holds: bool) -> bool {
    let (left, relation, right) = comparison;
    let (result, stands) = (Term::Variable(total.result), if holds { *relation } else { relation.opposite() });
    let [one, two] = tracer.evaluator.bindings.sides(comparison, value).map(|side| side?.as_integer());
    let (own, other, stands) = if *left == result { (one, two, stands) } else { (two, one, stands.mirrored()) };
    (*left == result || *right == result)
        && match stands {
            Relation::Less | Relation::AtMost => true,
            stands => stands == Relation::Equal.opposite() && own < other,
        }
}

/// The steps for the atoms that a count could take in, and that no model holds. Many of those say nothing.
fn uncounted<'a>(tracer: &mut Tracer<'a>, total: &'a Total) -> Result<Vec<usize>, Error> {
    let (Measure::Count(_), [element, conditions @ ..]) = (&total.measure, total.condition.parts()) else {
        return Ok(Vec::new());
    };
    let goals: Vec<_> = conditions.iter().map(|condition| Goal::new(condition, Valuation::Model)).collect();
    let candidates = tracer.listing(&goals, &total.locals, MOST_ROWS + 1)?.filter(|all| all.len() <= MOST_ROWS);
    let mut atoms = indexmap::IndexSet::new();
    for witness in candidates.into_iter().flatten() {
        tracer.assuming(&witness, |tracer| {
            if atoms.len() <= MOST_ABSENT && !tracer.evaluator.meets(Goal::new(element, Valuation::Brave))? {
                atoms.extend(element.literal().and_then(|literal| tracer.atom_of(literal)));
            }
            Ok::<_, Error>(())
        })?;
    }
    let is_telling = atoms.len() <= MOST_ABSENT;
    atoms
        .into_iter()
        .filter(|_| is_telling)
        .map(|atom| tracer.absence(atom, Valuation::Brave, Detail::AllReasons))
        .collect()
}
