//! Finds a best model. No one strategy suits all problems, so they take turns with growing budgets.

use super::engine::{Control, Event, Found};
use crate::encode::Cost;
use crate::error::Error;
use crate::ground::Lit;
use crate::watch::Watch;

/// Improving on the last model, and raising a bound by what cannot hold together. The second can take long without
/// a conflict, as on a schedule, so it must not come first.
const STRATEGIES: [&str; 2] = ["bb,lin", "usc,oll,stratify"];
/// The conflicts that each strategy gets in the first round. Those of the second cost more.
const FIRST_BUDGETS: [f64; 2] = [8000.0, 600.0];
/// The first round only tries whether the problem is easy. Each turn loses what the last one learnt from its bound, so
/// they should be few.
const FIRST_GROWTH: [f64; 2] = [8.0, 4.0];
/// Raising the bound is worth more effort if, at its latest rate, this many doublings of that would close the gap.
const DOUBLINGS: f64 = 6.0;

/// Shares out the effort. It counts conflicts and never seconds, so that each run finds the same model.
struct Budgets {
    conflicts: [f64; 2],
    /// The bound after the last round, and the second strategy's budget in it.
    earlier: Option<(i64, f64)>,
}

impl Budgets {
    fn end_round(&mut self, best: Option<i64>, bound: i64) {
        let growth = match (self.earlier.replace((bound, self.conflicts[1])), best) {
            (Some((before, budget)), Some(best)) if bound < best => {
                let rate = (bound - before) as f64 / (self.conflicts[1] / budget).log2();
                if rate * DOUBLINGS >= (best - bound) as f64 { [1.2, 5.0] } else { [3.0, 1.5] }
            }
            (None, _) => FIRST_GROWTH,
            _ => [2.0, 2.0],
        };
        self.conflicts = [0, 1].map(|strategy| (self.conflicts[strategy] * growth[strategy]).min(2e9));
    }
}

/// How the best cost was proven.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Proof {
    Improving,
    Cores,
    /// By several threads, or under assumptions. With the conflicts that cores were last given.
    Unknown(u32),
}

/// Where it takes unsatisfiable cores to prove these costs best, makes each later search find them again: without
/// them it could only rule out the worse models one by one. Says whether it did.
pub fn search_by_cores(control: &mut Control, proof: Proof, costs: &[i64], threads: usize) -> Result<bool, Error> {
    let Some(better) = better_than(costs).filter(|_| proof != Proof::Improving) else { return Ok(false) };
    control.configure("solve.parallel_mode", "1")?;
    control.configure("solver.opt_strategy", STRATEGIES[1])?;
    if let Proof::Unknown(conflicts) = proof {
        control.configure("solve.opt_mode", &better)?;
        control.configure("solve.solve_limit", &conflicts.saturating_mul(4).max(20_000).to_string())?;
        let is_proven = control.solve(&[], &mut |_| true)?.exhausted;
        control.configure("solve.solve_limit", "umax")?;
        if !is_proven {
            control.configure("solve.parallel_mode", &threads.to_string())?;
            return control.configure("solve.opt_mode", "ignore").map(|()| false);
        }
    }
    control
        .configure("solve.opt_mode", &costs.iter().fold("optN".to_owned(), |mode, cost| format!("{mode},{cost}")))?;
    Ok(true)
}

pub struct Optimiser<'a> {
    pub control: &'a mut Control,
    /// Those that have terms.
    pub objectives: Vec<&'a Cost>,
    /// Several threads each have a strategy of their own.
    pub takes_turns: bool,
    /// Where to say what bound is proven, if the first of these objectives is the user's first.
    pub watch: Option<&'a Watch>,
}

pub fn cost(objective: &Cost, found: &Found) -> Result<i64, Error> {
    objective
        .terms
        .iter()
        .try_fold(0, |cost, &(literal, weight)| Ok(cost + if found.holds(literal)? { weight } else { 0 }))
}

impl Optimiser<'_> {
    /// Hands over each model that is better than those before. The last is a best one. Says what proved that.
    pub fn run(
        &mut self,
        assumptions: &[Lit],
        mut improved: impl FnMut(&Found) -> Result<(), Error> + Send,
    ) -> Result<Proof, Error> {
        let (mut proof, mut best) = (Proof::Improving, None::<Vec<i64>>);
        let (mut budgets, mut bound) = (Budgets { conflicts: FIRST_BUDGETS, earlier: None }, 0);
        for (turn, strategy) in STRATEGIES.iter().enumerate().cycle() {
            let Some(mode) = best.as_deref().map_or(Some("opt".to_owned()), better_than) else { break };
            self.control.configure("solve.opt_mode", &mode)?;
            if self.takes_turns {
                self.control.configure("solver.opt_strategy", strategy)?;
                let budget = (budgets.conflicts[turn] as u32).to_string();
                self.control.configure("solve.solve_limit", &budget)?;
            }
            let (mut failure, objectives, watch) = (None, &self.objectives, self.watch);
            let outcome = self.control.solve(assumptions, &mut |event| {
                let result = match event {
                    Event::Model(found) => objectives
                        .iter()
                        .map(|objective| cost(objective, found))
                        .collect::<Result<Vec<_>, _>>()
                        .and_then(|costs| {
                            if best.as_ref().is_some_and(|best| *best <= costs) {
                                return Ok(());
                            }
                            best = Some(costs);
                            improved(found)
                        }),
                    Event::Bound(cost) => {
                        // Under a bound of its own, the search may pass the best model's cost.
                        bound = bound.max(best.as_ref().map_or(cost, |best| cost.min(best[0])));
                        if let Some(watch) = watch {
                            watch.monitor.account().bound = Some(objectives[0].value(bound));
                        }
                        Ok(())
                    }
                };
                failure = failure.take().or(result.err());
                failure.is_none()
            })?;
            failure.map_or(Ok(()), Err)?;
            if outcome.exhausted {
                proof = match turn {
                    _ if !self.takes_turns || !assumptions.is_empty() => Proof::Unknown(budgets.conflicts[1] as u32),
                    0 => Proof::Improving,
                    _ => Proof::Cores,
                };
                break;
            } else if turn + 1 == STRATEGIES.len() {
                budgets.end_round(best.as_ref().map(|best| best[0]), bound);
            }
        }
        self.control.configure("solve.solve_limit", "umax")?;
        self.control.configure("solve.opt_mode", "ignore").map(|()| proof)
    }
}

/// The engine's mode for models that cost less than this. Nothing if none can.
fn better_than(costs: &[i64]) -> Option<String> {
    let last = costs.iter().rposition(|&cost| cost > 0)?;
    let bounds = costs
        .iter()
        .enumerate()
        .map(|(level, cost)| if level > last { i32::MAX.into() } else { cost - i64::from(level == last) });
    Some(bounds.fold("opt".to_owned(), |mode, bound| format!("{mode},{bound}")))
}
