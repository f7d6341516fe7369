//! Tables of the values for which some conditions may hold. They narrow a body, and leave nothing in its instances.

use super::planner::{Aim, Planner};
use super::relation::Relation;
use super::rules::TRUE;
use super::run::{Run, Stop};
use crate::asp::{self, Literal, Variables};
use crate::binding::Provision;
use crate::program::{Atom, Term};
use crate::record::Method;

/// An atom of a new table, which has as facts the variables' values for which the literals may hold.
/// Nothing if the literals alone leave a variable without values.
pub fn possible(literals: &[Literal], variables: Variables, run: &mut Run<'_>) -> Result<Option<Literal>, Stop> {
    let atom =
        Atom::over(run.store.add_relation(Relation::new(variables.len())), &Vec::from_iter(variables.iter().copied()));
    let planned = Planner::new(&mut run.store, Variables::default())
        .loops(literals, &Aim { outcome: variables, ..Aim::default() });
    let Ok(loops) = planned else { return Ok(None) };
    run.locals(&loops, &mut |run| {
        let row = run.frame.row(&atom.arguments).unwrap_or_default();
        run.store.relations[atom.predicate.index()].insert(&row, || TRUE);
        Ok(())
    })?;
    Ok(Some(Literal::positive(atom)))
}

/// A total that fails over nothing can give its rule the values that would otherwise be listed.
pub fn for_totals(body: &[Literal], run: &mut Run<'_>) -> Result<Vec<Literal>, Stop> {
    let (program, mut tables) = (run.store.program, Vec::new());
    for literal in body {
        let Literal::Total(total) = literal else { continue };
        let ([summand], true) = (&total.summands[..], total.fails_over_nothing(&program.vocabulary)) else { continue };
        let is_plain =
            |condition: &&Literal| condition.positive_atom().is_some() && !condition.terms().any(Term::has_arithmetic);
        let atoms: Vec<_> = summand.condition.iter().filter(is_plain).cloned().collect();
        let provided = Provision::of(body.iter().chain(&tables));
        let mut shared = asp::variables_of(&atoms);
        shared.retain(|variable| !summand.locals.contains(variable));
        let open: Vec<_> = shared.iter().copied().filter(|&variable| !provided.provides(variable)).collect();
        if !open.is_empty() && program.vocabulary.combinations(&open) > run.store.thresholds.small_listing {
            run.store.record.note(Method::ValuesFromATotal);
            tables.extend(possible(&atoms, shared, run)?);
        }
    }
    Ok(tables)
}
