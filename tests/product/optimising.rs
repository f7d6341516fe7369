//! Best models, on problems too large for the brute-force properties.

use l2asp::{Model, Program, Search};

fn best(text: &str, search: Search) -> Vec<Model> {
    Program::parse(text).unwrap().solve(&search.verify(true)).unwrap().map(Result::unwrap).collect()
}

fn optimum(text: &str) -> Vec<i32> {
    let [alone, together] = [1, 2].map(|threads| best(text, Search::default().models(1).threads(threads)).remove(0));
    assert!(alone.is_optimal() && alone.objectives() == together.objectives());
    alone.objectives().to_vec()
}

#[test]
fn a_knapsack_has_the_optimum_that_a_table_gives() {
    let mut rng = fastrand::Rng::with_seed(1);
    let items: Vec<_> = (0..30).map(|_| (rng.usize(1..60), rng.i32(1..90))).collect();
    let mut most = [0; 201];
    for &(weight, worth) in &items {
        (weight..=200).rev().for_each(|room| most[room] = most[room].max(most[room - weight] + worth));
    }
    let facts: String =
        items.iter().enumerate().map(|(at, (weight, worth))| format!("item({at}, {weight}, {worth}). ")).collect();
    let rules = "input item(integer, integer, integer). maybe taken(I) if item(I, W, V).
        require sum{W where taken(I) and item(I, W, V)} <= 200. maximize sum{V where taken(I) and item(I, W, V)}.";
    assert_eq!(optimum(&(facts + rules)), [most[200]]);
}

#[test]
fn one_machine_needs_the_sum_of_its_tasks() {
    let text = "type task = {1..5}. type time = {0..40}. maybe start(task A, time T).
        |{start(A, time T)}| = 1 for every task A.
        require S + A <= T or T + B <= S if start(task A, time S) and start(task B, time T) and A < B.
        minimize max{S + A where start(task A, time S)}. minimize sum{S where start(task A, time S)}.";
    assert_eq!(optimum(text), [15, 1 + 3 + 6 + 10]);
}

#[test]
fn alike_values_speed_up_the_proof_and_lose_no_best_model() {
    let clique = |nodes: u32, colours: u32| {
        format!(
            "type node = {{1..{nodes}}}. type colour = {{1..{colours}}}. maybe painted(node N, colour C).
            |{{painted(N, colour C)}}| = 1 for every node N.
            not painted(node A, colour C) if painted(node B, C) and A < B.
            used(colour C) if painted(some node, C). minimize |{{used(colour C)}}|."
        )
    };
    assert_eq!(optimum(&clique(14, 18)), [14]);
    assert_eq!(best(&clique(3, 5), Search::default()).len(), 5 * 4 * 3);
    assert_eq!(best(&clique(3, 5), Search::default().show("used")).len(), 10);
    assert_eq!(optimum(&(clique(3, 5) + "require used(5). minimize sum{C where used(colour C)}.")), [3, 1 + 2 + 5]);
}

#[test]
fn costs_may_fill_the_range_of_integers() {
    let text = "maybe a. maybe b. maximize 2000000000 * |{a}| + 147483647 * |{b}|.";
    assert_eq!(optimum(text), [i32::MAX]);
    let wider = Program::parse(&text.replace("147483647", "147483648")).unwrap();
    let error = wider.solve(&Search::default()).unwrap().next().unwrap().unwrap_err();
    assert_eq!(error.diagnostics()[0].code(), "overflow");
}
