//! A copy of the program in which each change is a choice, and the goal is required.

use std::sync::Arc;

use super::menu::{Change, Menu};
use crate::diagnostic::{Code, Problem};
use crate::encode::Encoded;
use crate::error::Error;
use crate::ground::{FALSE, Lit};
use crate::pipeline::{Job, Pipeline};
use crate::program::{Atom, Facts, Formula, Head, PredicateId, Program, Rule, Set, Term, VariableId};
use crate::rules;
use crate::source::Span;
use crate::translate::{too_wide, translate};
use crate::value::{Name, Value};

pub struct Varied {
    /// Its last rule is that of the goal.
    pub program: Program,
    /// Holds for the numbers of the changes that are made.
    made: PredicateId,
    goal: PredicateId,
    changes: usize,
}

impl Varied {
    pub fn new(mut program: Program, menu: &Menu, sentence: Formula, span: Span) -> Self {
        let (made, goal) = (program.add_helper("_made", 1), program.add_helper("_goal", 0));
        let mut varied = Self { program, made, goal, changes: menu.changes.len() };
        let mut first = 0;
        for alike in
            menu.changes.chunk_by(|one, other| (one.is_addition, one.predicate) == (other.is_addition, other.predicate))
        {
            varied.offer(alike, first, span);
            first += alike.len() as i32;
        }
        let head = Head::Sentence(Formula::of_atom(false, Atom::over(goal, &[]), span));
        varied.program.rules.push(Rule { span, variables: sentence.free_variables(), head, body: sentence });
        varied
    }

    /// Writes the rules for changes of one kind to one predicate, which are numbered from `first` on.
    fn offer(&mut self, changes: &[Change], first: i32, span: Span) {
        let (program, Change { is_addition, predicate, row, .. }) = (&mut self.program, &changes[0]);
        program.vocabulary.predicates[predicate.index()].input = None;
        if !is_addition {
            program.facts[predicate.index()] = Arc::new(Facts::new(row.len()));
        }
        let derived =
            |arguments| Head::Sentence(Formula::of_atom(false, Atom { predicate: *predicate, arguments }, span));
        let made = |number| Atom { predicate: self.made, arguments: vec![number] };
        let has_effect = |number| Formula::of_atom(!is_addition, made(number), span);
        if changes.len() == 1 {
            let (number, head) = (Term::integer(first), derived(row.iter().cloned().map(Term::Value).collect()));
            let maybe = Head::Maybe(made(number.clone()), span);
            program.rules.push(Rule { span, variables: Vec::new(), head: maybe, body: Formula::TRUE });
            return program.rules.push(Rule { span, variables: Vec::new(), head, body: has_effect(number) });
        }
        let table = program.add_helper(&format!("_offered{first}_"), row.len() + 1);
        let facts = Arc::make_mut(&mut program.facts[table.index()]);
        for (number, change) in (first..).zip(changes) {
            facts.rows.push(change.row.iter().cloned().chain([Value::Integer(number)]));
        }
        facts.spans = vec![span; changes.len()];
        let columns: Vec<_> = (0..=row.len()).map(|column| Set::of(facts.rows.column(column).cloned())).collect();
        let mut variable = |(column, values): (usize, Set)| -> VariableId {
            let of_type = program.vocabulary.add_set(values, span);
            program.vocabulary.add_variable(Some(Name::new(&format!("X{column}"))), of_type, span)
        };
        let variables: Vec<_> = columns.into_iter().enumerate().map(&mut variable).collect();
        let (arguments, number) = (&variables[..row.len()], variables[row.len()]);
        let maybe = Head::Maybe(made(Term::Variable(number)), span);
        program.rules.push(Rule { span, variables: vec![number], head: maybe, body: Formula::TRUE });
        let head = derived(arguments.iter().copied().map(Term::Variable).collect());
        let offered = Formula::of_atom(false, Atom::over(table, &variables), span);
        let body = Formula::And(vec![offered, has_effect(Term::Variable(number))]);
        program.rules.push(Rule { span, variables, head, body });
    }

    /// A warning for each predicate of the rules that not even a change can make true, unless it is an input.
    pub fn never_true(&self) -> Vec<Problem> {
        let Program { vocabulary, facts, rules, .. } = &self.program;
        let is_given = |id: PredicateId| vocabulary.predicate(id).input.is_some() || !facts[id.index()].rows.is_empty();
        let mut is_settled: Vec<_> = self.program.predicate_ids().map(is_given).collect();
        for rule in rules {
            rule.head.for_each_derived(&mut |atom, _| is_settled[atom.predicate.index()] = true);
        }
        let mut problems = Vec::new();
        for rule in &rules[..rules.len() - 1] {
            rule.for_each_atom(&mut |atom, span| {
                if !std::mem::replace(&mut is_settled[atom.predicate.index()], true) {
                    let name = &vocabulary.predicate(atom.predicate).name;
                    let message = format!("nothing makes `{name}` true, and no change may add it");
                    let help = format!("it is always false; name it with `--add {name}`, or give it a fact or a rule");
                    problems.push(Problem::new(Code::UndefinedPredicate, span, message).help(help));
                }
            });
        }
        problems
    }

    pub fn translated(&self, job: &Job) -> Result<rules::Program, Error> {
        match too_wide(&self.program) {
            Some(problem) => Err(Error::from_problem(problem, &self.program.sources)),
            None => Ok(translate(&self.program, &Default::default(), &job.tuning)),
        }
    }

    /// Whether the user's rules can leave several models.
    pub fn has_choices(&self, translated: &rules::Program) -> bool {
        let strata = translated.strata();
        let is_users = |rule: &&rules::Rule| rule.head.atoms().all(|atom| atom.predicate != self.made);
        translated.rules.iter().filter(is_users).any(|rule| rule.guesses(&strata))
    }

    /// Rules whose models meet the goal, and the atom of each change.
    pub fn ground(&self, job: &Job) -> Result<(Encoded, Vec<Lit>), Error> {
        let (atoms, mut encoded) = Pipeline::new(&self.program, &[self.made, self.goal], job).encoded()?;
        let goal = atoms[self.goal.index()].literals.first().copied().unwrap_or(FALSE);
        encoded.rules.imply(FALSE, &[-goal]);
        let (made, mut changes) = (&atoms[self.made.index()], vec![FALSE; self.changes]);
        for (number, &atom) in made.rows.column(0).filter_map(Value::as_integer).zip(&made.literals) {
            changes[number as usize] = atom;
        }
        Ok((encoded, changes))
    }
}
