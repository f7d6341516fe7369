//! Writes a rule out for every value of its variables.

use std::collections::{BTreeMap, BTreeSet};

use super::ground::{Amount, Ground, Measured, Operation};
use crate::properties::language::{
    Atom, Binder, Head, Measure, Predicate, Program, Quantifier, Rule, Scope, Sentence, Term, Total, Value, applied,
};

pub type Bindings = BTreeMap<usize, Value>;
/// Atoms by their text.
pub type Rows = BTreeMap<String, (Predicate, Vec<Value>)>;

pub const LARGEST: i64 = 2_147_483_647;

/// The quantified variables of a literal or a scope, each with its condition.
type Binders<'a> = [(usize, Option<&'a Sentence>)];

pub struct Grounder<'a> {
    program: &'a Program,
    rule: &'a Rule,
    /// The atoms that may hold, from which variables of unlisted types take their values.
    possible: Rows,
    /// The predicates that depend on the rule's head.
    looping: BTreeSet<Predicate>,
    /// The variables of each undefined step in a head, until the quantifier or the rule that binds them is reached.
    undefined: Vec<Vec<usize>>,
    in_head: bool,
    in_total: bool,
    /// The atoms in the heads so far.
    pub heads: Rows,
    /// Whether a term overflows over its variables' types.
    pub overflowed: bool,
    /// Whether a term that is judged by the values that reach it comes near the limit.
    pub is_near_limit: bool,
    /// Whether a total has too many values to try, or values that cannot be ordered.
    pub gave_up: bool,
}

impl<'a> Grounder<'a> {
    pub fn within(program: &'a Program, rule: &'a Rule, possible: Rows) -> Self {
        let has_total = rule.body.iter().flat_map(|body| body.sentence.terms()).any(|term| !term.atoms().is_empty());
        let looping = if has_total { program.depending_on(rule) } else { BTreeSet::new() };
        let (undefined, heads, in_head, in_total, overflowed, is_near_limit, gave_up) = Default::default();
        Self {
            program,
            rule,
            possible,
            looping,
            undefined,
            in_head,
            in_total,
            heads,
            overflowed,
            is_near_limit,
            gave_up,
        }
    }

    pub fn extensions(&mut self, bindings: &Bindings, variables: &[usize]) -> Vec<Bindings> {
        variables.iter().fold(vec![bindings.clone()], |partial, &variable| {
            let mut longer = Vec::new();
            for bindings in partial {
                let values = self.domain(variable, &bindings);
                longer.extend(
                    values.into_iter().map(|value| bindings.clone().into_iter().chain([(variable, value)]).collect()),
                );
            }
            longer
        })
    }

    /// Of an unlisted type, only the members that the variable's condition may hold for.
    fn domain(&mut self, variable: usize, bindings: &Bindings) -> BTreeSet<Value> {
        let variable = &self.rule.variables[variable];
        let of_type = &self.program.types[variable.of_type];
        let mut values = match &variable.binder {
            None => return of_type.members.clone(),
            Some(Binder::Column(predicate, position)) => {
                self.possible.values().filter(|row| row.0 == *predicate).map(|row| row.1[*position].clone()).collect()
            }
            Some(Binder::Equation(term)) => {
                let amount = self.amount(term, bindings);
                self.outcomes(&amount)
            }
        };
        // Under an `every` over an empty type the condition need not hold, and any member will do.
        if self
            .rule
            .variables
            .iter()
            .any(|own| own.binder.is_none() && self.program.types[own.of_type].members.is_empty())
        {
            values.extend([Value::Integer(0), Value::name("c"), Value::name("2024-01-31")]);
        }
        values.retain(|value| of_type.admits(value));
        values
    }

    fn outcomes(&mut self, amount: &Amount) -> BTreeSet<Value> {
        let outcomes = amount.outcomes();
        self.gave_up |= outcomes.is_none();
        outcomes.unwrap_or_default()
    }

    fn fail(&mut self, term: &Term) {
        self.undefined.extend(self.in_head.then(|| term.variables()));
    }

    fn amount(&mut self, term: &Term, bindings: &Bindings) -> Amount {
        let zero = Term::integer(0);
        let (operation, operands): (_, Vec<&Term>) = match term {
            Term::Value(value) => return Amount::Known(Some(value.clone())),
            Term::Quoted(name) => return Amount::Known(Some(Value::name(name))),
            Term::Constant(_, number) => return Amount::Known(Some(Value::Integer(*number))),
            Term::Variable(id, _) | Term::Such(id, _) => return Amount::Known(Some(bindings[id].clone())),
            Term::Total(total) => return self.total(total, bindings),
            Term::Function(name, arguments) => (Operation::Function(name), arguments.iter().collect()),
            Term::Minus(inner) => (Operation::Arithmetic('-'), vec![&zero, inner]),
            Term::Operation(left, operator, right) => (Operation::Arithmetic(*operator), vec![left, right]),
            Term::Shift(date, sign, amount, unit) => (Operation::Shift(*sign, unit), vec![date, amount]),
        };
        let amounts: Vec<_> = operands.iter().map(|operand| self.amount(operand, bindings)).collect();
        self.gave_up |= matches!(operation, Operation::Shift(..)) && amounts[1].magnitude() > 1000;
        let known =
            amounts.iter().map(|amount| if let Amount::Known(value) = amount { Some(value.clone()) } else { None });
        let Some(values) = known.collect::<Option<Vec<_>>>() else {
            return self.watched(Amount::Applied(operation, amounts));
        };
        if let Operation::Arithmetic(operator) = operation {
            let symbols = operands.iter().zip(&values).filter(|(_, value)| matches!(value, Some(Value::Symbol(..))));
            symbols.for_each(|(operand, _)| self.fail(operand));
            if matches!(operator, '/' | '%') && values[1] == Some(Value::Integer(0)) {
                self.fail(operands[1]);
            }
        }
        let value = values.into_iter().collect::<Option<_>>().and_then(|values| operation.apply(values));
        if value.as_ref().and_then(Value::as_integer).is_some_and(|number| number.saturating_abs() > LARGEST) {
            let is_unlisted = |id: usize| self.rule.variables[id].binder.is_some();
            let is_by_reach = self.in_total || term.variables().into_iter().any(is_unlisted);
            *(if is_by_reach { &mut self.is_near_limit } else { &mut self.overflowed }) = true;
        }
        Amount::Known(value)
    }

    fn watched(&mut self, amount: Amount) -> Amount {
        self.is_near_limit |= amount.magnitude() > LARGEST / 2;
        amount
    }

    fn value(&mut self, term: &Term, bindings: &Bindings) -> Option<Value> {
        let Amount::Known(value) = self.amount(term, bindings) else { unreachable!("no total stands here") };
        value
    }

    fn total(&mut self, total: &Total, bindings: &Bindings) -> Amount {
        let outside = (std::mem::take(&mut self.in_head), std::mem::replace(&mut self.in_total, true));
        let (mut rows, mut atoms) = (Vec::new(), BTreeMap::<String, Vec<Ground>>::new());
        for bindings in self.extensions(bindings, &total.locals) {
            let condition =
                total.condition.as_ref().map_or(Ground::constant(true), |scope| self.scope(scope, &bindings));
            if condition.truth(&|_, _| None, true) == Some(false) {
                continue;
            }
            match &total.measure {
                Measure::Count(atom) => self
                    .atom(atom, &bindings)
                    .into_iter()
                    .for_each(|atom| atoms.entry(atom).or_default().push(condition.clone())),
                Measure::Sum(term) | Measure::Extreme(_, term, _) => {
                    let amount = self.amount(term, &bindings);
                    for value in self.outcomes(&amount) {
                        let has_it = self.measured(amount.clone(), "=", value.clone());
                        rows.push((
                            value,
                            if term.has_total() {
                                Ground::And(vec![condition.clone(), has_it])
                            } else {
                                condition.clone()
                            },
                        ));
                    }
                }
            }
        }
        let amount = match &total.measure {
            Measure::Count(_) => Amount::Sum(
                atoms
                    .into_iter()
                    .map(|(atom, ways)| (1, Ground::And(vec![Ground::Atom(atom), Ground::Or(ways)])))
                    .collect(),
            ),
            Measure::Sum(_) => Amount::Sum(
                rows.into_iter().filter_map(|(value, condition)| Some((value.as_integer()?, condition))).collect(),
            ),
            Measure::Extreme(word, _, default) => {
                let (default, orders) =
                    (default.as_ref().and_then(|term| self.value(term, bindings)), &self.program.orders);
                if orders.orders_all(rows.iter().map(|row| &row.0).chain(&default)) {
                    rows.sort_by(|one, other| orders.compare(&one.0, &other.0).unwrap());
                } else {
                    self.gave_up = true;
                }
                if *word == "max" {
                    rows.reverse();
                }
                Amount::First(rows.into_iter().chain(default.map(|value| (value, Ground::constant(true)))).collect())
            }
        };
        (self.in_head, self.in_total) = outside;
        self.watched(amount)
    }

    fn atom(&mut self, atom: &Atom, bindings: &Bindings) -> Option<String> {
        let values: Vec<_> = atom.1.iter().map(|term| self.value(term, bindings)).collect();
        Some(self.named(atom, values.into_iter().collect::<Option<_>>()?))
    }

    fn named(&mut self, atom: &Atom, values: Vec<Value>) -> String {
        let text = applied(atom.0, &values);
        self.heads.extend(self.in_head.then(|| (text.clone(), (atom.predicate(), values))));
        text
    }

    pub fn scope(&mut self, scope: &Scope, bindings: &Bindings) -> Ground {
        let binders: Vec<_> = scope.quantified.iter().map(|&id| (id, None)).collect();
        self.quantified(&binders, bindings, &|grounder, bindings| grounder.sentence(&scope.sentence, bindings))
    }

    /// `some` is chosen before `every`.
    fn quantified(
        &mut self,
        binders: &Binders<'_>,
        bindings: &Bindings,
        inner: &dyn Fn(&mut Self, &Bindings) -> Ground,
    ) -> Ground {
        if binders.is_empty() {
            return inner(self, bindings);
        }
        let (some, every): (Vec<_>, Vec<_>) =
            binders.iter().partition(|binder| self.rule.variables[binder.0].quantifier == Some(Quantifier::Some));
        let variables = |binders: &Binders<'_>| binders.iter().map(|binder| binder.0).collect::<Vec<_>>();
        let conditions = |grounder: &mut Self, binders: &Binders<'_>, bindings: &Bindings| -> Vec<_> {
            binders.iter().filter_map(|binder| Some(grounder.sentence(binder.1?, bindings))).collect()
        };
        let joined = |join: fn(Vec<Ground>) -> Ground, mut parts: Vec<Ground>, last: Ground| {
            if parts.is_empty() {
                return last;
            }
            parts.push(last);
            join(parts)
        };
        // An empty `every` leaves no term to be undefined.
        Ground::Or(self.cases(&variables(&some), bindings, &|grounder, bindings| {
            let all = grounder.cases(&variables(&every), bindings, &|grounder, bindings| {
                let ways_out = conditions(grounder, &every, bindings).into_iter().map(Ground::negation).collect();
                joined(Ground::Or, ways_out, inner(grounder, bindings))
            });
            joined(Ground::And, conditions(grounder, &some, bindings), Ground::And(all))
        }))
    }

    fn cases(
        &mut self,
        variables: &[usize],
        bindings: &Bindings,
        inner: &dyn Fn(&mut Self, &Bindings) -> Ground,
    ) -> Vec<Ground> {
        let mut cases = Vec::new();
        for bindings in self.extensions(bindings, variables) {
            let known = self.undefined.len();
            let case = inner(self, &bindings);
            let own = self.undefined.extract_if(known.., |step| step.iter().any(|id| variables.contains(id))).count();
            cases.extend((own == 0).then_some(case));
        }
        cases
    }

    fn sentence(&mut self, sentence: &Sentence, bindings: &Bindings) -> Ground {
        match sentence {
            Sentence::And(parts) => Ground::And(parts.iter().map(|part| self.sentence(part, bindings)).collect()),
            Sentence::Or(parts) => Ground::Or(parts.iter().map(|part| self.sentence(part, bindings)).collect()),
            Sentence::Not(scope) => self.scope(scope, bindings).negation(),
            Sentence::Chain(terms, relations) => {
                let links = terms.windows(2).zip(relations);
                Ground::And(
                    links
                        .map(|(pair, relation)| self.comparison(false, (&pair[0], relation, &pair[1]), bindings))
                        .collect(),
                )
            }
            Sentence::Comparison { negated, left, relation, right } => {
                self.quantified(&self.binders(sentence), bindings, &|grounder, bindings| {
                    grounder.comparison(*negated, (left, relation, right), bindings)
                })
            }
            Sentence::Atom { negated, atom } => {
                self.quantified(&self.binders(sentence), bindings, &|grounder, bindings| {
                    let claim = grounder.atom(atom, bindings).map(Ground::Atom);
                    claim.map_or(Ground::constant(false), |claim| if *negated { claim.negation() } else { claim })
                })
            }
        }
    }

    fn binders<'s>(&self, literal: &'s Sentence) -> Vec<(usize, Option<&'s Sentence>)> {
        let binder = |term: &'s Term| match term {
            Term::Variable(id, _) if self.rule.variables[*id].name.is_none() => Some((*id, None)),
            Term::Such(id, condition) => Some((*id, Some(&**condition))),
            _ => None,
        };
        literal.terms().into_iter().flat_map(Term::parts).filter_map(binder).collect()
    }

    fn comparison(&mut self, negated: bool, sides: (&Term, &'static str, &Term), bindings: &Bindings) -> Ground {
        let (greater, relation, lesser) = match sides {
            (left, "<", right) => (right, ">", left),
            (left, "<=", right) => (right, ">=", left),
            _ => sides,
        };
        let (left, right) = (self.amount(greater, bindings), self.amount(lesser, bindings));
        self.is_near_limit |=
            (greater.has_total() || lesser.has_total()) && left.magnitude().max(right.magnitude()) > LARGEST / 2;
        let is_recursive = !negated
            && relation.starts_with('>')
            && matches!(left, Amount::Sum(_))
            && greater.atoms().iter().any(|atom| self.looping.contains(&atom.predicate()));
        let orders = self.program.orders.clone();
        let claim = Ground::Measured(Box::new(Measured { negated, left, relation, right, orders, is_recursive }));
        claim.truth(&|_, _| None, true).map_or(claim, Ground::constant)
    }

    fn measured(&self, left: Amount, relation: &'static str, value: Value) -> Ground {
        let (right, orders) = (Amount::Known(Some(value)), self.program.orders.clone());
        Ground::Measured(Box::new(Measured { negated: false, left, relation, right, orders, is_recursive: false }))
    }

    /// The instance's head, if it is not left out. One with totals gives a head for each of their values, with the
    /// condition that they have those.
    pub fn head(&mut self, bindings: &Bindings) -> Vec<(Ground, Option<Ground>)> {
        self.in_head = !matches!(self.rule.head, Head::Require(..) | Head::Objective(..));
        let mut heads = Vec::new();
        let head = match &self.rule.head {
            Head::Sentence(Scope { sentence: Sentence::Atom { atom, .. }, .. })
                if atom.1.iter().any(Term::has_total) =>
            {
                heads = self.heads_by_value(atom, bindings);
                None
            }
            Head::Sentence(scope) => Some(self.scope(scope, bindings)),
            Head::Require(scope, _) => Some(self.scope(scope, bindings).negation().negation()),
            Head::Maybe(atom) => {
                self.atom(atom, bindings).map(Ground::Atom).map(|atom| Ground::Or(vec![atom.clone(), atom.negation()]))
            }
            Head::Count(lower, atom, upper) => self.count([lower, upper], atom, bindings),
            Head::Objective(word, term) => {
                Some(Ground::Objective(word.starts_with("max"), self.amount(term, bindings)))
            }
        };
        self.in_head = false;
        heads.extend(head.map(|head| (head, None)));
        if std::mem::take(&mut self.undefined).is_empty() { heads } else { Vec::new() }
    }

    fn heads_by_value(&mut self, atom: &Atom, bindings: &Bindings) -> Vec<(Ground, Option<Ground>)> {
        let amounts: Vec<_> = atom.1.iter().map(|term| self.amount(term, bindings)).collect();
        let rows = Amount::combinations(&amounts);
        self.gave_up |= rows.is_none();
        let head = |row: Vec<Value>| {
            let equal =
                amounts.iter().zip(&row).map(|(amount, value)| self.measured(amount.clone(), "=", value.clone()));
            let condition = Ground::And(equal.collect());
            (Ground::Atom(self.named(atom, row)), Some(condition))
        };
        rows.into_iter().flatten().map(head).collect()
    }

    fn count(&mut self, bounds: [&Term; 2], atom: &Atom, bindings: &Bindings) -> Option<Ground> {
        let atoms = self.cases(&self.rule.counted(), bindings, &|grounder, bindings| {
            grounder.atom(atom, bindings).map_or(Ground::constant(false), Ground::Atom)
        });
        let number =
            Amount::Sum(Ground::Or(atoms).positive().into_iter().map(|atom| (1, Ground::Atom(atom))).collect());
        let [lower, upper] =
            bounds.map(|bound| self.value(bound, bindings).filter(|value| value.as_integer().is_some()));
        Some(Ground::And(vec![self.measured(number.clone(), ">=", lower?), self.measured(number, "<=", upper?)]))
    }
}
