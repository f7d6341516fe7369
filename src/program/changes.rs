//! Adds and withdraws facts.

use std::sync::Arc;

use super::display::{Wording, applied};
use super::{Atom, Facts, Formula, GroundAtom, Head, PredicateId, Program, Quantifier, Rule, Set};
use crate::diagnostic::words::shortened;
use crate::diagnostic::{Code, Problem, nearest};
use crate::limits::MAX_LISTED;
use crate::source::Span;
use crate::syntax::lexer::Lexer;
use crate::value::Value;

impl Program {
    /// With some facts withdrawn, and then others added. `origin` is the statement that asks for it.
    pub fn changed(&self, with: &[GroundAtom], without: &[GroundAtom], origin: Span) -> Result<Self, Problem> {
        let mut changed = Self { tests: Vec::new(), ..self.with_rules(self.rules.clone()) };
        (changed.objectives, changed.descriptions) = (self.objectives.clone(), self.descriptions.clone());
        changed.withdraw(&without.iter().map(|atom| (atom.clone(), origin)).collect::<Vec<_>>())?;
        with.iter().try_for_each(|(predicate, row)| changed.add_fact(*predicate, row.clone(), origin))?;
        changed.negative_on_a_loop().map_or(Ok(changed), Err)
    }

    /// Refuses a fact of an input that does not fit its types.
    pub fn add_fact(&mut self, predicate: PredicateId, row: Vec<Value>, span: Span) -> Result<(), Problem> {
        self.check_fit(predicate, &row, span)?;
        Arc::make_mut(&mut self.facts[predicate.index()]).push(row, span);
        Ok(())
    }

    pub fn check_fit(&self, predicate: PredicateId, row: &[Value], span: Span) -> Result<(), Problem> {
        let declared = self.vocabulary.predicate(predicate);
        let Some(input) = &declared.input else { return Ok(()) };
        let mut types = input.types.iter().map(|of_type| &self.vocabulary.types[of_type.index()]).zip(row);
        let Some((of_type, value)) = types.find(|(of_type, value)| !of_type.members.contains(value)) else {
            return Ok(());
        };
        let (name, members) = (of_type.name.as_deref().unwrap_or_default(), &of_type.members);
        let message = format!(
            "`{}` is not in the type `{name}`, so `{}` does not fit its input",
            shortened(value),
            shortened(applied(&declared.name, row))
        );
        let meant = value.as_name().and_then(|own| nearest(own, members.symbols().iter().filter_map(Value::as_name)));
        let help = match meant {
            Some(meant) => format!("did you mean `{}`?", self.name(meant)),
            None => format!("`{name}` is `{}`; mend the fact, or widen the type", members.sketch(8)),
        };
        let problem = Problem::new(Code::OutsideType, span, message).related(input.span, "the input is declared here");
        Err(problem.help(help).mended_by(meant.and_then(|meant| self.respelt(span, value, meant))))
    }

    /// A fact's text with another name for a value that stands in it once.
    fn respelt(&self, span: Span, value: &Value, name: &str) -> Option<String> {
        let text = self.sources.get(span.file as usize)?.text().get(span.range())?;
        let spelling = value.to_string();
        let mut places = Lexer::new(text, 0..text.len()).skip(1).filter(|token| token.text == spelling);
        let place = places.next().filter(|_| places.next().is_none())?;
        Some(format!("{}{}{}", &text[..place.start], self.name(name), &text[place.end()..]))
    }

    /// Each atom comes with the place that asks for it, and must be a fact.
    pub fn withdraw(&mut self, atoms: &[(GroundAtom, Span)]) -> Result<(), Problem> {
        let mut predicates: Vec<_> = atoms.iter().map(|((predicate, _), _)| *predicate).collect();
        predicates.sort_unstable();
        predicates.dedup();
        if !predicates.is_empty() {
            self.list_stated(|predicate| predicates.contains(&predicate))?;
        }
        if let Some((atom, span)) = atoms.iter().find(|(atom, _)| !self.has_fact(atom)) {
            return Err(self.no_fact(atom, *span));
        }
        for predicate in predicates {
            let (old, mut kept) =
                (&self.facts[predicate.index()], Facts::new(self.vocabulary.predicate(predicate).arity));
            for (row, span) in old.rows.rows().zip(&old.spans) {
                if !atoms.iter().any(|(atom, _)| atom.0 == predicate && atom.1 == row) {
                    kept.push(row.iter().cloned(), *span);
                }
            }
            self.facts[predicate.index()] = Arc::new(kept);
        }
        Ok(())
    }

    pub fn has_fact(&self, (predicate, values): &GroundAtom) -> bool {
        self.facts[predicate.index()].rows.rows().any(|row| row == values)
    }

    pub fn no_fact(&self, (predicate, row): &GroundAtom, span: Span) -> Problem {
        let text = |row: &[Value]| applied(&self.vocabulary.predicate(*predicate).name, row);
        let (own, facts) =
            (text(row), self.facts[predicate.index()].rows.rows().take(10_000).map(text).collect::<Vec<_>>());
        let help = match (nearest(&own, facts.iter().map(String::as_str)), facts.first()) {
            (Some(meant), _) => format!("did you mean `{meant}`?"),
            (None, Some(first)) => format!("only a stated atom can be withdrawn, such as `{}`", shortened(first)),
            (None, None) => format!(
                "`{}` has no facts; what a rule derives goes with the facts beneath it",
                Wording::new(&self.vocabulary).signature(*predicate)
            ),
        };
        Problem::new(Code::NotAFact, span, format!("`{}` is no fact, so it cannot be withdrawn", shortened(own)))
            .help(help)
    }

    /// Turns what statements such as `p(every t).` and `a and b.` say of these predicates into facts.
    pub fn list_stated(&mut self, is_wanted: impl Fn(PredicateId) -> bool) -> Result<(), Problem> {
        for rule in std::mem::take(&mut self.rules) {
            let rest = self.list_statement(rule, &is_wanted)?;
            self.rules.extend(rest);
        }
        Ok(())
    }

    /// The same for one rule. Returns what is left of it.
    pub fn list_statement(
        &mut self,
        mut rule: Rule,
        is_wanted: &impl Fn(PredicateId) -> bool,
    ) -> Result<Option<Rule>, Problem> {
        let (Head::Sentence(head), Formula::And(conditions)) = (&mut rule.head, &rule.body) else {
            return Ok(Some(rule));
        };
        // An undefined term takes the whole instance of a head with it, so then its atoms do not stand alone.
        let (mut stated, mut literals, mut is_partial) = (Vec::new(), 0, false);
        head.for_each_literal(&mut |literal| {
            (literals, is_partial) = (literals + 1, is_partial || !literal.is_total(&self.vocabulary))
        });
        let is_spent =
            conditions.is_empty() && (literals == 1 || !is_partial) && self.take_stated(head, is_wanted, &mut stated);
        if !self.vocabulary.lack_values(&rule.variables) {
            for atom in &stated {
                self.list_atom(atom, rule.span)?;
            }
        }
        Ok((!is_spent).then_some(rule))
    }

    /// Says whether nothing is left of the sentence.
    fn take_stated(
        &self,
        sentence: &mut Formula,
        is_wanted: &impl Fn(PredicateId) -> bool,
        stated: &mut Vec<Atom>,
    ) -> bool {
        match sentence {
            Formula::Literal(literal) => {
                let atom = literal.positive_atom().filter(|atom| is_wanted(atom.predicate));
                stated.extend(atom.cloned());
                atom.is_some()
            }
            Formula::And(parts) => {
                parts.retain_mut(|part| !self.take_stated(part, is_wanted, stated));
                parts.is_empty()
            }
            Formula::Quantified(Quantifier::Every, variables, inner) => {
                let known = stated.len();
                let is_spent = self.take_stated(inner, is_wanted, stated);
                stated.truncate(if self.vocabulary.lack_values(variables) { known } else { stated.len() });
                is_spent
            }
            Formula::Or(_) | Formula::Not(_) | Formula::Quantified(Quantifier::Some, ..) => false,
        }
    }

    fn list_atom(&mut self, atom: &Atom, span: Span) -> Result<(), Problem> {
        let variables = atom.variables();
        if self.vocabulary.combinations(&variables) > MAX_LISTED {
            let message = format!("this statement stands for more than {MAX_LISTED} facts");
            return Err(Problem::new(Code::TypeTooWide, span, message).help("narrow its types"));
        }
        let types: Vec<_> = variables
            .iter()
            .map(|&id| Arc::clone(&self.vocabulary.types[self.vocabulary.variable(id).of_type.index()]))
            .collect();
        let mut outcome = Ok(());
        Set::for_each_combination(&types.iter().map(|of_type| &of_type.members).collect::<Vec<_>>(), |values| {
            let value_of = |variable| values.get(variables.iter().position(|&own| own == variable)?);
            if let Ok(row) = atom.arguments.iter().map(|argument| argument.evaluate(&value_of)).collect() {
                outcome = self.add_fact(atom.predicate, row, span);
            }
            outcome.is_ok()
        });
        outcome
    }
}

impl Formula {
    /// Whether, as a head, it only says that atoms hold.
    pub fn only_derives(&self) -> bool {
        match self {
            Self::Literal(literal) => literal.positive_atom().is_some(),
            Self::And(_) | Self::Quantified(Quantifier::Every, ..) => self.parts().iter().all(Self::only_derives),
            Self::Or(_) | Self::Not(_) | Self::Quantified(Quantifier::Some, ..) => false,
        }
    }
}

impl Rule {
    /// Whether it is a statement such as `p(every t).` or `a and b.`
    pub fn states_facts(&self) -> bool {
        let has_body = !matches!(&self.body, Formula::And(conditions) if conditions.is_empty());
        !has_body && matches!(&self.head, Head::Sentence(head) if head.only_derives())
    }
}
