//! Writes a disjunction whose alternatives share no positive loop as normal rules.

use super::rules::{FALSE, Lit, Rule};
use super::store::Store;
use crate::program::PredicateId;
use crate::program::dependencies::Strata;
use crate::record::Method;

/// Up to this many alternatives each get a rule that names all the others.
const FEW: usize = 3;

/// `start` is where the rules of their group start, and `first` its first atom, if it is recursive.
pub fn write(disjunctions: Vec<(Vec<Lit>, Vec<Lit>)>, recursive: Option<(usize, Lit)>, store: &mut Store<'_>) {
    let loops = recursive.filter(|_| !disjunctions.is_empty()).map(|(start, first)| {
        let own = disjunctions.iter().map(|(head, body)| Rule::Plain { head, body });
        let atoms = (store.rules.atoms + 1 - first) as usize;
        let (mut edges, mut nodes) = (Vec::new(), atoms);
        for rule in store.rules.since(start).chain(own) {
            let node = |atom: Lit| (atom >= first).then(|| (atom - first) as usize);
            edges.extend(rule.head().iter().filter_map(|&atom| Some((node(atom)?, nodes))));
            edges.extend(rule.body().filter_map(|atom| Some((nodes, node(atom)?))));
            nodes += 1;
        }
        (Strata::new(nodes, edges), first)
    });
    for (head, body) in disjunctions {
        let shares_loop = loops.as_ref().is_some_and(|(strata, first)| {
            let mut groups: Vec<_> =
                head.iter().map(|atom| strata.number(PredicateId::new((atom - first) as usize))).collect();
            groups.sort_unstable();
            groups.windows(2).any(|pair| pair[0] == pair[1])
        });
        if shares_loop || head.len() < 2 {
            store.rules.add(Rule::Plain { head: &head, body: &body })
        } else {
            shift(&head, &body, store)
        }
    }
}

/// An alternative holds where the body does and no other alternative.
fn shift(head: &[Lit], body: &[Lit], store: &mut Store<'_>) {
    store.record.note(Method::ShiftedDisjunction);
    let rules = &mut store.rules;
    let without = |kept: Lit| -> Vec<_> {
        head.iter().filter(|&&other| other != kept).map(|other| -other).chain(body.iter().copied()).collect()
    };
    if head.len() <= FEW {
        return head.iter().for_each(|&atom| rules.imply(atom, &without(atom)));
    }
    let several = rules.atom();
    rules.add(Rule::Weighted {
        head: several,
        bound: 2,
        terms: &head.iter().map(|&atom| [atom, 1]).collect::<Vec<_>>(),
    });
    rules.add(Rule::Choice { head, body: &[body, &[-several]].concat() });
    rules.imply(FALSE, &without(FALSE));
}
