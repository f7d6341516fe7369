//! Turns a body into nested loops, with each test as early as it can be.

use super::order::{self, Body, Choice, is_known};
use super::plan::{Difference, Guards, Lookup, Loops, Part, Pattern, Source, Step, Test, Totalling};
use super::store::Store;
use crate::analysis::binding::{Binder, Condition};
use crate::diagnostic::Problem;
use crate::program::{Atom, Term, TypeId, VariableId};
use crate::record::Method;
use crate::rules::{self, Literal, Variables};

/// What a body is gone through for.
#[derive(Default)]
pub struct Aim<'a> {
    /// The variables that tell one outcome from another. They get values even if the body lacks them.
    pub outcome: Variables,
    /// The atom that a rule derives.
    pub head: Option<&'a Atom>,
    /// The position of the literal that comes first, and reads only new rows.
    pub delta: Option<usize>,
}

pub struct Planner<'p, 'a> {
    store: &'p mut Store<'a>,
    known: Variables,
    /// Whether the loops so far may come to the same values twice.
    repeats: bool,
}

impl<'p, 'a> Planner<'p, 'a> {
    pub fn new(store: &'p mut Store<'a>, known: Variables) -> Self {
        Self { store, known, repeats: false }
    }

    pub fn loops(mut self, literals: &[Literal], aim: &Aim<'_>) -> Result<Loops, Problem> {
        let mut differences = literals.iter().enumerate().filter_map(|(position, literal)| {
            if let Literal::Difference(difference) = literal { Some((position, difference)) } else { None }
        });
        if let Some((position, few)) = differences.find(|(_, difference)| self.difference(difference).is_none()) {
            // Its literals come last, so that the others keep their positions.
            let mut literals = [literals, &few.condition[1..]].concat();
            literals[position] = few.condition[0].clone();
            return self.loops(&literals, aim);
        }
        let variables: Vec<_> = literals.iter().map(Literal::variables).collect();
        let mut own = aim.outcome.clone();
        own.extend(variables.iter().flatten());
        own.retain(|variable| !self.known.contains(variable));
        let listed = self.listed(&own, literals)?;
        let first = aim.delta.map(|position| Choice::Literal(position, 0));
        let mut choices = order::order(
            &Body { literals, variables: &variables, listed: &listed, outcome: &aim.outcome },
            &self.known,
            first,
            self.store,
        );
        // New rows come first even where they give no variable a value.
        if let Some(first) = first.filter(|first| choices.first() != Some(first)) {
            choices.insert(0, first);
        }

        let mut pending: Vec<_> = (0..literals.len()).collect();
        let mut loops = Loops::default();
        let (mut is_settled, count) = (false, choices.len());
        for (number, choice) in std::iter::once(None).chain(choices.into_iter().map(Some)).enumerate() {
            let site = (if let Some(Choice::Literal(position, _)) = choice { position } else { 0 }, self.known.len());
            let source = choice
                .map(|choice| self.source(choice, literals, &mut pending, aim.delta.is_some() && number == 1))
                .transpose()?;
            if source.is_none() && aim.delta.is_some() {
                continue;
            }
            // A difference is costly to encode, so it waits until all else has passed.
            let is_due = |position: usize| number == count || !matches!(literals[position], Literal::Difference(_));
            let ready =
                pending.extract_if(.., |position| variables[*position].is_subset(&self.known) && is_due(*position));
            let ready: Vec<_> = ready.collect();
            let mut tests = Vec::new();
            for position in ready {
                tests.push((self.test(&literals[position])?, (position, self.known.len())));
            }
            if !is_settled && aim.outcome.is_subset(&self.known) {
                (is_settled, loops.settled) = (true, number);
                let has_more_work =
                    number < count || tests.iter().any(|test| matches!(test.0, Test::Every(..) | Test::Total { .. }));
                tests.extend(aim.head.filter(|_| has_more_work).map(|head| (Test::Unsettled(head.clone()), site)));
            }
            tests.sort_by_key(|(test, _)| expense(test));
            match source {
                Some(source) => loops.steps.push(Step { source, site, tests }),
                None => loops.first_tests = tests,
            }
        }
        debug_assert!(pending.is_empty() && is_settled);
        loops.is_distinct = !self.repeats && own.is_subset(&aim.outcome);
        let computes = |literal: &Literal| {
            matches!(literal, Literal::Total(_) | Literal::Difference(_)) || literal.terms().any(Term::has_arithmetic)
        };
        if literals.iter().any(computes) {
            let listed = listed.into_iter().map(|(variable, _)| variable).collect();
            loops.guards = Guards { literals: literals.to_vec(), variables: self.known, listed, ..Guards::default() };
        }
        Ok(loops)
    }

    fn listed(&self, own: &Variables, literals: &[Literal]) -> Result<Vec<(VariableId, TypeId)>, Problem> {
        let (program, original) = (self.store.program, |variable| self.store.original(variable));
        let listed = program.listed(own, literals, &self.known, original)?;
        Ok(listed
            .into_iter()
            .map(|variable| (variable, program.vocabulary.variable(original(variable)).of_type))
            .collect())
    }

    fn source(
        &mut self,
        choice: Choice,
        literals: &[Literal],
        pending: &mut Vec<usize>,
        is_delta: bool,
    ) -> Result<Source, Problem> {
        let (position, number) = match choice {
            Choice::Listing(variable, of_type) => return Ok(self.members(variable, of_type, literals)),
            Choice::Literal(position, number) => (position, number),
        };
        let literal = &literals[position];
        let (source, is_met) = match (literal, &literal.binders()[number]) {
            (_, Binder::Equation { pattern, value }) => {
                (Source::Equal(self.pattern(pattern, None), (*value).clone()), true)
            }
            (Literal::Atom(_, atom), _) => {
                let is_condition = atom.arguments.iter().all(|term| self.is_matched_in_full(term));
                self.repeats |= !is_condition;
                let (lookup, patterns) = self.rows(atom, literals, is_delta);
                (Source::Rows { predicate: atom.predicate, lookup, patterns, is_condition }, is_condition)
            }
            (Literal::Total(total), Binder::Listing { variable, .. }) => {
                let source = Source::Total(*variable, self.totalling(total)?);
                self.known.insert(*variable);
                (source, total.guards.len() == 1)
            }
            (Literal::Member(variable, of_type), _) => (self.members(*variable, *of_type, literals), true),
            _ => unreachable!("no other literal has a supply"),
        };
        pending.retain(|&other| other != position || !is_met);
        Ok(source)
    }

    fn members(&mut self, variable: VariableId, of_type: TypeId, literals: &[Literal]) -> Source {
        let limits = order::limits(variable, literals, &self.known);
        Source::Members(self.pattern(&Term::Variable(variable), Some(of_type)), of_type, limits)
    }

    fn is_matched_in_full(&self, term: &Term) -> bool {
        term.is_pattern() || is_known(term, &self.known)
    }

    fn rows(&mut self, atom: &Atom, literals: &[Literal], is_delta: bool) -> (Lookup, Vec<Pattern>) {
        let (places, key): (Vec<_>, Vec<_>) =
            order::key(atom, &self.known).into_iter().map(|(place, term)| (place, term.clone())).unzip();
        let limited = order::limited_column(atom, literals, &self.known, self.store);
        let relation = &mut self.store.relations[atom.predicate.index()];
        let lookup = match limited {
            _ if is_delta => Lookup::Delta,
            Some((column, limits)) => {
                self.store.record.note(Method::SortedIndex);
                Lookup::Sorted(relation.sorted_on(places, column), key, limits)
            }
            None if places.is_empty() => Lookup::All,
            None => Lookup::Hashed(relation.hashed_on(places), key),
        };
        let is_keyed: Vec<_> = atom
            .arguments
            .iter()
            .map(|term| matches!(lookup, Lookup::Hashed(..)) && is_known(term, &self.known))
            .collect();
        let input = self
            .store
            .program
            .vocabulary
            .predicates
            .get(atom.predicate.index())
            .and_then(|predicate| predicate.input.as_ref());
        let pattern = |(column, term): (usize, &Term)| {
            if is_keyed[column] {
                Pattern::Anything
            } else {
                self.pattern(term, input.map(|input| input.types[column]))
            }
        };
        (lookup, atom.arguments.iter().enumerate().map(pattern).collect())
    }

    /// `within` is a type that the matched value is sure to be in.
    fn pattern(&mut self, term: &Term, within: Option<TypeId>) -> Pattern {
        match (term, term.linear()) {
            _ if is_known(term, &self.known) => Pattern::Known(term.clone()),
            (Term::Function(name, arguments), _) => {
                Pattern::Function(name.clone(), arguments.iter().map(|term| self.pattern(term, None)).collect())
            }
            (_, Some(linear)) => {
                self.known.insert(linear.variable);
                let program = self.store.program;
                let original = self.store.original(linear.variable);
                let of_type = (!program.is_stand_in(original)).then(|| program.vocabulary.variable(original).of_type);
                if term.is_arithmetic() {
                    Pattern::Solve(linear, of_type)
                } else {
                    Pattern::Bind(linear.variable, of_type.filter(|_| of_type != within))
                }
            }
            (_, None) => Pattern::Anything,
        }
    }

    fn test(&mut self, literal: &Literal) -> Result<Test, Problem> {
        Ok(match literal {
            Literal::Atom(sign, atom) => Test::Atom(*sign, atom.clone()),
            Literal::Compare(left, relation, right) => Test::Compare((left.clone(), *relation, right.clone())),
            Literal::Member(variable, of_type) => Test::Member(*variable, *of_type),
            Literal::Every(element) => Test::Every(
                Box::new(self.inner(&element.condition, &element.locals, element.locals.iter().copied().collect())?),
                element.atom.clone(),
            ),
            Literal::Total(total) => Test::Total {
                totalling: self.totalling(total)?,
                guards: total.guards.clone(),
                is_negated: total.is_negated,
            },
            Literal::Difference(difference) => match self.difference(difference) {
                Some(planned) => Test::Difference(Box::new(planned)),
                None => unreachable!("`loops` has put its literals in its place"),
            },
        })
    }

    /// Nothing where going through the pairs of values costs less.
    fn difference(&mut self, difference: &rules::Difference) -> Option<Difference> {
        let mut side = |side: usize| {
            let (atom, position) = difference.side(side)?;
            let column =
                (atom.predicate, position, self.store.program.vocabulary.variable(difference.locals[side]).of_type);
            self.store
                .has_integers(column)
                .then(|| (column, [&atom.arguments[..position], &atom.arguments[position + 1..]].concat()))
        };
        Some(Difference { sides: [side(0)?, side(1)?], limits: difference.limits()? })
    }

    /// The loops over some local variables.
    pub fn inner(&mut self, literals: &[Literal], locals: &[VariableId], outcome: Variables) -> Result<Loops, Problem> {
        let known = self.known.iter().copied().filter(|variable| !locals.contains(variable)).collect();
        Planner::new(self.store, known).loops(literals, &Aim { outcome, ..Aim::default() })
    }

    pub fn totalling(&mut self, total: &rules::Total) -> Result<Box<Totalling>, Problem> {
        let mut parts = Vec::new();
        for summand in &total.summands {
            let outcome: Variables =
                Term::variables_of(summand.key.iter().chain([&summand.weight])).into_iter().collect();
            let mut loops = self.inner(&summand.condition, &summand.locals, outcome)?;
            loops.is_distinct &= summand.key.iter().all(Term::is_pattern);
            parts.push(Part {
                factor: summand.factor,
                weight: summand.weight.clone(),
                key: summand.key.clone(),
                loops,
            });
        }
        let mut conditions = total.summands.iter().flat_map(|summand| &summand.condition).flat_map(Literal::atoms);
        let is_recursive = conditions.any(|atom| self.store.is_recursive[atom.predicate.index()]);
        let needs = total.needs();
        let memo = (needs.len() < self.known.len() && !(is_recursive && self.store.is_growing)).then(|| {
            self.store.memos += 1;
            (self.store.memos, needs)
        });
        Ok(Box::new(Totalling { function: total.function.clone(), parts, memo, is_recursive }))
    }
}

fn expense(test: &Test) -> u8 {
    match test {
        Test::Compare(_) | Test::Member(..) => 0,
        Test::Atom(..) => 1,
        Test::Unsettled(_) => 2,
        Test::Every(..) => 3,
        Test::Total { .. } => 4,
        Test::Difference(_) => 5,
    }
}
