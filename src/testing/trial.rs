//! Solves the changed program of a test. The same search says which rules fire in it.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::error::{Error, ErrorKind};
use crate::pipeline::{Job, Pipeline};
use crate::program::{Atom, Formula, Head, PredicateId, Program, Rule, Term};
use crate::solve::{Atoms, Model, Purpose};
use crate::source::Span;
use crate::translate::Violations;

/// What the best models make of a sentence.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Finding {
    NoModel,
    Holds,
    SometimesFails,
    Fails,
}

pub struct Trial<'a> {
    /// The rules that have not fired so far.
    unfired: Vec<&'a Rule>,
    program: &'a Program,
}

/// Predicates that report on a model, and change none.
struct Gauges {
    holds: PredicateId,
    fails: PredicateId,
    /// Holds for positions among the unfired rules.
    fired: PredicateId,
}

impl<'a> Trial<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self { unfired: program.rules.iter().filter(|rule| !rule.states_facts()).collect(), program }
    }

    /// The statements, in the order of the program.
    pub fn unfired(&self) -> impl Iterator<Item = Span> {
        self.unfired.chunk_by(|one, other| one.span == other.span).map(|rules| rules[0].span)
    }

    pub fn run(
        &mut self,
        changed: &Program,
        sentence: Option<&Formula>,
        span: Span,
        job: &Job,
    ) -> Result<Finding, Error> {
        let (mut gauged, gauges) = self.gauged(changed, sentence, span);
        let Some((possible, atoms)) = possible(&gauged, &gauges, Violations::default(), job)? else {
            if sentence.is_none() && !self.unfired.is_empty() {
                // The rules that lead to the clash have done their work too.
                gauged.objectives.clear();
                let violated = Atom::over(gauged.add_helper("_violated", 0), &[]);
                let all = (0..gauged.rules.len()).map(|rule| (rule, violated.clone())).collect();
                match possible(&gauged, &gauges, all, job) {
                    Ok(Some((possible, atoms))) => self.strike_off(&possible, &atoms, &gauges),
                    // A value may be out of range only because the constraints are set aside.
                    Err(error) if error.kind() != ErrorKind::Invalid => return Err(error),
                    Ok(None) | Err(_) => {}
                }
            }
            return Ok(Finding::NoModel);
        };
        self.strike_off(&possible, &atoms, &gauges);
        let can_be = |gauge| possible.numbers().any(|number| atoms.row(number).0 == gauge);
        Ok(match (can_be(gauges.holds), can_be(gauges.fails)) {
            (_, false) => Finding::Holds,
            (true, true) => Finding::SometimesFails,
            (false, true) => Finding::Fails,
        })
    }

    fn gauged(&self, changed: &Program, sentence: Option<&Formula>, span: Span) -> (Program, Gauges) {
        let mut gauged = changed.with_rules(changed.rules.clone());
        gauged.objectives.clone_from(&changed.objectives);
        let [holds, fails] = ["_holds", "_fails"].map(|name| gauged.add_helper(name, 0));
        let fired = gauged.add_helper("_fired", 1);
        let mut define = |predicate, arguments, body: Formula, span| {
            let head = Head::Sentence(Formula::of_atom(false, Atom { predicate, arguments }, span));
            gauged.rules.push(Rule { span, variables: body.free_variables(), head, body });
        };
        define(holds, Vec::new(), sentence.cloned().unwrap_or(Formula::TRUE), span);
        define(fails, Vec::new(), Formula::of_atom(true, Atom::over(holds, &[]), span), span);
        let vocabulary = &self.program.vocabulary;
        for (position, rule) in (0..).zip(&self.unfired).filter(|(_, rule)| !vocabulary.lack_values(&rule.variables)) {
            let mut conditions = rule.defined_head(vocabulary).1;
            conditions.push(rule.body.clone());
            define(fired, vec![Term::integer(position)], Formula::And(conditions), rule.span);
        }
        (gauged, Gauges { holds, fails, fired })
    }

    fn strike_off(&mut self, possible: &Model, atoms: &Atoms, gauges: &Gauges) {
        let rows = possible.numbers().map(|number| atoms.row(number)).filter(|atom| atom.0 == gauges.fired);
        let fired: FxHashSet<_> =
            rows.filter_map(|(_, row)| Some(self.unfired[row[0].as_integer()? as usize].span)).collect();
        self.unfired.retain(|rule| !fired.contains(&rule.span));
    }
}

/// The gauges that hold in some best model.
fn possible(
    program: &Program,
    gauges: &Gauges,
    violations: Violations,
    job: &Job,
) -> Result<Option<(Model, Arc<Atoms>)>, Error> {
    let shown = [gauges.holds, gauges.fails, gauges.fired];
    let mut ground = Pipeline::new(program, &shown, job).violating(violations).solver(Purpose::Consequences)?;
    if !program.objectives.is_empty() && ground.keep_best()?.is_none() {
        return Ok(None);
    }
    Ok(ground.consequences(false)?.map(|model| (model, ground.atoms)))
}
