//! The steps that show why a goal is not met.

use indexmap::IndexMap;

use super::conditions::{gap, is_comparison, is_threshold, opened, wanted_atom, wants_a_fact};
use super::near_miss::{Miss, Misses, Target};
use crate::diagnostic::words::{counted, joined};
use crate::error::Error;
use crate::evaluate::{Goal, Interpretation, Shape, Valuation};
use crate::explain::reason::Reason;
use crate::explain::steps::{Below, Node, Repair};
use crate::explain::tracer::{Detail, Pattern, Tracer};
use crate::explain::why::{Evidence, Split, compared, measured};
use crate::program::search::Witness;
use crate::program::{Claim, Literal, VariableId};

/// Members that break one `every` and are listed, and that are counted.
const MOST_BREAKERS: (usize, usize) = (100, 10_000);
/// Cases that are listed for one rule: the nearest of a failure, and those of an absence that a proof rests on.
const MOST_NEAREST: usize = 20;
const MOST_CITED: usize = 1000;
/// Values that are tried for one rule.
const MOST_TRIED: usize = 10_000;
/// Past this many steps, only the nearest case of a failure is listed.
const ROOM_FOR_CASES: usize = 5000;
/// Past this much evaluation, no more values are tried than are listed.
const AMPLE_WORK: u64 = 5_000_000;

/// Adds the steps that show why a goal is not met. Its free variables have values.
pub fn refute<'a>(tracer: &mut Tracer<'a>, goal: Goal<'a>, detail: Detail, below: &mut Below) -> Result<(), Error> {
    let node = |tracer: &Tracer<'a>, remark: &str| Node::new(Reason::Alternatives, false, tracer.worded(goal), remark);
    let node = match goal.shape() {
        Shape::Literal(literal, goal) => {
            below.pivot(refute_literal(tracer, literal, goal, detail)?);
            return Ok(());
        }
        Shape::Exists(variables, _) if tracer.rule_base.vocabulary.lack_values(variables) => {
            node(tracer, "there is no member to choose")
        }
        Shape::All(_) => {
            below.append(near_misses(tracer, &Target::default(), &[goal], detail)?);
            return Ok(());
        }
        Shape::Exists(_, inner) => {
            let misses = near_misses(tracer, &Target::default(), &[inner], detail)?;
            if misses.only().is_some() {
                below.append(misses);
                return Ok(());
            }
            node(tracer, "no value fits").over(misses, Repair::All)
        }
        Shape::Any(parts) => {
            let parts = parts.map(|part| as_one(tracer, part, detail)).collect::<Result<_, _>>()?;
            node(tracer, "no alternative holds").over(parts, Repair::Any)
        }
        Shape::ForAll(variables, inner) => broken_every(tracer, goal, variables, inner, detail)?,
    };
    below.pivot(tracer.add(node));
    Ok(())
}

fn as_one<'a>(tracer: &mut Tracer<'a>, goal: Goal<'a>, detail: Detail) -> Result<usize, Error> {
    let mut below = Below::default();
    refute(tracer, goal, detail, &mut below)?;
    Ok(below.only().unwrap_or_else(|| {
        tracer.add(Node::new(Reason::Case, false, tracer.worded(goal), "").over(below, Repair::All))
    }))
}

fn refute_literal<'a>(
    tracer: &mut Tracer<'a>,
    literal: &'a Literal,
    goal: Goal<'a>,
    detail: Detail,
) -> Result<usize, Error> {
    let Some(atom) = tracer.atom_of(literal) else {
        return match &literal.claim {
            Claim::Measured(totals) => measured(tracer, literal, totals, goal, detail, &mut Evidence::row),
            Claim::Atom(_) | Claim::Comparison(_) => compared(tracer, literal, goal),
        };
    };
    let Some(stored) = tracer.evaluator.view.store.find(atom.0, &atom.1).filter(|_| goal.wanted == literal.negated)
    else {
        return tracer.absence(atom, goal.valuation, detail);
    };
    let is_chosen = detail == Detail::AllReasons && tracer.models().can_be(stored, false)?;
    let remark = if is_chosen { "the atom holds in this model, though not in all" } else { "the atom holds" };
    let node = Node::new(Reason::Blocked, false, format!("not {}", tracer.text(&atom)), remark);
    let node = node.over(Below::from_iter([tracer.presence(stored, detail)]), Repair::Any);
    Ok(tracer.add(Node { atom: Some(atom), ..node }))
}

fn broken_every<'a>(
    tracer: &mut Tracer<'a>,
    goal: Goal<'a>,
    variables: &[VariableId],
    inner: Goal<'a>,
    detail: Detail,
) -> Result<Node, Error> {
    let (listed, counted_at_most) = if detail == Detail::AllReasons { MOST_BREAKERS } else { (1, 0) };
    let breakers = tracer.evaluator.witnesses(&[inner.opposite()], variables, counted_at_most + 1)?;
    let (split, mut below) = (Split::of(tracer.rule_base, inner), Below::default());
    for witness in breakers.iter().take(listed) {
        tracer.completing(witness, variables, |tracer| breaker(tracer, &split, inner, witness, detail, &mut below))?;
    }
    let node = |tracer: &Tracer<'a>, remark: String| Node::new(Reason::Every, false, tracer.worded(goal), remark);
    if detail == Detail::OneReason {
        return Ok(node(tracer, "this case breaks it".to_owned()).over(below, Repair::All));
    }
    if breakers.len() > listed {
        below.pivot(tracer.steps.omitted(false, format!("more cases of {}", tracer.worded(goal)), "not listed"));
    }
    let filters: Vec<_> = split.filters.iter().map(|filter| filter.under(Valuation::Model)).collect();
    let cases =
        if split.claims.is_empty() { None } else { tracer.listing(&filters, variables, counted_at_most + 1)? };
    tracer.aside(&mut below, |tracer| {
        let split = Split::of(tracer.rule_base, inner.under(Valuation::Model));
        let members = cases.iter().flatten().map(|case| Evidence::new(Detail::OneReason).member(tracer, &split, case));
        members.filter_map(Result::transpose).collect()
    })?;
    let vocabulary = &tracer.rule_base.vocabulary;
    let all = match cases.filter(|cases| cases.len() <= counted_at_most) {
        Some(cases) => Some(cases.len() as u64),
        None => Some(vocabulary.combinations(variables))
            .filter(|_| filters.is_empty() && variables.iter().all(|&id| !vocabulary.type_of(id).is_unlisted)),
    };
    let count = if breakers.len() > counted_at_most {
        format!("more than {counted_at_most}")
    } else if breakers.iter().any(|witness| witness.len() < variables.len()) {
        // It breaks for all values of a wide type.
        return Ok(node(tracer, "fails in too many cases to count".to_owned()).over(below, Repair::All));
    } else {
        breakers.len().to_string()
    };
    let remark = all.map_or_else(|| counted(&count, "case"), |all| format!("{count} of {}", counted(all, "case")));
    Ok(node(tracer, format!("fails in {remark}")).over(below, Repair::All))
}

/// Adds the step for one member that breaks an `every`.
fn breaker<'a>(
    tracer: &mut Tracer<'a>,
    split: &Split<'a>,
    inner: Goal<'a>,
    witness: &Witness,
    detail: Detail,
    below: &mut Below,
) -> Result<(), Error> {
    let mut own = Below::default();
    if split.claims.is_empty() || split.filters.is_empty() {
        below.pivot(as_one(tracer, inner, detail)?);
        return Ok(());
    }
    if let ([claim], false) = (&split.claims[..], split.only_compares()) {
        tracer.aside(below, |tracer| Evidence::of(tracer, &split.filters))?;
        below.pivot(as_one(tracer, *claim, detail)?);
        return Ok(());
    }
    for step in Evidence::of(tracer, &split.filters)? {
        if split.only_compares() { own.pivot(step) } else { own.context(step) }
    }
    for &claim in &split.claims {
        own.pivot(as_one(tracer, claim, detail)?);
    }
    below.pivot(tracer.add(tracer.case(false, witness).over(own, Repair::Any)));
    Ok(())
}

/// The steps that show why no values meet the conditions. All of their pivots must turn.
pub fn near_misses<'a>(
    tracer: &mut Tracer<'a>,
    target: &Target<'_, 'a>,
    conditions: &[Goal<'a>],
    detail: Detail,
) -> Result<Below, Error> {
    let goals = opened(tracer, conditions);
    let (mut fixed, mut open) = (Miss::default(), Vec::new());
    for (position, &goal) in goals.iter().enumerate() {
        if !tracer.evaluator.bindings.unbound(goal.formula).is_empty() {
            open.push(goal);
        } else if let Some(is_met) = tracer.meets_part(goal)? {
            if is_met { &mut fixed.met } else { &mut fixed.failing }.push(position);
        }
    }
    let is_final = trim(tracer, &goals, &mut fixed, detail);
    let mut below = explained(tracer, &goals, &fixed, detail)?;
    if is_final || open.is_empty() || (!fixed.failing.is_empty() && target.allows_all(tracer, &open)? != Some(false)) {
        return Ok(below);
    }
    let most = match detail {
        Detail::OneReason => MOST_CITED,
        Detail::AllReasons if tracer.size() < ROOM_FOR_CASES => MOST_NEAREST,
        Detail::AllReasons => 1,
    };
    let most = most.min(tracer.room().max(1));
    let budget = if tracer.evaluator.work < AMPLE_WORK { MOST_TRIED } else { most };
    let Misses { goals, mut found, is_complete, .. } =
        Misses::find(tracer, target, open, budget, detail == Detail::OneReason)?;
    let mut cases = Below::default();
    let mut found: Vec<_> = found.drain(..).map(|mut miss| (trim(tracer, &goals, &mut miss, detail), miss)).collect();
    if detail == Detail::OneReason {
        fold(tracer, &goals, &mut found, &mut cases);
    }
    let distance = |tracer: &mut Tracer<'a>, miss: &Miss| {
        tracer.assuming(&miss.witness, |tracer| miss.failing.iter().filter_map(|&at| gap(tracer, goals[at])).max())
    };
    found.sort_by_cached_key(|(is_final, miss)| {
        (*is_final, miss.failing.len() + miss.incompatible.len(), distance(tracer, miss))
    });
    // Of many readings that are all within a limit, the nearest say enough.
    let most = most.min(MOST_NEAREST + found.iter().filter(|(_, miss)| distance(tracer, miss).is_none()).count());
    for (position, (_, miss)) in found.iter().take(most).enumerate() {
        let own = tracer.assuming(&miss.witness, |tracer| explained(tracer, &goals, miss, detail))?;
        // Where every case fails on a measurement, the nearest would have to differ.
        let measures =
            |tracer: &mut Tracer<'a>| miss.failing.iter().all(|&position| is_threshold(tracer, goals[position]));
        if position == 0 && found[0].0 && !miss.sources.is_empty() && tracer.assuming(&miss.witness, measures) {
            for &step in &own.pivots {
                tracer.steps[step].repair = Repair::Change;
            }
        }
        if miss.witness.is_empty() && own.pivots.len() == 1 {
            cases.append(own);
        } else {
            cases.pivot(tracer.add(tracer.case(false, &miss.witness).over(own, Repair::All)));
        }
    }
    if found.len() > most || !is_complete {
        let more = if is_complete { counted(found.len() - most, "more case") } else { "more cases".to_owned() };
        cases.context(tracer.steps.omitted(false, more, "not listed"));
    }
    below.append_alternatives(cases, tracer.steps);
    Ok(below)
}

/// Keeps the failing conditions that are worth telling, and says whether they leave nothing more to tell.
fn trim(tracer: &Tracer<'_>, goals: &[Goal<'_>], miss: &mut Miss, detail: Detail) -> bool {
    // Where a comparison fails, the rule is not about this case at all.
    let is_final = miss.failing.iter().any(|&position| is_comparison(goals[position]));
    if is_final || (detail == Detail::OneReason && !miss.failing.is_empty()) {
        miss.incompatible.clear();
    }
    miss.failing.retain(|&position| !is_final || is_comparison(goals[position]));
    if detail == Detail::OneReason {
        let plainest = miss.failing.iter().copied().min_by_key(|&position| !wants_a_fact(tracer, goals[position]));
        miss.failing = Vec::from_iter(plainest);
    }
    is_final || (detail == Detail::OneReason && !miss.failing.is_empty())
}

/// Puts one step for all the cases that lack the same kind of fact.
fn fold(tracer: &mut Tracer<'_>, goals: &[Goal<'_>], found: &mut Vec<(bool, Miss)>, cases: &mut Below) {
    let mut lacking = IndexMap::<usize, usize>::new();
    let lacked = |miss: &Miss| miss.failing.first().copied().filter(|&position| wants_a_fact(tracer, goals[position]));
    found.iter().filter_map(|(_, miss)| lacked(miss)).for_each(|position| *lacking.entry(position).or_default() += 1);
    lacking.retain(|_, count| *count > 1);
    found.retain(|(_, miss)| lacked(miss).is_none_or(|position| !lacking.contains_key(&position)));
    for (position, count) in lacking {
        let remark = format!("no fact states it in {count} cases that get this far");
        cases.pivot(tracer.add(Node::new(Reason::Absent, false, tracer.worded(goals[position]), remark)));
    }
}

/// The steps for one case, in the order of its conditions. Its variables have their values.
fn explained<'a>(tracer: &mut Tracer<'a>, goals: &[Goal<'a>], miss: &Miss, detail: Detail) -> Result<Below, Error> {
    let (mut below, mut positions) = (Below::default(), [&miss.sources[..], &miss.met, &miss.failing].concat());
    positions.sort_unstable();
    for position in positions {
        let (goal, here) = (goals[position], goals[position].under(Valuation::Model));
        if miss.failing.contains(&position) {
            match tracer.evaluator.bindings.unbound(goal.formula).is_empty() {
                true => refute(tracer, goal, detail, &mut below)?,
                false => below.pivot(refute_open(tracer, goal, detail)?),
            }
        } else if miss.sources.contains(&position) {
            let unbound = tracer.evaluator.bindings.unbound(goal.formula);
            let steps = tracer.completing(&[], &unbound, |tracer| {
                if !is_comparison(goal) && tracer.evaluator.meets(here)? {
                    Evidence::of(tracer, &[here])
                } else {
                    Ok(Vec::new())
                }
            })?;
            steps.into_iter().for_each(|step| below.context(step));
        } else if detail == Detail::AllReasons && !is_arbitrary(tracer, goal) && tracer.evaluator.meets(here)? {
            tracer.aside(&mut below, |tracer| Evidence::of(tracer, &[here]))?;
        }
    }
    if !miss.incompatible.is_empty() {
        let each = miss.incompatible.iter().map(|&position| match goals[position].shape() {
            Shape::Literal(..) => tracer.worded(goals[position]),
            _ => format!("({})", tracer.worded(goals[position])),
        });
        let node = Node::new(Reason::Alternatives, false, joined(each, " and "), "no value fits");
        below.pivot(tracer.add(node.with_repair(Repair::Change)));
    }
    Ok(below)
}

/// Whether the goal speaks of a value that only stands in for any.
fn is_arbitrary(tracer: &Tracer<'_>, goal: Goal<'_>) -> bool {
    goal.formula.free_variables().into_iter().any(|id| tracer.evaluator.bindings.significant(id).is_none())
}

/// The step for a goal that fails for all values of the variables that it still has.
fn refute_open<'a>(tracer: &mut Tracer<'a>, goal: Goal<'a>, detail: Detail) -> Result<usize, Error> {
    let (claim, bindings) = (tracer.worded(goal), &tracer.evaluator.bindings);
    if let Some(pattern) = wanted_atom(goal).and_then(|atom| Pattern::of(atom, bindings))
        && !tracer.evaluator.is_possible(&[goal])?
    {
        return Ok(tracer.absence_of_all(pattern, claim, goal.valuation, detail));
    }
    let bindings = &tracer.evaluator.bindings;
    if let Shape::Literal(literal, goal) = goal.shape()
        && let Claim::Measured(totals) = &literal.claim
        && totals.totals.iter().flat_map(|total| total.free_variables()).all(|id| bindings.has(id))
    {
        return measured(tracer, literal, totals, goal, detail, &mut Evidence::row);
    }
    let node = match detail {
        _ if is_comparison(goal) => Node::new(Reason::Comparison, false, claim, "false for all values"),
        Detail::AllReasons if wants_a_fact(tracer, goal) => {
            Node::new(Reason::Missing, false, claim, "missing; no fact of this form fits").with_repair(Repair::Add)
        }
        _ => Node::new(Reason::Alternatives, false, claim, "no value fits").with_repair(Repair::Change),
    };
    Ok(tracer.add(node))
}
