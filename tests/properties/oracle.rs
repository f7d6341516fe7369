//! The definition of a model, by brute force: ground every rule, and try every set of atoms.

use std::collections::{BTreeMap, BTreeSet};

use super::language::{Atom, Head, Program, Quantifier, Rule, Scope, Sentence, Term, Value, applied};

pub type Atoms = BTreeSet<String>;
pub type Bindings = BTreeMap<usize, Value>;

/// Programs with more undecided atoms are too slow to try.
const MOST_ATOMS: usize = 9;
const MOST_INSTANCES: usize = 600;

#[derive(Clone, Debug)]
pub enum Ground {
    Atom(String),
    Not(Box<Ground>),
    And(Vec<Ground>),
    Or(Vec<Ground>),
    Between(i64, Atoms, i64),
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub line: usize,
    pub bindings: Bindings,
    pub head: Ground,
    pub body: Ground,
}

impl Ground {
    fn constant(truth: bool) -> Self {
        if truth { Self::And(Vec::new()) } else { Self::Or(Vec::new()) }
    }

    /// Its truth in `subset`, once everything under a `not` has the truth that it has in `model`.
    pub fn holds(&self, subset: &Atoms, model: &Atoms) -> bool {
        match self {
            Self::Atom(atom) => subset.contains(atom),
            Self::Not(inner) => !inner.holds(model, model),
            Self::And(parts) => parts.iter().all(|part| part.holds(subset, model)),
            Self::Or(parts) => parts.iter().any(|part| part.holds(subset, model)),
            Self::Between(lower, atoms, upper) => {
                (*lower..=*upper).contains(&(atoms.intersection(model).count() as i64))
            }
        }
    }

    /// The atoms under no `not`.
    pub fn positive(&self) -> Atoms {
        match self {
            Self::Atom(atom) => [atom.clone()].into(),
            Self::And(parts) | Self::Or(parts) => parts.iter().flat_map(Self::positive).collect(),
            Self::Not(_) | Self::Between(..) => Atoms::new(),
        }
    }

    fn may_hold(&self, possible: &Atoms) -> bool {
        match self {
            Self::Atom(atom) => possible.contains(atom),
            Self::And(parts) => parts.iter().all(|part| part.may_hold(possible)),
            Self::Or(parts) => parts.iter().any(|part| part.may_hold(possible)),
            Self::Not(_) | Self::Between(..) => true,
        }
    }
}

pub struct Grounder<'a> {
    program: &'a Program,
    rule: &'a Rule,
    /// The variables of each undefined step in a head, until the quantifier or the rule that binds them is reached.
    undefined: Vec<Vec<usize>>,
    in_head: bool,
    pub overflowed: bool,
}

impl<'a> Grounder<'a> {
    pub fn new(program: &'a Program, rule: &'a Rule) -> Self {
        Self { program, rule, undefined: Vec::new(), in_head: false, overflowed: false }
    }

    pub fn extensions(&self, bindings: &Bindings, variables: &[usize]) -> Vec<Bindings> {
        variables.iter().fold(vec![bindings.clone()], |partial, &variable| {
            let members = &self.program.types[self.rule.variables[variable].of_type].members;
            let extend = |bindings: &Bindings, value: &Value| {
                bindings.clone().into_iter().chain([(variable, value.clone())]).collect()
            };
            partial.iter().flat_map(|bindings| members.iter().map(move |value| extend(bindings, value))).collect()
        })
    }

    fn integer(&mut self, term: &Term, bindings: &Bindings) -> Option<i64> {
        match self.value(term, bindings)? {
            Value::Integer(number) => Some(number),
            Value::Symbol(..) => self.fail(term),
        }
    }

    fn fail<T>(&mut self, term: &Term) -> Option<T> {
        self.undefined.extend(self.in_head.then(|| term.variables()));
        None
    }

    fn value(&mut self, term: &Term, bindings: &Bindings) -> Option<Value> {
        let number = match term {
            Term::Value(value) => return Some(value.clone()),
            Term::Variable(variable, _) => return Some(bindings[variable].clone()),
            Term::Function(name, arguments) => return Some(Value::Symbol(name, self.values(arguments, bindings)?)),
            Term::Constant(_, number) => *number,
            Term::Minus(inner) => -self.integer(inner, bindings)?,
            Term::Operation(left, operator, divisor) => {
                match (self.integer(left, bindings), operator, self.integer(divisor, bindings)?) {
                    (_, '/' | '%', 0) => return self.fail(divisor),
                    (left, '+', right) => left? + right,
                    (left, '-', right) => left? - right,
                    (left, '*', right) => left? * right,
                    (left, '/', right) => left? / right,
                    (left, _, right) => left? - right * (left? / right),
                }
            }
        };
        self.overflowed |= number.abs() > 2_147_483_647;
        (!self.overflowed).then_some(Value::Integer(number))
    }

    fn values(&mut self, terms: &[Term], bindings: &Bindings) -> Option<Vec<Value>> {
        let values: Vec<_> = terms.iter().map(|term| self.value(term, bindings)).collect();
        values.into_iter().collect()
    }

    fn atom(&mut self, atom: &Atom, bindings: &Bindings) -> Option<String> {
        Some(applied(atom.0, self.values(&atom.1, bindings)?))
    }

    pub fn scope(&mut self, scope: &Scope, bindings: &Bindings) -> Ground {
        self.quantified(&scope.quantified, bindings, &|grounder, bindings| grounder.sentence(&scope.sentence, bindings))
    }

    /// `some` is chosen before `every`.
    fn quantified(
        &mut self,
        variables: &[usize],
        bindings: &Bindings,
        inner: &dyn Fn(&mut Self, &Bindings) -> Ground,
    ) -> Ground {
        let (some, every): (Vec<_>, Vec<_>) =
            variables.iter().partition(|&&id| self.rule.variables[id].quantifier == Some(Quantifier::Some));
        // An empty `every` leaves no term to be undefined.
        Ground::Or(
            self.cases(&some, bindings, &|grounder, bindings| Ground::And(grounder.cases(&every, bindings, inner))),
        )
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
            Sentence::Not(scope) => Ground::Not(Box::new(self.scope(scope, bindings))),
            _ => {
                let mut unnamed: Vec<_> = sentence.terms().into_iter().flat_map(Term::variables).collect();
                unnamed.retain(|&variable| self.rule.variables[variable].name.is_none());
                self.quantified(&unnamed, bindings, &|grounder, bindings| {
                    grounder.literal(sentence, bindings).unwrap_or(Ground::constant(false))
                })
            }
        }
    }

    fn literal(&mut self, literal: &Sentence, bindings: &Bindings) -> Option<Ground> {
        let (negated, claim) = match literal {
            Sentence::Atom { negated, atom } => (negated, Ground::Atom(self.atom(atom, bindings)?)),
            Sentence::Comparison { negated, left, relation, right } => {
                let (left, right) = (self.value(left, bindings), self.value(right, bindings));
                (negated, Ground::constant(compare(&left?, relation, &right?)?))
            }
            _ => unreachable!("not a literal"),
        };
        Some(if *negated { Ground::Not(Box::new(claim)) } else { claim })
    }

    /// Nothing if the instance is left out.
    fn head(&mut self, bindings: &Bindings) -> Option<Ground> {
        self.in_head = true;
        let head = match &self.rule.head {
            Head::Sentence(scope) => Some(self.scope(scope, bindings)),
            Head::Maybe(atom) => self
                .atom(atom, bindings)
                .map(Ground::Atom)
                .map(|atom| Ground::Or(vec![atom.clone(), Ground::Not(Box::new(atom))])),
            Head::Count(lower, atom, upper) => {
                let counted = self.rule.counted();

                let atoms = self.cases(&counted, bindings, &|grounder, bindings| {
                    grounder.atom(atom, bindings).map_or(Ground::constant(false), Ground::Atom)
                });

                let bounds = (self.integer(lower, bindings), self.integer(upper, bindings));
                bounds.0.zip(bounds.1).map(|(lower, upper)| Ground::Between(lower, Ground::Or(atoms).positive(), upper))
            }
        };
        self.in_head = false;
        if std::mem::take(&mut self.undefined).is_empty() { head } else { None }
    }
}

fn compare(left: &Value, relation: &str, right: &Value) -> Option<bool> {
    let order = match (left, right) {
        _ if relation == "=" => return Some(left == right),
        _ if relation == "!=" => return Some(left != right),
        (Value::Integer(left), Value::Integer(right)) => left.cmp(right),
        (Value::Symbol(left, one), Value::Symbol(right, other)) if one.is_empty() && other.is_empty() => {
            left.cmp(right)
        }
        _ => return None,
    };
    Some(if order.is_eq() { relation.ends_with('=') } else { order.is_lt() == relation.starts_with('<') })
}

pub struct Overflow;

pub fn instances(program: &Program) -> Result<Vec<Instance>, Overflow> {
    let mut instances = Vec::new();
    for (rule, line) in program.rules.iter().zip(1..) {
        let mut grounder = Grounder::new(program, rule);
        for bindings in grounder.extensions(&Bindings::new(), &rule.fixed()) {
            let body = rule.body.as_ref().map_or(Ground::constant(true), |body| grounder.scope(body, &bindings));
            instances.extend(grounder.head(&bindings).map(|head| Instance { line, bindings, head, body }));
        }
        if grounder.overflowed {
            return Err(Overflow);
        }
    }
    Ok(instances)
}

/// All models, or nothing if there are too many sets to try.
pub fn models(instances: &[Instance]) -> Option<BTreeSet<Atoms>> {
    if instances.len() > MOST_INSTANCES {
        return None;
    }
    // Two short cuts: a model lies within what the rules could derive, and holds what they derive for certain.
    let possible =
        closure(
            instances,
            |instance, known| if instance.body.may_hold(known) { instance.head.positive() } else { Atoms::new() },
        );
    let certain =
        closure(
            instances,
            |instance, known| {
                if is_certain(&instance.body, known) { forced(&instance.head) } else { Atoms::new() }
            },
        );
    let open: Vec<_> = possible.difference(&certain).collect();
    if open.len() > MOST_ATOMS {
        return None;
    }
    let set_of = |mask: usize| -> Atoms {
        (0..open.len()).filter(|bit| mask >> bit & 1 == 1).map(|bit| open[bit]).chain(&certain).cloned().collect()
    };
    let sets: Vec<_> = (0..1 << open.len()).map(set_of).collect();
    let instances: Vec<_> = instances.iter().filter(|instance| instance.body.may_hold(&possible)).collect();
    let satisfies = |subset: &Atoms, model: &Atoms| {
        instances.iter().all(|rule| !rule.body.holds(subset, model) || rule.head.holds(subset, model))
    };
    let is_model = |&mask: &usize| {
        satisfies(&sets[mask], &sets[mask])
            && !(0..mask).rev().any(|less| less & !mask == 0 && satisfies(&sets[less], &sets[mask]))
    };
    Some((0..sets.len()).filter(is_model).map(|mask| sets[mask].clone()).collect())
}

fn closure(instances: &[Instance], derive: impl Fn(&Instance, &Atoms) -> Atoms) -> Atoms {
    let mut known = Atoms::new();
    loop {
        let next: Atoms = instances.iter().flat_map(|instance| derive(instance, &known)).collect();
        if next == known {
            return known;
        }
        known = next;
    }
}

fn is_certain(body: &Ground, known: &Atoms) -> bool {
    match body {
        Ground::Atom(atom) => known.contains(atom),
        Ground::And(parts) => parts.iter().all(|part| is_certain(part, known)),
        Ground::Or(parts) => parts.iter().any(|part| is_certain(part, known)),
        Ground::Not(_) | Ground::Between(..) => false,
    }
}

fn forced(head: &Ground) -> Atoms {
    match head {
        Ground::Atom(atom) => [atom.clone()].into(),
        Ground::And(parts) => parts.iter().flat_map(forced).collect(),
        Ground::Or(parts) if parts.len() == 1 => forced(&parts[0]),
        _ => Atoms::new(),
    }
}
