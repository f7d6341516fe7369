//! What is known of the variables' values before clingo runs, and whether that keeps its arithmetic from wrapping.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::analysis::values::{Narrowing, Outlook, Values};
use crate::diagnostic::words::shortened;
use crate::diagnostic::{Code, Problem};
use crate::limits::MAX_INTEGER;
use crate::program::display::Wording;
use crate::program::{Formula, Head, Literal, Measure, Program, Quantifier, Set, Term, Total, VariableId, Vocabulary};
use crate::rules;
use crate::source::Span;

/// How far a file rests on having all the facts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reliance {
    None,
    /// More facts could make a total overflow.
    ForTotals,
    /// It lists the values that `integer`, `text` and `date` come to.
    ForValues,
}

pub struct Known {
    pub reliance: Reliance,
    /// At least the values that each variable has where its conditions hold.
    values: FxHashMap<VariableId, Set>,
    pub heavy: Heavy,
    /// Whether a `min` or `max` may meet the greatest integer.
    pub meets_limit: bool,
}

/// For each statement whose weights may add up past half the range: that sum, and the comparison's place and text.
type Heavy = FxHashMap<Span, (i64, Span, String)>;

struct Survey<'a> {
    values: &'a Values<'a>,
    is_open: &'a [bool],
    found: FxHashMap<VariableId, Set>,
    statement: Span,
    heavy: Heavy,
    meets_limit: bool,
}

impl Known {
    pub fn of(program: &Program, rules: &rules::Program) -> Result<Self, Problem> {
        let reliance = reliance(program);
        if reliance == Reliance::None {
            return Ok(Self { reliance, values: FxHashMap::default(), heavy: Heavy::default(), meets_limit: false });
        }
        let values = Values::infer(program, Outlook::Closed);
        if let Some(overflow) = values.overflow() {
            return Err(may_wrap(overflow.span, &overflow.text));
        }
        let mut survey = Survey {
            values: &values,
            is_open: &rules.open_predicates(&rules.strata()),
            found: FxHashMap::default(),
            statement: Span::default(),
            heavy: Heavy::default(),
            meets_limit: false,
        };
        let mut narrowing = Narrowing::new(&program.vocabulary);
        for rule in &program.rules {
            survey.statement = rule.span;
            narrowing.briefly(|narrowing| {
                survey.bind(&rule.variables, &rule.body, narrowing)?;
                if let Head::Require(sentence) = &rule.head { survey.sentence(sentence, narrowing) } else { Ok(()) }
            })?;
        }
        for objective in &program.objectives {
            survey.statement = objective.span;
            objective.parts.iter().try_for_each(|(_, total)| survey.total(total, &mut narrowing))?;
        }
        Ok(Self {
            reliance,
            values: if reliance == Reliance::ForValues { survey.found } else { FxHashMap::default() },
            heavy: survey.heavy,
            meets_limit: survey.meets_limit,
        })
    }

    pub fn of_variable<'a>(&self, variable: VariableId, vocabulary: &'a Vocabulary) -> Cow<'a, Set> {
        let of_type = vocabulary.values(variable);
        self.values.get(&variable).map_or(Cow::Borrowed(of_type), |known| Cow::Owned(known.intersection(of_type)))
    }

    pub fn image(&self, term: &Term, vocabulary: &Vocabulary) -> Set {
        let sets: FxHashMap<_, _> =
            term.variables().into_iter().map(|id| (id, self.of_variable(id, vocabulary))).collect();
        term.image(&|variable| &*sets[&variable])
    }
}

fn reliance(program: &Program) -> Reliance {
    let vocabulary = &program.vocabulary;
    let unlisted =
        || (0..vocabulary.variables.len()).map(VariableId::new).filter(|&id| vocabulary.type_of(id).is_unlisted);
    let is_own = |id: VariableId| vocabulary.type_of(id).name.is_some() || !vocabulary.values(id).unlisted().is_empty();
    if unlisted().any(is_own) {
        Reliance::ForValues
    } else if unlisted().next().is_some() {
        Reliance::ForTotals
    } else {
        Reliance::None
    }
}

pub fn may_wrap(span: Span, text: &str) -> Problem {
    let text = shortened(text);
    Problem::new(Code::Overflow, span, format!("`{text}` cannot be shown to stay within ±{MAX_INTEGER}, and clingo would wrap it"))
        .help("narrow the types of its variables or bound them by comparisons; `l2asp solve` needs neither, since it checks each value")
}

impl Survey<'_> {
    /// Notes the values of variables that matter only where the condition holds, and leaves that assumed.
    fn bind(
        &mut self,
        variables: &[VariableId],
        condition: &Formula,
        narrowing: &mut Narrowing<'_>,
    ) -> Result<(), Problem> {
        self.values.assume(condition, narrowing);
        self.note(variables, narrowing);
        self.sentence(condition, narrowing)
    }

    fn note(&mut self, variables: &[VariableId], narrowing: &Narrowing<'_>) {
        for &variable in variables.iter().filter(|&&variable| narrowing.is_narrowed(variable)) {
            // The middle of a chain stands in two comparisons.
            let earlier = self.found.remove(&variable);
            self.found.insert(variable, Set::union(earlier.iter().chain([narrowing.values(variable)])));
        }
    }

    fn sentence(&mut self, formula: &Formula, narrowing: &mut Narrowing<'_>) -> Result<(), Problem> {
        match formula {
            Formula::Literal(literal) => self.literal(literal, narrowing),
            Formula::Quantified(Quantifier::Some, variables, inner) => {
                narrowing.briefly(|narrowing| self.bind(variables, inner, narrowing))
            }
            Formula::Quantified(_, variables, inner) => narrowing.briefly(|narrowing| {
                // What follows `where`.
                if let Formula::Or(parts) = &**inner
                    && let Some(Formula::Not(condition)) = parts.first()
                {
                    self.values.assume(condition, narrowing);
                    self.note(variables, narrowing);
                }
                self.sentence(inner, narrowing)
            }),
            Formula::And(_) | Formula::Or(_) | Formula::Not(_) => {
                formula.parts().iter().try_for_each(|part| self.sentence(part, narrowing))
            }
        }
    }

    fn is_over_choices(&self, total: &Total) -> bool {
        let mut is_open = false;
        total.condition.for_each_atom(&mut |atom, _| is_open |= self.is_open[atom.predicate.index()]);
        is_open
    }

    fn total(&mut self, total: &Total, narrowing: &mut Narrowing<'_>) -> Result<(), Problem> {
        self.meets_limit |= matches!(total.measure, Measure::Extreme { .. })
            && self.values.extent(total, narrowing).is_some_and(|(_, high)| high == i64::from(MAX_INTEGER));
        narrowing.briefly(|narrowing| self.bind(&total.locals, &total.condition, narrowing))
    }

    /// The solver adds up the sizes of all weights of a comparison, whatever their signs and sides, in 32 bits.
    fn literal(&mut self, literal: &Literal, narrowing: &mut Narrowing<'_>) -> Result<(), Problem> {
        let (mut sums, mut widest, vocabulary) = (Vec::new(), 0, narrowing.vocabulary);
        for total in literal.totals() {
            self.total(total, narrowing)?;
            if matches!(total.measure, Measure::Count(_) | Measure::Sum(_)) {
                let (low, high) = self.values.extent(total, narrowing).unwrap_or_default();
                sums.push((total.result, (low, high)));
                // Its weights reach the solver whole, however small a term around it makes its value.
                if self.is_over_choices(total) {
                    widest = high.saturating_sub(low).max(widest);
                }
            }
        }
        let size = narrowing.briefly(|narrowing| {
            self.values.measure(literal.totals(), narrowing);
            self.note(&Vec::from_iter(literal.totals().iter().map(|total| total.result)), narrowing);
            let mut parts = Vec::new();
            literal.terms().filter(|_| !sums.is_empty()).for_each(|side| side.summands(false, &mut parts));
            let has_sum = |term: &Term| sums.iter().any(|sum| term.variables().contains(&sum.0));
            // A bound that stands alone is not moved among the others.
            let is_plain = parts.len() == 2;
            let extent = |term: &Term| sums.iter().find(|sum| term.variable() == Some(sum.0)).map(|sum| sum.1);
            let size = |(term, _): &(&Term, bool)| match extent(term).or_else(|| narrowing.interval(term)) {
                Some((low, high)) if has_sum(term) => high.max(0) - low.min(0),
                Some((low, high)) if !is_plain => low.abs().max(high.abs()),
                _ => 0,
            };
            parts.iter().map(size).fold(0, i64::saturating_add).max(widest)
        });
        let text = || Wording::new(vocabulary).literal(literal);
        if size > MAX_INTEGER.into() {
            return Err(may_wrap(literal.span, &text()));
        }
        if size > self.heavy.get(&self.statement).map_or((MAX_INTEGER / 2).into(), |heaviest| heaviest.0) {
            self.heavy.insert(self.statement, (size, literal.span, text()));
        }
        Ok(())
    }
}
