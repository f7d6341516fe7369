//! Clingo cannot tell a date from another name. So `text` and `date` become lists of the names that can occur.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::known::Known;
use super::new_dates;
use crate::diagnostic::Problem;
use crate::program::{Definition, Set, Type};
use crate::rules::{Literal, Program};
use crate::value::Value;

pub fn list_names(program: &mut Program, known: &Known) -> Result<(), Problem> {
    let vocabulary = &program.vocabulary;
    if vocabulary.variables.iter().all(|variable| !has_unlisted(&vocabulary.types[variable.of_type.index()].members)) {
        return Ok(());
    }
    let mut names = stated_names(program);
    new_dates::add(&mut names, program, known)?;
    let names = Set::of(names);
    for declared in program.vocabulary.types.iter_mut().filter(|declared| has_unlisted(&declared.members)) {
        let (name, members) = (declared.name.clone(), listed(&declared.members, &names));
        *declared = Arc::new(Type { name, members, definition: Definition::Listed, ..**declared });
    }
    Ok(())
}

fn has_unlisted(set: &Set) -> bool {
    !set.unlisted().is_empty() || set.shapes().iter().flat_map(|shape| &shape.arguments).any(has_unlisted)
}

fn listed(set: &Set, names: &Set) -> Set {
    let mut parts: Vec<_> = set.ranges().iter().map(|&(low, high)| Set::range(low, high)).collect();
    parts.push(Set::of(set.symbols().iter().chain(names.symbols().iter().filter(|name| set.contains(name))).cloned()));
    for shape in set.shapes() {
        parts.push(Set::applied(
            shape.name.clone(),
            shape.arguments.iter().map(|argument| listed(argument, names)).collect(),
        ));
    }
    Set::union(&parts)
}

fn stated_names(program: &Program) -> FxHashSet<Value> {
    fn in_value(value: &Value, names: &mut FxHashSet<Value>) {
        match value {
            Value::Name(_) if !names.contains(value) => _ = names.insert(value.clone()),
            Value::Function(function) => function.arguments().iter().for_each(|argument| in_value(argument, names)),
            Value::Name(_) | Value::Integer(_) => {}
        }
    }
    fn in_set(set: &Set, names: &mut FxHashSet<Value>) {
        set.symbols().iter().for_each(|symbol| in_value(symbol, names));
        set.shapes().iter().flat_map(|shape| &shape.arguments).for_each(|argument| in_set(argument, names));
    }
    let mut names = FxHashSet::default();
    program.facts.iter().flat_map(|facts| facts.rows.rows().flatten()).for_each(|value| in_value(value, &mut names));
    program.vocabulary.types.iter().for_each(|declared| in_set(&declared.members, &mut names));
    for rule in &program.rules {
        let summands = || rule.body.iter().flat_map(Literal::summands);
        let literals = rule.body.iter().chain(summands().flat_map(|summand| &summand.condition));
        let arguments = rule.head.atoms().flat_map(|atom| &atom.arguments);
        for term in literals.flat_map(Literal::terms).chain(arguments).chain(summands().map(|summand| &summand.weight))
        {
            term.walk(&mut |part| {
                if let Some(value) = part.value() {
                    in_value(value, &mut names);
                }
            });
        }
    }
    names
}
