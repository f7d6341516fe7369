//! Spells out for clingo what L leaves implicit: each variable's type, and where terms and comparisons are defined.

mod arithmetic;
mod columns;
mod guards;
mod reach;
mod types;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Thresholds;
use crate::asp::{Count, Kind, Literal, Program, Rule};
use crate::diagnostic::Problem;
use crate::limits::MAX_INTEGER;
use crate::program::bounds::Risks;
use crate::program::dependencies::Strata;
use crate::program::{PredicateId, Relation, Term, TypeId};
use crate::record::Method;
use columns::Columns;

/// What is known about the atoms of the user's predicates.
#[derive(Clone, Copy)]
pub enum World<'a> {
    /// More facts may be added beside the program.
    Open,
    /// The program is whole. Some predicates have been decided, and come with all their atoms.
    #[cfg_attr(not(feature = "solve"), expect(dead_code, reason = "only solving knows the whole program"))]
    Closed(&'a [Option<crate::program::Table>]),
}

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
pub fn lower(mut program: Program, world: World<'_>, thresholds: &Thresholds) -> Result<Program, Problem> {
    count_every(&mut program, thresholds);
    let columns = Columns::new(&program, world);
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
    fn rule(&mut self, mut rule: Rule, arithmetic: Arithmetic) -> Result<Rule, Problem> {
        self.require_defined_head(&mut rule);
        if arithmetic == Arithmetic::Unchecked {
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
                tests.push(Literal::Kind(greater.clone(), Kind::NotFunction));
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
