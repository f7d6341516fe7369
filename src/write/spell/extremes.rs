//! `min` and `max`, where `#min` and `#max` alone would differ: with a default, over names, and as an objective.

use super::conjunctions::{self, variable};
use super::known::Known;
use super::orders::{Ranks, Scale, are_in_order, names_in};
use crate::diagnostic::{Code, Problem};
use crate::limits::MAX_INTEGER;
use crate::program::{Atom, Extreme, Relation, Set, Term};
use crate::rules::{Function, Head, Literal, Program, Rule, Summand, Total};
use crate::source::Span;
use crate::value::{Name, Value};

/// Afterwards no total has a default, and every objective is a sum.
pub fn spell_out(program: &mut Program, known: &Known, ranks: &mut Ranks) -> Result<(), Problem> {
    for mut rule in std::mem::take(&mut program.rules) {
        name_objective(&mut rule, program);
        program.rules.push(rule);
    }
    conjunctions::for_each(program, |conjunction, program| {
        let mut added = Vec::new();
        for literal in conjunction.literals.iter_mut() {
            if let Literal::Total(total) = literal {
                added.extend(spell(total, conjunction.origin, program, known, ranks)?);
            }
        }
        conjunction.literals.append(&mut added);
        Ok(())
    })
}

fn weights(total: &Total) -> impl Iterator<Item = &Term> {
    total.summands.iter().map(|summand| &summand.weight).chain(total.function.default())
}

fn values(total: &Total, program: &Program) -> Set {
    Set::union(&weights(total).map(|term| program.vocabulary.image(term)).collect::<Vec<_>>())
}

/// `#minimize` only adds, so a helper holds the least or greatest value.
fn name_objective(rule: &mut Rule, program: &mut Program) {
    let (Head::Objective(_), [Literal::Total(total)]) = (&rule.head, &mut rule.body[..]) else { return };
    let Function::Extreme(extreme, _) = total.function else { return };
    let value = variable(program, "Value", values(total, program), rule.origin);
    let atom = Atom { predicate: program.helper(extreme.word(), 1), arguments: vec![value.clone()] };
    let condition = vec![Literal::positive(atom.clone())];
    let summand = Summand { factor: 1, weight: value.clone(), key: Vec::new(), locals: value.variables(), condition };
    let mut own = std::mem::replace(total, Box::new(Total::of(Function::Sum, summand, [])));
    own.guards.push((Relation::Equal, value));
    program.rules.push(Rule { origin: rule.origin, head: Head::Atom(atom), body: vec![Literal::Total(own)] });
}

/// Returns the literals that take over its comparisons.
fn spell(
    total: &mut Total,
    origin: Span,
    program: &mut Program,
    known: &Known,
    ranks: &mut Ranks,
) -> Result<Vec<Literal>, Problem> {
    let Function::Extreme(extreme, default) = total.function.clone() else { return Ok(Vec::new()) };
    let (values, order) = (values(total, program), program.vocabulary.order.clone());
    let images: Vec<_> = weights(total).map(|term| known.image(term, &program.vocabulary)).collect();
    let (names, integers) = (names_in(&Set::union(&images)), images[..total.summands.len()].iter().map(Set::bounds));
    let never_wins = |default: &Term| {
        let number = default.value().and_then(Value::as_integer);
        integers.filter_map(|bounds| bounds.integers).all(|(low, high)| {
            number.is_some_and(|number| if extreme == Extreme::Max { number <= low } else { number >= high })
        })
    };
    // Clingo's grounder wraps the greatest integer in `#min` and `#max`, but not inside a pair.
    let may_wrap = known.meets_limit && images.iter().any(|image| image.contains(&Value::Integer(MAX_INTEGER)));
    let is_plain = !may_wrap
        && are_in_order(&names, &order)
        && default.as_ref().is_none_or(|default| names.is_empty() && never_wins(default));
    let unconditional =
        |weight| Summand { factor: 1, weight, key: Vec::new(), locals: Vec::new(), condition: Vec::new() };
    total.function = Function::Extreme(extreme, None);
    let own = match &total.guards[..] {
        [(Relation::Equal, term)] => term.variable().filter(|&id| program.is_stand_in(id)).map(Term::Variable),
        _ => None,
    };
    let (mut added, value) = (Vec::new(), own.unwrap_or_else(|| variable(program, "Value", values.clone(), origin)));
    let assigned = if is_plain {
        total.summands.extend(default.map(unconditional));
        if !values.bounds().has_symbols() || total.guards.iter().all(|guard| !guard.0.orders()) {
            return Ok(added);
        }
        value.clone()
    } else {
        // Pairs compare by their first part, where a default loses to all else.
        let scale = Scale::all(&order).find(|scale| names.iter().all(|name| scale.has(name, &order)));
        let scale = scale.ok_or_else(|| {
            Problem::new(Code::Unwritable, origin, "no one ordered type holds all the names of this total")
        })?;
        for summand in &mut total.summands {
            let mut rank = Term::integer(1);
            if !are_in_order(&names, &order) {
                let ranked;
                (rank, ranked) = ranks.rank(scale, &summand.weight, &names, origin, program);
                summand.locals.extend(rank.variables());
                summand.condition.push(ranked);
            }
            summand.weight = pair(rank, summand.weight.clone());
        }
        let last = if extreme == Extreme::Max { Term::integer(0) } else { Term::Value(Value::name("none")) };
        total.summands.extend(default.map(|default| unconditional(pair(last.clone(), default))));
        let rank =
            variable(program, "Rank", Set::union([&Set::all_integers(), &program.vocabulary.image(&last)]), origin);
        let pattern = pair(rank, value.clone());
        let best = variable(program, "Pair", program.vocabulary.image(&pattern), origin);
        added.push(Literal::Compare(pattern, Relation::Equal, best.clone()));
        best
    };
    let guards = std::mem::replace(&mut total.guards, vec![(Relation::Equal, assigned)]);
    added.extend(
        guards
            .into_iter()
            .filter(|guard| guard.1 != value)
            .map(|(relation, term)| Literal::Compare(value.clone(), relation, term)),
    );
    Ok(added)
}

fn pair(first: Term, second: Term) -> Term {
    Term::function(Name::new(""), vec![first, second])
}
