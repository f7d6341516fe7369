//! What it would cost to have an atom that only worse models hold.

use super::reason::Reason;
use super::steps::Node;
use super::tracer::{Detail, Tracer, wording};
use super::why::{Evidence, total_step};
use crate::error::Error;
use crate::evaluate::Valuation;
use crate::program::GroundAtom;

/// The tracer's model is a best one of the models that hold the atom. `own` and `best` are values of the objectives.
pub fn step(tracer: &mut Tracer<'_>, atom: &GroundAtom, own: &[i32], best: &[i32]) -> Result<usize, Error> {
    let (program, text, mut children) = (tracer.rule_base.program, tracer.text(atom), Vec::new());
    let mut summary = None;
    for (objective, (own, best)) in
        program.objectives.iter().zip(own.iter().zip(best)).filter(|(_, (own, best))| own != best)
    {
        let remark = format!("{own} with {text}, against {best} in the best models");
        let mut node =
            Node::new(Reason::Cost, false, wording::quoted(program, objective.span), remark).at(objective.span);
        // A later objective may even gain, and that does not make up for it.
        node.holds = (own > best) == objective.maximizes;
        for (_, total) in &objective.parts {
            let (total, _) = total_step(tracer, total, Valuation::Model, &mut Evidence::row)?;
            node.children.push(tracer.add(total));
        }
        summary.get_or_insert_with(|| format!("only in worse models; it would cost {}", own.abs_diff(*best)));
        children.push(tracer.add(node));
    }
    let stored = tracer.evaluator.view.store.find(atom.0, &atom.1);
    children.extend(stored.map(|stored| tracer.presence(stored, Detail::OneReason)));
    let node = Node::new(Reason::Cost, false, text, summary.unwrap_or_default());
    Ok(tracer.add(Node { children, atom: Some(atom.clone()), ..node }))
}
