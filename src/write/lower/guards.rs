//! Keeps each variable within its type, and makes every rule safe, while listing as little as it can.

use rustc_hash::FxHashSet;

use super::{Lowering, Pending};
use crate::analysis::binding::BoundVariables;
use crate::analysis::listing::Context;
use crate::diagnostic::Problem;
use crate::limits::MAX_LISTED;
use crate::program::{Atom, Relation, Set, Term, VariableId};
use crate::record::Method;
use crate::rules::{Function, Head, Literal, Rule, Sign, Variables, variables_of};
use crate::value::{Name, Value};
use crate::write::gringo::{self, Kind};

fn is_all_integers(set: &Set) -> bool {
    set.pieces() == 1 && Set::all_integers().is_subset(set)
}

impl Lowering<'_> {
    pub(super) fn guards(
        &mut self,
        variables: &Variables,
        literals: &[Literal],
        outer: &[Literal],
    ) -> Result<Vec<gringo::Literal>, Problem> {
        if variables.is_empty() {
            return Ok(Vec::new());
        }
        let mut binding = BoundVariables::given(&(&variables_of(literals) - variables), literals);
        let cost = |variable: VariableId| {
            if self.needs_no_guard(variable) { u64::MAX } else { self.program.vocabulary.values(variable).len() }
        };
        let listed: FxHashSet<_> = binding.complete(variables, cost).into_iter().collect();
        let implied = self.implied(literals);
        let (mut guards, mut context) = (Vec::new(), None);
        for &variable in variables {
            let (of_type, members) =
                (self.program.vocabulary.variable(variable).of_type, self.program.vocabulary.values(variable));
            let term = Term::Variable(variable);
            if listed.contains(&variable) {
                if members.len() > MAX_LISTED {
                    return Err(self.program.vocabulary.too_wide(variable));
                }
                guards.push(self.membership(variable, of_type));
            } else if implied.contains(&variable) || self.needs_no_guard(variable) {
                self.program.record.note(Method::ImpliedGuard);
            } else if self.is_cheap_to_list(members) {
                guards.push(self.membership(variable, of_type));
            } else if self.program.vocabulary.type_of(variable).is_unlisted && is_all_integers(members) {
                guards.push(gringo::Literal::Kind(term, Kind::Integer));
            } else if let (&[(low, high)], 1) = (members.ranges(), members.pieces()) {
                self.program.record.note(Method::GuardByComparison);
                guards.push(gringo::Literal::Compare(Term::integer(low), Relation::AtMost, term.clone()));
                guards.push(gringo::Literal::Compare(term, Relation::AtMost, Term::integer(high)));
            } else {
                let context = context.get_or_insert_with(|| Context::new([literals, outer].concat(), &self.program));
                guards.push(self.sieve(variable, context.providers([variable])));
            }
        }
        Ok(guards)
    }

    /// The variables that some literal keeps within their types anyway.
    fn implied(&mut self, literals: &[Literal]) -> FxHashSet<VariableId> {
        let vocabulary = &self.program.vocabulary;
        let mut implied = FxHashSet::default();
        for literal in literals {
            if let Literal::Member(variable, of_type) = literal
                && vocabulary.types[of_type.index()].members.is_subset(vocabulary.values(*variable))
            {
                implied.insert(*variable);
            }
            implied.extend(self.equated_within_type(literal));
            let Some(atom) = literal.positive_atom() else { continue };
            for (position, argument) in atom.arguments.iter().enumerate() {
                let is_within = |&variable: &VariableId| {
                    self.columns.is_within(
                        (atom.predicate, position),
                        vocabulary.variable(variable).of_type,
                        vocabulary,
                    )
                };
                implied.extend(argument.variable().filter(is_within));
            }
        }
        implied
    }

    /// The variables of unlisted types that the literal equates with a member.
    fn equated_within_type(&self, literal: &Literal) -> Vec<VariableId> {
        let vocabulary = &self.program.vocabulary;
        let equated = match literal {
            Literal::Compare(left, Relation::Equal, right) => vec![(left, Some(right)), (right, Some(left))],
            Literal::Total(total) if total.function == Function::Sum => {
                total.guards.iter().filter(|guard| guard.0 == Relation::Equal).map(|guard| (&guard.1, None)).collect()
            }
            _ => Vec::new(),
        };
        let within = |(own, other): (&Term, Option<&Term>)| {
            let variable = own.variable().filter(|&id| vocabulary.type_of(id).is_unlisted)?;
            let values = match other {
                Some(Term::Variable(other)) if self.needs_no_guard(*other) => vocabulary.values(*other).clone(),
                Some(Term::Value(value)) => Set::of([value.clone()]),
                Some(Term::Arithmetic(..)) | None => Set::all_integers(),
                Some(_) => return None,
            };
            values.is_subset(vocabulary.values(variable)).then_some(variable)
        };
        equated.into_iter().filter_map(within).collect()
    }

    fn is_short(&self, (low, high): (i32, i32)) -> bool {
        u64::from(high.abs_diff(low)) < self.tuning.guard_table.clamp(1, 16)
    }

    /// Whether it is small, or about as long as its own declaration.
    fn is_cheap_to_list(&self, members: &Set) -> bool {
        members.len() <= self.tuning.guard_table
            || (members.shapes().is_empty() && members.ranges().iter().all(|&range| self.is_short(range)))
    }

    /// A guard for a wide type of several pieces: a helper that takes what the providers give, piece by piece.
    fn sieve(&mut self, variable: VariableId, providers: Vec<Literal>) -> gringo::Literal {
        let origin = self.origin;
        self.program.record.note(Method::GuardByPieces);
        let members = self.program.vocabulary.values(variable).clone();
        let (short, long): (Vec<_>, Vec<_>) = members.ranges().iter().partition(|&&range| self.is_short(range));
        let singles = short.into_iter().flat_map(|(low, high)| (low..=high).map(Value::Integer));
        let singles = Set::of(singles.chain(members.symbols().iter().cloned()));
        let vocabulary = &mut self.program.vocabulary;
        let mut typed = |set: Set| {
            let of_type = vocabulary.add_set(set, origin);
            Term::Variable(vocabulary.add_variable(Some(Name::new("Part")), of_type, origin))
        };
        let sets = long
            .into_iter()
            .map(|(low, high)| Set::range(low, high))
            .chain(Some(singles).filter(|set| !set.is_empty()));
        let mut pieces: Vec<Term> = sets.map(&mut typed).collect();
        for shape in members.shapes() {
            pieces.push(Term::function(shape.name.clone(), shape.arguments.iter().cloned().map(&mut typed).collect()));
        }
        let (predicate, candidate) =
            (self.program.helper("in", 1), self.program.stand_in(&Term::Variable(variable), origin));
        let providers =
            providers.iter().map(|literal| literal.renamed(&|other| if other == variable { candidate } else { other }));
        let providers: Vec<_> = providers.collect();
        for piece in pieces {
            let mut body = providers.clone();
            body.push(Literal::Compare(piece.clone(), Relation::Equal, Term::Variable(candidate)));
            self.add_rule(
                Rule { origin, head: Head::Atom(Atom { predicate, arguments: vec![piece] }), body },
                Pending::Raw,
            );
        }
        gringo::Literal::Atom(Sign::Positive, Atom::over(predicate, &[variable]))
    }
}
