//! Has clingo's grounder work out the written file, and maps its atoms back to L.

use std::sync::Arc;

use clingo::{Symbol, SymbolType};
use rustc_hash::{FxHashMap, FxHashSet};

use super::engine::{Control, Statement, internal};
use crate::error::Error;
use crate::ground::{self, Objective, Possible, Rule, TRUE, in_steps};
use crate::program::{Measure, Program, Table};
use crate::value::{Name, Value};
use crate::watch::{Ticker, Watch};

/// `file` is what was written for the program. Only the predicates that it shows get their atoms.
pub fn ground(file: &str, program: &Program, watch: &Arc<Watch>) -> Result<ground::Program, Error> {
    let predicates = &program.vocabulary.predicates;
    let numbers: FxHashMap<_, _> =
        predicates.iter().enumerate().map(|(number, own)| ((&*own.name, own.arity), number)).collect();
    let atoms = predicates.iter().map(|own| Possible { rows: Table::new(own.arity), literals: Vec::new() }).collect();
    let objectives = program.objectives.iter().map(|own| Objective {
        maximizes: own.maximizes,
        constant: 0,
        terms: Vec::new(),
        origin: own.span,
    });
    let mut ground = ground::Program { atoms, objectives: objectives.collect(), ..Default::default() };
    let (mut values, mut ticker, mut last) = (FxHashMap::default(), Ticker::new(watch), 0);
    let widened =
        |terms: &[[i32; 2]]| Vec::from_iter(terms.iter().map(|&[literal, weight]| (literal, i64::from(weight))));
    Control::ground(file, watch, &mut |statement| {
        match statement {
            Statement::Rule { is_choice: true, head, body } => ground.rules.add(Rule::Choice { head, body }),
            Statement::Rule { head, body, .. } => ground.rules.add(Rule::Plain { head, body }),
            Statement::Weighted { is_choice: false, head: &[head], bound, terms }
                if terms.iter().all(|term| term[1] >= 0) =>
            {
                ground.rules.add(Rule::Weighted { head, bound: bound.into(), terms: &widened(terms).into() });
            }
            Statement::Weighted { .. } => return Err(internal("its grounder wrote a sum of an unknown form")),
            Statement::Minimize { priority, terms } => {
                // The only objective has the priority 0. Several count down to 1.
                let objective = &mut ground.objectives[program.objectives.len() - priority.max(1) as usize];
                let sign = if objective.maximizes { -1 } else { 1 };
                objective.terms.extend(widened(terms).into_iter().map(|(literal, weight)| (literal, sign * weight)));
                last = terms.iter().fold(last, |last, term| term[0].abs().max(last));
            }
            Statement::Shown(symbol, atom) => {
                // An atom with the least or greatest value of nothing is in no model.
                let Some(row) = arguments(symbol, program, &mut values)? else { return Ok(()) };
                let number = numbers.get(&(symbol.name().map_err(internal)?, row.len()));
                let possible = &mut ground.atoms[*number.ok_or_else(|| internal("it shows an unknown atom"))?];
                possible.rows.push(row);
                possible.literals.push(if atom == 0 { TRUE } else { atom });
                last = last.max(atom);
            }
        }
        ticker.tick()
    })?;
    let greatest = |rule: Rule<'_>| rule.body().map(i32::abs).chain(rule.head().iter().copied()).max();
    ground.rules.atoms = ground.rules.iter().filter_map(greatest).fold(last, i32::max);
    ground.recursive = vec![1..=ground.rules.atoms];
    narrow_objectives(&mut ground, program);
    Ok(ground)
}

/// Keeps an objective's weights from spanning more than they do with our own grounder, which could overflow.
fn narrow_objectives(ground: &mut ground::Program, program: &Program) {
    // What always counts comes as the `not` of an atom without rules.
    let literals = ground.objectives.iter().flat_map(|objective| &objective.terms).map(|term| term.0);
    let mut certain: FxHashSet<_> = literals.filter(|&literal| literal < 0).collect();
    if !certain.is_empty() {
        ground.rules.iter().for_each(|rule| rule.head().iter().for_each(|atom| _ = certain.remove(&-atom)));
    }
    for (objective, own) in ground.objectives.iter_mut().zip(&program.objectives) {
        objective.constant = objective.terms.extract_if(.., |term| certain.contains(&term.0)).map(|term| term.1).sum();
        // The rest of a `min` or `max` is a weight for each of its values, of which only one holds.
        if own.parts.iter().any(|(_, total)| matches!(total.measure, Measure::Extreme { .. })) {
            objective.terms = in_steps(std::mem::take(&mut objective.terms), 0, &mut ground.rules);
        }
    }
}

/// Nothing if one of them is no value of L. `known` holds the names and functional terms that have been read.
fn arguments(
    symbol: Symbol,
    program: &Program,
    known: &mut FxHashMap<u64, Value>,
) -> Result<Option<Vec<Value>>, Error> {
    let value = |symbol: Symbol| {
        if let Some(value) = known.get(&symbol.into()) {
            return Ok(Some(value.clone()));
        }
        let value = match symbol.symbol_type().map_err(internal)? {
            SymbolType::Number => return Ok(Some(Value::Integer(symbol.number().map_err(internal)?))),
            SymbolType::String => program.name(symbol.string().map_err(internal)?),
            SymbolType::Function => match (symbol.name().map_err(internal)?, arguments(symbol, program, known)?) {
                (name, Some(inner)) if inner.is_empty() => program.name(name),
                (name, Some(inner)) => Value::function(Name::new(name), inner),
                (_, None) => return Ok(None),
            },
            SymbolType::Infimum | SymbolType::Supremum => return Ok(None),
        };
        known.insert(symbol.into(), value.clone());
        Ok(Some(value))
    };
    symbol.arguments().map_err(internal)?.into_iter().map(value).collect()
}
