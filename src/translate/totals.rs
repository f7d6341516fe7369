//! Totals and objectives. A comparison that is linear in its counts and sums becomes one sum; in any other, each
//! total gives a variable its value.

use super::Translator;
use super::body::Body;
use super::normal::Use;
use crate::program::bounds::Risks;
use crate::program::{Combination, Formula, Measure, Measured, Objective, Relation, Term, Total};
use crate::rules::{self, Function, Summand};

/// Totals, each with its factor.
type Factored<'a> = Vec<(i32, &'a Total)>;

impl Translator<'_> {
    pub(super) fn add_measured(&mut self, body: &mut Body<'_>, measured: &Measured, negated: bool) {
        let (left, relation, right) = &measured.comparison;
        let relation = if negated { relation.opposite() } else { *relation };
        let mut sides = [(left, relation, right), (right, relation.mirrored(), left)].into_iter();
        if let Some((parts, guard)) = sides.find_map(|side| self.as_one_total(&measured.totals, side, body)) {
            let total = self.total(&parts, vec![guard], Some(body));
            return self.push(body, total);
        }
        for total in measured.totals.iter().filter(|total| !total.is_recursive) {
            let assignment =
                self.total(&[(1, total)], vec![(Relation::Equal, Term::Variable(total.result))], Some(body));
            self.push(body, assignment);
        }
        let test = match measured.totals.iter().find(|total| total.is_recursive) {
            Some(total) => self.total(&[(1, total)], vec![(relation, right.clone())], Some(body)),
            None => rules::Literal::Compare(left.clone(), relation, right.clone()),
        };
        self.push(body, test);
    }

    /// The comparison as its totals with factors, and a guard without them.
    fn as_one_total<'t>(
        &self,
        totals: &'t [Total],
        (own, relation, other): (&Term, Relation, &Term),
        body: &Body<'_>,
    ) -> Option<(Factored<'t>, (Relation, Term))> {
        if let [total] = totals
            && own.variable() == Some(total.result)
        {
            return Some((vec![(1, total)], (relation, other.clone())));
        }
        let is_sum =
            |total: &Total| !total.is_recursive && matches!(total.measure, Measure::Count(_) | Measure::Sum(_));
        let (mut near, mut far) = (Combination::default(), Combination::default());
        near.add(own, 1, totals).filter(|()| totals.iter().all(is_sum) && !near.totals.is_empty())?;
        far.add(other, -1, totals)?;
        if near.rest.is_empty() && far.totals.is_empty() {
            return Some((near.totals, (relation, other.clone())));
        }
        let guard = Term::sum_of(
            near.rest.into_iter().chain(far.rest).map(|(term, is_subtracted)| (term, !is_subtracted)).collect(),
        );
        // Arithmetic on the other side would be undefined for a name, would give a variable no value, or might overflow.
        let mut risks = Risks::default();
        let [bounds, _] =
            [other, &guard].map(|term| term.bounds(&|variable| self.program.vocabulary.bounds(variable), &mut risks));
        let is_assigned = other.variable().is_some_and(|variable| far.totals.is_empty() && !body.can_provide(variable));
        let overflows = risks.overflow && guard.variables().is_empty();
        (!bounds.has_symbols() && !is_assigned && !overflows)
            .then(|| ([near.totals, far.totals].concat(), (relation, guard)))
    }

    pub(super) fn objective(&mut self, level: usize, objective: &Objective) {
        self.start(objective.span, None);
        let parts: Vec<_> = objective.parts.iter().map(|(factor, total)| (*factor, total)).collect();
        let total = self.total(&parts, Vec::new(), None);
        self.emit(
            rules::Head::Objective(rules::Objective {
                level,
                maximizes: objective.maximizes,
                constant: objective.constant,
            }),
            vec![total],
        );
    }

    fn total(
        &mut self,
        parts: &[(i32, &Total)],
        guards: Vec<(Relation, Term)>,
        outer: Option<&Body<'_>>,
    ) -> rules::Literal {
        let function = match parts.first().map(|(_, total)| &total.measure) {
            Some(Measure::Extreme { extreme, default, .. }) => Function::Extreme(*extreme, default.clone()),
            Some(Measure::Count(_) | Measure::Sum(_)) | None => Function::Sum,
        };
        let was_off_loop = std::mem::replace(&mut self.is_off_loop, true);
        let summands = parts.iter().filter_map(|&(factor, total)| self.summand(factor, total, outer)).collect();
        self.is_off_loop = was_off_loop;
        rules::Total { function, summands, guards, is_negated: false }.into()
    }

    /// Nothing if it can have no instance.
    fn summand(&mut self, factor: i32, total: &Total, outer: Option<&Body<'_>>) -> Option<Summand> {
        let condition = self.normal(&total.condition, if total.is_recursive { Use::Support } else { Use::Test });
        if self.program.vocabulary.lack_values(&total.locals)
            || matches!(&condition, Formula::Or(parts) if parts.is_empty())
        {
            return None;
        }
        let fixed = total.free_variables();
        let mut body = self.body(condition, outer);
        // ASP has no total or `every` inside a total.
        if body.literals.iter().any(|literal| matches!(literal, rules::Literal::Every(_) | rules::Literal::Total(_))) {
            let mut shared = rules::variables_of(&body.literals);
            shared.retain(|variable| fixed.contains(variable) || total.locals.contains(variable));
            let atom = self.program.helper_over("in", &Vec::from_iter(shared.iter().copied()));
            self.borrow_providers(&mut body, shared);
            let literals = std::mem::replace(&mut body.literals, vec![rules::Literal::positive(atom.clone())]);
            self.emit(rules::Head::Atom(atom), literals);
        }
        let mut locals: rules::Variables = total.locals.iter().copied().collect();
        locals.extend(rules::variables_of(&body.literals).into_iter().filter(|variable| !fixed.contains(variable)));
        let assignment = || total.locals.iter().copied().map(Term::Variable).collect();
        let (weight, key) = match &total.measure {
            Measure::Count(atom) => (
                Term::integer(1),
                atom.arguments
                    .iter()
                    .filter(|term| term.variables().iter().any(|variable| total.locals.contains(variable)))
                    .cloned()
                    .collect(),
            ),
            Measure::Sum(term) => (term.clone(), assignment()),
            Measure::Extreme { term, .. } => (term.clone(), assignment()),
        };
        Some(Summand { factor, weight, key, locals: locals.into_iter().collect(), condition: body.literals })
    }
}
