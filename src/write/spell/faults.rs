//! Rules that keep clingo's solver from two of its faults, as `solve::load` does.

use rustc_hash::FxHashMap;

use super::known::{Known, may_wrap};
use crate::diagnostic::Problem;
use crate::limits::MAX_INTEGER;
use crate::program::{Relation, Term};
use crate::rules::{Function, Head, Literal, Program, Rule, Sign, Summand, Total};

/// With three objectives or more, the later ones count chosen copies of their conditions.
pub fn copy_objectives(program: &mut Program) {
    if program.rules.iter().filter(|rule| matches!(rule.head, Head::Objective(_))).count() < 3 {
        return;
    }
    for mut rule in std::mem::take(&mut program.rules) {
        if let (Head::Objective(aim), [Literal::Total(total)]) = (&rule.head, &mut rule.body[..])
            && aim.level > 0
        {
            for summand in &mut total.summands {
                summand.locals = Term::variables_of(summand.key.iter().chain([&summand.weight]));
                let copy = program.helper_over("counted", &summand.locals);
                let body = std::mem::replace(&mut summand.condition, vec![Literal::positive(copy.clone())]);
                let uncopied = [&body[..], &[Literal::Atom(Sign::Not, copy.clone())]].concat();
                program.rules.push(Rule { origin: rule.origin, head: Head::Choice(copy), body });
                program.rules.push(Rule { origin: rule.origin, head: Head::Never, body: uncopied });
            }
        }
        program.rules.push(rule);
    }
}

/// A sum over choices that may be heavy gets a weight of 1 on an atom that only a search shows to be false.
pub fn keep_weights_unequal(program: &mut Program, known: &Known) -> Result<(), Problem> {
    if known.heavy.is_empty() {
        return Ok(());
    }
    let (is_open, mut idle) = (program.open_predicates(&program.strata()), FxHashMap::default());
    let is_chosen = |literal: &Literal| literal.atoms().any(|atom| is_open[atom.predicate.index()]);
    for mut rule in std::mem::take(&mut program.rules) {
        let origin = rule.origin;
        let heavy = known.heavy.get(&origin).filter(|_| !matches!(rule.head, Head::Objective(_)));
        for literal in rule.body.iter_mut().filter(|literal| is_chosen(literal)) {
            let (Literal::Total(total), Some((size, span, text))) = (literal, heavy) else { continue };
            if total.function != Function::Sum || total.is_negated || make_a_count(total).is_some() {
                continue;
            } else if *size > i64::from(MAX_INTEGER) - 2 {
                return Err(may_wrap(*span, text));
            }
            let atom = idle.entry(origin).or_insert_with(|| {
                let [one, other] = [(); 2].map(|()| program.helper_over("idle", &[]));
                program.rules.extend([&one, &other].map(|atom| Rule {
                    origin,
                    head: Head::Choice(atom.clone()),
                    body: Vec::new(),
                }));
                for signs in [[Sign::Positive; 2], [Sign::Positive, Sign::Not], [Sign::Not, Sign::Positive]] {
                    let body = vec![Literal::Atom(signs[0], one.clone()), Literal::Atom(signs[1], other.clone())];
                    program.rules.push(Rule { origin, head: Head::Never, body });
                }
                one
            });
            total.summands.push(Summand::counting(&[], Vec::new(), vec![Literal::positive(atom.clone())]));
        }
        program.rules.push(rule);
    }
    Ok(())
}

/// Divides a sum of one weight by that weight, if its limits are numbers too.
fn make_a_count(total: &mut Total) -> Option<()> {
    let number = |term: &Term| term.value()?.as_integer();
    let ([summand], [(relation, limit)]) = (&mut total.summands[..], &mut total.guards[..]) else { return None };
    let (weight, value) =
        (number(&summand.weight).filter(|&weight| weight > 0 && summand.factor == 1)?, number(limit)?);
    let (floor, is_exact) = (value.div_euclid(weight), value % weight == 0);
    *limit = Term::integer(match relation {
        Relation::Less | Relation::AtLeast if !is_exact => floor + 1,
        Relation::Equal | Relation::Unequal if !is_exact => -1,
        _ => floor,
    });
    summand.weight = Term::integer(1);
    Some(())
}
