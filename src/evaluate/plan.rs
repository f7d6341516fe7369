//! For some goals, and the variables that have values: what to test now, and where the next values come from.

use std::sync::OnceLock;

use rustc_hash::FxHashSet;

use super::bindings::Bindings;
use super::domain::{WIDE, narrowed};
use super::goal::{Goal, Shape, Valuation};
use super::store::{Path, Store};
use crate::analysis::binding::{Binder, Binders, Condition, Variables, cheapest, provide};
use crate::limits::MAX_LISTED;
use crate::program::{Atom, Claim, Formula, Literal, Measured, Term, VariableId, Vocabulary};

/// The cost of a step that is taken only for want of a better one, though before a very wide type is listed.
const LAST_RESORT: f64 = 1e7;

/// The plans that follow are made when they are first reached, and kept.
pub struct Plan<'a> {
    pub tests: Vec<Goal<'a>>,
    pub source: Source<'a>,
    /// The goals that the source does not settle.
    pub rest: Vec<Goal<'a>>,
    /// Whether the needed variables have their values, so that one way to go on is as good as all.
    pub is_settled: bool,
    /// How many variables have served their purpose.
    pub spent: usize,
    /// Where more are spent than before: the variables that still matter. The same values need not be tried twice.
    pub live: Option<Vec<VariableId>>,
    /// One for each branch of the source.
    pub next: Vec<OnceLock<Plan<'a>>>,
}

pub enum Source<'a> {
    Done,
    /// The goals are met, whatever the values of these needed variables.
    Unconstrained(Vec<VariableId>),
    Rows {
        atom: &'a Atom,
        valuation: Valuation,
        index: usize,
        key: Vec<&'a Term>,
    },
    Equation {
        pattern: &'a Term,
        value: &'a Term,
    },
    Total {
        variable: VariableId,
        measured: &'a Measured,
    },
    Branches(Vec<Goal<'a>>),
    /// What holds for every member holds for the first, and that gives values to other variables.
    FirstMember {
        members: &'a [VariableId],
        inner: Goal<'a>,
        given: Vec<VariableId>,
    },
    Type(VariableId),
}

pub struct Planner<'p, 'a> {
    pub bindings: &'p Bindings<'a>,
    pub store: &'p mut Store,
    pub needed: &'p [VariableId],
    /// The bindings' mark when the search began.
    pub start: usize,
}

/// How the literal gives values to variables where it has the wanted truth.
pub fn binders<'a>(literal: &'a Literal, wanted: bool, vocabulary: &Vocabulary) -> Binders<'a> {
    match &literal.claim {
        _ if wanted => literal.binders(),
        // It is also false where it is undefined.
        _ if !literal.is_total(vocabulary) => Binders::new(),
        Claim::Atom(atom) => literal.negated.then_some(Binder::Rows(&atom.arguments)).into_iter().collect(),
        Claim::Comparison(_) => literal
            .compared()
            .map(|(left, relation, right)| Binder::of_comparison(left, relation.opposite(), right))
            .unwrap_or_default(),
        Claim::Measured(_) => {
            let opposite = Literal { negated: !literal.negated, ..literal.clone() };
            let listings = opposite.binders().into_iter().filter_map(|binder| match binder {
                Binder::Listing { variable, needs } => Some(Binder::Listing { variable, needs }),
                Binder::Rows(_) | Binder::Equation { .. } => None,
            });
            listings.collect()
        }
    }
}

impl<'a> Planner<'_, 'a> {
    pub fn plan(&mut self, goals: impl Iterator<Item = Goal<'a>>, before: Option<&Plan<'a>>) -> Plan<'a> {
        let (mut tests, mut rest) = (Vec::new(), Vec::new());
        goals.for_each(|goal| self.sort(goal, &mut tests, &mut rest));
        tests.sort_by_cached_key(|goal| {
            let is_costly = goal.formula.literal().is_none_or(|literal| !literal.totals().is_empty());
            is_costly && goal.constant(self.bindings.vocabulary).is_none()
        });
        let wanted: FxHashSet<_> =
            rest.iter().flat_map(|goal| goal.formula.free_variables()).chain(self.needed.iter().copied()).collect();
        let (live, spent): (Vec<_>, Vec<_>) =
            self.bindings.since(self.start).iter().partition(|id| wanted.contains(id));
        let source = self.source(&mut rest);
        let branches = match &source {
            Source::Done | Source::Unconstrained(_) => 0,
            Source::Branches(branches) => branches.len(),
            Source::Rows { .. }
            | Source::Equation { .. }
            | Source::Total { .. }
            | Source::FirstMember { .. }
            | Source::Type(_) => 1,
        };
        Plan {
            is_settled: self.needed.iter().all(|&variable| self.bindings.has(variable)),
            live: (!matches!(source, Source::Done) && before.is_some_and(|before| spent.len() > before.spent))
                .then_some(live),
            spent: spent.len(),
            next: (0..branches).map(|_| OnceLock::new()).collect(),
            tests,
            source,
            rest,
        }
    }

    /// Splits a goal into those that can be tested now, and those that have variables without values.
    fn sort(&self, goal: Goal<'a>, closed: &mut Vec<Goal<'a>>, open: &mut Vec<Goal<'a>>) {
        match goal.shape() {
            Shape::All(parts) => parts.for_each(|part| self.sort(part, closed, open)),
            _ if goal.constant(self.bindings.vocabulary).is_some() => closed.push(goal),
            _ if self.bindings.unbound(goal.formula).is_empty() => closed.push(goal),
            Shape::Exists(_, inner) => self.sort(inner, closed, open),
            Shape::Literal(_, goal) => open.push(goal),
            Shape::Any(_) | Shape::ForAll(..) => open.push(goal),
        }
    }

    /// Takes out of `open` the goal that the source settles, if it settles one.
    fn source(&mut self, open: &mut Vec<Goal<'a>>) -> Source<'a> {
        let is_known = |variable: VariableId| self.bindings.has(variable);
        let binder = self.cheapest_supply(open, &is_known);
        let mut best = None;
        let mut least = binder.as_ref().map_or(f64::INFINITY, |(.., cost)| *cost);
        for (settled, source, cost) in self.other_sources(open) {
            if cost < least {
                (best, least) = (Some((settled, source)), cost);
            }
        }
        let (settled, source) = match (best, binder) {
            (Some(best), _) => best,
            (None, Some(((position, literal), binder, _))) => {
                let (source, is_exact) = self.drawn_from(literal, open[position].valuation, binder);
                (is_exact.then_some(position), source)
            }
            (None, None) => {
                let unbound: Variables = self.needed.iter().copied().filter(|&id| !self.bindings.has(id)).collect();
                (None, if unbound.is_empty() { Source::Done } else { Source::Unconstrained(Vec::from_iter(unbound)) })
            }
        };
        if let Some(position) = settled {
            open.remove(position);
        }
        source
    }

    fn offers(&self, goals: &[Goal<'a>]) -> Vec<((usize, &'a Literal), Binder<'a>)> {
        let literals = goals.iter().enumerate().filter_map(|(at, goal)| Some((at, goal.formula.literal()?, goal)));
        let offers = literals.flat_map(|(position, literal, goal)| {
            let binders = binders(literal, goal.wanted, self.bindings.vocabulary);
            binders.into_iter().map(move |binder| ((position, literal), binder))
        });
        offers.collect()
    }

    fn cheapest_supply(
        &self,
        goals: &[Goal<'a>],
        is_known: &impl Fn(VariableId) -> bool,
    ) -> Option<((usize, &'a Literal), Binder<'a>, f64)> {
        cheapest(self.offers(goals), is_known, |(_, literal), binder| match binder {
            Binder::Rows(arguments) => {
                let variables = Term::variables_of(*arguments);
                let open = variables.iter().filter(|&&variable| !is_known(variable)).count();
                let fixed = arguments.iter().filter(|argument| argument.value().is_some()).count();
                let rows = self.store.table(literal.atom()?.predicate).len() as f64;
                Some(rows.powf(open as f64 / (variables.len() + fixed) as f64))
            }
            Binder::Equation { .. } => Some(0.5),
            Binder::Listing { .. } => Some(1.5),
        })
    }

    /// About how many values the cheapest binder inside a goal tries.
    fn estimate(&self, goal: Goal<'a>, is_known: &impl Fn(VariableId) -> bool) -> Option<f64> {
        let (mut closed, mut open) = (Vec::new(), Vec::new());
        self.sort(goal, &mut closed, &mut open);
        let alternatives = open.iter().filter_map(|goal| match goal.shape() {
            Shape::Any(parts) => parts.map(|part| self.estimate(part, is_known)).sum::<Option<f64>>(),
            Shape::Literal(..) | Shape::All(_) | Shape::ForAll(..) | Shape::Exists(..) => None,
        });
        let binder = self.cheapest_supply(&open, is_known).map(|(.., cost)| cost);
        alternatives.chain(binder).chain(open.is_empty().then_some(1.0)).min_by(f64::total_cmp)
    }

    /// The sources that are no literal's binder, each with the goal that it settles and its cost.
    fn other_sources(&self, open: &[Goal<'a>]) -> Vec<(Option<usize>, Source<'a>, f64)> {
        let (bindings, vocabulary) = (self.bindings, self.bindings.vocabulary);
        let (mut sources, mut in_rows, mut offered) = (Vec::new(), Variables::default(), Variables::default());
        for (_, binder) in self.offers(open) {
            let given = if matches!(binder, Binder::Rows(_)) { &mut in_rows } else { &mut offered };
            binder.for_each_given(&mut |variable| _ = given.insert(variable));
        }
        let mut in_branches = Variables::default();
        for (position, &goal) in open.iter().enumerate() {
            match goal.shape() {
                Shape::Any(parts) => {
                    let cost = self.estimate(goal, &|variable| bindings.has(variable));
                    if cost.is_some() { &mut in_rows } else { &mut in_branches }.extend(bindings.unbound(goal.formula));
                    sources.push((Some(position), Source::Branches(parts.collect()), cost.unwrap_or(LAST_RESORT)));
                }
                Shape::ForAll(members, inner) if inner.wanted => {
                    let Some((given, cost)) = self.through_first_member(goal.formula, members, inner) else { continue };
                    sources.push((None, Source::FirstMember { members, inner, given }, cost));
                }
                Shape::Literal(..) | Shape::All(_) | Shape::ForAll(..) | Shape::Exists(..) => {}
            }
        }
        let unbound: Variables = open.iter().flat_map(|goal| bindings.unbound(goal.formula)).collect();
        for variable in unbound.into_iter().filter(|variable| !in_rows.contains(variable)) {
            let members = narrowed(bindings, variable, open).len();
            let penalty = match vocabulary.type_of(variable).is_unlisted {
                true if members > MAX_LISTED => f64::MAX,
                true => LAST_RESORT + WIDE as f64,
                false if offered.contains(&variable) || (members > WIDE && in_branches.contains(&variable)) => {
                    LAST_RESORT
                }
                false => 0.0,
            };
            sources.push((None, Source::Type(variable), members as f64 + penalty));
        }
        sources
    }

    fn through_first_member(
        &self,
        whole: &Formula,
        members: &[VariableId],
        inner: Goal<'a>,
    ) -> Option<(Vec<VariableId>, f64)> {
        let vocabulary = self.bindings.vocabulary;
        let is_known = |variable: VariableId| self.bindings.has(variable) || members.contains(&variable);
        let mut known: Variables = inner.formula.free_variables().into_iter().filter(|&id| is_known(id)).collect();
        provide(inner.formula, vocabulary, &mut known);
        let (given, others): (Vec<_>, Vec<_>) =
            self.bindings.unbound(whole).into_iter().partition(|variable| known.contains(variable));
        let has_first = members.iter().all(|&member| vocabulary.values(member).iter().next().is_some());
        let is_usable = has_first && !given.is_empty() && others.iter().all(|&id| !vocabulary.type_of(id).is_unlisted);
        let cost = self.estimate(inner, &is_known).unwrap_or(LAST_RESORT).max(2.0);
        is_usable.then(|| (given, cost * vocabulary.combinations(&others) as f64))
    }

    /// The source, and whether the literal holds for all that it gives.
    fn drawn_from(&mut self, literal: &'a Literal, valuation: Valuation, binder: Binder<'a>) -> (Source<'a>, bool) {
        match (binder, &literal.claim) {
            (Binder::Equation { pattern, value }, _) => (Source::Equation { pattern, value }, true),
            (Binder::Listing { variable, .. }, Claim::Measured(measured)) => {
                (Source::Total { variable, measured }, true)
            }
            (Binder::Listing { variable, .. }, Claim::Atom(_) | Claim::Comparison(_)) => {
                (Source::Type(variable), false)
            }
            (Binder::Rows(arguments), Claim::Atom(atom)) => {
                let (mut paths, mut key) = (Vec::new(), Vec::new());
                self.known_parts(arguments, &Path::new(), &mut paths, &mut key);
                let index = self.store.index(atom.predicate, paths);
                let valuation = if literal.negated { valuation.under_not() } else { valuation };
                (Source::Rows { atom, valuation, index, key }, arguments.iter().all(Term::is_pattern))
            }
            (Binder::Rows(_), Claim::Comparison(_) | Claim::Measured(_)) => unreachable!("only an atom has rows"),
        }
    }

    fn known_parts(&self, terms: &'a [Term], above: &Path, paths: &mut Vec<Path>, key: &mut Vec<&'a Term>) {
        for (position, term) in terms.iter().enumerate() {
            let path: Path = above.iter().copied().chain([position]).collect();
            if term.variables().into_iter().all(|variable| self.bindings.has(variable)) {
                paths.push(path);
                key.push(term);
            } else if let Term::Function(_, arguments) = term {
                self.known_parts(arguments, &path, paths, key);
            }
        }
    }
}
