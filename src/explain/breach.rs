//! Shows how one constraint instance of a clash is broken, in a model that meets the others.

use super::evidence::Evidence;
use super::goal::Goal;
use super::steps::Steps;
use super::tracer::Tracer;
use super::ways::Book;
use super::worlds::Lens;
use crate::error::Error;
use crate::program::search::Witness;
use crate::program::{Count, Formula, Head};
use crate::solve::{Assumption, Ground, Job};

/// Counted atoms that are tried for being needless.
const MOST_TRIMMED: usize = 100;

pub struct Breach<'a> {
    pub book: &'a Book<'a>,
    pub job: &'a Job,
    pub rule: usize,
    pub witness: &'a Witness,
}

impl Breach<'_> {
    /// The count, if it is a cardinality constraint, and the steps. The assumptions meet the rest of the clash.
    pub fn illustrate(
        &self,
        ground: &mut Ground,
        mut assumptions: Vec<Assumption>,
        steps: &mut Steps,
    ) -> Result<(Option<usize>, Vec<usize>), Error> {
        let Ok(mut model) = ground.probe(&assumptions)? else { return Ok((None, Vec::new())) };
        let (head, _) = &self.book.heads[self.rule];
        if let Head::Count(count) = head {
            // A count that is too high is brought down as far as it goes, so that only the atoms to blame remain.
            let mut tracer = Tracer::new(self.book, ground, &model, steps, self.job);
            self.bind(&mut tracer)?;
            let counted = tracer.counted(count)?;
            if tracer
                .evaluator
                .value(&count.upper)
                .and_then(|upper| upper.as_integer())
                .is_some_and(|upper| counted.len() as i64 > upper.into())
            {
                let worlds = &tracer.evaluator.worlds;
                assumptions.extend(
                    worlds
                        .atoms
                        .numbers_of(count.atom.predicate)
                        .filter(|&number| !worlds.model[number])
                        .map(|number| (number, false)),
                );
                for number in counted.into_iter().take(MOST_TRIMMED) {
                    assumptions.push((number, false));
                    match ground.probe(&assumptions)? {
                        Ok(smaller) => model = smaller,
                        Err(_) => _ = assumptions.pop(),
                    }
                }
            }
        }
        self.trace(&mut Tracer::new(self.book, ground, &model, steps, self.job))
    }

    /// Gives all the rule's variables values, and returns the goals that a breach meets.
    fn bind(&self, tracer: &mut Tracer<'_>) -> Result<Vec<Goal<'_>>, Error> {
        let (rule, (head, defined)) = (&self.book.program.rules[self.rule], &self.book.heads[self.rule]);
        let mut goals = vec![Goal::new(&rule.body, Lens::Model)];
        if let Head::Sentence(sentence) = head {
            goals.insert(0, Goal::new(sentence, Lens::Model).opposite());
        }
        tracer.evaluator.assume(self.witness);
        let whole = tracer.evaluator.solutions(
            &[&[Goal::new(defined, Lens::Model)], &goals[..]].concat(),
            &rule.variables,
            1,
        )?;
        tracer.evaluator.assume(whole.first().unwrap_or(self.witness));
        Ok(goals)
    }

    fn trace(&self, tracer: &mut Tracer<'_>) -> Result<(Option<usize>, Vec<usize>), Error> {
        let (goals, mut total, mut evidence) = (self.bind(tracer)?, None, Evidence::default());
        tracer.failures.stay_within_clash(tracer.steps.len());
        if let (Head::Count(count), _) = &self.book.heads[self.rule] {
            evidence.steps = tracer.counted(count)?.into_iter().map(|number| tracer.proof(number)).collect();
            total = Some(evidence.steps.len());
            let element = Formula::of_atom(false, count.atom.clone(), count.atom_span);
            let wanted = [Goal::new(&element, Lens::AnyModel)];
            if !tracer.evaluator.vocabulary.lack_values(&count.counted) && !tracer.evaluator.is_possible(&wanted)? {
                evidence.steps = tracer.near_misses(&[], &wanted)?;
            }
        }
        goals.into_iter().try_for_each(|goal| tracer.support(goal, &mut evidence))?;
        tracer.evaluator.undo(0);
        tracer.finish_failures()?;
        tracer.finish_proofs()?;
        Ok((total, evidence.steps))
    }
}

impl Tracer<'_> {
    /// The true atoms that the constraint counts.
    fn counted(&mut self, count: &Count) -> Result<Vec<usize>, Error> {
        let element = Formula::of_atom(false, count.atom.clone(), count.atom_span);
        let mut numbers = Vec::new();
        for witness in self.evaluator.solutions(&[Goal::new(&element, Lens::Model)], &count.counted, usize::MAX)? {
            let mark = self.evaluator.assume(&witness);
            numbers.extend(
                self.evaluator
                    .row(&count.atom)
                    .and_then(|row| self.evaluator.worlds.atoms.number(count.atom.predicate, &row)),
            );
            self.evaluator.undo(mark);
        }
        numbers.sort_unstable();
        numbers.dedup();
        Ok(numbers)
    }
}
