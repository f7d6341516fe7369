//! Spells out for clingo what L leaves implicit: each variable's type, and where terms and comparisons are defined.

mod arithmetic;
mod columns;
mod guards;
mod kinds;
mod reach;
mod totals;
mod types;

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::gringo;
use crate::diagnostic::Problem;
use crate::program::{PredicateId, Term, TypeId, VariableId};
use crate::rules::{Element, Head, Literal, Program, Rule, Variables};
use crate::source::Span;
use crate::tuning::Tuning;
use columns::Columns;

struct Lowering<'a> {
    program: Program,
    tuning: &'a Tuning,
    columns: Columns,
    type_predicates: FxHashMap<TypeId, PredicateId>,
    /// The rules that lowering has made for the rule in hand.
    pending: Vec<Pending>,
    origin: Span,
}

enum Pending {
    Raw(Rule),
    /// Its arithmetic has been tamed already.
    Tame(Rule),
    Lowered(gringo::Rule),
}

/// Fails where a type would have to be listed that is too wide for it.
pub fn lower(mut program: Program, tuning: &Tuning) -> Result<gringo::Program, Problem> {
    let (columns, rules) = (Columns::new(&program), std::mem::take(&mut program.rules));
    let (type_predicates, pending, origin) = Default::default();
    let mut lowering = Lowering { program, tuning, columns, type_predicates, pending, origin };
    let mut lowered = Vec::with_capacity(rules.len());
    for rule in rules {
        let start = lowered.len();
        lowering.pending.push(Pending::Raw(rule));
        while let Some(next) = lowering.pending.pop() {
            lowered.push(match next {
                Pending::Raw(rule) => lowering.rule(rule, false)?,
                Pending::Tame(rule) => lowering.rule(rule, true)?,
                Pending::Lowered(rule) => rule,
            });
        }
        // A helper reads better before its use.
        lowered[start..].reverse();
    }
    Ok(gringo::Program { vocabulary: lowering.program.vocabulary, rules: lowered, record: lowering.program.record })
}

impl Lowering<'_> {
    /// Whether the conditions that give the variable its values keep it within its type.
    fn needs_no_guard(&self, variable: VariableId) -> bool {
        let of_type = self.program.vocabulary.type_of(variable);
        self.program.is_stand_in(variable) || (of_type.is_unlisted && of_type.name.is_none())
    }

    fn add_rule(&mut self, rule: Rule, kind: fn(Rule) -> Pending) {
        self.columns.add(&rule, &self.program.vocabulary);
        self.pending.push(kind(rule));
    }

    /// Clingo would drop an instance with an undefined term too, but with a message.
    fn require_defined<'t>(&self, terms: impl Iterator<Item = &'t Term>, body: &mut Vec<Literal>) {
        let conditions =
            terms.flat_map(|term| term.defined_where(&|variable| self.program.vocabulary.bounds(variable)));
        body.extend(conditions.map(|(left, relation, right)| Literal::Compare(left, relation, right)));
        let mut known = FxHashSet::default();
        body.retain(|literal| !matches!(literal, Literal::Compare(..)) || known.insert(literal.clone()));
    }

    fn rule(&mut self, mut rule: Rule, is_tame: bool) -> Result<gringo::Rule, Problem> {
        self.origin = rule.origin;
        self.require_defined(rule.head.atoms().flat_map(|atom| &atom.arguments), &mut rule.body);
        let summands = self.summands(&mut rule.body, is_tame)?;
        if !is_tame {
            self.tame_arithmetic(&mut rule);
        }
        let variables = rule.variables();
        let head = match rule.head {
            Head::Never => gringo::Head::Never,
            Head::Atom(atom) | Head::Domain(atom) => gringo::Head::Atom(atom),
            Head::Choice(atom) => gringo::Head::Choice(atom),
            Head::Disjunction(elements) => gringo::Head::Disjunction(
                elements.iter().map(|element| self.element(element)).collect::<Result<_, _>>()?,
            ),
            Head::Objective(aim) => gringo::Head::Objective(aim),
        };
        let body = self.conjunction(&rule.body, &variables, &[], summands)?;
        Ok(gringo::Rule { origin: rule.origin, head, body, variables })
    }

    fn element(&mut self, Element { atom, locals, condition }: &Element) -> Result<gringo::Element, Problem> {
        let condition = self.conjunction(condition, &locals.iter().copied().collect(), &[], Vec::new())?;
        Ok(gringo::Element { atom: atom.clone(), locals: locals.clone(), condition })
    }

    /// The literals, with tests of kinds and with guards for their `own` variables. `summands` are those of each total
    /// among them, and `outer` is the body around them.
    fn conjunction(
        &mut self,
        literals: &[Literal],
        own: &Variables,
        outer: &[Literal],
        summands: Vec<Vec<gringo::Summand>>,
    ) -> Result<Vec<gringo::Literal>, Problem> {
        let (mut nested, mut summands) = (VecDeque::new(), summands.into_iter());
        for literal in literals {
            if let Literal::Every(element) = literal {
                nested.push_back(gringo::Literal::Every(self.element(element)?));
            } else if let Literal::Total(total) = literal {
                let (function, guards, summands) =
                    (total.function.clone(), total.guards.clone(), summands.next().unwrap_or_default());
                nested.push_back(gringo::Literal::Total(gringo::Total {
                    function,
                    summands,
                    guards,
                    is_negated: total.is_negated,
                }));
            }
        }
        let (guards, mut lowered, mut tests) = (self.guards(own, literals, outer)?, Vec::new(), Vec::new());
        for literal in literals {
            match literal {
                Literal::Atom(sign, atom) => lowered.push(gringo::Literal::Atom(*sign, atom.clone())),
                Literal::Compare(left, relation, right) => {
                    lowered.push(self.comparison(left, *relation, right, &mut tests))
                }
                Literal::Member(variable, of_type) => lowered.push(self.membership(*variable, *of_type)),
                Literal::Every(_) | Literal::Total(_) => lowered.extend(nested.pop_front()),
                Literal::Difference(_) => unreachable!("no pass of the written file makes one"),
            }
            tests.extend(literal.total().into_iter().flat_map(|total| self.tests_of_limits(total)));
        }
        Ok(lowered.into_iter().chain(tests).chain(guards).collect())
    }
}
