//! Writes the instances of one rule.

use super::plan::Loops;
use super::planner::{Aim, Planner};
use super::program::Objective;
use super::rules::{Lit, Rule, TRUE};
use super::run::{Run, Stop};
use crate::program::{Atom, PredicateId};
use crate::record::Method;
use crate::rules::{self, Head, Literal};
use crate::value::Value;

/// A rule, ready to be run.
pub struct Planned<'r> {
    head: &'r Head,
    body: Loops,
    /// For each alternative of a disjunction, the loops over its local variables.
    alternatives: Vec<Loops>,
}

/// Whether the rule is made of atoms without variables, and so needs no plan.
pub fn is_ground(rule: &rules::Rule) -> bool {
    let has_values = |atom: &Atom| atom.arguments.iter().all(|term| term.value().is_some());
    matches!(rule.head, Head::Never | Head::Atom(_) | Head::Choice(_))
        && rule.head.atoms().all(has_values)
        && rule.body.iter().all(|literal| matches!(literal, Literal::Atom(_, atom) if has_values(atom)))
}

impl Run<'_> {
    /// With `delta`, the literal at that position reads only the new rows.
    pub fn plan<'r>(&mut self, head: &'r Head, body: &[Literal], delta: Option<usize>) -> Result<Planned<'r>, Stop> {
        let aim = Aim { outcome: head.variables(), head: head.atom(), delta };
        let mut planner = Planner::new(&mut self.store, aim.outcome.clone());
        let alternatives = head
            .elements()
            .iter()
            .map(|element| planner.inner(&element.condition, &element.locals, element.locals.iter().copied().collect()))
            .collect::<Result<_, _>>()?;
        Ok(Planned {
            head,
            body: Planner::new(&mut self.store, rules::Variables::default()).loops(body, &aim)?,
            alternatives,
        })
    }

    /// While the group grows this only adds the heads' atoms, as facts if `is_decided`.
    pub fn run(&mut self, planned: &Planned<'_>, is_decided: bool) -> Result<(), Stop> {
        self.instances(&planned.body, &mut |run| run.conclude(planned.head, &planned.alternatives, is_decided))
    }

    /// Writes all instances of a rule whose body's relations are complete.
    pub fn write(&mut self, rule: &rules::Rule) -> Result<(), Stop> {
        if let (Head::Objective(aim), [Literal::Total(total)]) = (&rule.head, &rule.body[..]) {
            let totalling = Planner::new(&mut self.store, rules::Variables::default()).totalling(total)?;
            let sum = self.tally(&totalling)?.into_sum(&mut self.store.output.rules);
            let (constant, terms) = (sum.least + i64::from(aim.constant), sum.terms.to_vec());
            self.store.output.objectives.push(Objective {
                maximizes: aim.maximizes,
                constant,
                terms,
                origin: rule.origin,
            });
        } else if is_ground(rule) {
            self.store.record.note(Method::GroundRule);
            if self.first_unmet(rule, 0).is_none() {
                self.conclude(&rule.head, &[], false)?;
            }
            self.body.clear();
        } else {
            let planned = self.plan(&rule.head, &rule.body, None)?;
            self.run(&planned, false)?;
            self.memos.clear();
        }
        Ok(())
    }

    /// Goes through a ground rule's body from a position on, up to a literal that cannot hold.
    pub fn first_unmet(&mut self, rule: &rules::Rule, from: usize) -> Option<usize> {
        (from..rule.body.len()).find(|&position| {
            let Literal::Atom(sign, atom) = &rule.body[position] else { return true };
            let row = self.frame.row(&atom.arguments).unwrap_or_default();
            let literal = self.signed(*sign, atom.predicate, self.store.relation(atom.predicate).literal(&row));
            !self.rest_on(literal)
        })
    }

    pub fn conclude(&mut self, head: &Head, alternatives: &[Loops], is_decided: bool) -> Result<(), Stop> {
        match head {
            Head::Never => self.store.output.rules.add(Rule::Plain { head: &[], body: &self.body }),
            Head::Atom(atom) | Head::Choice(atom) | Head::Domain(atom) => {
                let Some(row) = self.defined(self.frame.row(&atom.arguments), &atom.arguments)? else { return Ok(()) };
                let (is_choice, is_growing) = (matches!(head, Head::Choice(_)), self.store.is_growing);
                let is_fact = matches!(head, Head::Domain(_))
                    || if is_growing { is_decided } else { !is_choice && self.body.is_empty() };
                let literal = self.add_atom(atom.predicate, &row, is_fact);
                if literal != TRUE && !is_growing {
                    let (head, body) = (&[literal], &self.body);
                    self.store.output.rules.add(if is_choice {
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
                atoms.sort_unstable();
                atoms.dedup();
                if !self.store.is_growing && !atoms.contains(&TRUE) {
                    self.store.output.rules.add(Rule::Plain { head: &atoms, body: &self.body });
                }
            }
            Head::Objective(_) => unreachable!("it has no instances"),
        }
        Ok(())
    }

    /// Returns the atom that still needs the rule, or [`TRUE`].
    #[inline]
    fn add_atom(&mut self, predicate: PredicateId, row: &[Value], is_fact: bool) -> Lit {
        let (relation, rules) = (&mut self.store.relations[predicate.index()], &mut self.store.output.rules);
        let (position, _) = relation.insert(row, || if is_fact { TRUE } else { rules.atom() });
        if is_fact { relation.settle(position) } else { relation.literals[position] }
    }
}
