use overdraft_risk::{
    confidence::{estimate, Effort, Estimate, Method, Question},
    graph::{Edge, Graph, GraphBuf, Terms},
    Error,
};
use serde_json::Value;

fn with(effort: Effort, seed: u64) -> Method {
    Method { effort, seed, threads: 1 }
}

fn probability(estimate: &Estimate, amount: u128) -> f64 {
    estimate.distribution.iter().find(|outcome| outcome.amount == amount).map_or(0.0, |outcome| outcome.probability)
}

/// Each case of the vectors, with its exact answer.
fn vectors() -> Vec<(String, GraphBuf, Question, Value)> {
    let cases: Vec<Value> = serde_json::from_str(include_str!("confidence-vectors.json")).unwrap();
    let build = |case: Value| {
        let accounts = case["reputation"].as_object().unwrap();
        let number = |name: &Value| accounts.keys().position(|key| key == name).unwrap() as u32;
        let money = |value: &Value| u128::from(value.as_u64().unwrap());
        let loan = |l: &Value| {
            (
                number(&l["lender"]),
                number(&l["borrower"]),
                Terms { amount: money(&l["amount"]), backstop: money(&l["backstop"]) },
            )
        };
        let loans: Vec<_> = case["loans"].as_array().unwrap().iter().map(loan).collect();
        let reputations: Vec<_> = accounts.values().map(|value| value.as_f64().unwrap()).collect();
        let (decay, max_depth) = (case["decay"].as_f64().unwrap(), case["max_depth"].as_u64().unwrap() as u32);
        let question = Question { decay, max_depth, ..Question::new(number(&"payer".into()), money(&case["amount"])) };
        (case["name"].to_string(), GraphBuf::new(&reputations, &loans).unwrap(), question, case["exact"].clone())
    };
    cases.into_iter().map(build).collect()
}

fn check_vectors(effort: Effort, tolerance: impl Fn(f64) -> f64) {
    for (name, graph, question, exact) in vectors() {
        let found = estimate(graph.view(), &question, &with(effort, 1)).unwrap();
        let outcomes = exact["distribution"].as_array().unwrap();
        assert_eq!(found.distribution.len(), outcomes.len(), "{name}");
        for outcome in outcomes {
            let (amount, p) = (outcome["amount"].as_u64().unwrap(), outcome["probability"].as_f64().unwrap());
            assert!(
                (probability(&found, amount.into()) - p).abs() <= tolerance((p * (1.0 - p)).sqrt()),
                "{name}: {amount}"
            );
        }
        let error = found.mean - exact["expected"].as_f64().unwrap();
        assert!(error.abs() <= tolerance(exact["std_dev"].as_f64().unwrap()), "{name}: the mean is off by {error}");
    }
}

#[test]
fn the_exact_solver_agrees_with_every_vector() {
    check_vectors(Effort::Auto, |_| 1e-8);
}

#[test]
fn the_walk_agrees_with_every_vector() {
    check_vectors(Effort::Walks(400_000), |deviation| 1e-8 + 4.0 * deviation / 400_000f64.sqrt());
}

/// A graph in which every account has `degree` loans.
fn random_graph(accounts: u32, degree: u32, seed: u64) -> GraphBuf {
    let mut state = seed;
    let mut below = |limit: u32| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as u32 % limit
    };
    let reputations: Vec<_> = (0..accounts).map(|_| f64::from(5 + below(70)) / 100.0).collect();
    let mut loan = |borrower| {
        let amount = 10 * u128::from(1 + below(4));
        (below(accounts), borrower, Terms { amount, backstop: amount * u128::from(1 + below(2)) / 2 })
    };
    let loans: Vec<_> = (0..accounts * degree).map(|index| loan(index / degree)).collect();
    GraphBuf::new(&reputations, &loans).unwrap()
}

#[test]
fn the_walk_and_the_exact_solver_agree_on_tangled_graphs() {
    let mut compared = 0;
    for seed in 0..40 {
        let graph = random_graph(5, 2, seed);
        let question =
            Question { floor: 5 * u128::from(seed % 2), balance: 20 * u128::from(seed % 5), ..Question::new(0, 60) };
        let exact = estimate(graph.view(), &question, &Method::default()).unwrap();
        let walked = estimate(graph.view(), &question, &with(Effort::Walks(40_000), seed)).unwrap();
        compared += u32::from(exact.walks == 0);
        for outcome in exact.distribution.iter().chain(&walked.distribution) {
            let gap = probability(&exact, outcome.amount) - probability(&walked, outcome.amount);
            assert!(gap.abs() < 0.012, "seed {seed}, amount {}: {gap}", outcome.amount);
        }
    }
    assert!(compared >= 35, "only {compared} graphs were solved exactly");
}

#[test]
fn the_same_seed_gives_the_same_figures_on_any_number_of_threads() {
    let graph = random_graph(300, 6, 1);
    for effort in [Effort::Walks(30_000), Effort::Precision(1)] {
        let run =
            |seed, threads| estimate(graph.view(), &Question::new(0, 150), &Method { effort, seed, threads }).unwrap();
        assert!([2, 3, 16].into_iter().all(|threads| run(5, threads) == run(5, 1)));
        assert_ne!(run(5, 1), run(6, 1));
    }
}

#[test]
fn the_interval_covers_the_true_mean_about_95_times_in_100() {
    let (graph, question) = (random_graph(6, 2, 3), Question::new(0, 60));
    let exact = estimate(graph.view(), &question, &Method::default()).unwrap();
    assert_eq!(exact.walks, 0);
    let covers = |seed: &u64| {
        let [low, high] = estimate(graph.view(), &question, &with(Effort::Walks(2_000), *seed)).unwrap().mean_ci95;
        (low..=high).contains(&exact.mean)
    };
    let covered = (0..1_000).filter(covers).count();
    assert!((930..=975).contains(&covered), "{covered} of 1000");
}

#[test]
fn sampling_stops_soon_after_the_precision_is_reached() {
    let graph = random_graph(300, 6, 2);
    let found = estimate(graph.view(), &Question::new(0, 150), &with(Effort::Precision(1), 1)).unwrap();
    let width = found.mean_ci95[1] - found.mean_ci95[0];
    assert!(found.walks > 1_000 && (0.85..=1.0).contains(&width), "{width} after {} walks", found.walks);
}

#[test]
fn wide_accounts_and_amounts_past_64_bits_are_walked_too() {
    let (big, reputations) = (u128::MAX / 100, [vec![0.0], vec![1.0; 40]].concat());
    for (lenders, amount) in [(40, 10), (3, big)] {
        let loans: Vec<_> = (1..=lenders).map(|lender| (lender, 0, Terms { amount, backstop: 0 })).collect();
        let question = Question { decay: 1.0, ..Question::new(0, 50 * amount) };
        let found =
            estimate(GraphBuf::new(&reputations, &loans).unwrap().view(), &question, &with(Effort::Walks(50), 1));
        assert_eq!(probability(&found.unwrap(), u128::from(lenders) * amount), 1.0);
    }
}

#[test]
fn a_limit_on_work_caps_what_is_found() {
    let loans: Vec<_> = (1..=5).map(|lender| (lender, 0, Terms { amount: 10, backstop: 0 })).collect();
    let graph = GraphBuf::new(&[0.0, 1.0, 1.0, 1.0, 1.0, 1.0], &loans).unwrap();
    let question = Question { decay: 1.0, max_crossings: Some(3), ..Question::new(0, 100) };
    assert_eq!(probability(&estimate(graph.view(), &question, &Method::default()).unwrap(), 30), 1.0);
}

#[test]
fn a_damaged_graph_or_a_bad_setting_is_an_error() {
    let graph = random_graph(4, 2, 1);
    let edges = [Edge { lender: 99, terms: 0 }; 8];
    for effort in [Effort::Auto, Effort::Walks(10)] {
        let damaged = Graph { edges: &edges, ..graph.view() };
        assert_eq!(estimate(damaged, &Question::new(0, 60), &with(effort, 1)), Err(Error::Damaged));
    }
    let question = Question { decay: f64::NAN, ..Question::new(0, 60) };
    assert!(matches!(estimate(graph.view(), &question, &Method::default()), Err(Error::OutOfRange { .. })));
}
