//! How many ways there can be to meet a condition, judged by how many rows share a key.

use std::cell::{Cell, RefCell};
use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::intervals::Interval;
use super::narrowing::Narrowing;
use super::{Outlook, Values};
use crate::analysis::binding::{Binder, Condition, Variables, cheapest};
use crate::program::{Atom, Formula, PredicateId, Term, VariableId};

/// How many rules deep the size of a derived predicate is followed.
const DEEPEST: usize = 8;
/// With more conditions or variables than this, each variable is taken to go through all its values.
const MOST_PLANNED: usize = 24;

/// A predicate, the positions of the key, and the position that is added up.
type Grouping = (PredicateId, Vec<usize>, Option<usize>);

#[derive(Default)]
pub struct Sizes {
    atoms: RefCell<FxHashMap<PredicateId, u64>>,
    groups: RefCell<FxHashMap<Grouping, Interval>>,
    depth: Cell<usize>,
}

/// Bounds over all the ways to meet a condition.
#[derive(Clone, Copy)]
pub struct Ways {
    pub count: u64,
    /// What the negative and the positive values of one variable can add up to, where the rows say.
    pub sums: Option<Interval>,
}

/// What gives variables their values. An atom comes with its binder.
type Source<'f> = (Option<&'f Atom>, Binder<'f>);

pub fn scaled((low, high): Interval, times: u64) -> Interval {
    let times = i64::try_from(times).unwrap_or(i64::MAX);
    (low.saturating_mul(times), high.saturating_mul(times))
}

impl Values<'_> {
    /// Bounds the assignments to `wanted` that meet the condition, while the `fixed` variables keep their values.
    pub(super) fn ways(
        &self,
        condition: &Formula,
        (wanted, fixed): (&[VariableId], &[VariableId]),
        summed: Option<VariableId>,
        narrowing: &Narrowing<'_>,
    ) -> Ways {
        let count = wanted.iter().fold(1, |product: u64, &id| product.saturating_mul(narrowing.values(id).len()));
        let mut best = Ways { count, sums: None };
        let literals = condition.conditions().into_iter().filter_map(Formula::literal);
        let mut sources: Vec<Source<'_>> =
            literals.flat_map(|literal| literal.binders().into_iter().map(|binder| (literal.atom(), binder))).collect();
        if self.outlook == Outlook::Open || count == 0 || sources.len().max(wanted.len()) > MOST_PLANNED {
            return best;
        }
        let starts = sources.len();
        sources.extend(wanted.iter().map(|&variable| (None, Binder::Listing { variable, needs: Vec::new() })));
        for start in (0..starts).filter(|&start| sources[start].0.is_some()).map(Some).chain([None]) {
            let (mut known, mut first): (Variables, _) = (fixed.iter().copied().collect(), start);
            let mut ways = Ways { count: 1, sums: None };
            while !wanted.iter().all(|variable| known.contains(variable)) {
                let forced = first.take().filter(|&first| sources[first].1.is_ready(&|id| known.contains(&id)));
                let open = sources.iter().enumerate().filter(|(number, _)| forced.is_none_or(|first| first == *number));
                let spread = |number: usize| match &sources[number] {
                    (Some(atom), _) => self.spread(atom, &known),
                    (None, Binder::Listing { variable, .. }) if number >= starts => narrowing.values(*variable).len(),
                    (None, Binder::Rows(_) | Binder::Equation { .. } | Binder::Listing { .. }) => 1,
                };
                let open = open.map(|(number, (_, binder))| (number, binder.clone()));
                let next = cheapest(open, &|id| known.contains(&id), |&number, _| Some(spread(number) as f64));
                let Some((number, binder, _)) = next else { return best };
                let summed = summed.filter(|variable| !known.contains(variable));
                let sums = sources[number].0.zip(summed).and_then(|(atom, summed)| self.sums(atom, &known, summed));
                let sums = sums.map(|sums| scaled(sums, ways.count));
                ways.sums = sums.or(ways.sums.map(|sums| scaled(sums, spread(number))));
                ways.count = ways.count.saturating_mul(spread(number));
                binder.for_each_given(&mut |variable| _ = known.insert(variable));
            }
            let tighter = best.sums.into_iter().chain(ways.sums).reduce(|a, b| (a.0.max(b.0), a.1.min(b.1)));
            best = Ways { count: best.count.min(ways.count), sums: tighter };
        }
        best
    }

    /// The most true atoms that match, once the known variables have values.
    fn spread(&self, atom: &Atom, known: &Variables) -> u64 {
        match self.is_given(atom.predicate) {
            true => self.groups(atom, known, None).1.unsigned_abs(),
            false => self.size(atom.predicate),
        }
    }

    fn sums(&self, atom: &Atom, known: &Variables, summed: VariableId) -> Option<Interval> {
        let position = atom.arguments.iter().position(|term| term.variable() == Some(summed))?;
        self.is_given(atom.predicate).then(|| self.groups(atom, known, Some(position)))
    }

    fn is_given(&self, predicate: PredicateId) -> bool {
        self.is_settled(predicate) && self.derivers(predicate).is_empty()
    }

    /// The extremes that the facts with one key add up to, each counting 1 or its value at a position.
    fn groups(&self, atom: &Atom, known: &Variables, summed: Option<usize>) -> Interval {
        let is_known = |term: &Term| term.variables().iter().all(|variable| known.contains(variable));
        let key: Vec<_> = (0..atom.arguments.len()).filter(|&position| is_known(&atom.arguments[position])).collect();
        let mut groups = self.sizes.groups.borrow_mut();
        *groups.entry((atom.predicate, key, summed)).or_insert_with_key(|(_, key, _)| {
            // Two keys with one hash only make the bound looser.
            let mut sums = FxHashMap::<u64, Interval>::default();
            for row in self.program.facts[atom.predicate.index()].rows.rows() {
                let mut hasher = FxHasher::default();
                key.iter().for_each(|&position| row[position].hash(&mut hasher));
                let share = i64::from(summed.map_or(1, |position| row[position].as_integer().unwrap_or(0)));
                let sum = sums.entry(hasher.finish()).or_default();
                *sum = (sum.0 + share.min(0), sum.1 + share.max(0));
            }
            sums.into_values().fold((0, 0), |most, sum| (most.0.min(sum.0), most.1.max(sum.1)))
        })
    }

    /// The most atoms that a derived predicate has in a model.
    fn size(&self, predicate: PredicateId) -> u64 {
        if !self.is_settled(predicate) {
            return u64::MAX;
        }
        if let Some(&known) = self.sizes.atoms.borrow().get(&predicate) {
            return known;
        }
        let columns = 0..self.program.vocabulary.predicate(predicate).arity;
        let all = columns.fold(1, |all: u64, position| all.saturating_mul(self.column((predicate, position)).len()));
        let depth = self.sizes.depth.get();
        // A loop that comes back to the predicate finds this.
        self.sizes.atoms.borrow_mut().insert(predicate, all);
        if depth == DEEPEST {
            return all;
        }
        self.sizes.depth.set(depth + 1);
        let mut size = self.program.facts[predicate.index()].rows.len() as u64;
        for rule in self.derivers(predicate) {
            let Some(narrowing) = self.instances(rule) else { continue };
            rule.head.for_each_derived(&mut |atom, _| {
                if atom.predicate == predicate {
                    size = size.saturating_add(self.ways(&rule.body, (&atom.variables(), &[]), None, &narrowing).count);
                }
            });
        }
        self.sizes.depth.set(depth);
        self.sizes.atoms.borrow_mut().insert(predicate, size.min(all));
        size.min(all)
    }
}
