//! Refuses terms and comparisons that overflow, or are never defined.

use super::{Checked, Checker};
use crate::diagnostic::words::shortened;
use crate::diagnostic::{Code, Problem};
use crate::limits::MAX_INTEGER;
use crate::program::bounds::Risks;
use crate::program::display::Wording;
use crate::program::search::{Outcome, Search};
use crate::program::{Fault, Relation, Term};
use crate::source::Span;

/// The work that may go into one question about a term's values.
const SEARCH_STEPS: usize = 2_000_000;

impl Checker {
    /// Refuses arithmetic that overflows for some values of its variables, or is undefined for all.
    pub(super) fn check_values(&self, term: &Term, span: Span) -> Checked<()> {
        let vocabulary = &self.program.vocabulary;
        let risks = term.risks(&|variable| vocabulary.bounds(variable));
        let variables = term.variables();
        // Over a type that cannot be listed, a term is judged by the values that reach it, when it is grounded.
        let is_unlisted = variables.iter().any(|&variable| vocabulary.type_of(variable).is_unlisted);
        if !(risks.overflow || risks.undefined()) || vocabulary.lack_values(&variables) || is_unlisted {
            return Ok(());
        }
        let steps = (SEARCH_STEPS / term.size()).max(4 * variables.len());
        let search =
            Search::new(&vocabulary.order, variables.iter().map(|&variable| (variable, vocabulary.values(variable))));
        let overflowing = search.run(steps, |cell| match term.evaluate(&|variable| cell.value(variable)) {
            Ok(_) => false,
            Err(Fault::Unbound) => term.risks(&|variable| cell.bounds(variable)).overflow,
            Err(fault) => fault == Fault::Overflow,
        });
        match overflowing {
            Outcome::Found(witness) => {
                let values = format!(" when {}", shortened(Wording::new(vocabulary).bindings(&witness)));
                return Err(self.overflow(span, "is", &values).into());
            }
            Outcome::Unknown if risks.overflow => return Err(self.overflow(span, "may be", "").into()),
            Outcome::Absent | Outcome::Unknown => {}
        }
        let defined = search.run(steps, |cell| match term.evaluate(&|variable| cell.value(variable)) {
            Err(Fault::Unbound) => !term.bounds(&|variable| cell.bounds(variable), &mut Risks::default()).is_empty(),
            result => result.is_ok(),
        });
        if matches!(defined, Outcome::Absent) {
            let message =
                format!("`{}` divides by zero for every value of its variables", shortened(self.program.text(span)));
            return Err(Problem::new(Code::UndefinedTerm, span, message)
                .help("change the divisor, or its variables' types")
                .into());
        }
        Ok(())
    }

    pub(super) fn overflow(&self, span: Span, verb: &str, values: &str) -> Problem {
        let message = format!("`{}` {verb} out of range{values}", shortened(self.program.text(span)));
        Problem::new(Code::Overflow, span, message).help(format!(
            "integers, and each step of a computation, run from -{MAX_INTEGER} to {MAX_INTEGER}; use narrower types or a larger unit"
        ))
    }

    /// Refuses an ordering of terms that are never both integers or both names.
    pub(super) fn check_ordering(&self, sides: [(&Term, Span); 2], relation: Relation) -> Checked<()> {
        let vocabulary = &self.program.vocabulary;
        let [left, right] =
            sides.map(|(term, _)| term.bounds(&|variable| vocabulary.bounds(variable), &mut Risks::default()));
        let share_integers = left.integers.is_some() && right.integers.is_some();

        let are_apart = || {
            let [one, other] = sides.map(|(term, _)| vocabulary.borrowed_image(term));
            !vocabulary.order.may_order_names(&one, &other)
        };
        let differ_in_order = relation.orders()
            && left.names
            && right.names
            && !share_integers
            && !vocabulary.order.chains().is_empty()
            && are_apart();
        if !relation.orders() || left.is_empty() || right.is_empty() || (left.may_be_like(right) && !differ_in_order) {
            return Ok(());
        }
        let [one, other] = sides.map(|(_, span)| shortened(self.program.text(span)));
        let problem = Problem::new(
            Code::UndefinedTerm,
            sides[0].1.to(sides[1].1),
            format!("`{one}` and `{other}` cannot be ordered"),
        );
        if differ_in_order {
            let ranked = vocabulary.order.chains().iter().flatten().map(|name| &**name);
            let meant = sides.iter().find_map(|(term, _)| {
                self.suggestion(term.value().filter(|value| !vocabulary.order.ranks(value))?.as_name()?, ranked.clone())
            });
            let hint = meant.map(|name| format!("; did you mean `{}`?", self.program.name(name))).unwrap_or_default();
            return Err(problem
                .help(format!("a member of an ordered type compares only with the members of that type{hint}"))
                .into());
        }
        let constant =
            sides.iter().find_map(|(term, _)| self.suggestion(term.value()?.as_name()?, self.constants.names()));
        let hint = constant.map(|name| format!("; did you mean the constant `{name}`?")).unwrap_or_default();
        Err(problem.help(format!("`{}` compares two integers or two names{hint}", relation.symbol())).into())
    }
}
