//! The steps that show why a goal is not met.

use indexmap::IndexMap;

use super::conditions::{gap, is_comparison, is_threshold, opened, wanted_atom, wants_a_fact};
use super::near_miss::{Aim, Miss, Misses};
use crate::diagnostic::words::counted;
use crate::error::Error;
use crate::evaluate::{Goal, Lens, Shape, Truths};
use crate::explain::reason::Reason;
use crate::explain::scene::{Pattern, Scene, Stance};
use crate::explain::steps::{Below, Mend, Node};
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
pub fn refute<'a>(scene: &mut Scene<'a>, goal: Goal<'a>, stance: Stance, below: &mut Below) -> Result<(), Error> {
    let node = |scene: &Scene<'a>, remark: &str| Node::new(Reason::Alternatives, false, scene.worded(goal), remark);
    let node = match goal.shape() {
        Shape::Literal(literal, goal) => {
            below.pivot(refute_literal(scene, literal, goal, stance)?);
            return Ok(());
        }
        Shape::Exists(variables, _) if scene.book.vocabulary.lack_values(variables) => {
            node(scene, "there is no member to choose")
        }
        Shape::All(_) => {
            below.append(near_misses(scene, &Aim::default(), &[goal], stance)?);
            return Ok(());
        }
        Shape::Exists(_, inner) => {
            let misses = near_misses(scene, &Aim::default(), &[inner], stance)?;
            if misses.only().is_some() {
                below.append(misses);
                return Ok(());
            }
            node(scene, "no value fits").over(misses, Mend::All)
        }
        Shape::Any(parts) => {
            let parts = parts.map(|part| as_one(scene, part, stance)).collect::<Result<_, _>>()?;
            node(scene, "no alternative holds").over(parts, Mend::Any)
        }
        Shape::ForAll(variables, inner) => broken_every(scene, goal, variables, inner, stance)?,
    };
    below.pivot(scene.add(node));
    Ok(())
}

fn as_one<'a>(scene: &mut Scene<'a>, goal: Goal<'a>, stance: Stance) -> Result<usize, Error> {
    let mut below = Below::default();
    refute(scene, goal, stance, &mut below)?;
    Ok(below
        .only()
        .unwrap_or_else(|| scene.add(Node::new(Reason::Case, false, scene.worded(goal), "").over(below, Mend::All))))
}

fn refute_literal<'a>(
    scene: &mut Scene<'a>,
    literal: &'a Literal,
    goal: Goal<'a>,
    stance: Stance,
) -> Result<usize, Error> {
    let Some(atom) = scene.atom_of(literal) else {
        return match &literal.claim {
            Claim::Measured(totals) => measured(scene, literal, totals, goal, stance, &mut Evidence::row),
            Claim::Atom(_) | Claim::Comparison(_) => compared(scene, literal, goal),
        };
    };
    let Some(stored) = scene.evaluator.view.store.find(atom.0, &atom.1).filter(|_| goal.wanted == literal.negated)
    else {
        return scene.absence(atom, goal.lens, stance);
    };
    let is_chosen = stance == Stance::Mending && scene.worlds().can_be(stored, false)?;
    let remark = if is_chosen { "the atom holds in this model, though not in all" } else { "the atom holds" };
    let node = Node::new(Reason::Blocked, false, format!("not {}", scene.text(&atom)), remark);
    let node = node.over(Below::from_iter([scene.presence(stored, stance)]), Mend::Any);
    Ok(scene.add(Node { atom: Some(atom), ..node }))
}

fn broken_every<'a>(
    scene: &mut Scene<'a>,
    goal: Goal<'a>,
    variables: &[VariableId],
    inner: Goal<'a>,
    stance: Stance,
) -> Result<Node, Error> {
    let (listed, counted_at_most) = if stance == Stance::Mending { MOST_BREAKERS } else { (1, 0) };
    let breakers = scene.evaluator.solutions(&[inner.opposite()], variables, counted_at_most + 1)?;
    let (split, mut below) = (Split::of(scene.book, inner), Below::default());
    for witness in breakers.iter().take(listed) {
        scene.assuming(witness, |scene| breaker(scene, &split, inner, witness, stance, &mut below))?;
    }
    let node = |scene: &Scene<'a>, remark: String| Node::new(Reason::Every, false, scene.worded(goal), remark);
    if stance == Stance::Content {
        return Ok(node(scene, "this case breaks it".to_owned()).over(below, Mend::All));
    }
    if breakers.len() > listed {
        below.pivot(scene.steps.omitted(false, format!("more cases of {}", scene.worded(goal)), "not listed"));
    }
    let filters: Vec<_> = split.filters.iter().map(|filter| filter.through(Lens::Model)).collect();
    let cases = if split.claims.is_empty() { None } else { scene.listing(&filters, variables, counted_at_most + 1)? };
    scene.aside(&mut below, |scene| {
        let split = Split::of(scene.book, inner.through(Lens::Model));
        let members = cases.iter().flatten().map(|case| Evidence::new(Stance::Content).member(scene, &split, case));
        members.filter_map(Result::transpose).collect()
    })?;
    let vocabulary = &scene.book.vocabulary;
    let all = match cases.filter(|cases| cases.len() <= counted_at_most) {
        Some(cases) => Some(cases.len() as u64),
        None => Some(vocabulary.combinations(variables))
            .filter(|_| filters.is_empty() && variables.iter().all(|&id| !vocabulary.type_of(id).is_unlisted)),
    };
    let count = if breakers.len() > counted_at_most {
        format!("more than {counted_at_most}")
    } else {
        breakers.len().to_string()
    };
    let remark = all.map_or_else(|| counted(&count, "case"), |all| format!("{count} of {}", counted(all, "case")));
    Ok(node(scene, format!("fails in {remark}")).over(below, Mend::All))
}

/// Adds the step for one member that breaks an `every`.
fn breaker<'a>(
    scene: &mut Scene<'a>,
    split: &Split<'a>,
    inner: Goal<'a>,
    witness: &Witness,
    stance: Stance,
    below: &mut Below,
) -> Result<(), Error> {
    let mut own = Below::default();
    if split.claims.is_empty() || split.filters.is_empty() {
        below.pivot(as_one(scene, inner, stance)?);
        return Ok(());
    }
    if let ([claim], false) = (&split.claims[..], split.only_compares()) {
        scene.aside(below, |scene| Evidence::of(scene, &split.filters))?;
        below.pivot(as_one(scene, *claim, stance)?);
        return Ok(());
    }
    for step in Evidence::of(scene, &split.filters)? {
        if split.only_compares() { own.pivot(step) } else { own.context(step) }
    }
    for &claim in &split.claims {
        own.pivot(as_one(scene, claim, stance)?);
    }
    below.pivot(scene.add(scene.case(false, witness).over(own, Mend::Any)));
    Ok(())
}

/// The steps that show why no values meet the conditions. All of their pivots must turn.
pub fn near_misses<'a>(
    scene: &mut Scene<'a>,
    aim: &Aim<'_, 'a>,
    conditions: &[Goal<'a>],
    stance: Stance,
) -> Result<Below, Error> {
    let goals = opened(scene, conditions);
    let (mut fixed, mut open) = (Miss::default(), Vec::new());
    for (position, &goal) in goals.iter().enumerate() {
        match scene.evaluator.bindings.unbound(goal.formula).is_empty() {
            false => open.push(goal),
            true if scene.evaluator.meets(goal)? => fixed.met.push(position),
            true => fixed.failing.push(position),
        }
    }
    let is_final = trim(scene, &goals, &mut fixed, stance);
    let mut below = explained(scene, &goals, &fixed, stance)?;
    if is_final || open.is_empty() || aim.allows(scene, &open)? == Some(true) {
        return Ok(below);
    }
    let most = match stance {
        Stance::Content => MOST_CITED,
        Stance::Mending if scene.size() < ROOM_FOR_CASES => MOST_NEAREST,
        Stance::Mending => 1,
    };
    let most = most.min(scene.room().max(1));
    let budget = if scene.evaluator.work < AMPLE_WORK { MOST_TRIED } else { most };
    let Misses { goals, mut found, is_complete, .. } =
        Misses::find(scene, aim, open, budget, stance == Stance::Content)?;
    let mut cases = Below::default();
    let mut found: Vec<_> = found.drain(..).map(|mut miss| (trim(scene, &goals, &mut miss, stance), miss)).collect();
    if stance == Stance::Content {
        fold(scene, &goals, &mut found, &mut cases);
    }
    let distance = |scene: &mut Scene<'a>, miss: &Miss| {
        scene.assuming(&miss.witness, |scene| miss.failing.iter().filter_map(|&at| gap(scene, goals[at])).max())
    };
    found.sort_by_cached_key(|(is_final, miss)| (*is_final, miss.failing.len(), distance(scene, miss)));
    // Of many readings that are all within a limit, the nearest say enough.
    let most = most.min(MOST_NEAREST + found.iter().filter(|(_, miss)| distance(scene, miss).is_none()).count());
    for (position, (_, miss)) in found.iter().take(most).enumerate() {
        let own = scene.assuming(&miss.witness, |scene| explained(scene, &goals, miss, stance))?;
        // Where every case fails on a measurement, the nearest would have to differ.
        let measures =
            |scene: &mut Scene<'a>| miss.failing.iter().all(|&position| is_threshold(scene, goals[position]));
        let is_measured =
            position == 0 && found[0].0 && !miss.sources.is_empty() && scene.assuming(&miss.witness, measures);
        for &step in own.pivots.iter().filter(|_| is_measured) {
            scene.steps[step].mend = Mend::Change;
        }
        if miss.witness.is_empty() && own.pivots.len() == 1 {
            cases.append(own);
        } else {
            cases.pivot(scene.add(scene.case(false, &miss.witness).over(own, Mend::All)));
        }
    }
    if found.len() > most || !is_complete {
        let more = if is_complete { counted(found.len() - most, "more case") } else { "more cases".to_owned() };
        cases.context(scene.steps.omitted(false, more, "not listed"));
    }
    below.append_alternatives(cases, scene.steps);
    Ok(below)
}

/// Keeps the failing conditions that are worth telling, and says whether they leave nothing more to tell.
fn trim(scene: &Scene<'_>, goals: &[Goal<'_>], miss: &mut Miss, stance: Stance) -> bool {
    // Where a comparison fails, the rule is not about this case at all.
    let is_final = miss.failing.iter().any(|&position| is_comparison(goals[position]));
    miss.failing.retain(|&position| !is_final || is_comparison(goals[position]));
    if stance == Stance::Content {
        let plainest = miss.failing.iter().copied().min_by_key(|&position| !wants_a_fact(scene, goals[position]));
        miss.failing = Vec::from_iter(plainest);
    }
    is_final || (stance == Stance::Content && !miss.failing.is_empty())
}

/// Puts one step for all the cases that lack the same kind of fact.
fn fold(scene: &mut Scene<'_>, goals: &[Goal<'_>], found: &mut Vec<(bool, Miss)>, cases: &mut Below) {
    let mut lacking = IndexMap::<usize, usize>::new();
    let lacked = |miss: &Miss| miss.failing.first().copied().filter(|&position| wants_a_fact(scene, goals[position]));
    found.iter().filter_map(|(_, miss)| lacked(miss)).for_each(|position| *lacking.entry(position).or_default() += 1);
    lacking.retain(|_, count| *count > 1);
    found.retain(|(_, miss)| lacked(miss).is_none_or(|position| !lacking.contains_key(&position)));
    for (position, count) in lacking {
        let remark = format!("no fact states it in {count} cases that get this far");
        cases.pivot(scene.add(Node::new(Reason::Absent, false, scene.worded(goals[position]), remark)));
    }
}

/// The steps for one case, in the order of its conditions. Its variables have their values.
fn explained<'a>(scene: &mut Scene<'a>, goals: &[Goal<'a>], miss: &Miss, stance: Stance) -> Result<Below, Error> {
    let (mut below, mut positions) = (Below::default(), [&miss.sources[..], &miss.met, &miss.failing].concat());
    positions.sort_unstable();
    for position in positions {
        let (goal, here) = (goals[position], goals[position].through(Lens::Model));
        if miss.failing.contains(&position) {
            match scene.evaluator.bindings.unbound(goal.formula).is_empty() {
                true => refute(scene, goal, stance, &mut below)?,
                false => below.pivot(refute_open(scene, goal, stance)?),
            }
        } else if miss.sources.contains(&position) {
            if !is_comparison(goal) && scene.evaluator.meets(here)? {
                Evidence::of(scene, &[here])?.into_iter().for_each(|step| below.context(step));
            }
        } else if stance == Stance::Mending && scene.evaluator.meets(here)? {
            scene.aside(&mut below, |scene| Evidence::of(scene, &[here]))?;
        }
    }
    Ok(below)
}

/// The step for a goal that fails for all values of the variables that it still has.
fn refute_open<'a>(scene: &mut Scene<'a>, goal: Goal<'a>, stance: Stance) -> Result<usize, Error> {
    let (claim, bindings) = (scene.worded(goal), &scene.evaluator.bindings);
    if let Some(pattern) = wanted_atom(goal).and_then(|atom| Pattern::of(atom, bindings))
        && !scene.evaluator.is_possible(&[goal])?
    {
        return Ok(scene.absence_of_all(pattern, claim, goal.lens, stance));
    }
    let bindings = &scene.evaluator.bindings;
    if let Shape::Literal(literal, goal) = goal.shape()
        && let Claim::Measured(totals) = &literal.claim
        && totals.totals.iter().flat_map(|total| total.free_variables()).all(|id| bindings.has(id))
    {
        return measured(scene, literal, totals, goal, stance, &mut Evidence::row);
    }
    let node = match stance {
        _ if is_comparison(goal) => Node::new(Reason::Comparison, false, claim, "false for all values"),
        Stance::Mending if wants_a_fact(scene, goal) => {
            Node::new(Reason::Missing, false, claim, "missing; no fact of this form fits").mended(Mend::Add)
        }
        _ => Node::new(Reason::Alternatives, false, claim, "no value fits").mended(Mend::Change),
    };
    Ok(scene.add(node))
}
