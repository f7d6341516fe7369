//! Chooses the order of a body's loops, by the sizes of the relations and types.

use smallvec::smallvec;

use super::relation::Place;
use super::store::Store;
use crate::analysis::binding::{Binder, Condition, cheapest};
use crate::program::{Atom, Relation, Term, TypeId, VariableId};
use crate::rules::{Limit, Literal, Sign, Variables};

/// The size assumed for a relation that is still growing.
const GROWING_SIZE: f64 = 1000.0;
/// The values assumed for a total that the facts do not decide.
const OPEN_TOTAL: f64 = 10.0;
/// The share of values assumed to pass a comparison of order.
const PASSING: f64 = 0.33;
/// Other first steps are tried for a body of up to this many literals, if the best guess takes this much work.
const MOST_STARTS: usize = 12;
const WORTH_TRYING: f64 = 2000.0;
/// Puts a step behind all that are preferred.
const LAST: f64 = 1e18;

/// Where a step takes its values from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    /// A literal by its position, and one of its binders.
    Literal(usize, usize),
    Listing(VariableId, TypeId),
}

pub struct Body<'a> {
    pub literals: &'a [Literal],
    /// The variables of each literal.
    pub variables: &'a [Variables],
    /// The variables that nothing provides.
    pub listed: &'a [(VariableId, TypeId)],
    /// Once these are known, one way through the facts is enough.
    pub outcome: &'a Variables,
}

/// The steps, starting with `first` if it is given.
pub fn order(body: &Body<'_>, known: &Variables, first: Option<Choice>, store: &mut Store<'_>) -> Vec<Choice> {
    let (mut best, mut least) = greedy(body, known.clone(), first, false, store);
    if least > WORTH_TRYING && best.len() > 1 && body.literals.len() <= MOST_STARTS {
        let atoms = (0..body.literals.len()).filter(|&position| body.literals[position].positive_atom().is_some());
        let listings = body.listed.iter().map(|&(variable, of_type)| Choice::Listing(variable, of_type));
        let starts = atoms.map(|position| Choice::Literal(position, 0)).chain(listings).filter(|_| first.is_none());
        let has_witnesses = body.variables.iter().flatten().any(|id| !known.contains(id) && !body.outcome.contains(id));
        let tries = starts.map(|start| (Some(start), false)).chain(has_witnesses.then_some((first, true)));
        for (start, is_outcome_first) in tries {
            let (steps, work) = greedy(body, known.clone(), start, is_outcome_first, store);
            if work < 0.7 * least {
                (best, least) = (steps, work);
            }
        }
    }
    best
}

/// Takes the narrowest step each time: if `is_outcome_first`, of those that tell the outcome while there are any.
/// Returns the steps, and about how many values they try.
fn greedy(
    body: &Body<'_>,
    mut known: Variables,
    mut first: Option<Choice>,
    is_outcome_first: bool,
    store: &mut Store<'_>,
) -> (Vec<Choice>, f64) {
    let mut pending: Vec<_> =
        (0..body.literals.len()).filter(|&position| !body.variables[position].is_subset(&known)).collect();
    let (mut steps, mut ways, mut work) = (Vec::new(), 1.0, 0.0);
    // The ways and the work so far, from where the first way through the rest is enough.
    let mut cut = None;
    loop {
        let are_facts = |position: &usize| {
            body.literals[*position].atoms().all(|atom| store.is_growing || store.relation(atom.predicate).open == 0)
        };
        if cut.is_none() && body.outcome.is_subset(&known) && pending.iter().all(are_facts) {
            cut = Some((ways, work, steps.len()));
        }
        let of_literals = pending.iter().flat_map(|&position| {
            let binders = body.literals[position].binders().into_iter().enumerate();
            binders.map(move |(number, binder)| (Choice::Literal(position, number), binder))
        });
        let of_types = body.listed.iter().map(|&(variable, of_type)| {
            (Choice::Listing(variable, of_type), Binder::Listing { variable, needs: Vec::new() })
        });
        let wanted = first.take();
        let binders = of_literals.chain(of_types).filter(|(choice, _)| wanted.is_none_or(|wanted| wanted == *choice));
        let next = cheapest(binders, &|variable| known.contains(&variable), |choice, binder| {
            let mut tells = !is_outcome_first;
            binder.for_each_given(&mut |variable| {
                tells |= body.outcome.contains(&variable) && !known.contains(&variable)
            });
            let width = width(*choice, binder, body, &known, store);
            Some(if tells || width < 1.0 { width } else { width * LAST })
        });
        let Some((choice, binder, _)) = next else {
            if wanted.is_some() {
                continue;
            }
            let Some((entries, before, start)) = cut else { return (steps, work) };
            let witnesses = (ways / f64::max(entries, f64::MIN_POSITIVE)).max(1.0);
            let least = entries * (steps.len() - start) as f64;
            return (steps, before + f64::max((work - before) / witnesses, least));
        };
        let width = width(choice, &binder, body, &known, store);
        binder.for_each_given(&mut |variable| _ = known.insert(variable));
        steps.push(choice);
        work += ways * (1.0 + width);
        ways *= width;
        for position in pending.extract_if(.., |position| body.variables[*position].is_subset(&known)) {
            if !matches!(choice, Choice::Literal(own, _) if own == position) {
                ways *= passing(&body.literals[position], &known, store);
            }
        }
    }
}

/// About how many values a step tries.
fn width(choice: Choice, binder: &Binder<'_>, body: &Body<'_>, known: &Variables, store: &mut Store<'_>) -> f64 {
    let narrowed = |size: f64, limits: &[Limit]| {
        if limits.iter().any(|limit| limit.0 == Relation::Equal) {
            size.min(1.0)
        } else {
            size * PASSING.powi(limits.len() as i32)
        }
    };
    let listing = |variable: VariableId, of_type: TypeId| {
        narrowed(
            store.program.vocabulary.types[of_type.index()].members.len() as f64,
            &limits(variable, body.literals, known),
        )
    };
    let position = match choice {
        Choice::Listing(variable, of_type) => return listing(variable, of_type),
        Choice::Literal(position, _) => position,
    };
    match (&body.literals[position], binder) {
        (_, Binder::Equation { .. }) => 0.99,
        (Literal::Member(variable, of_type), _) => listing(*variable, *of_type),
        (Literal::Atom(_, atom), _) => {
            let limited =
                limited_column(atom, body.literals, known, store).map(|(_, limits)| limits).unwrap_or_default();
            narrowed(matching(atom, known, store), &limited)
        }
        (total, _) if total.atoms().all(|atom| store.relation(atom.predicate).open == 0) => 2.0,
        _ => OPEN_TOTAL,
    }
}

/// About how many rows agree with what is known of the atom.
fn matching(atom: &Atom, known: &Variables, store: &mut Store<'_>) -> f64 {
    let rows = store.relation(atom.predicate).len() as f64;
    if store.grows(atom.predicate) {
        let open: Vec<_> = atom
            .variables()
            .into_iter()
            .filter(|variable| !known.contains(variable))
            .map(|variable| store.original(variable))
            .collect();
        let share = open.len() as f64 / atom.arguments.len().max(1) as f64;
        return (store.program.vocabulary.combinations(&open) as f64).min(rows.max(GROWING_SIZE).powf(share.max(0.75)));
    }
    let relation = &mut store.relations[atom.predicate.index()];
    let keys: f64 = key(atom, known).iter().map(|(place, _)| relation.variety(place)).product();
    rows / keys
}

/// The share of values that pass a test.
fn passing(literal: &Literal, known: &Variables, store: &mut Store<'_>) -> f64 {
    match literal {
        Literal::Atom(Sign::Positive, atom) => matching(atom, known, store).min(1.0),
        Literal::Compare(_, Relation::Equal, _) => 0.1,
        Literal::Compare(_, relation, _) if relation.orders() => PASSING,
        Literal::Atom(..)
        | Literal::Compare(..)
        | Literal::Member(..)
        | Literal::Every(_)
        | Literal::Total(_)
        | Literal::Difference(_) => 1.0,
    }
}

pub fn is_known(term: &Term, known: &Variables) -> bool {
    let mut has_all = true;
    term.for_each_variable(&mut |variable| has_all &= known.contains(&variable));
    has_all
}

/// The largest parts of the atom's arguments that are known, and where they stand.
pub fn key<'a>(atom: &'a Atom, known: &Variables) -> Vec<(Place, &'a Term)> {
    let mut pending: Vec<(Place, _)> =
        atom.arguments.iter().enumerate().rev().map(|(column, term)| (smallvec![column as u32], term)).collect();
    let mut key = Vec::new();
    while let Some((place, term)) = pending.pop() {
        if is_known(term, known) {
            key.push((place, term));
        } else if let Term::Function(_, arguments) = term {
            pending.extend(
                arguments
                    .iter()
                    .enumerate()
                    .rev()
                    .map(|(position, inner)| (place.iter().copied().chain([position as u32]).collect(), inner)),
            );
        }
    }
    key
}

/// What the comparisons say of a variable, by what is known.
pub fn limits(variable: VariableId, literals: &[Literal], known: &Variables) -> Vec<Limit> {
    let limit = |literal: &Literal| {
        let Literal::Compare(left, relation, right) = literal else { return None };
        let limit =
            (*relation != Relation::Unequal).then(|| Term::isolate(&[(variable, false)], left, *relation, right))??;
        is_known(&limit.1, known).then_some(limit)
    };
    // Past this length, looking for limits at each step would cost more than it saves.
    if literals.len() > 64 { Vec::new() } else { literals.iter().filter_map(limit).collect() }
}

/// The column of a complete relation that the comparisons say most about.
pub fn limited_column(
    atom: &Atom,
    literals: &[Literal],
    known: &Variables,
    store: &Store<'_>,
) -> Option<(usize, Vec<Limit>)> {
    if store.grows(atom.predicate) || store.relation(atom.predicate).len() as u64 <= store.tuning.sorted_index {
        return None;
    }
    let open = atom
        .arguments
        .iter()
        .enumerate()
        .filter_map(|(column, term)| Some((column, term.variable().filter(|id| !known.contains(id))?)));
    open.map(|(column, variable)| (column, limits(variable, literals, known)))
        .filter(|(_, limits)| !limits.is_empty())
        .max_by_key(|(_, limits)| limits.len())
}
