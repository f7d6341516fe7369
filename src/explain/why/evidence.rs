//! The steps that show a goal to be met in the model.

use super::cases::Split;
use super::totals::{compared, measured};
use crate::diagnostic::words::counted;
use crate::error::{Error, ErrorKind};
use crate::evaluate::{Goal, Shape, Valuation};
use crate::explain::reason::Reason;
use crate::explain::steps::{Below, Node, Repair};
use crate::explain::tracer::{Detail, Pattern, Tracer};
use crate::program::search::Witness;
use crate::program::{Atom, Claim, Literal, VariableId};
use crate::value::Value;

/// Values that are listed for a `some` that stands in the way.
const MOST_WITNESSES: usize = 100;

/// Steps that hold together.
pub struct Evidence<'a> {
    detail: Detail,
    /// The head that is being proved, if one is.
    head: Option<&'a Atom>,
    pub bindings: Vec<(String, Value)>,
    pub below: Below,
}

impl<'a> Evidence<'a> {
    pub fn new(detail: Detail) -> Self {
        Self { detail, head: None, bindings: Vec::new(), below: Below::default() }
    }

    pub fn for_head(head: &'a Atom, detail: Detail) -> Self {
        Self { head: Some(head), ..Self::new(detail) }
    }

    /// The steps for goals that the reader has no wish to change.
    pub fn of(tracer: &mut Tracer<'a>, goals: &[Goal<'a>]) -> Result<Vec<usize>, Error> {
        let mut evidence = Self::new(Detail::OneReason);
        goals.iter().try_for_each(|goal| evidence.add(tracer, goal.under(Valuation::Model)))?;
        Ok(evidence.below.children)
    }

    fn fresh(&self) -> Self {
        Self { head: self.head, ..Self::new(self.detail) }
    }

    /// Puts the steps below a node.
    pub fn under(mut self, node: Node) -> Node {
        if self.below.pivots.is_empty() {
            self.below.pivots.clone_from(&self.below.children);
        }
        node.with(self.bindings).over(self.below, Repair::Any)
    }

    /// One step for the goals, while the variables have these values.
    fn case(&self, tracer: &mut Tracer<'a>, witness: &Witness, goals: &[Goal<'a>]) -> Result<usize, Error> {
        let mut evidence = self.fresh();
        tracer.assuming(witness, |tracer| goals.iter().try_for_each(|&goal| evidence.add_for_any(tracer, goal)))?;
        Ok(match (evidence.below.only(), goals) {
            (Some(only), _) if evidence.bindings.is_empty() => only,
            (_, [goal]) if witness.is_empty() => {
                tracer.add(evidence.under(Node::new(Reason::Case, true, tracer.worded(*goal), "")))
            }
            _ => tracer.add(evidence.under(tracer.case(true, witness))),
        })
    }

    /// The goal is met, whatever the values of those variables that have none.
    fn add_for_any(&mut self, tracer: &mut Tracer<'a>, goal: Goal<'a>) -> Result<(), Error> {
        let unbound = tracer.evaluator.bindings.unbound(goal.formula);
        tracer.completing(&[], &unbound, |tracer| self.add(tracer, goal))
    }

    /// The goal is met, and its free variables have values.
    pub fn add(&mut self, tracer: &mut Tracer<'a>, goal: Goal<'a>) -> Result<(), Error> {
        let most = if self.detail == Detail::AllReasons { MOST_WITNESSES + 1 } else { 1 };
        let ways = match goal.shape() {
            Shape::Literal(literal, goal) => return self.add_literal(tracer, literal, goal),
            Shape::All(mut parts) => return parts.try_for_each(|part| self.add(tracer, part)),
            Shape::ForAll(variables, inner) => {
                let node = self.every(tracer, goal, variables, inner)?;
                self.below.pivot(tracer.add(node));
                return Ok(());
            }
            Shape::Any(parts) => {
                let mut met = Vec::new();
                for part in parts {
                    if met.len() < most && tracer.meets_part(part)? == Some(true) {
                        met.push((Vec::new(), part));
                    }
                }
                met
            }
            Shape::Exists(variables, inner) => {
                let witnesses = tracer.evaluator.witnesses(&[inner], variables, most)?;
                witnesses.into_iter().map(|witness| (witness, inner)).collect()
            }
        };
        if let [(witness, part)] = &ways[..] {
            self.bindings.extend(tracer.named(witness));
            return tracer.assuming(witness, |tracer| self.add_for_any(tracer, *part));
        }
        let listed = ways.iter().take(MOST_WITNESSES);
        let mut below: Below =
            listed.map(|(witness, part)| self.case(tracer, witness, &[*part])).collect::<Result<_, _>>()?;
        let (claim, mut count) = (tracer.worded(goal), ways.len().to_string());
        if ways.len() > MOST_WITNESSES {
            below.pivot(tracer.steps.omitted(true, format!("more ways to {claim}"), "not listed"));
            count = format!("more than {MOST_WITNESSES}");
        }
        let node = Node::new(Reason::Alternatives, true, claim, format!("it holds in {count} ways"));
        self.below.pivot(tracer.add(node.over(below, Repair::All)));
        Ok(())
    }

    fn add_literal(&mut self, tracer: &mut Tracer<'a>, literal: &'a Literal, goal: Goal<'a>) -> Result<(), Error> {
        let (Claim::Atom(atom), Some(ground)) = (&literal.claim, tracer.atom_of(literal)) else {
            if let Claim::Measured(totals) = &literal.claim {
                let step = measured(tracer, literal, totals, goal, self.detail, &mut |tracer, witness, row| {
                    Self { detail: Detail::OneReason, ..self.fresh() }.case(tracer, witness, &[row])
                })?;
                self.below.pivot(step);
            } else {
                self.below.context(compared(tracer, literal, goal)?);
            }
            return Ok(());
        };
        let stored = tracer.evaluator.view.store.find(ground.0, &ground.1).filter(|_| goal.wanted != literal.negated);
        let Some(stored) = stored else {
            let absence = tracer.absence(ground.clone(), Valuation::Model, self.detail)?;
            let claim = format!("not {}", tracer.text(&ground));
            let mut node = Node::new(Reason::Absent, true, claim, "the atom is not in the model");
            if self.detail == Detail::AllReasons || !tracer.rule_base.supports_for(ground.0, &ground.1).is_empty() {
                node.children.push(absence);
            }
            self.below.pivot(tracer.add(Node { atom: Some(ground), ..node.with_repair(Repair::Any(vec![absence])) }));
            return Ok(());
        };
        let mut step = tracer.presence(stored, self.detail);
        // Under two `not`s an atom gives no support, and its proof may rest on the one in hand.
        if goal.valuation == Valuation::Model && self.head.is_some_and(|head| head.predicate == atom.predicate) {
            let node = Node::new(Reason::Present, true, tracer.text(&ground), "the atom is in the model");
            step = tracer.add(Node { atom: Some(ground), ..node.over(Below::from_iter([step]), Repair::Any) });
        }
        // A fact that links the head to something else, as `part(C, S)` does, is seldom what the reader would change.
        let is_link = atom.arguments.len() > 1
            && !tracer.rule_base.has_rules(atom.predicate)
            && self.head.is_some_and(|head| atom.variables().iter().any(|id| !head.variables().contains(id)));
        if is_link {
            self.below.context(step)
        } else {
            self.below.pivot(step)
        }
        Ok(())
    }

    /// The step for an `every` that holds. It lists only the members that it says something about.
    fn every(
        &self,
        tracer: &mut Tracer<'a>,
        goal: Goal<'a>,
        variables: &[VariableId],
        inner: Goal<'a>,
    ) -> Result<Node, Error> {
        let (all, split) = (tracer.rule_base.vocabulary.combinations(variables), Split::of(tracer.rule_base, inner));
        let node = |tracer: &Tracer<'a>, remark: &str| Node::new(Reason::Every, true, tracer.worded(goal), remark);
        if tracer.rule_base.vocabulary.lack_values(variables) {
            return Ok(node(tracer, "true, because there is no member to check"));
        }
        if let Shape::Literal(literal, only) = inner.shape()
            && let Some(atom) = literal.atom().filter(|_| only.wanted == literal.negated)
            && let Some(pattern) = Pattern::of(atom, &tracer.evaluator.bindings)
        {
            let absence = tracer.absence_of_all(pattern, tracer.worded(only.opposite()), Valuation::Model, self.detail);
            let is_followed = self.detail == Detail::AllReasons || tracer.rule_base.has_rules(atom.predicate);
            let children = Vec::from_iter(is_followed.then_some(absence));
            return Ok(Node {
                children,
                ..node(tracer, "no such atom is in the model").with_repair(Repair::Any(vec![absence]))
            });
        }
        let is_silent = split.claims.is_empty() || (split.filters.is_empty() && split.only_compares());
        let room = tracer.room();
        let cases = if is_silent { None } else { tracer.listing(&split.filters, variables, room + 1)? };
        let Some(cases) = cases else { return Ok(node(tracer, "no case breaks it").with_repair(Repair::Change)) };
        let mut below = Below::default();
        for witness in cases.iter().take(room) {
            below.pivot(self.member(tracer, &split, witness)?.ok_or_else(broken)?);
        }
        let is_listed = variables.iter().all(|&id| !tracer.rule_base.vocabulary.type_of(id).is_unlisted);
        let remark = match cases.len() as u64 {
            _ if cases.len() > room => {
                below.pivot(tracer.steps.omitted(true, "more cases", "not listed"));
                "no case breaks it".to_owned()
            }
            0 => "true, because it applies to no case".to_owned(),
            count if count == all || !is_listed => format!("{} checked", counted(count, "case")),
            count => format!("{} checked; it does not apply to the other {}", counted(count, "case"), all - count),
        };
        Ok(node(tracer, &remark).over(below, Repair::Any))
    }

    /// The step for one member that an `every` applies to. Nothing if it meets no claim.
    pub fn member(
        &self,
        tracer: &mut Tracer<'a>,
        split: &Split<'a>,
        witness: &Witness,
    ) -> Result<Option<usize>, Error> {
        let mut met = None;
        for &claim in &split.claims {
            if met.is_none() && tracer.assuming(witness, |tracer| tracer.meets_part(claim))? == Some(true) {
                met = Some(claim);
            }
        }
        let shown = split.filters.iter().filter(|_| split.only_compares()).map(|filter| filter.under(Valuation::Model));
        met.map(|claim| self.case(tracer, witness, &shown.chain([claim]).collect::<Vec<_>>())).transpose()
    }

    /// The step for one row of a total.
    pub fn row(tracer: &mut Tracer<'a>, witness: &Witness, condition: Goal<'a>) -> Result<usize, Error> {
        Self::new(Detail::OneReason).case(tracer, witness, &[condition])
    }
}

fn broken() -> Error {
    Error::stopped(ErrorKind::Internal, "a member breaks an `every` that holds; this is a bug in l2asp")
}
