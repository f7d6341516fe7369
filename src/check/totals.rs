//! Totals, in comparisons, heads and objectives.

use super::occurrences::{Occurrences, Scope};
use super::terms::{Place, Within};
use super::{Checked, Checker, Role};
use crate::diagnostic::words::shortened;
use crate::diagnostic::{Code, Problem};
use crate::limits::MAX_INTEGER;
use crate::program::bounds::Risks;
use crate::program::display::Wording;
use crate::program::{
    Atom, Claim, Combination, Formula, Literal, Measure, Measured, Objective, Quantifier, Relation, Set, Term, Total,
    VariableId,
};
use crate::source::Span;
use crate::syntax::ast;

impl Checker {
    pub(super) fn total(&mut self, total: &ast::Total, span: Span) -> Checked<Total> {
        self.addition(span, "a total")?;
        let (mut locals, mut conditions) = (self.scopes.locals(total), Vec::new());
        let written = total.condition.as_ref().map(|condition| self.condition(condition)).transpose()?;
        let (measure, values) = match &total.measure {
            ast::Measure::Count(counted) => {
                let atom = self.atom(counted, Role::Use, &mut Place::new(Within::CountedAtom))?;
                conditions.push(Formula::of_atom(false, atom.clone(), counted.span));
                let telling: Vec<_> =
                    atom.variables().into_iter().filter(|variable| locals.contains(variable)).collect();
                (Measure::Count(atom), self.sums(&Term::integer(1), &telling))
            }
            ast::Measure::Sum(written) => {
                let (place, instances) = (&mut Place::new(Within::Summand), locals.clone());
                let term = self.operand(written, place)?;
                self.check_values(&term, written.span)?;
                let term = self.named(term, place, written.span, &mut conditions, &mut locals);
                let values = self.sums(&term, &instances);
                (Measure::Sum(term), values)
            }
            ast::Measure::Extreme { extreme, term: written, default } => {
                let place = &mut Place::new(Within::Summand);
                let term = self.term(written, place)?;
                let default = default.as_ref().map(|default| self.default(default, &locals)).transpose()?;
                let term = self.named(term, place, written.span, &mut conditions, &mut locals);
                let values = self.ordered_values(default.iter().chain([&term]), span)?;
                (Measure::Extreme { extreme: *extreme, term, default }, values)
            }
        };
        let is_count = matches!(measure, Measure::Count(_));
        conditions.splice(usize::from(is_count)..usize::from(is_count), written);
        let condition =
            if conditions.len() == 1 && !is_count { conditions.remove(0) } else { Formula::And(conditions) };
        let result = self.program.vocabulary.add_computed(values, span);
        Ok(Total { measure, locals, condition, result, is_recursive: false, span })
    }

    /// At least the values that a sum of the term over these variables can have.
    fn sums(&self, term: &Term, variables: &[VariableId]) -> Set {
        let vocabulary = &self.program.vocabulary;
        let (low, high) =
            term.bounds(&|variable| vocabulary.bounds(variable), &mut Risks::default()).integers.unwrap_or_default();
        let (count, limit) = (i128::from(vocabulary.combinations(variables)), i128::from(MAX_INTEGER));
        let [low, high] = [low.min(0), high.max(0)].map(|end| (i128::from(end) * count).clamp(-limit, limit) as i32);
        Set::range(low, high)
    }

    fn default(&mut self, default: &ast::Term, locals: &[VariableId]) -> Checked<Term> {
        let term = self.term(default, &mut Place::new(Within::Default))?;
        let Some(local) = term.variables().into_iter().find(|variable| locals.contains(variable)) else {
            return Ok(term);
        };
        let message = format!(
            "`{}` has no value where the total is over nothing",
            Wording::new(&self.program.vocabulary).variable(local)
        );
        Err(Problem::new(Code::VariableOutOfScope, default.span, message)
            .help("after `else`, use a value, or a variable that also stands outside the braces")
            .into())
    }

    /// The values of these terms, any two of which must have an order.
    fn ordered_values<'t>(&self, terms: impl Iterator<Item = &'t Term>, span: Span) -> Checked<Set> {
        let vocabulary = &self.program.vocabulary;
        let values = Set::union(&terms.map(|term| vocabulary.image(term)).collect::<Vec<_>>());
        if vocabulary.order.orders_all(&values) {
            return Ok(values);
        }
        let message = format!("the values of this total, `{}`, have no one order", values.sketch(6));
        Err(Problem::new(Code::UndefinedTerm, span, message)
            .help("they, and any value after `else`, must be all integers, all members of one ordered type, or all other names; narrow the type")
            .into())
    }

    /// A term that holds totals becomes a new variable, and a condition that says what it equals.
    fn named(
        &mut self,
        term: Term,
        place: &mut Place,
        span: Span,
        conditions: &mut Vec<Formula>,
        variables: &mut Vec<VariableId>,
    ) -> Term {
        if place.totals.is_empty() {
            return term;
        }
        let vocabulary = &mut self.program.vocabulary;
        let variable = vocabulary.add_computed(vocabulary.image(&term), span);
        let comparison = (Term::Variable(variable), Relation::Equal, term);
        let claim = Claim::Measured(Box::new(Measured { totals: std::mem::take(&mut place.totals), comparison }));
        conditions.push(Formula::Literal(Literal { negated: false, claim, span }));
        variables.push(variable);
        Term::Variable(variable)
    }

    /// A head that is one atom. Its totals move to the conditions, and so its variables all become the rule's.
    pub(super) fn atom_with_totals(
        &mut self,
        atom: &ast::Atom,
        within: Within,
        conditions: &mut Vec<Formula>,
    ) -> Checked<Atom> {
        let predicate = self.predicate(&atom.predicate, atom.arguments.len(), Role::Definition);
        let (place, mut arguments, mut variables) = (&mut Place::new(within), Vec::new(), Vec::new());
        for argument in &atom.arguments {
            let term = self.term(argument, place)?;
            arguments.push(self.named(term, place, argument.span, conditions, &mut variables));
        }
        let unnamed = place.governors.iter().map(|governor| (Some(governor.quantifier), governor.variable));
        for (quantifier, variable) in unnamed.chain(self.scopes.bound.remove(&Scope::Head).unwrap_or_default()) {
            if quantifier == Some(Quantifier::Some) {
                let span = self.program.vocabulary.variable(variable).span;
                return Err(Problem::new(
                    Code::MisplacedQuantifier,
                    span,
                    "`some` cannot stand in a head beside a total",
                )
                .help("give the total a rule of its own")
                .into());
            }
            self.scopes.fixed.push(variable);
        }
        self.scopes.fixed.extend(variables);
        Ok(Atom { predicate, arguments })
    }

    pub(super) fn objective(&mut self, span: Span, maximizes: bool, written: &ast::Term) -> Checked<()> {
        self.addition(span, "an objective")?;
        let malformed = |span: Span, message: &str, help: &str| {
            Err(Problem::new(Code::MalformedObjective, span, message).help(help).into())
        };
        if !written.has_total() {
            let message = format!("`{}` is the same in every model", shortened(self.program.text(written.span)));
            return malformed(
                written.span,
                &message,
                "an objective holds a total, as in `minimize sum{C where cost(integer C)}.`",
            );
        }
        self.resolve(&Occurrences::of_term(written), None)?;
        if let Some(&free) = self.scopes.fixed.first() {
            let span = self.program.vocabulary.variable(free).span;
            return malformed(
                span,
                "in an objective, a variable stands only in the braces of a total",
                "move it inside",
            );
        }
        let place = &mut Place::new(Within::Objective);
        let (term, mut combination) = (self.operand(written, place)?, Combination::default());
        let is_linear = combination.add(&term, 1, &place.totals).is_some();
        let mut parts: Vec<_> = combination.totals.into_iter().map(|(factor, total)| (factor, total.clone())).collect();
        let is_extreme = |(_, total): &(i32, Total)| matches!(total.measure, Measure::Extreme { .. });
        if !is_linear || (parts.iter().any(is_extreme) && !matches!(parts[..], [(1, _)])) {
            let help = "add up counts and sums, each times a number; or take one `min` or `max`. For more, derive the value, as in `cost(...)`, and write `minimize sum{C where cost(integer C)}.`";
            return malformed(written.span, "this objective is not linear in counts and sums", help);
        }
        if let [(_, Total { measure: Measure::Extreme { default: default @ None, .. }, result, span, .. })] =
            &mut parts[..]
        {
            let vocabulary = &mut self.program.vocabulary;
            *result = vocabulary.add_computed(Set::union([vocabulary.values(*result), &Set::range(0, 0)]), *span);
            *default = Some(Term::integer(0));
        }
        let constant = Term::sum_of(combination.rest).value().and_then(crate::value::Value::as_integer);
        let constant = constant.ok_or_else(|| self.overflow(written.span, "is", ""))?;
        self.program.objectives.push(Objective { span, maximizes, constant, parts });
        Ok(())
    }
}
