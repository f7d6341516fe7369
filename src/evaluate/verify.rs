//! Checks that some atoms are a model.
//!
//! Every fact, rule, requirement and constraint must be met, and every atom must have a derivation that is not
//! circular. Where several true alternatives of one head lie on a loop, that falls short of minimality.

use super::evaluator::Evaluator;
use super::fixpoint::{Component, Flaw};
use super::goal::Valuation;
use super::rule_base::RuleBase;
use super::store::Store;
use super::view::Certain;
use crate::error::{Error, ErrorKind};
use crate::limits::with_deep_stack;
use crate::program::display::{Wording, applied};
use crate::program::{Formula, Head, Objective, PredicateId, Table};
use crate::source::Span;
use crate::value::Value;
use crate::watch::Watch;

pub struct Verifier<'a> {
    evaluator: Evaluator<'a, Certain>,
    /// Each with the predicates that it reads. It is run again only when the atoms of one of those change.
    checks: Vec<(Check<'a>, Vec<PredicateId>)>,
    /// Whether the store holds a model that has passed.
    has_passed: bool,
}

enum Check<'a> {
    Founded(Component<'a>),
    /// The rule at this position is met.
    Met(usize),
}

impl<'a> Verifier<'a> {
    pub fn new(rule_base: &'a RuleBase<'a>, watch: &'a Watch) -> Self {
        let rules = &rule_base.program.rules;
        let read_by = |mut numbers: Vec<usize>, mut read: Vec<PredicateId>| {
            numbers.dedup();
            numbers.into_iter().for_each(|rule| rules[rule].for_each_atom(&mut |atom, _| read.push(atom.predicate)));
            read.sort_unstable();
            read.dedup();
            read
        };
        let mut components: Vec<_> = with_deep_stack(|| Component::all(rule_base)).into_values().collect();
        components.sort_unstable_by_key(|component| component.number);
        let founded = components.into_iter().map(|component| {
            let read = read_by(component.rules().collect(), component.predicates.clone());
            (Check::Founded(component), read)
        });
        // Deriving a head that is one atom shows that its rule is met.
        let others = (0..rules.len()).filter(|&rule| match &rules[rule].head {
            Head::Sentence(Formula::Literal(literal)) => literal.positive_atom().is_none(),
            Head::Sentence(_) | Head::Count(_) | Head::Require(_) => true,
            Head::Maybe(..) => false,
        });
        let checks = founded.chain(others.map(|rule| (Check::Met(rule), read_by(vec![rule], Vec::new())))).collect();
        let evaluator = Evaluator::new(rule_base, Store::new(&rule_base.vocabulary), Certain, watch);
        Self { evaluator, checks, has_passed: false }
    }

    /// Takes all of a model's atoms, each once, and gives the values of the objectives as the text has them.
    /// It is quickest where each model lists them in the same order.
    pub fn check<'v>(
        &mut self,
        atoms: impl IntoIterator<Item = (PredicateId, &'v [Value])>,
    ) -> Result<Vec<i32>, Error> {
        let has_passed = std::mem::take(&mut self.has_passed);
        let changed = self.load(atoms);
        let evaluator = &mut self.evaluator;
        let values: Result<Vec<_>, _> = with_deep_stack(|| {
            for (check, read) in &self.checks {
                if !has_passed || read.iter().any(|predicate| changed[predicate.index()]) {
                    check.run(evaluator)?;
                }
            }
            evaluator.rule_base.program.objectives.iter().map(|objective| value(evaluator, objective)).collect()
        });
        self.has_passed = values.is_ok();
        values
    }

    /// Says for each predicate whether its atoms differ from those before.
    fn load<'v>(&mut self, atoms: impl IntoIterator<Item = (PredicateId, &'v [Value])>) -> Vec<bool> {
        self.evaluator.forget_results();
        self.evaluator.bindings.undo(0);
        let (vocabulary, store) = (&self.evaluator.rule_base.vocabulary, &mut self.evaluator.view.store);
        let start_of = |old: &Table, rows: usize, predicate: PredicateId| {
            let mut table = Table::new(vocabulary.predicate(predicate).arity);
            old.rows().take(rows).for_each(|row| table.push(row.iter().cloned()));
            table
        };
        // How many rows are as before, and the new table once one is not.
        let mut loaded: Vec<(usize, Option<Table>)> = vec![(0, None); vocabulary.predicates.len()];
        for (predicate, row) in atoms {
            let ((same, new), old) = (&mut loaded[predicate.index()], store.table(predicate));
            if new.is_none() && *same < old.len() && old.row(*same) == row {
                *same += 1;
            } else {
                new.get_or_insert_with(|| start_of(old, *same, predicate)).push(row.iter().cloned());
            }
        }
        let replace = |(index, (same, new)): (usize, (usize, Option<Table>))| {
            let (predicate, old) = (PredicateId::new(index), store.table(PredicateId::new(index)));
            let new = new.or_else(|| (same < old.len()).then(|| start_of(old, same, predicate)));
            let Some(table) = new else { return false };
            store.replace(predicate, table);
            true
        };
        loaded.into_iter().enumerate().map(replace).collect()
    }
}

impl<'a> Check<'a> {
    fn run(&self, evaluator: &mut Evaluator<'a, Certain>) -> Result<(), Error> {
        let rule_base = evaluator.rule_base;
        let text =
            |predicate: PredicateId, row: &[Value]| applied(&rule_base.vocabulary.predicate(predicate).name, row);
        match self {
            Self::Founded(component) => match component.run(evaluator)? {
                None => Ok(()),
                Some(Flaw::Lacks((predicate, row), statement)) => Err(refusal(format!(
                    "lacks `{}`, which {} gives",
                    text(predicate, &row),
                    place(rule_base, statement)
                ))),
                Some(Flaw::Unfounded(atom)) => {
                    let atom = text(atom.0, evaluator.view.store.row(atom));
                    Err(refusal(format!("holds `{atom}`, which nothing derives or needs")))
                }
            },
            Self::Met(number) => {
                let rule = &rule_base.program.rules[*number];
                let mut broken = |this: &mut Evaluator<'a, Certain>| {
                    let values = Wording::new(&rule_base.vocabulary).bindings(&this.bindings.witness(&rule.variables));
                    let values = if values.is_empty() { values } else { format!(", with {values}") };
                    Err(refusal(format!("breaks {}{values}", place(rule_base, rule.span))))
                };
                if !rule_base.vocabulary.lack_values(&rule.variables) {
                    evaluator.solve(&rule_base.violation(*number), &[], &mut broken)?;
                }
                Ok(())
            }
        }
    }
}

fn value<'a>(evaluator: &mut Evaluator<'a, Certain>, objective: &'a Objective) -> Result<i32, Error> {
    let mut sum = Some(i128::from(objective.constant));
    for (factor, total) in &objective.parts {
        let part = evaluator.total(total, Valuation::Model)?.and_then(|value| value.as_integer());
        sum = sum.zip(part).map(|(sum, part)| sum + i128::from(*factor) * part);
    }
    sum.and_then(|sum| i32::try_from(sum).ok())
        .ok_or_else(|| refusal(format!("gives no value in range to {}", place(evaluator.rule_base, objective.span))))
}

fn place(rule_base: &RuleBase<'_>, statement: Span) -> String {
    let source = rule_base.program.source(statement);
    format!("the statement at {}:{}", crate::source::printable(source.name()), source.line(statement.start as usize))
}

pub fn refusal(fault: String) -> Error {
    Error::stopped(
        ErrorKind::Internal,
        format!("verification failed: the solver's model {fault}; this is a bug in l2asp"),
    )
}
