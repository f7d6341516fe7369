//! Where the time went.

use std::fmt;
use std::time::Duration;

use crate::diagnostic::words::{counted, joined};
use crate::record::Method;
use crate::source::printable;
use crate::syntax::lexer::on_one_line;
use crate::watch::Monitor;

/// Statements that are named.
const COSTLIEST: usize = 5;
/// Bytes of each that are quoted.
const QUOTED: usize = 60;

/// The time in each phase, the passes that fired, the size of the ground program and the statements that cost most.
/// `Display` writes them for people, in a layout that may change.
#[derive(Clone, Debug)]
pub struct Statistics {
    times: [Duration; 4],
    passes: Vec<&'static str>,
    size: [usize; 3],
    costliest: Vec<(Duration, usize, String)>,
}

impl Monitor {
    /// What all work under this monitor has cost so far.
    pub fn statistics(&self) -> Statistics {
        let account = self.account();
        let mut times = account.times;
        times[self.phase() as usize] += account.clock.map_or(Duration::ZERO, |start| start.elapsed());
        let mut costs: Vec<_> =
            account.record.costs.iter().map(|(&statement, &(time, rules))| (time, rules, statement)).collect();
        // A ground rule costs the solver about a microsecond, whatever it took to write.
        costs.sort_unstable_by_key(|&(time, rules, statement)| {
            (std::cmp::Reverse(time + Duration::from_micros(rules as u64)), statement)
        });
        let costliest = costs.into_iter().take(COSTLIEST).filter_map(|(time, rules, statement)| {
            let source = account.sources.get(statement.file as usize)?;
            let text = on_one_line(source.text().get(statement.range())?, QUOTED);
            Some((
                time,
                rules,
                printable(&format!("{}:{}: {text}", source.name(), source.line(statement.start as usize))),
            ))
        });
        Statistics {
            times,
            passes: Method::NAMED
                .iter()
                .filter(|(method, _)| account.record.has(*method))
                .map(|&(_, name)| name)
                .collect(),
            size: [account.record.facts, account.record.atoms, account.record.rules],
            costliest: costliest.collect(),
        }
    }
}

impl fmt::Display for Statistics {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (phase, time) in ["translating", "grounding", "solving", "explaining"]
            .iter()
            .zip(self.times)
            .filter(|(_, time)| !time.is_zero())
        {
            writeln!(out, "{phase:<12}{:>9.3} s", time.as_secs_f64())?;
        }
        if !self.passes.is_empty() {
            writeln!(out, "These passes fired: {}.", joined(&self.passes, ", "))?;
        }
        let [facts, atoms, rules] = self.size;
        // Grounding that was stopped has no size.
        if self.size != [0; 3] {
            let [facts, atoms, rules] = [counted(facts, "fact"), counted(atoms, "other atom"), counted(rules, "rule")];
            writeln!(out, "The ground program has {facts}, {atoms} and {rules}.")?;
        }
        if !self.costliest.is_empty() {
            writeln!(out, "These statements cost most to ground:")?;
        }
        self.costliest.iter().try_for_each(|(time, rules, statement)| {
            writeln!(out, "{:>9.3} s {:>15}  {statement}", time.as_secs_f64(), counted(rules, "rule"))
        })
    }
}
