//! Where no values meet some conditions, starts from the atoms that exist, and finds what fails for their values.

use super::conditions::{Rank, is_comparison, opened, rank, wanted_atom};
use crate::analysis::binding::Variables;
use crate::error::Error;
use crate::evaluate::{Bindings, Evaluator, Goal, Shape, Support};
use crate::explain::tracer::{Models, Pattern, Tracer};
use crate::program::search::Witness;
use crate::program::{Atom, VariableId};

/// Which values are of interest: all, or those that make a head the atom that is asked about.
#[derive(Default)]
pub struct Target<'p, 'a> {
    given: Vec<Goal<'a>>,
    head: Option<(&'a Atom, &'p Pattern)>,
}

impl<'p, 'a> Target<'p, 'a> {
    pub fn head(support: &'a Support<'a>, pattern: &'p Pattern) -> Self {
        Self { given: support.matched(), head: Some((&support.atom, pattern)) }
    }

    /// Visits such values that meet the goals until told to stop, and says whether it was.
    pub fn search(
        &self,
        evaluator: &mut Evaluator<'a, Models<'a>>,
        goals: &[Goal<'a>],
        visit: &mut dyn FnMut(&Bindings<'a>) -> bool,
    ) -> Result<bool, Error> {
        let (goals, needed) =
            ([&self.given, goals].concat(), self.head.map(|(atom, _)| atom.variables()).unwrap_or_default());
        evaluator.solve(&goals, &needed, &mut |this| Ok(self.admits(&this.bindings) && visit(&this.bindings)))
    }

    /// Whether such values meet some of a rule's conditions. Nothing if those alone leave too many to try.
    pub fn allows(&self, tracer: &mut Tracer<'a>, goals: &[Goal<'a>]) -> Result<Option<bool>, Error> {
        tracer.evaluator.partly(|evaluator| self.search(evaluator, goals, &mut |_| true))
    }

    /// The same for all conditions that still have variables. That takes no more than grounding them did.
    pub fn allows_all(&self, tracer: &mut Tracer<'a>, goals: &[Goal<'a>]) -> Result<Option<bool>, Error> {
        tracer.evaluator.unless_stuck(|evaluator| self.search(evaluator, goals, &mut |_| true))
    }

    fn admits(&self, bindings: &Bindings<'_>) -> bool {
        self.head.is_none_or(|(atom, pattern)| pattern.admits(atom, bindings))
    }
}

/// One case, by the positions of its goals among [`Misses::goals`].
#[derive(Clone, Default)]
pub struct Miss {
    pub witness: Witness,
    /// The goals that gave the values.
    pub sources: Vec<usize>,
    pub met: Vec<usize>,
    /// The last may have variables without values, and then fails for all of them.
    pub failing: Vec<usize>,
    /// Goals that no values meet together, though none is known to fail alone.
    pub incompatible: Vec<usize>,
}

pub struct Misses<'m, 'p, 'a> {
    target: &'m Target<'p, 'a>,
    pub goals: Vec<Goal<'a>>,
    pub found: Vec<Miss>,
    /// How many more values may be tried.
    budget: usize,
    pub is_complete: bool,
    /// Whether a case ends at its first failing condition.
    is_brief: bool,
}

impl<'m, 'p, 'a> Misses<'m, 'p, 'a> {
    /// The goals have variables without values, and cannot be met together.
    pub fn find(
        tracer: &mut Tracer<'a>,
        target: &'m Target<'p, 'a>,
        goals: Vec<Goal<'a>>,
        budget: usize,
        is_brief: bool,
    ) -> Result<Self, Error> {
        let open: Vec<_> = (0..goals.len()).collect();
        let mut misses = Self { target, goals, found: Vec::new(), budget, is_complete: true, is_brief };
        // The values that make a computed argument come out right are found first.
        let computed = target.head.filter(|(_, pattern)| pattern.atom().is_some()).map(|(atom, _)| atom.variables());
        let mut computed = computed.unwrap_or_default();
        computed.retain(|&variable| !tracer.evaluator.bindings.has(variable));
        if computed.is_empty() || !misses.branch(tracer, &target.given, &computed, &open, &Miss::default())? {
            misses.descend(tracer, &open, Miss::default())?;
        }
        Ok(misses)
    }

    fn descend(&mut self, tracer: &mut Tracer<'a>, goals: &[usize], mut miss: Miss) -> Result<(), Error> {
        let mut open = Vec::new();
        for &position in goals {
            let goal = self.goals[position];
            if !tracer.evaluator.bindings.unbound(goal.formula).is_empty() {
                open.push(position);
            } else if let Some(is_met) = tracer.meets_part(goal)? {
                if is_met { &mut miss.met } else { &mut miss.failing }.push(position);
            }
        }
        let rest: Vec<_> = open.iter().map(|&position| self.goals[position]).collect();
        let has_failed = !miss.failing.is_empty();
        if open.is_empty() || (has_failed && (self.is_brief || self.target.allows_all(tracer, &rest)? != Some(false))) {
            if has_failed {
                self.found.push(miss);
            }
            return Ok(());
        }
        let mut ranked: Vec<_> = open.iter().map(|&position| (rank(tracer, self.goals[position]), position)).collect();
        ranked.sort_unstable();
        let mut unmatched = None;
        for &(rank, position) in &ranked {
            // Atoms that have nothing to do with the case would only suggest made-up links to them.
            let is_settled = match unmatched {
                Some((Rank::Equation, _)) => true,
                Some((Rank::TiedFact, _)) => self.is_brief || rank > Rank::TiedDerived,
                Some(_) => self.is_brief || rank > Rank::Compound,
                None => false,
            };
            if is_settled {
                break;
            }
            let (goal, others): (_, Vec<_>) =
                (self.goals[position], open.iter().copied().filter(|&it| it != position).collect());
            let variables = tracer.evaluator.bindings.unbound(goal.formula);
            let mut next = miss.clone();
            if rank <= Rank::Compound {
                next.sources.push(position);
            }
            match self.target.allows(tracer, &[goal])? {
                Some(false) => unmatched = unmatched.or(Some((rank, position))),
                // The values that a test shuts out fail too, so they are tried with the rest.
                _ if rank == Rank::Test && self.branch(tracer, &[], &variables, &open, &miss)? => return Ok(()),
                _ if self.branch(tracer, &[goal], &variables, &others, &next)? => return Ok(()),
                _ => {}
            }
        }
        let (rank, position) = unmatched.unwrap_or(ranked[0]);
        let goal = self.goals[position];
        if let Shape::Any(parts) = goal.shape() {
            for part in parts {
                let start = self.goals.len();
                self.goals.extend(opened(tracer, &[part]));
                let goals: Vec<_> =
                    open.iter().copied().filter(|&it| it != position).chain(start..self.goals.len()).collect();
                self.descend(tracer, &goals, miss.clone())?;
            }
            return Ok(());
        }
        if unmatched.is_none() && open.len() > 1 {
            return self.bound_together(tracer, &open, miss);
        }
        let bindings = &tracer.evaluator.bindings;
        let is_form = wanted_atom(goal)
            .is_some_and(|atom| !tracer.rule_base.has_rules(atom.predicate) || Pattern::of(atom, bindings).is_some());
        let variables = bindings.unbound(goal.formula);
        if is_form
            || matches!(rank, Rank::Equation | Rank::Comparison)
            || !self.branch(tracer, &[], &variables, &open, &miss)?
        {
            miss.failing.push(position);
            self.found.push(miss);
        }
        Ok(())
    }

    /// For goals of which none can give values alone: goes on within the range that the comparisons leave, if any.
    fn bound_together(&mut self, tracer: &mut Tracer<'a>, open: &[usize], miss: Miss) -> Result<(), Error> {
        let (bounds, others): (Vec<usize>, Vec<usize>) =
            open.iter().partition(|&&position| is_comparison(self.goals[position]));
        let bounds: Vec<_> = bounds.into_iter().map(|position| self.goals[position]).collect();
        let variables: Variables =
            bounds.iter().flat_map(|goal| tracer.evaluator.bindings.unbound(goal.formula)).collect();
        if bounds.is_empty() || !self.branch(tracer, &bounds, &Vec::from_iter(variables), &others, &miss)? {
            self.found.push(Miss { incompatible: open.to_vec(), ..miss });
        }
        Ok(())
    }

    /// Goes on with each value that the sources give to the variables. False if they give none.
    fn branch(
        &mut self,
        tracer: &mut Tracer<'a>,
        sources: &[Goal<'a>],
        variables: &[VariableId],
        rest: &[usize],
        miss: &Miss,
    ) -> Result<bool, Error> {
        let (mut has_any, most) = (false, self.budget + 1);
        let witnesses = match sources {
            [] => tracer.listing(&[], variables, most)?,
            _ => tracer.evaluator.partly(|evaluator| evaluator.witnesses(sources, variables, most))?,
        };
        for witness in witnesses.into_iter().flatten() {
            if self.budget == 0 {
                self.is_complete = false;
                return Ok(true);
            }
            tracer.assuming(&witness, |tracer| {
                if self.target.allows(tracer, &[])? == Some(false) {
                    self.budget -= 1;
                    return Ok(());
                }
                has_any = true;
                let before = self.found.len();
                self.descend(tracer, rest, Miss { witness: [&miss.witness[..], &witness].concat(), ..miss.clone() })?;
                // A case that is begun is finished, however little is left.
                self.budget = self.budget.saturating_sub(usize::from(self.found.len() <= before + 1));
                Ok::<_, Error>(())
            })?;
        }
        Ok(has_any)
    }
}
