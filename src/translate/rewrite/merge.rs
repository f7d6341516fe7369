//! Makes one variable of two that a body equates, so that the other passes see the join.

use crate::asp::{Literal, Program};
use crate::program::{Relation, Term};
use crate::record::Method;

/// Each merge goes through the whole body.
const LONGEST_BODY: usize = 32;

pub fn merge_equal_variables(program: &mut Program) {
    for rule in program.rules.iter_mut().filter(|rule| rule.body.len() <= LONGEST_BODY) {
        for position in (0..rule.body.len()).rev() {
            let Literal::Compare(Term::Variable(one), Relation::Equal, Term::Variable(other)) = rule.body[position]
            else {
                continue;
            };
            let (vocabulary, in_head) = (&program.vocabulary, rule.head.variables());
            let (gone, kept) = if in_head.contains(&one) { (other, one) } else { (one, other) };
            let is_given = rule
                .body
                .iter()
                .any(|literal| literal.positive_atom().is_some() && literal.variables().contains(&kept));
            if is_given
                && !in_head.contains(&gone)
                && vocabulary.variable(gone).of_type == vocabulary.variable(kept).of_type
            {
                program.record.note(Method::MergedVariables);
                rule.body.remove(position);
                rule.body.iter_mut().for_each(|literal| {
                    *literal = literal.renamed(&|variable| if variable == gone { kept } else { variable })
                });
            }
        }
    }
}
