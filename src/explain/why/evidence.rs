//! The steps that show a goal to be met in the model.

use super::cases::Split;
use super::totals::{compared, measured};
use crate::diagnostic::words::counted;
use crate::error::{Error, ErrorKind};
use crate::evaluate::{Goal, Lens, Shape};
use crate::explain::reason::Reason;
use crate::explain::scene::{Pattern, Scene, Stance};
use crate::explain::steps::{Below, Mend, Node};
use crate::program::search::Witness;
use crate::program::{Atom, Claim, Literal, VariableId};
use crate::value::Value;

/// Values that are listed for a `some` that stands in the way.
const MOST_WITNESSES: usize = 100;

/// Steps that hold together.
pub struct Evidence<'a> {
    stance: Stance,
    /// The head that is being proved, if one is.
    head: Option<&'a Atom>,
    pub bindings: Vec<(String, Value)>,
    pub below: Below,
}

impl<'a> Evidence<'a> {
    pub fn new(stance: Stance) -> Self {
        Self { stance, head: None, bindings: Vec::new(), below: Below::default() }
    }

    pub fn for_head(head: &'a Atom, stance: Stance) -> Self {
        Self { head: Some(head), ..Self::new(stance) }
    }

    /// The steps for goals that the reader has no wish to change.
    pub fn of(scene: &mut Scene<'a>, goals: &[Goal<'a>]) -> Result<Vec<usize>, Error> {
        let mut evidence = Self::new(Stance::Content);
        goals.iter().try_for_each(|goal| evidence.add(scene, goal.through(Lens::Model)))?;
        Ok(evidence.below.children)
    }

    fn fresh(&self) -> Self {
        Self { head: self.head, ..Self::new(self.stance) }
    }

    /// Puts the steps below a node.
    pub fn under(mut self, node: Node) -> Node {
        if self.below.pivots.is_empty() {
            self.below.pivots.clone_from(&self.below.children);
        }
        node.with(self.bindings).over(self.below, Mend::Any)
    }

    /// One step for the goals, while the variables have these values.
    fn case(&self, scene: &mut Scene<'a>, witness: &Witness, goals: &[Goal<'a>]) -> Result<usize, Error> {
        let mut evidence = self.fresh();
        scene.assuming(witness, |scene| goals.iter().try_for_each(|&goal| evidence.add(scene, goal)))?;
        Ok(match (evidence.below.only(), goals) {
            (Some(only), _) if evidence.bindings.is_empty() => only,
            (_, [goal]) if witness.is_empty() => {
                scene.add(evidence.under(Node::new(Reason::Case, true, scene.worded(*goal), "")))
            }
            _ => scene.add(evidence.under(scene.case(true, witness))),
        })
    }

    /// The goal is met, and its free variables have values.
    pub fn add(&mut self, scene: &mut Scene<'a>, goal: Goal<'a>) -> Result<(), Error> {
        let most = if self.stance == Stance::Mending { MOST_WITNESSES + 1 } else { 1 };
        let ways = match goal.shape() {
            Shape::Literal(literal, goal) => return self.add_literal(scene, literal, goal),
            Shape::All(mut parts) => return parts.try_for_each(|part| self.add(scene, part)),
            Shape::ForAll(variables, inner) => {
                let node = self.every(scene, goal, variables, inner)?;
                self.below.pivot(scene.add(node));
                return Ok(());
            }
            Shape::Any(parts) => {
                let mut met = Vec::new();
                for part in parts {
                    met.extend((met.len() < most && scene.evaluator.meets(part)?).then_some((Vec::new(), part)));
                }
                met
            }
            Shape::Exists(variables, inner) => {
                let witnesses = scene.evaluator.solutions(&[inner], variables, most)?;
                witnesses.into_iter().map(|witness| (witness, inner)).collect()
            }
        };
        if let [(witness, part)] = &ways[..] {
            self.bindings.extend(scene.named(witness));
            return scene.assuming(witness, |scene| self.add(scene, *part));
        }
        let listed = ways.iter().take(MOST_WITNESSES);
        let mut below: Below =
            listed.map(|(witness, part)| self.case(scene, witness, &[*part])).collect::<Result<_, _>>()?;
        let (claim, mut count) = (scene.worded(goal), ways.len().to_string());
        if ways.len() > MOST_WITNESSES {
            below.pivot(scene.steps.omitted(true, format!("more ways to {claim}"), "not listed"));
            count = format!("more than {MOST_WITNESSES}");
        }
        let node = Node::new(Reason::Alternatives, true, claim, format!("it holds in {count} ways"));
        self.below.pivot(scene.add(node.over(below, Mend::All)));
        Ok(())
    }

    fn add_literal(&mut self, scene: &mut Scene<'a>, literal: &'a Literal, goal: Goal<'a>) -> Result<(), Error> {
        let (Claim::Atom(atom), Some(ground)) = (&literal.claim, scene.atom_of(literal)) else {
            if let Claim::Measured(totals) = &literal.claim {
                let step = measured(scene, literal, totals, goal, self.stance, &mut |scene, witness, row| {
                    Self { stance: Stance::Content, ..self.fresh() }.case(scene, witness, &[row])
                })?;
                self.below.pivot(step);
            } else {
                self.below.context(compared(scene, literal, goal)?);
            }
            return Ok(());
        };
        let stored = scene.evaluator.view.store.find(ground.0, &ground.1).filter(|_| goal.wanted != literal.negated);
        let Some(stored) = stored else {
            let absence = scene.absence(ground.clone(), Lens::Model, self.stance)?;
            let claim = format!("not {}", scene.text(&ground));
            let mut node = Node::new(Reason::Absent, true, claim, "the atom is not in the model");
            if self.stance == Stance::Mending || !scene.book.ways_to(ground.0, &ground.1).is_empty() {
                node.children.push(absence);
            }
            self.below.pivot(scene.add(Node { atom: Some(ground), ..node.mended(Mend::Any(vec![absence])) }));
            return Ok(());
        };
        let mut step = scene.presence(stored, self.stance);
        // Under two `not`s an atom gives no support, and its proof may rest on the one in hand.
        if goal.lens == Lens::Model && self.head.is_some_and(|head| head.predicate == atom.predicate) {
            let node = Node::new(Reason::Present, true, scene.text(&ground), "the atom is in the model");
            step = scene.add(Node { atom: Some(ground), ..node.over(Below::from_iter([step]), Mend::Any) });
        }
        // A fact that links the head to something else, as `part(C, S)` does, is seldom what the reader would change.
        let is_link = atom.arguments.len() > 1
            && !scene.book.has_rules(atom.predicate)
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
        scene: &mut Scene<'a>,
        goal: Goal<'a>,
        variables: &[VariableId],
        inner: Goal<'a>,
    ) -> Result<Node, Error> {
        let (all, split) = (scene.book.vocabulary.combinations(variables), Split::of(scene.book, inner));
        let node = |scene: &Scene<'a>, remark: &str| Node::new(Reason::Every, true, scene.worded(goal), remark);
        if scene.book.vocabulary.lack_values(variables) {
            return Ok(node(scene, "true, because there is no member to check"));
        }
        if let Shape::Literal(literal, only) = inner.shape()
            && let Some(atom) = literal.atom().filter(|_| only.wanted == literal.negated)
            && let Some(pattern) = Pattern::of(atom, &scene.evaluator.bindings)
        {
            let absence = scene.absence_of_all(pattern, scene.worded(only.opposite()), Lens::Model, self.stance);
            let is_followed = self.stance == Stance::Mending || scene.book.has_rules(atom.predicate);
            let children = Vec::from_iter(is_followed.then_some(absence));
            return Ok(Node {
                children,
                ..node(scene, "no such atom is in the model").mended(Mend::Any(vec![absence]))
            });
        }
        let is_silent = split.claims.is_empty() || (split.filters.is_empty() && split.only_compares());
        let room = scene.room();
        let cases = if is_silent { None } else { scene.listing(&split.filters, variables, room + 1)? };
        let Some(cases) = cases else { return Ok(node(scene, "no case breaks it").mended(Mend::Change)) };
        let mut below = Below::default();
        for witness in cases.iter().take(room) {
            below.pivot(self.member(scene, &split, witness)?.ok_or_else(broken)?);
        }
        let is_listed = variables.iter().all(|&id| !scene.book.vocabulary.type_of(id).is_unlisted);
        let remark = match cases.len() as u64 {
            _ if cases.len() > room => {
                below.pivot(scene.steps.omitted(true, "more cases", "not listed"));
                "no case breaks it".to_owned()
            }
            0 => "true, because it applies to no case".to_owned(),
            count if count == all || !is_listed => format!("{} checked", counted(count, "case")),
            count => format!("{} checked; it does not apply to the other {}", counted(count, "case"), all - count),
        };
        Ok(node(scene, &remark).over(below, Mend::Any))
    }

    /// The step for one member that an `every` applies to. Nothing if it meets no claim.
    pub fn member(&self, scene: &mut Scene<'a>, split: &Split<'a>, witness: &Witness) -> Result<Option<usize>, Error> {
        let met = scene.assuming(witness, |scene| scene.evaluator.first_that(true, split.claims.iter().copied()))?;
        let shown = split.filters.iter().filter(|_| split.only_compares()).map(|filter| filter.through(Lens::Model));
        met.map(|claim| self.case(scene, witness, &shown.chain([claim]).collect::<Vec<_>>())).transpose()
    }

    /// The step for one row of a total.
    pub fn row(scene: &mut Scene<'a>, witness: &Witness, condition: Goal<'a>) -> Result<usize, Error> {
        Self::new(Stance::Content).case(scene, witness, &[condition])
    }
}

fn broken() -> Error {
    Error::stopped(ErrorKind::Internal, "a member breaks an `every` that holds; this is a bug in l2asp")
}
