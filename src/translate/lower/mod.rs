//! Spells out for clingo what L leaves implicit: each variable's type, and where terms and comparisons are defined.

mod arithmetic;
mod columns;
mod guards;
mod reach;
mod totals;
mod types;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Thresholds;
use crate::asp::{Count, Kind, Literal, Program, Rule};
use crate::diagnostic::Problem;
use crate::limits::MAX_INTEGER;
use crate::program::bounds::Risks;
use crate::program::dependencies::Strata;
use crate::program::{PredicateId, Relation, Term, TypeId, VariableId};
use crate::record::Method;
use crate::value::Value;
use columns::Columns;

struct Lowering<'a> {
    program: Program,
    thresholds: &'a Thresholds,
    columns: Columns,
    type_predicates: FxHashMap<TypeId, PredicateId>,
    /// Rules that lowering has made, and has yet to lower.
    pending: Vec<(Rule, Arithmetic)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Arithmetic {
    Unchecked,
    /// The rule is made of parts that have been tamed already.
    Tame,
}

/// Fails where a type would have to be listed that is too wide for it.
pub fn lower(mut program: Program, thresholds: &Thresholds) -> Result<Program, Problem> {
    count_every(&mut program, thresholds);
    let columns = Columns::new(&program);
    let rules = std::mem::take(&mut program.rules);
    let mut lowering =
        Lowering { program, thresholds, columns, type_predicates: FxHashMap::default(), pending: Vec::new() };
    let mut lowered = Vec::with_capacity(rules.len());
    for rule in rules {
        let start = lowered.len();
        lowering.pending.push((rule, Arithmetic::Unchecked));
        while let Some((rule, arithmetic)) = lowering.pending.pop() {
            lowered.push(lowering.rule(rule, arithmetic)?);
        }
        // A helper reads better before its use.
        lowered[start..].reverse();
    }
    Ok(Program { rules: lowered, ..lowering.program })
}

/// Counts the atoms that hold, rather than going through a whole type for each candidate.
fn count_every(program: &mut Program, thresholds: &Thresholds) {
    let has_every =
        program.rules.iter().flat_map(|rule| &rule.body).any(|literal| matches!(literal, Literal::Every(_)));
    let strata: Strata = if has_every { program.strata() } else { return };
    for rule in &mut program.rules {
        let group = rule.head.atoms().next().map(|atom| strata.number(atom.predicate));
        for literal in &mut rule.body {
            let threshold =
                if literal.variables().is_empty() { thresholds.guard_table } else { thresholds.counted_every };
            let Literal::Every(element) = literal else { continue };
            let values = program.vocabulary.combinations(&element.locals);
            if let Ok(all) = i32::try_from(values)
                && values > threshold
                && element.condition.is_empty()
                && group != Some(strata.number(element.atom.predicate))
            {
                program.record.note(Method::EveryByCounting);
                let (counted, element) = (element.locals.clone(), (**element).clone());
                *literal = Literal::Count(Box::new(Count { element, counted, lower: Term::integer(all), upper: None }));
            }
        }
    }
}

fn drop_repeated_comparisons(body: &mut Vec<Literal>) {
    let mut known = FxHashSet::default();
    body.retain(|literal| !matches!(literal, Literal::Compare(..)) || known.insert(literal.clone()));
}

impl Lowering<'_> {
    /// Whether the conditions that give the variable its values keep it within its type.
    fn needs_no_guard(&self, variable: VariableId) -> bool {
        let of_type = self.program.vocabulary.type_of(variable);
        self.program.is_stand_in(variable) || (of_type.is_unlisted && of_type.name.is_none())
    }

    fn rule(&mut self, mut rule: Rule, arithmetic: Arithmetic) -> Result<Rule, Problem> {
        self.require_defined_head(&mut rule);
        if arithmetic == Arithmetic::Unchecked {
            self.lower_totals(&mut rule)?;
            self.tame_arithmetic(&mut rule);
        }
        self.require_like_kinds(&mut rule.body);
        self.guard_rule(&mut rule)?;
        Ok(rule)
    }

    fn add_rule(&mut self, rule: Rule, arithmetic: Arithmetic) {
        self.columns.add(&rule, &self.program.vocabulary);
        self.pending.push((rule, arithmetic));
    }

    /// Clingo would drop an instance with an undefined head too, but with a message.
    fn require_defined_head(&self, rule: &mut Rule) {
        let vocabulary = &self.program.vocabulary;
        let terms = rule.head.atoms().flat_map(|atom| &atom.arguments);
        let conditions = terms.flat_map(|term| term.defined_where(&|variable| vocabulary.bounds(variable)));
        rule.body.extend(conditions.map(|(left, relation, right)| Literal::Compare(left, relation, right)));
        drop_repeated_comparisons(&mut rule.body);
    }

    /// Clingo orders any two terms; L only two integers or two names.
    fn require_like_kinds(&self, body: &mut Vec<Literal>) {
        let bounds =
            |term: &Term| term.bounds(&|variable| self.program.vocabulary.bounds(variable), &mut Risks::default());
        let mut tests = Vec::new();
        for literal in body.iter_mut() {
            let (lesser, greater) = match &*literal {
                Literal::Compare(term, Relation::AtMost, limit)
                    if *limit == Term::integer(MAX_INTEGER) && term.value().is_none() =>
                {
                    *literal = Literal::Kind(term.clone(), Kind::Integer);
                    continue;
                }
                Literal::Total(total) => {
                    let limits = total.guards.iter().filter(|guard| guard.0.orders() && bounds(&guard.1).has_symbols());
                    tests.extend(limits.map(|guard| Literal::Kind(guard.1.clone(), Kind::Integer)));
                    continue;
                }
                Literal::Compare(left, Relation::Less | Relation::AtMost, right) => (left, right),
                Literal::Compare(left, Relation::Greater | Relation::AtLeast, right) => (right, left),
                _ => continue,
            };
            let (low, high) = (bounds(lesser), bounds(greater));
            let crosses = low.integers.is_some() && high.names;
            if high.has_symbols() && !(low.names && high.names) {
                tests.push(Literal::Kind(greater.clone(), Kind::Integer));
                continue;
            }
            if high.functions {
                let values = self.program.vocabulary.image(greater);
                let is_quoted = |value: &Value| matches!(value, Value::Name(name) if !name.is_bare());
                let kind =
                    if values.symbols().iter().any(is_quoted) { Kind::NotFunctionQuoted } else { Kind::NotFunction };
                tests.push(Literal::Kind(greater.clone(), kind));
            }
            match high.integers {
                Some(_) if crosses => tests.push(Literal::IntegerIf(lesser.clone(), greater.clone())),
                None if crosses => tests.push(Literal::Kind(lesser.clone(), Kind::NotInteger)),
                _ => {}
            }
        }
        body.append(&mut tests);
    }
}
