//! Integers that a predicate picks, at most one for each key, as literals that say "this value or a greater one".

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::ground::exclusions::Holding;
use crate::ground::frame::Row;
use crate::ground::rules::{FALSE, Lit, Rule, Rules, TRUE};
use crate::ground::store::Store;
use crate::program::{PredicateId, TypeId};

/// A predicate, the argument that it picks, and the type that the value is read through.
pub type Column = (PredicateId, usize, TypeId);
/// The least and the greatest difference.
pub type Interval = (i64, i64);

struct Pick {
    /// The values in order, with their atoms.
    options: Vec<(i64, Lit)>,
    is_sure: bool,
    /// For each value, once it is needed.
    at_least: Vec<Lit>,
}

#[derive(Default)]
pub struct Picks {
    picks: Vec<Pick>,
    /// The number of the pick for each value of the other arguments. Nothing where several values may hold at once.
    columns: FxHashMap<Column, Option<FxHashMap<Row, usize>>>,
    /// The literals for "the first minus the second is at most this".
    at_most: FxHashMap<(usize, usize, i64), Lit>,
    /// Differences that constraints rule out whatever else holds. They are written together.
    forbidden: BTreeMap<(usize, usize), Vec<Interval>>,
}

impl Picks {
    /// Whether the constraints so far leave each key of a complete predicate at most one value, an integer.
    pub fn covers(&mut self, column: Column, store: &mut Store<'_>) -> bool {
        if !self.columns.contains_key(&column) {
            let found = self.find(column, store);
            self.columns.insert(column, found);
        }
        self.columns[&column].is_some()
    }

    fn find(&mut self, (predicate, position, of_type): Column, store: &mut Store<'_>) -> Option<FxHashMap<Row, usize>> {
        let (relation, members) =
            (&store.relations[predicate.index()], &store.program.vocabulary.types[of_type.index()].members);
        let (mut numbers, start) = (FxHashMap::default(), self.picks.len());
        for (row, &literal) in
            relation.rows.rows().zip(&relation.literals).filter(|(row, _)| members.contains(&row[position]))
        {
            let key: Row = row[..position].iter().chain(&row[position + 1..]).cloned().collect();
            let number = *numbers.entry(key).or_insert_with(|| {
                self.picks.push(Pick { options: Vec::new(), is_sure: false, at_least: Vec::new() });
                self.picks.len() - 1
            });
            self.picks[number].options.push((row[position].as_integer()?.into(), literal));
        }
        for pick in &mut self.picks[start..] {
            pick.options.sort_unstable();
            if pick.options.len() > 1 {
                let exclusion = store
                    .exclusions
                    .holding(pick.options.iter().map(|option| option.1).filter(|&literal| literal != TRUE))?;
                pick.is_sure = exclusion.holding == Holding::One && exclusion.terms.len() == pick.options.len();
                // Beside a stated value, there must be room for no other.
                if let Some(&stated) = pick.options.iter().find(|option| option.1 == TRUE) {
                    let is_alone = exclusion.holding == Holding::None
                        && pick.options.iter().filter(|option| option.1 == TRUE).count() == 1;
                    pick.options = is_alone.then(|| vec![stated])?;
                }
            }
        }
        let widest = self.picks[start..].iter().map(|pick| pick.options.len() as u64).max()?;
        (widest > store.thresholds.pairwise).then_some(numbers)
    }

    pub fn number(&self, column: Column, key: &Row) -> Option<usize> {
        self.columns.get(&column)?.as_ref()?.get(key).copied()
    }

    /// A literal that holds where the pick has a value, and that is at least this one.
    pub fn at_least(&mut self, pick: usize, value: i64, rules: &mut Rules) -> Lit {
        let Pick { options, is_sure, at_least } = &mut self.picks[pick];
        if at_least.is_empty() {
            let mut above = FALSE;
            for &(_, atom) in options.iter().rev() {
                rules.imply(FALSE, &[atom, above]);
                above = rules.any(&[atom, above]);
                at_least.push(above);
            }
            at_least.reverse();
            if *is_sure {
                rules.imply(FALSE, &[-std::mem::replace(&mut at_least[0], TRUE)]);
            }
        }
        at_least.get(options.partition_point(|option| option.0 < value)).copied().unwrap_or(FALSE)
    }

    /// Literals that hold where each pick has a value.
    pub fn made(&mut self, picks: [usize; 2], rules: &mut Rules) -> [Lit; 2] {
        picks.map(|pick| self.at_least(pick, i64::MIN, rules))
    }

    /// The least and the greatest that the first minus the second can be.
    pub fn range(&self, picks: [usize; 2]) -> Interval {
        let [one, other] =
            picks.map(|pick| &self.picks[pick].options).map(|options| (options[0].0, options[options.len() - 1].0));
        (one.0 - other.1, one.1 - other.0)
    }

    /// Where both have a value: a literal that holds just where the first minus the second is at most this.
    pub fn at_most(&mut self, picks @ [one, other]: [usize; 2], most: i64, rules: &mut Rules) -> Lit {
        if one > other {
            return -self.at_most([other, one], -most - 1, rules);
        }
        if let Some(&known) = self.at_most.get(&(one, other, most)) {
            return known;
        }
        let literal = self.split(picks, (most + 1, most), rules);
        self.at_most.insert((one, other, most), literal);
        literal
    }

    /// Keeps the difference out of an interval. The literal holds where it lies below, and fails where it lies above.
    fn split(&mut self, picks @ [one, other]: [usize; 2], (low, high): Interval, rules: &mut Rules) -> Lit {
        let ((least, most), made) = (self.range(picks), self.made(picks, rules));
        let below = match (low <= least, high >= most) {
            (true, _) => FALSE,
            (_, true) => TRUE,
            _ => {
                let atom = rules.atom();
                rules.add(Rule::Choice {
                    head: &[atom],
                    body: &Vec::from_iter(made.into_iter().filter(|&literal| literal != TRUE)),
                });
                atom
            }
        };
        self.require([below, made[1]], picks, low - 1, rules);
        self.require([-below, made[0]], [other, one], -high - 1, rules);
        below
    }

    /// Where the conditions hold, the first minus the second is at most this.
    fn require(&mut self, [case, made]: [Lit; 2], [one, other]: [usize; 2], most: i64, rules: &mut Rules) {
        let mut needed = made;
        for option in (0..self.picks[one].options.len()).take_while(|_| case != FALSE) {
            let value = self.picks[one].options[option].0;
            let next = self.at_least(other, value - most, rules);
            if std::mem::replace(&mut needed, next) != next {
                let reached = self.picks[one].at_least[option];
                rules.imply(FALSE, &[case, made, reached, -needed]);
            }
        }
    }

    pub fn forbid(&mut self, [one, other]: [usize; 2], (low, high): Interval) {
        let (picks, interval) = if one <= other { ((one, other), (low, high)) } else { ((other, one), (-high, -low)) };
        self.forbidden.entry(picks).or_default().push(interval);
    }

    /// Writes the forbidden differences. Intervals that touch become one, and so one choice between below and above.
    pub fn write_forbidden(&mut self, rules: &mut Rules) {
        for ((one, other), mut intervals) in std::mem::take(&mut self.forbidden) {
            intervals.sort_unstable();
            intervals.dedup_by(|next, kept| {
                next.0 <= kept.1 + 1 && {
                    kept.1 = kept.1.max(next.1);
                    true
                }
            });
            intervals.into_iter().for_each(|interval| _ = self.split([one, other], interval, rules));
        }
    }
}
