//! What explanations say, where a snapshot cannot pin it: tables, limits and large programs.

use l2asp::{ErrorKind, Explanation, Monitor, Program, Search};

use crate::support::Folder;

fn explain(text: &str, atom: &str) -> Explanation {
    Program::parse(text).unwrap().explain(atom, &Search::default()).unwrap()
}

#[test]
fn a_fact_from_a_table_cites_its_row() {
    let folder = Folder::with(
        r#"table log = "hazards.csv". input open(text) = log["ID"].
        safe if not open(every text).
        describe open(H) as "Hazard {H} is open"."#,
    );
    folder.write("hazards.csv", "Hazard log\nID\nHAZ 1\n\nHAZ 2\n");
    let text = folder.run("explain a.l -q safe").out;
    for line in ["Hazard HAZ 1 is open", "[hazards.csv:3]", "[hazards.csv:5]"] {
        assert!(text.contains(line), "{text}");
    }
}

#[test]
fn the_library_tells_what_is_missing_from_what_is_in_the_way() {
    let text = "safe if tested and not recalled and not alarm. recalled. alarm if not inspected.";
    let failure = explain(text, "safe");
    assert_eq!((failure.missing(), failure.in_the_way()), (vec!["tested", "inspected"], vec!["recalled"]));
    // An absence that a proof rests on is as it should be.
    let proof = explain("safe if not alarm. alarm if leak.", "safe");
    assert!(proof.missing().is_empty() && proof.to_string().contains("leak"), "{proof}");
}

#[test]
fn an_argument_of_forty_claims_takes_a_few_lines_for_each() {
    let parts: String = (2..=40).map(|claim| format!("part({}, {claim}). ", claim / 2)).collect();
    let evidence: String = (21..=40).map(|claim| format!("evidence({claim}). ")).collect();
    let rules = "type claim = {1..40}. ok(claim C) if evidence(C).
        ok(claim C) if part(C, some claim) and (not part(C, every claim S) or ok(S)).";
    let text = explain(&format!("{rules} {parts} {evidence}"), "ok(1)").to_string();
    assert!(text.lines().count() < 3 * 40 && text.contains("evidence(40)"), "{text}");
}

#[test]
fn only_what_the_question_can_reach_is_derived() {
    let text = "type part = {1..3000}. uses(part A + 1, A).
        needs(part A, part B) if uses(A, B).
        needs(part A, part C) if needs(A, part B) and uses(B, C).
        affected(part A) if needs(A, 5).
        unrelated(part A, part B).";
    let (program, monitor) = (Program::parse(text).unwrap(), Monitor::default());
    let explanation = program.explain("affected(9)", &Search::default().monitor(&monitor)).unwrap();
    assert!(explanation.to_string().contains("needs(9,6)"), "{explanation}");
    let statistics = monitor.statistics().to_string();
    let facts: usize = statistics.split("has ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
    assert!(facts < 10_000, "{statistics}");
}

/// Three jobs need the saw for longer than the deadline allows.
const SHOP: &str = "type job = {1..4}. type time = {0..100}. type length = {1..60}.
    takes(1, 40). takes(2, 35). takes(3, 30). takes(4, 1).
    maybe start(job J, time T).
    1 <= |{start(job J, time T)}| <= 1 if takes(J, length D).
    not start(job J, time T) if takes(J, length D) and T + D > 100.
    not start(job K, time U) if start(job J, time T) and takes(J, length D) and J != K and U >= T and U < T + D.
    not start(4, 7).";

#[test]
fn a_clash_over_time_names_the_tasks_and_not_each_moment() {
    let clash = Program::parse(SHOP).unwrap().explain_no_model(&Search::default()).unwrap().unwrap();
    let text = clash.to_string();
    assert!(clash.stopped_by().is_none() && text.contains("without any one of them"), "{text}");
    assert!(clash.steps().len() <= 10 && clash.steps().all(|step| step.place().unwrap().1 != 7), "{text}");
    let mut values = clash.steps().flat_map(|step| step.bindings());
    assert!(values.all(|(name, value)| ["J", "K"].contains(&name) && value.as_integer() != Some(4)), "{text}");
}

#[test]
fn no_clash_is_claimed_before_one_is_known() {
    let monitor = Monitor::default();
    monitor.cancel();
    let error = Program::parse(SHOP).unwrap().explain_no_model(&Search::default().monitor(&monitor)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
}
