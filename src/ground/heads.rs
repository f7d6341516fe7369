//! Writes the instances of one rule.

use super::objective::Objective;
use super::pairs::{self, Picks};
use super::plan::Loops;
use super::planner::{Aim, Planner};
use super::possible;
use super::rules::{Lit, Rule, TRUE};
use super::run::{Run, Stop};
use crate::asp::{self, Head, Literal};
use crate::program::{Atom, PredicateId};
use crate::record::Method;
use crate::value::Value;

/// A rule, ready to be run.
pub struct Planned<'r> {
    head: &'r Head,
    body: Loops,
    /// For each alternative of a disjunction, the loops over its local variables.
    alternatives: Vec<Loops>,
}

/// The instances of rules that need more work once their group is complete.
#[derive(Default)]
pub struct Deferred {
    /// Heads and bodies.
    pub disjunctions: Vec<(Vec<Lit>, Vec<Lit>)>,
    pub objectives: Vec<Objective>,
    pub picks: Picks,
}

/// Whether the rule is made of atoms without variables, and so needs no plan.
pub fn is_ground(rule: &asp::Rule) -> bool {
    let has_values = |atom: &Atom| atom.arguments.iter().all(|term| term.value().is_some());
    matches!(rule.head, Head::Never | Head::Atom(_) | Head::Choice(_))
        && rule.head.atoms().all(has_values)
        && rule.body.iter().all(|literal| matches!(literal, Literal::Atom(_, atom) if has_values(atom)))
}

impl Run<'_> {
    /// With `news`, the literal at that position reads only the new rows. `needs` are variables besides the head's
    /// that tell instances apart.
    pub fn plan<'r>(
        &mut self,
        head: &'r Head,
        body: &[Literal],
        news: Option<usize>,
        needs: asp::Variables,
    ) -> Result<Planned<'r>, Stop> {
        let (single, elements) = match head {
            Head::Atom(atom) | Head::Choice(atom) => (Some(atom), &[][..]),
            Head::Disjunction(elements) => (None, &elements[..]),
            Head::Never | Head::Members(..) | Head::Objective(_) => (None, &[][..]),
        };
        let aim = Aim { outcome: &head.variables() | &needs, head: single, news };
        let mut planner = Planner::new(&mut self.store, aim.outcome.clone());
        let alternatives = elements
            .iter()
            .map(|element| planner.inner(&element.condition, &element.locals, element.locals.iter().copied().collect()))
            .collect::<Result<_, _>>()?;
        Ok(Planned {
            head,
            body: Planner::new(&mut self.store, asp::Variables::default()).loops(body, &aim)?,
            alternatives,
        })
    }

    /// While the group grows this only adds the heads' atoms, as facts if `is_decided`.
    pub fn run(&mut self, planned: &Planned<'_>, is_decided: bool, deferred: &mut Deferred) -> Result<(), Stop> {
        self.instances(&planned.body, &mut |run| {
            run.conclude(planned.head, &planned.alternatives, is_decided, deferred)
        })
    }

    /// Writes all instances of a rule whose body's relations are complete.
    pub fn write(&mut self, rule: &asp::Rule, deferred: &mut Deferred) -> Result<(), Stop> {
        if let (Head::Objective(aim), [Literal::Total(total)]) = (&rule.head, &rule.body[..]) {
            let totalling = Planner::new(&mut self.store, asp::Variables::default()).totalling(total)?;
            let tally = self.tally(&totalling)?;
            deferred.objectives.push(Objective::new(aim, tally, &mut self.store).ok_or_else(|| self.too_heavy())?);
        } else if is_ground(rule) {
            self.store.record.note(Method::GroundRule);
            if self.first_unmet(rule, 0).is_none() {
                self.conclude(&rule.head, &[], false, deferred)?;
            }
            self.body.clear();
        } else {
            let recast = pairs::recast(rule, self, &mut deferred.picks)?;
            let (body, difference) =
                recast.as_ref().map_or((&rule.body, None), |(body, difference)| (body, difference.as_ref()));
            let body = &[&body[..], &possible::for_totals(body, self)?].concat();
            let planned =
                self.plan(&rule.head, body, None, difference.map(pairs::Difference::needs).unwrap_or_default())?;
            self.instances(&planned.body, &mut |run| {
                let holds = difference.map_or(Ok(true), |difference| {
                    difference.holds(matches!(rule.head, Head::Never), run, &mut deferred.picks)
                })?;
                if holds { run.conclude(&rule.head, &planned.alternatives, false, deferred) } else { Ok(()) }
            })?;
            self.memos.clear();
        }
        Ok(())
    }

    /// Goes through a ground rule's body from a position on, up to a literal that cannot hold.
    pub fn first_unmet(&mut self, rule: &asp::Rule, from: usize) -> Option<usize> {
        (from..rule.body.len()).find(|&position| {
            let Literal::Atom(sign, atom) = &rule.body[position] else { return true };
            let row = self.frame.row(&atom.arguments).unwrap_or_default();
            let literal = self.signed(*sign, atom.predicate, self.store.relation(atom.predicate).literal(&row));
            !self.rest_on(literal)
        })
    }

    pub fn conclude(
        &mut self,
        head: &Head,
        alternatives: &[Loops],
        is_decided: bool,
        deferred: &mut Deferred,
    ) -> Result<(), Stop> {
        match head {
            Head::Never => self.forbid(),
            Head::Atom(atom) | Head::Choice(atom) => {
                let Some(row) = self.defined(self.frame.row(&atom.arguments), &atom.arguments)? else { return Ok(()) };
                let is_choice = matches!(head, Head::Choice(_));
                let is_fact = if self.store.is_growing { is_decided } else { !is_choice && self.body.is_empty() };
                let newest = self.store.rules.atoms;
                let literal = self.add_atom(atom.predicate, &row, is_fact);
                if literal != TRUE && !self.store.is_growing {
                    let (head, body) = (&[literal], &self.body);
                    self.store.pass_on(literal, Some(&body[..]).filter(|_| literal > newest && !is_choice));
                    self.store.rules.add(if is_choice {
                        Rule::Choice { head, body }
                    } else {
                        Rule::Plain { head, body }
                    });
                }
            }
            Head::Disjunction(elements) => {
                let mut atoms = Vec::new();
                for (element, loops) in elements.iter().zip(alternatives) {
                    let Atom { predicate, arguments } = &element.atom;
                    self.locals(loops, &mut |run| {
                        let row = run.defined(run.frame.row(arguments), arguments)?;
                        atoms.extend(row.map(|row| run.add_atom(*predicate, &row, false)));
                        Ok(())
                    })?;
                }
                atoms.iter().for_each(|&atom| self.store.pass_on(atom, None));
                atoms.sort_unstable();
                atoms.dedup();
                if !self.store.is_growing && !atoms.contains(&TRUE) {
                    deferred.disjunctions.push((atoms, self.body.clone()));
                }
            }
            Head::Members(..) | Head::Objective(_) => unreachable!("these have no instances"),
        }
        Ok(())
    }

    fn forbid(&mut self) {
        if let [only] = self.body[..] {
            self.store.exclusions.enforce(-only);
        }
        self.store.rules.add(Rule::Plain { head: &[], body: &self.body });
    }

    /// Returns the atom that still needs the rule, or [`TRUE`].
    #[inline]
    fn add_atom(&mut self, predicate: PredicateId, row: &[Value], is_fact: bool) -> Lit {
        let (relation, rules) = (&mut self.store.relations[predicate.index()], &mut self.store.rules);
        let (position, _) = relation.insert(row, || if is_fact { TRUE } else { rules.atom() });
        if is_fact { relation.settle(position) } else { relation.literals[position] }
    }
}
