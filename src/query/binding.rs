//! Gives a question's untyped variables their values: the provide/depend analysis, with the values that are provided.

use rustc_hash::FxHashMap;

use crate::check::Question;
use crate::diagnostic::{Code, Problem};
use crate::error::Error;
use crate::program::display::Wording;
use crate::program::{Formula, Literal, Program, Quantifier, Relation, Set, Term, VariableId, Vocabulary};
use crate::values::{Outlook, Values};

/// At least the values that each provided variable has wherever a formula holds.
type Provided = FxHashMap<VariableId, Set>;

/// The question, with a type for each variable.
pub fn bound_question(program: &Program, text: &str) -> Result<Question, Error> {
    let question = Question::check(program, text, &FxHashMap::default())?;
    let vocabulary = &question.context.vocabulary;
    let mut untyped = question.variables.iter().copied().filter(|&id| is_untyped(id, vocabulary)).peekable();
    if untyped.peek().is_none() {
        return Ok(question);
    }
    let binder = Binder { vocabulary, domains: Values::infer(program, Outlook::Open) };
    let mut provided = Provided::default();
    binder.provide(&question.sentence, &mut provided);
    let mut types = FxHashMap::default();
    for variable in untyped {
        let values =
            provided.remove(&variable).ok_or_else(|| question.refusal(binder.unbound(variable, &question.sentence)))?;
        types.extend(vocabulary.variable(variable).name.clone().map(|name| (name, values)));
    }
    Question::check(program, text, &types)
}

fn is_untyped(variable: VariableId, vocabulary: &Vocabulary) -> bool {
    vocabulary.type_of(variable).name.is_none()
}

struct Binder<'a> {
    vocabulary: &'a Vocabulary,
    domains: Values<'a>,
}

impl Binder<'_> {
    fn provide(&self, formula: &Formula, provided: &mut Provided) {
        match formula {
            Formula::Literal(literal) => self.literal(literal, provided),
            Formula::Not(_) => {}
            Formula::Quantified(Quantifier::Every, variables, _) if self.vocabulary.lack_values(variables) => {}
            Formula::Or(parts) => {
                let alternatives = parts.iter().map(|part| {
                    let mut own = provided.clone();
                    self.provide(part, &mut own);
                    own
                });
                let shared = alternatives.reduce(|one, other| {
                    one.into_iter()
                        .filter_map(|(id, values)| Some((id, Set::union([&values, other.get(&id)?]))))
                        .collect()
                });
                provided.extend(shared.unwrap_or_default());
            }
            Formula::Quantified(_, _, inner) => self.provide(inner, provided),
            // A part may depend on a later one.
            Formula::And(parts) => loop {
                let known = provided.len();
                parts.iter().for_each(|part| self.provide(part, provided));
                if provided.len() == known {
                    return;
                }
            },
        }
    }

    fn literal(&self, literal: &Literal, provided: &mut Provided) {
        let keep = |term: &Term, values: &Set, provided: &mut Provided| {
            term.preimage(values, &mut |variable, values| {
                if is_untyped(variable, self.vocabulary) {
                    let kept = provided.get(&variable).map(|known| known.intersection(&values));
                    provided.insert(variable, kept.unwrap_or(values));
                }
            });
        };
        if let Some(atom) = literal.positive_atom() {
            for (position, term) in atom.arguments.iter().enumerate() {
                keep(term, &self.domains.column((atom.predicate, position)), provided);
            }
        }
        let Some((left, Relation::Equal, right)) = literal.compared() else { return };
        for (pattern, value) in [(left, right), (right, left)] {
            let is_known =
                |variable: &VariableId| provided.contains_key(variable) || !is_untyped(*variable, self.vocabulary);
            if pattern.is_pattern() && value.variables().iter().all(is_known) {
                let values = value
                    .image(&|variable| provided.get(&variable).unwrap_or_else(|| self.vocabulary.values(variable)));
                keep(pattern, &values, provided);
            }
        }
    }

    fn unbound(&self, variable: VariableId, sentence: &Formula) -> Problem {
        let (mut wanted, mut computes) = (None, false);
        sentence.for_each_literal(&mut |literal| {
            let position = literal.atom().and_then(|atom| {
                Some((atom.predicate, atom.arguments.iter().position(|term| term.variable() == Some(variable))?))
            });
            wanted = wanted.take().or(position.map(|column| self.domains.column(column)));
            computes |= literal
                .terms()
                .any(|term| term.is_arithmetic() || term.value().is_some_and(|value| value.as_integer().is_some()));
        });
        let misfit = |members: &Set| match &wanted {
            Some(values) => (!values.is_subset(members), !values.overlaps(members), members.len()),
            None => (computes && members.bounds().has_symbols(), false, 0),
        };
        let declared = self.vocabulary.types.iter().filter(|declared| declared.name.is_some());
        let name = Wording::new(self.vocabulary).variable(variable);
        let help = match declared.min_by_key(|declared| misfit(&declared.members)).and_then(|best| best.name.as_ref()) {
            Some(of_type) => {
                format!("put a type before it, as in `{of_type} {name}`, or use it in an atom that is not under `not`")
            }
            None => format!("declare a type in the program, and put it before the variable, as in `number {name}`"),
        };
        let message = format!("`{name}` has no type, and nothing in the question gives it its values");
        Problem::new(Code::UntypedVariable, self.vocabulary.variable(variable).span, message).help(help)
    }
}
