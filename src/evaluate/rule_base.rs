//! A program as the evaluator reads it: the consequent of each rule, and the supports of each atom.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::goal::{Goal, Valuation};
use crate::program::dependencies::Strata;
use crate::program::{
    Atom, Claim, Count, Definition, Formula, Head, Literal, Measure, Measured, PredicateId, Program, Quantifier,
    Relation, Rule, Set, Term, Total, Type, TypeId, VariableId, Vocabulary,
};
use crate::source::Span;
use crate::value::Value;

pub struct RuleBase<'a> {
    pub program: &'a Program,
    /// The program's, with the variables that the evaluator adds.
    pub vocabulary: Vocabulary,
    /// Predicates grouped by the loops on which they support one another. A `not` makes no such loop.
    pub loops: Strata,
    /// One for each rule.
    pub consequents: Vec<Consequent>,
    pub supports: Vec<Support<'a>>,
    heads: ByAtom<usize>,
    /// The type of a variable that stands for a computed value.
    computed: TypeId,
}

pub struct Consequent {
    /// Where this fails, the head is undefined and the instance is left out.
    pub defined: Arc<Formula>,
    /// What must hold where the body does.
    pub head: Formula,
}

/// From the most telling reason to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum HeadKind {
    Normal,
    /// It stands under `maybe`.
    Choice,
    /// It stands under `or` or `some` in a head.
    Disjunctive,
}

/// One atom in a head, with all that its rule asks for before it supports that atom.
#[derive(Clone)]
pub struct Support<'a> {
    pub rule: &'a Rule,
    /// The rule's position in the program.
    pub number: usize,
    pub kind: HeadKind,
    /// The rule's variables, and those of the head's quantifiers around that place.
    pub variables: Vec<VariableId>,
    pub atom: Atom,
    /// That the atom is true.
    pub presence: Formula,
    /// The atom's arguments, with a variable for each term that cannot be solved; and the equations of those.
    pub pattern: (Vec<Term>, Formula),
    /// That its terms are defined. The user did not write these.
    given: Vec<Arc<Formula>>,
    /// What the rest of the head tests.
    tests: Vec<Arc<Formula>>,
    /// The parts of the head that are chosen along with it.
    pub branch: Vec<Arc<Formula>>,
}

impl Support<'_> {
    pub fn given(&self) -> impl Iterator<Item = Goal<'_>> {
        self.given.iter().map(|formula| Goal::new(formula, Valuation::Model))
    }

    pub fn tests(&self, valuation: Valuation) -> impl Iterator<Item = Goal<'_>> {
        self.tests.iter().map(move |formula| Goal::new(formula, valuation.under_not()))
    }

    /// The conditions that the user wrote.
    pub fn conditions(&self, valuation: Valuation) -> Vec<Goal<'_>> {
        std::iter::once(Goal::new(&self.rule.body, valuation)).chain(self.tests(valuation)).collect()
    }

    /// What is left to meet, beside the conditions, once the pattern has been matched.
    pub fn matched(&self) -> Vec<Goal<'_>> {
        self.given().chain([Goal::new(&self.pattern.1, Valuation::Model)]).collect()
    }

    /// Whether the head is this atom and no more.
    pub fn is_whole_head(&self) -> bool {
        matches!(self.rule.head, Head::Sentence(Formula::Literal(_)))
    }
}

/// Items that each belong to an atom with or without variables.
pub struct ByAtom<I>(FxHashMap<PredicateId, (ByRow<I>, Vec<I>)>);

type ByRow<I> = FxHashMap<Vec<Value>, Vec<I>>;

impl<I> ByAtom<I> {
    pub fn new() -> Self {
        Self(FxHashMap::default())
    }

    pub fn add(&mut self, atom: &Atom, item: I) {
        let (ground, general) = self.0.entry(atom.predicate).or_default();
        let row: Option<Vec<_>> = atom.arguments.iter().map(|term| term.value().cloned()).collect();
        row.map_or(general, |row| ground.entry(row).or_default()).push(item);
    }

    /// The items whose atoms may match this one.
    pub fn get<'s>(&'s self, predicate: PredicateId, row: &[Value]) -> impl Iterator<Item = &'s I> + use<'s, I> {
        let found = self.0.get(&predicate).map(|(ground, general)| (ground.get(row), general));
        found.into_iter().flat_map(|(ground, general)| ground.into_iter().flatten().chain(general))
    }
}

impl<'a> RuleBase<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mut vocabulary = program.vocabulary.clone();
        let members = Set::union([&Set::all_integers(), &Set::all_names()]);
        let (statement, definition) = (Span::default(), Definition::Listed);
        let computed = vocabulary.add_type(Type { name: None, statement, members, definition, is_unlisted: true });
        let (loops, heads) = (loops(program), ByAtom::new());
        let mut rule_base =
            Self { program, vocabulary, loops, consequents: Vec::new(), supports: Vec::new(), heads, computed };
        program.rules.iter().enumerate().for_each(|(number, rule)| rule_base.read(number, rule));
        rule_base
    }

    fn read(&mut self, number: usize, rule: &'a Rule) {
        let (head, conditions) = rule.defined_head(&self.program.vocabulary);
        let defined = Arc::new(Formula::And(conditions));
        // The variable for a total in a head takes whatever the total comes to, which may stand in a functional term.
        for &variable in &rule.variables {
            let vocabulary = &mut self.vocabulary;
            if vocabulary.variable(variable).name.is_none() && vocabulary.type_of(variable).is_unlisted {
                let computed = &vocabulary.types[self.computed.index()];
                let members = Set::union([&computed.members, vocabulary.values(variable)]);
                let widened = Type { members, name: None, definition: Definition::Listed, ..**computed };
                vocabulary.variables[variable.index()].of_type = vocabulary.add_type(widened);
            }
        }
        let support = Support {
            rule,
            number,
            kind: HeadKind::Normal,
            variables: rule.variables.clone(),
            atom: Atom { predicate: PredicateId::new(0), arguments: Vec::new() },
            presence: Formula::TRUE,
            pattern: (Vec::new(), Formula::TRUE),
            given: vec![Arc::clone(&defined)],
            tests: Vec::new(),
            branch: Vec::new(),
        };
        let head = match head {
            _ if self.vocabulary.lack_values(&rule.variables) => Formula::TRUE,
            Head::Sentence(sentence) => {
                self.descend(&sentence, support);
                sentence
            }
            Head::Maybe(atom, _) => {
                self.add(&atom, Support { kind: HeadKind::Choice, ..support });
                Formula::TRUE
            }
            Head::Count(count) => self.bounded(*count),
            Head::Require(sentence) => sentence,
        };
        self.consequents.push(Consequent { defined, head });
    }

    /// A cardinality constraint as two comparisons.
    fn bounded(&mut self, count: Count) -> Formula {
        let Count { lower, atom, counted, upper, span, atom_span } = count;
        let result = self.vocabulary.add_variable(None, self.computed, span);
        let condition = Formula::And(vec![Formula::of_atom(false, atom.clone(), atom_span)]);
        let total =
            Total { measure: Measure::Count(atom), locals: counted, condition, result, is_recursive: false, span };
        let compared = |(relation, bound): (Relation, Term)| {
            let measured =
                Measured { totals: vec![total.clone()], comparison: (Term::Variable(result), relation, bound) };
            Formula::Literal(Literal { negated: false, claim: Claim::Measured(Box::new(measured)), span })
        };
        let lower = (lower != Term::integer(0)).then_some((Relation::AtLeast, lower));
        Formula::And(lower.into_iter().chain([(Relation::AtMost, upper)]).map(compared).collect())
    }

    fn descend(&mut self, sentence: &Formula, mut support: Support<'a>) {
        let (deriving, testing): (Vec<_>, Vec<_>) = sentence.parts().iter().partition(|part| part.has_positive());
        let conditions: Vec<_> = match sentence {
            Formula::Literal(literal) => {
                if let Some(atom) = literal.positive_atom() {
                    self.add(atom, support);
                }
                return;
            }
            Formula::Not(_) => return,
            Formula::Quantified(_, variables, _) if self.vocabulary.lack_values(variables) => return,
            Formula::Quantified(quantifier, variables, _) => {
                if support.kind == HeadKind::Disjunctive && *quantifier == Quantifier::Every {
                    support.branch.push(Arc::new(sentence.clone()));
                }
                support.variables.extend(variables);
                support.kind = if *quantifier == Quantifier::Some { HeadKind::Disjunctive } else { support.kind };
                Vec::new()
            }
            Formula::And(_) if support.kind == HeadKind::Normal => Vec::new(),
            Formula::And(_) => {
                support.branch.push(Arc::new(sentence.clone()));
                testing.into_iter().cloned().collect()
            }
            Formula::Or(_) => {
                support.kind = if deriving.len() > 1 { HeadKind::Disjunctive } else { support.kind };
                testing.into_iter().cloned().map(Formula::negation).collect()
            }
        };
        let (tests, given): (Vec<_>, Vec<_>) = conditions.into_iter().partition(|condition| {
            let mut has_atoms = false;
            condition.for_each_literal(&mut |literal| has_atoms |= literal.atom().is_some());
            has_atoms
        });
        for (own, more) in [(&mut support.tests, tests), (&mut support.given, given)] {
            if !more.is_empty() {
                own.push(Arc::new(Formula::And(more)));
            }
        }
        deriving.into_iter().for_each(|part| self.descend(part, support.clone()));
    }

    fn add(&mut self, atom: &Atom, support: Support<'a>) {
        let (mut pattern, mut equations, span) = (atom.arguments.clone(), Vec::new(), support.rule.span);
        for argument in &mut pattern {
            argument.for_each_computation(&mut |term| {
                if !term.is_pattern() {
                    let value = Term::Variable(self.vocabulary.add_variable(None, self.computed, span));
                    let computed = std::mem::replace(term, value.clone());
                    equations.push(Formula::Literal(Literal::comparison(value, Relation::Equal, computed, span)));
                }
            });
        }
        self.heads.add(atom, self.supports.len());
        let presence = Formula::of_atom(false, atom.clone(), span);
        self.supports.push(Support {
            atom: atom.clone(),
            presence,
            pattern: (pattern, Formula::And(equations)),
            ..support
        });
    }

    /// The supports whose heads may match an atom, in the order of the text.
    pub fn supports_for(&self, predicate: PredicateId, row: &[Value]) -> Vec<&Support<'a>> {
        let mut found: Vec<_> = self.heads.get(predicate, row).collect();
        found.sort_unstable();
        found.into_iter().map(|&index| &self.supports[index]).collect()
    }

    /// The supports of any atom of the predicate, in the order of the text.
    pub fn supports_of(&self, predicate: PredicateId) -> Vec<&Support<'a>> {
        let own = self.heads.0.get(&predicate).into_iter();
        let mut found: Vec<_> = own.flat_map(|(ground, general)| ground.values().flatten().chain(general)).collect();
        found.sort_unstable();
        found.into_iter().map(|&index| &self.supports[index]).collect()
    }

    /// Whether anything but facts can make the predicate true.
    pub fn has_rules(&self, predicate: PredicateId) -> bool {
        self.heads.0.contains_key(&predicate)
    }

    /// The support's variables that need no value once its conditions are met. Alternatives are judged by the whole head.
    pub fn optional_variables(&self, support: &Support<'_>) -> Vec<VariableId> {
        if support.kind != HeadKind::Disjunctive {
            return support.variables.clone();
        }
        let in_head = self.consequents[support.number].head.free_variables();
        support.rule.variables.iter().copied().filter(|variable| !in_head.contains(variable)).collect()
    }

    /// The goals that an instance of the rule meets where it is broken.
    pub fn violation(&self, rule: usize) -> [Goal<'_>; 3] {
        let (consequent, goal) = (&self.consequents[rule], |formula| Goal::new(formula, Valuation::Model));
        [goal(&consequent.defined), goal(&self.program.rules[rule].body), goal(&consequent.head).opposite()]
    }
}

fn loops(program: &Program) -> Strata {
    let (predicates, mut edges) = (program.vocabulary.predicates.len(), Vec::new());
    for (index, rule) in program.rules.iter().enumerate() {
        rule.head.for_each_derived(&mut |atom, _| edges.push((atom.predicate.index(), predicates + index)));
        rule.body.for_each_positive(&mut |atom, _| edges.push((predicates + index, atom.predicate.index())));
    }
    Strata::new(predicates + program.rules.len(), edges)
}
