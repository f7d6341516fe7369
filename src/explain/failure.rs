//! Why an atom holds in no model: what stops each rule that could make it true.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::evidence::Evidence;
use super::goal::{Goal, Shape};
use super::steps::Node;
use super::tracer::{Tracer, quoted};
use super::ways::{Force, Way};
use super::worlds::Lens;
use super::{GroundAtom, Reason, conflict};
use crate::diagnostic::words::counted;
use crate::error::Error;
use crate::program::{Head, Literal, VariableId};

/// Members that break one `every` and are listed.
const MOST_BREAKERS: usize = 100;
/// Atoms whose constraints are looked for; each takes its own grounding.
const MOST_SEARCHES: usize = 25;
/// Past this many steps, no more atoms are followed.
const MOST_STEPS: usize = 500_000;
const MOST_STEPS_IN_CLASH: usize = 60;

#[derive(Default)]
pub struct Failures {
    steps: FxHashMap<GroundAtom, usize>,
    pending: VecDeque<GroundAtom>,
    /// What rules out each atom whose conditions can be met.
    blamed: FxHashMap<GroundAtom, Vec<usize>>,
    /// Under a step of a clash: how many steps there were before it.
    clash_start: Option<usize>,
}

impl Failures {
    /// Keeps failures short, and looks for no clash inside the clash.
    pub fn stay_within_clash(&mut self, start: usize) {
        self.clash_start = Some(start);
    }
}

impl Tracer<'_> {
    /// The step for an atom that holds in no model. [`Tracer::finish_failures`] fills it in.
    pub fn failure(&mut self, atom: GroundAtom) -> usize {
        if let Some(&step) = self.failures.steps.get(&atom) {
            return step;
        }
        let node =
            Node::new(Reason::Omitted, false, self.atom_text(atom.0, &atom.1), "not followed; ask about it on its own");
        let step = self.steps.add(node);
        self.failures.steps.insert(atom.clone(), step);
        self.failures.pending.push_back(atom);
        step
    }

    pub fn finish_failures(&mut self) -> Result<(), Error> {
        while let Some(atom) = self.failures.pending.pop_front() {
            let ways = self.book.ways_to(atom.0, &atom.1);
            let most = self.failures.clash_start.map_or(MOST_STEPS, |start| start + MOST_STEPS_IN_CLASH);
            if self.steps.len() > most && !ways.is_empty() {
                continue;
            }
            let mut attempts = Vec::new();
            for (head, way) in ways {
                let mark = self.evaluator.assume(&[]);
                if let Some(matched) = self.match_head(head, &atom.1) {
                    let given = [&[Goal::new(&matched, Lens::Model)], &way.given[..]].concat();
                    if self.evaluator.is_possible(&given)? {
                        attempts.push(self.attempt(&atom, way, &given)?);
                    }
                }
                self.evaluator.undo(mark);
            }
            let step = self.failures.steps[&atom];
            let claim = std::mem::take(&mut self.steps[step].claim);
            self.steps[step] = match attempts.pop() {
                None if self.book.has_rules(atom.0) => {
                    Node::new(Reason::Missing, false, claim, "missing; no fact states it, and no rule covers it")
                }
                None => Node::new(Reason::Missing, false, claim, "missing; no fact states it"),
                Some(only) if attempts.is_empty() => Node { reason: Reason::Underived, claim, ..only },
                Some(last) => {
                    let attempts: Vec<_> =
                        attempts.into_iter().chain([last]).map(|attempt| self.steps.add(attempt)).collect();
                    Node::new(Reason::Underived, false, claim, format!("none of {} rules gives it", attempts.len()))
                        .over(attempts)
                }
            };
        }
        Ok(())
    }

    fn attempt(&mut self, atom: &GroundAtom, way: &Way<'_>, given: &[Goal<'_>]) -> Result<Node, Error> {
        let conditions = |lens: Lens| -> Vec<_> {
            std::iter::once(Goal::new(&way.rule.body, lens))
                .chain(way.tests.iter().map(|test| test.through(lens)))
                .collect()
        };
        let with_given = |lens: Lens| [given, &conditions(lens)].concat();
        let (remark, children) = if !self.evaluator.is_possible(&with_given(Lens::AnyModel))? {
            ("the rule's conditions fail", self.near_misses(given, &conditions(Lens::AnyModel))?)
        } else if let blamed @ [_, ..] = &self.blamed(atom)?[..] {
            let chosen = way.force != Force::Derives;
            (
                if chosen {
                    "it could be chosen, but is ruled out by"
                } else {
                    "it could be derived, but is ruled out by"
                },
                blamed.to_vec(),
            )
        } else {
            self.used_model = true;
            match (self.evaluator.solutions(&with_given(Lens::Model), &way.rule.variables, 1)?.pop(), way.head) {
                (Some(witness), Head::Sentence(head)) => {
                    // The whole head is judged, so its quantifiers start afresh.
                    self.evaluator.undo(0);
                    self.evaluator.assume(&witness);
                    let mut evidence = Evidence::default();
                    self.support(Goal::new(head, Lens::Model), &mut evidence)?;
                    ("never needed, and a model holds no more than it must; here the head is met by", evidence.steps)
                }
                (Some(_), _) => ("choosing it would undo the conditions for choosing it", Vec::new()),
                (None, _) => (
                    "no model rests on this rule for it; in this model",
                    self.near_misses(given, &conditions(Lens::Model))?,
                ),
            }
        };
        let bindings = self.named(&self.evaluator.witness(&way.variables()));
        let node = Node::new(Reason::Attempt, false, quoted(self.book.program, way.rule.span), remark);
        Ok(node.at(way.rule.span).with(bindings).over(children))
    }

    fn blamed(&mut self, atom: &GroundAtom) -> Result<Vec<usize>, Error> {
        if self.failures.clash_start.is_some() {
            return Ok(Vec::new());
        }
        if !self.failures.blamed.contains_key(atom) {
            let blamed = if self.failures.blamed.len() < MOST_SEARCHES {
                conflict::blame(self.book, Some(atom), self.steps, self.job)?
            } else {
                vec![self.omitted("the rest of the program", "not followed; ask about the atom on its own")]
            };
            self.failures.blamed.insert(atom.clone(), blamed);
        }
        Ok(self.failures.blamed[atom].clone())
    }

    pub fn omitted(&mut self, claim: &str, remark: &str) -> usize {
        self.steps.add(Node::new(Reason::Omitted, false, claim, remark))
    }

    /// The steps that show why a goal is not met. Its free variables have values.
    pub fn refute(&mut self, goal: Goal<'_>) -> Result<Vec<usize>, Error> {
        let (reason, remark, children) = match goal.shape() {
            Shape::Literal(literal, goal) => return Ok(vec![self.refute_literal(literal, goal)?]),
            Shape::All(parts) => return self.refute_unmet(&parts),
            Shape::Any(parts) => (Reason::Alternatives, "no alternative holds".to_owned(), self.refute_unmet(&parts)?),
            Shape::Exists(variables, _) if self.evaluator.vocabulary.lack_values(variables) => {
                (Reason::Alternatives, "there is no member to choose".to_owned(), Vec::new())
            }
            Shape::Exists(_, inner) if inner.formula.literal().is_some() => return self.near_misses(&[], &[inner]),
            Shape::Exists(_, inner) => {
                (Reason::Alternatives, "no value fits".to_owned(), self.near_misses(&[], &[inner])?)
            }
            Shape::ForAll(variables, inner) => {
                let (count, children) = self.refute_cases(&[inner.opposite()], variables, inner, MOST_BREAKERS)?;
                let total = counted(self.evaluator.vocabulary.combinations(variables), "case");
                (Reason::Every, format!("fails in {count} of {total}"), children)
            }
        };
        Ok(vec![self.steps.add(Node::new(reason, false, self.worded(goal), remark).over(children))])
    }

    fn refute_unmet(&mut self, goals: &[Goal<'_>]) -> Result<Vec<usize>, Error> {
        let mut steps = Vec::new();
        for &goal in goals {
            if !self.evaluator.meets(goal)? {
                steps.extend(self.refute(goal)?);
            }
        }
        Ok(steps)
    }

    /// Refutes a goal for up to `most` values that `picked` allows, and says how many of those there are.
    pub fn refute_cases(
        &mut self,
        picked: &[Goal<'_>],
        variables: &[VariableId],
        goal: Goal<'_>,
        most: usize,
    ) -> Result<(String, Vec<usize>), Error> {
        let cases = self.evaluator.solutions(picked, variables, most + 1)?;
        let mut steps = Vec::new();
        for witness in cases.iter().take(most) {
            let mark = self.evaluator.assume(witness);
            let reasons = self.refute(goal)?;
            self.evaluator.undo(mark);
            steps.push(match reasons[..] {
                [only] => only,
                _ => self
                    .steps
                    .add(Node::new(Reason::Case, false, format!("for {}", self.members(witness)), "").over(reasons)),
            });
        }
        if cases.len() <= most {
            return Ok((cases.len().to_string(), steps));
        }
        steps.push(self.omitted("more cases", "not listed"));
        Ok((format!("more than {most}"), steps))
    }

    fn refute_literal(&mut self, literal: &Literal, goal: Goal<'_>) -> Result<usize, Error> {
        let Some((predicate, row)) = literal.atom().and_then(|atom| Some((atom.predicate, self.evaluator.row(atom)?)))
        else {
            return Ok(self.settled_by_values(literal, goal, false));
        };
        let text = self.atom_text(predicate, &row);
        let node = match self.evaluator.worlds.atoms.number(predicate, &row) {
            Some(number) if goal.wanted == literal.negated => {
                let remark = if self.evaluator.worlds.can_be(number, false)? {
                    "the atom holds in this model, though not in all"
                } else {
                    "the atom holds"
                };
                Node::new(Reason::Blocked, false, format!("not {text}"), remark).over(vec![self.proof(number)])
            }
            Some(number) if self.evaluator.worlds.can_be(number, true)? => {
                Node::new(Reason::Absent, false, text, "not in this model, though in others")
            }
            _ => return Ok(self.failure((predicate, row))),
        };
        Ok(self.steps.add(node))
    }
}
