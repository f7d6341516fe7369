//! `merge-variables`: equality propagation. Makes one variable of two that a body equates, so that the other passes see
//! the join.
//!
//! Sound where both have one type, and the one that goes is not in the head. It keeps all atoms, also when facts are
//! added.
//!
//! `p(X) :- q(X), r(Y), X = Y.` becomes `p(X) :- q(X), r(X).`

use super::Request;
use crate::program::{Relation, Term, VariableId, Vocabulary};
use crate::record::Method;
use crate::rules::{Literal, Program, Rule};

/// Each merge goes through the whole body.
const LONGEST_BODY: usize = 32;

pub fn run(program: &mut Program, _: &Request<'_>) {
    for rule in program.rules.iter_mut().filter(|rule| rule.body.len() <= LONGEST_BODY) {
        for position in (0..rule.body.len()).rev() {
            if let Some(pair) = legal(rule, position, &program.vocabulary).filter(|&(_, kept)| pays(rule, kept)) {
                program.record.note(Method::MergeVariables);
                rewrite(rule, position, pair);
            }
        }
    }
}

/// The variable that goes, and the one that stays.
fn legal(rule: &Rule, position: usize, vocabulary: &Vocabulary) -> Option<(VariableId, VariableId)> {
    let Literal::Compare(Term::Variable(one), Relation::Equal, Term::Variable(other)) = rule.body[position] else {
        return None;
    };
    let (in_head, of_type) = (rule.head.variables(), |variable| vocabulary.variable(variable).of_type);
    [(one, other), (other, one)].into_iter().find(|(gone, _)| of_type(one) == of_type(other) && !in_head.contains(gone))
}

fn pays(rule: &Rule, kept: VariableId) -> bool {
    rule.body.iter().any(|literal| literal.positive_atom().is_some() && literal.variables().contains(&kept))
}

fn rewrite(rule: &mut Rule, position: usize, (gone, kept): (VariableId, VariableId)) {
    rule.body.remove(position);
    for literal in &mut rule.body {
        *literal = literal.renamed(&|variable| if variable == gone { kept } else { variable });
    }
}
