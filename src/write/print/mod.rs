//! Writes lowered rules in clingo's syntax, but for the escapes in quoted names, which [`respelt`] sees to.

mod comparisons;
mod literals;
mod values;

use literals::{LINE_WIDTH, Printer, braced};
pub use values::respelt;

use super::gringo::{Head, Literal, Rule};
use crate::program::Vocabulary;
use crate::rules::Objective;

/// A rule, with its full stop and line end. `objectives` is how many the program has.
pub fn rule(rule: &Rule, vocabulary: &Vocabulary, objectives: usize) -> String {
    let printer = Printer::new(rule, vocabulary);
    let head = match &rule.head {
        Head::Never => String::new(),
        Head::Atom(atom) => printer.atom(atom).to_string(),
        Head::Choice(atom) => format!("{{ {} }}", printer.atom(atom)),
        Head::Disjunction(_) => printer.alternatives().join(" ; "),
        Head::AtLeastOne(_) => format!("1 {}", braced(&printer.alternatives())),
        Head::Members(predicate, of_type) => {
            return values::members(&vocabulary.predicate(*predicate).name, &vocabulary.types[of_type.index()].members);
        }
        Head::Objective(aim) => return objective(aim, objectives - aim.level, &rule.body, &printer),
    };
    let literals: Vec<String> = rule.body.iter().map(|literal| printer.literal(literal)).collect();
    if literals.is_empty() {
        return if head.is_empty() { ":- #true.\n".to_owned() } else { head + ".\n" };
    }
    let fits = literals.iter().map(|literal| literal.len() + 2).sum::<usize>() + head.len() <= LINE_WIDTH;
    let space = if fits || literals.len() == 1 { " " } else { "\n    " };
    let mut text = if head.is_empty() { ":-".to_owned() } else { head + " :-" };
    for (position, written) in literals.iter().enumerate() {
        // A comma would go on with the literal's own condition.
        let is_conditional = matches!(rule.body[position], Literal::Every(_) | Literal::IntegerIf(..));
        let end = if position + 1 == literals.len() {
            ".\n"
        } else if is_conditional {
            ";"
        } else {
            ","
        };
        text.extend([space, written, end]);
    }
    text
}

fn objective(aim: &Objective, priority: usize, body: &[Literal], printer: &Printer<'_>) -> String {
    let priority = if aim.level == 0 && priority == 1 { String::new() } else { format!("@{priority}") };
    let mut tuples = Vec::new();
    if let [Literal::Total(total)] = body {
        tuples = printer.tuples(total, Some(&priority), total.summands.len() > 1 || aim.constant != 0);
    }
    if aim.constant != 0 {
        tuples.push(format!("{}{priority}", aim.constant));
    }
    // It is not indented, as a literal would be.
    format!("#{}imize{}.\n", if aim.maximizes { "max" } else { "min" }, braced(&tuples).replace("\n    ", "\n"))
}
