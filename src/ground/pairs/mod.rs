//! Rules that compare two chosen atoms, without going through all pairs of them.

mod alike;
mod difference;
mod picks;

pub use picks::Picks;

use super::possible::possible;
use super::run::{Run, Stop};
use crate::asp::{self, Literal};
use crate::program::Atom;
pub use difference::Difference;

/// Finding the shapes costs the square of a body's length.
const LONGEST_BODY: usize = 24;

/// A body that means the same, and a comparison of two picked integers that it leaves to be tested last.
type Recast = (Vec<Literal>, Option<Difference>);

pub fn recast(rule: &asp::Rule, run: &mut Run<'_>, picks: &mut Picks) -> Result<Option<Recast>, Stop> {
    let store = &run.store;
    let is_chosen = |atom: &Atom| {
        store.relation(atom.predicate).open as u64 > store.thresholds.pairwise
            && !store.is_recursive[atom.predicate.index()]
    };
    let chosen: Vec<_> = rule
        .body
        .iter()
        .enumerate()
        .filter_map(|(position, literal)| Some((position, literal.positive_atom().filter(|atom| is_chosen(atom))?)))
        .collect();
    let is_recursive = rule.body_atoms().any(|atom| store.is_recursive[atom.predicate.index()]);
    if chosen.len() < 2 || rule.body.len() > LONGEST_BODY || is_recursive || !store.program.may_rearrange(rule) {
        return Ok(None);
    }
    let pairs = chosen
        .iter()
        .enumerate()
        .flat_map(|(number, one)| chosen[number + 1..].iter().map(move |other| [*one, *other]));
    for pair in pairs.clone() {
        if let Some(halves) = alike::Halves::of(rule, pair.map(|(_, atom)| atom), &run.store) {
            let Some(keys) = possible(&halves.one, halves.shared_variables(), run)? else { continue };
            return Ok(Some((halves.counted(keys, &mut run.store), None)));
        }
    }
    for pair in pairs {
        let Some((mut body, difference)) = Difference::of(rule, pair, &mut run.store, picks) else { continue };
        for side in &difference.sides {
            let variables = side.atom.variables().into_iter().filter(|&variable| variable != side.picked).collect();
            body.extend(possible(&[Literal::positive(side.atom.clone())], variables, run)?);
        }
        return Ok(Some((body, Some(difference))));
    }
    Ok(None)
}
