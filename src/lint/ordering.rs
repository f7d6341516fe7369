//! Names that are ordered by their spelling, where another order seems to be meant.

use rustc_hash::FxHashSet;

use super::Linter;
use super::literals::comparison;
use super::scopes::{Scope, true_atom};
use crate::analysis::values::Narrowing;
use crate::date;
use crate::diagnostic::words::{joined, shortened};
use crate::diagnostic::{Code, Problem};
use crate::program::{Atom, Head, Literal, Measure, Program, Relation, Set, Term, Total, VariableId, Vocabulary};
use crate::source::Span;
use crate::syntax::lexer::Lexer;
use crate::value::{Name, Value};

/// A type with more names is a list of things, and no scale.
const LONGEST_SCALE: usize = 200;

/// Words that have an order of their own.
const SCALES: [&str; 10] = [
    "none very_low low medium moderate high very_high critical extreme",
    "negligible trivial minor marginal moderate serious major severe hazardous critical catastrophic fatal",
    "incredible improbable rare remote unlikely occasional possible probable likely frequent certain",
    "tiny small medium large huge",
    "poor fair good excellent",
    "bronze silver gold platinum",
    "morning afternoon evening night",
    "mon tue wed thu fri sat sun monday tuesday wednesday thursday friday saturday sunday",
    "jan feb mar apr may jun jul aug sep oct nov dec",
    "january february march april may june july august september october november december",
];

/// The names that a variable takes, none of them dates or members of an ordered type.
struct Unordered {
    variable: VariableId,
    /// As they are declared, or else as they sort. Empty where there are too many for a scale.
    names: Vec<String>,
}

impl Unordered {
    /// Whether the names are known words, in an order that their spelling does not follow.
    fn is_scale(&self) -> bool {
        let mut sorted: Vec<_> = self.names.iter().map(|name| name.to_lowercase()).collect();
        sorted.sort();
        SCALES
            .iter()
            .any(|scale| !sorted.iter().filter_map(|name| scale.split(' ').position(|word| word == name)).is_sorted())
    }

    /// Whether they are numbered or lettered so that their spelling follows the series.
    fn is_series(&self) -> bool {
        let stem = |name: &str| {
            name.trim_end_matches(|letter: char| letter.is_ascii_digit()).len().min(name.len().saturating_sub(1))
        };
        self.names.is_sorted()
            && self.names.windows(2).all(|pair| {
                pair[0].len() == pair[1].len()
                    && pair[0].as_bytes()[..stem(&pair[0])] == pair[1].as_bytes()[..stem(&pair[0])]
            })
    }
}

impl<'a> Linter<'a> {
    /// The ordered types, if the program orders any names: they take effect without being mentioned.
    pub(super) fn ordering_types(&self) -> FxHashSet<&'a Name> {
        let (program, mut orders_names) = (self.program, false);
        let Vocabulary { types, order, .. } = &program.vocabulary;
        let has_names = |term: &Term| Narrowing::new(&program.vocabulary).bounds(term).names;
        let required = program.rules.iter().filter_map(|rule| match &rule.head {
            Head::Require(sentence) => Some(sentence),
            Head::Sentence(_) | Head::Maybe(..) | Head::Count(_) => None,
        });
        let sentences = program.rules.iter().map(|rule| &rule.body).chain(required);
        for sentence in
            sentences.chain(program.sentences_beside_rules().map(|it| it.0)).take_while(|_| !order.chains().is_empty())
        {
            sentence.for_each_literal(&mut |literal| {
                orders_names |= comparison(literal)
                    .is_some_and(|(left, relation, _)| relation.orders() && has_names(left))
                    || literal.totals().iter().flat_map(Total::terms).any(has_names);
            });
        }
        let ordered =
            types.iter().filter(|it| orders_names && it.members.symbols().first().is_some_and(|it| order.ranks(it)));
        ordered.filter_map(|known| known.name.as_ref()).collect()
    }

    pub(super) fn orderings(&self, scope: &Scope<'a>) -> Vec<Problem> {
        let compared = scope.literals().filter_map(|(literal, _)| self.ordering(literal, scope));
        compared.chain(scope.total.and_then(|total| self.picking(total, scope))).collect()
    }

    fn ordering(&self, literal: &Literal, scope: &Scope<'a>) -> Option<Problem> {
        let (left, relation, right) = comparison(literal).filter(|(_, relation, _)| relation.orders())?;
        let picked = |term: &Term| {
            let total = literal.totals().iter().find(|total| term.variable() == Some(total.result));
            total.map_or(term.variable(), |total| total.terms().next()?.variable())
        };
        let (unordered, effect) = match (left.value(), right.value()) {
            (Some(_), Some(_)) => return None,
            (None, Some(name)) => self.against_name(picked(left)?, relation, name, scope)?,
            (Some(name), None) => self.against_name(picked(right)?, relation.mirrored(), name, scope)?,
            (None, None) => {
                let (one, other) = left.variable().zip(right.variable()).filter(|_| literal.totals().is_empty())?;
                let unordered = self.unordered(one, scope).filter(|_| self.program.vocabulary.bounds(other).names)?;
                let is_meant = unordered.is_scale() || (!unordered.names.is_sorted() && self.ranks(one, other, scope));
                let effect = misorder(self.program, &unordered.names);
                is_meant.then_some((unordered, effect))?
            }
        };
        Some(self.by_spelling(literal.span, &unordered, &effect))
    }

    fn against_name(
        &self,
        variable: VariableId,
        relation: Relation,
        name: &Value,
        scope: &Scope<'a>,
    ) -> Option<(Unordered, String)> {
        let order = &self.program.vocabulary.order;
        let text = name.as_name().filter(|_| date::of(name).is_none() && !order.ranks(name))?;
        let unordered = self.unordered(variable, scope)?;
        let is_initial = text.chars().count() == 1 && !unordered.names.iter().any(|own| own == text);
        let is_code = text.contains(|letter: char| letter.is_ascii_digit()) || text.chars().count() == 1;
        if is_initial || (is_code && unordered.is_series()) {
            return None;
        }
        let names = unordered.names.iter().map(|own| self.program.name(own));
        let met = Set::of(names.filter(|own| order.holds(own, relation, name) == Some(true)));
        let effect = match (unordered.names.is_empty(), met.is_empty()) {
            (true, _) => String::new(),
            (false, true) => ", so it holds for none of them".to_owned(),
            (false, false) => format!(", so it holds just for `{}`", shortened(met.sketch(5))),
        };
        Some((unordered, effect))
    }

    fn picking(&self, total: &Total, scope: &Scope<'a>) -> Option<Problem> {
        let term = match &total.measure {
            Measure::Extreme { term, .. } => term,
            Measure::Count(_) | Measure::Sum(_) => return None,
        };
        let unordered = self.unordered(term.variable()?, scope).filter(|it| it.is_scale() || !it.names.is_sorted())?;
        Some(self.by_spelling(total.span, &unordered, &misorder(self.program, &unordered.names)))
    }

    fn unordered(&self, variable: VariableId, scope: &Scope<'a>) -> Option<Unordered> {
        let stated;
        let vocabulary = &self.program.vocabulary;
        let of_type = vocabulary.type_of(variable);
        let mut members = Some(&of_type.members).filter(|members| members.bounds().names)?;
        if !members.unlisted().is_empty() {
            if !members.unlisted().words {
                return None;
            }
            let context = scope.context();
            let mut atoms = context.iter().filter_map(|&goal| true_atom(goal)).take_while(|_| self.budget.spend(1));
            stated = atoms.find_map(|(atom, _)| Some(self.stated().column((atom.predicate, place(atom, variable)?))));
            members = stated.as_deref().unwrap_or(members);
        }
        let names = members.symbols().iter().filter(|name| name.as_name().is_some()).take(LONGEST_SCALE + 1);
        let is_ordered = |name: &Value| date::of(name).is_some() || vocabulary.order.ranks(name);
        if names.clone().next().is_some() && names.clone().all(is_ordered) {
            return None;
        }
        let mut names: Vec<_> = names.filter_map(Value::as_name).map(str::to_owned).collect();
        if names.len() > LONGEST_SCALE || !self.budget.spend(10 * names.len()) {
            names.clear();
        } else if of_type.name.is_some() && !of_type.is_unlisted {
            let tokens = Lexer::new(self.program.source(of_type.statement).text(), of_type.statement.range());
            let written: Vec<_> =
                tokens.skip(2).take(4 * LONGEST_SCALE).map(|token| token.text.trim_matches('"')).collect();
            names.sort_by_cached_key(|name| written.iter().position(|word| word == name));
        }
        Some(Unordered { variable, names })
    }

    /// Whether two variables stand for ranks. If they play one part, ordering them only picks each pair once.
    fn ranks(&self, one: VariableId, other: VariableId, scope: &Scope<'a>) -> bool {
        let context = scope.context();
        let atoms: Vec<_> = context.iter().filter_map(|&goal| Some(true_atom(goal)?.0)).collect();
        let holding = |variable| atoms.iter().filter_map(move |&atom| Some((atom, place(atom, variable)?)));
        if !self.budget.spend(context.len()) || holding(one).any(|(atom, _)| place(atom, other).is_some()) {
            return false;
        }
        // As attributes of two different things, they are compared for what they say of those.
        let are_alike = holding(one).any(|(atom, position)| {
            holding(other).any(|(like, same)| {
                like.predicate == atom.predicate && same == position && like.arguments[..same] == atom.arguments[..same]
            })
        });
        holding(one).chain(holding(other)).next().is_some() && !are_alike
    }

    fn by_spelling(&self, span: Span, unordered: &Unordered, effect: &str) -> Problem {
        let of_type = self.program.vocabulary.type_of(unordered.variable);
        let message = format!("`{}` orders names by their spelling{effect}", self.quote(span));
        let help = match of_type.name.as_ref().filter(|_| !of_type.is_unlisted && !unordered.names.is_sorted()) {
            Some(name) => {
                let chain = joined(unordered.names.iter().map(|name| self.program.name(name)), " < ");
                format!("if they are declared from the least, say so: `type {name} = {{{}}}.`", shortened(chain))
            }
            None => "to give them another order, declare it, as in `type level = {low < medium < high}.`".to_owned(),
        };
        Problem::new(Code::OrderedBySpelling, span, message).help(help)
    }
}

fn place(atom: &Atom, variable: VariableId) -> Option<usize> {
    atom.arguments.iter().position(|term| term.variable() == Some(variable))
}

/// Two of the names as spelling orders them: two that are declared the other way round, if there are such.
fn misorder(program: &Program, names: &[String]) -> String {
    let pair = names.windows(2).find(|pair| pair[0] > pair[1]).map(|pair| (&pair[1], &pair[0]));
    let pair = pair.or(names.first().zip(names.last()));
    pair.map_or_else(String::new, |(less, more)| {
        format!(", so `{}` is below `{}`", program.name(less), program.name(more))
    })
}
