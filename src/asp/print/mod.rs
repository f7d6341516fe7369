//! Writes lowered rules in clingo's syntax, but for the escapes in quoted names, which [`respelt`] sees to.

mod literals;
mod values;

use literals::{LINE_WIDTH, Printer, braced};
pub use values::respelt;

use super::{Element, Head, Literal, Objective, Rule, Sign};
use crate::diagnostic::words::joined;
use crate::program::{Atom, Vocabulary};

/// Up to this many alternatives each get a rule that names all the others.
const FEW_ALTERNATIVES: usize = 3;

/// A rule, with its full stop and line end. `objectives` is how many the program has.
pub fn rule(rule: &Rule, vocabulary: &Vocabulary, objectives: usize) -> String {
    let printer = Printer::new(rule, vocabulary);
    let head = match &rule.head {
        Head::Never => String::new(),
        Head::Atom(atom) => printer.atom(atom).to_string(),
        Head::Choice(atom) => format!("{{ {} }}", printer.atom(atom)),
        Head::Disjunction(elements) => joined(elements.iter().map(|element| printer.element(element)), " ; "),
        Head::Members(predicate, of_type) => {
            return values::members(&vocabulary.predicate(*predicate).name, &vocabulary.types[of_type.index()].members);
        }
        Head::Objective(aim) => return objective(aim, objectives - aim.level, &rule.body, &printer),
    };
    statement(head, &rule.body, None, &printer)
}

/// Normal rules for a disjunction whose alternatives share no positive loop: one is derived where no other holds.
pub fn shifted(rule: &Rule, elements: &[Element], vocabulary: &Vocabulary) -> String {
    let printer = Printer::new(rule, vocabulary);
    let others =
        |own: usize| elements.iter().enumerate().filter(move |other| other.0 != own).map(|other| &other.1.atom);
    let stands_apart = |(own, element): (usize, &Element)| {
        let differs = |other: &Atom| {
            let mut pairs = other.arguments.iter().zip(&element.atom.arguments);
            other.predicate != element.atom.predicate
                || pairs.any(|(one, two)| one.value().zip(two.value()).is_some() && one != two)
        };
        element.condition.is_empty() && others(own).all(differs)
    };
    if elements.len() <= FEW_ALTERNATIVES && elements.iter().enumerate().all(stands_apart) {
        let alternative = |(own, element): (usize, &Element)| {
            let body: Vec<_> = rule
                .body
                .iter()
                .cloned()
                .chain(others(own).map(|atom| Literal::Atom(Sign::Not, atom.clone())))
                .collect();
            statement(printer.atom(&element.atom).to_string(), &body, None, &printer)
        };
        return elements.iter().enumerate().map(alternative).collect();
    }
    let all = braced(&elements.iter().map(|element| printer.element(element)).collect::<Vec<_>>());
    statement(format!("1 {all}"), &rule.body, Some(format!("not 2 {all}")), &printer)
}

fn statement(head: String, body: &[Literal], last: Option<String>, printer: &Printer<'_>) -> String {
    let literals: Vec<String> = body.iter().map(|literal| printer.literal(literal)).chain(last).collect();
    if literals.is_empty() {
        return if head.is_empty() { ":- #true.\n".to_owned() } else { head + ".\n" };
    }
    let fits = literals.iter().map(|literal| literal.len() + 2).sum::<usize>() + head.len() <= LINE_WIDTH;
    let space = if fits || literals.len() == 1 { " " } else { "\n    " };
    let mut text = if head.is_empty() { ":-".to_owned() } else { head + " :-" };
    for (position, written) in literals.iter().enumerate() {
        // A comma would go on with the literal's own condition.
        let is_conditional = matches!(body.get(position), Some(Literal::Every(_) | Literal::IntegerIf(..)));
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
    tuples.extend((aim.constant != 0).then(|| format!("{}{priority}", aim.constant)));
    // It is not indented, as a literal would be.
    format!("#{}imize{}.\n", if aim.maximizes { "max" } else { "min" }, braced(&tuples).replace("\n    ", "\n"))
}
