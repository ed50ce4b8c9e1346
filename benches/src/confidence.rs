//! The confidence walk: the paper's tables, the speed-up over the Python walk, and the interval's coverage.

use crate::{
    graphs::paper_graph,
    measure::{grouped, measure, median_run, number, spread, table, Measured},
};
use anyhow::Result;
use offline_client::study::Study;
use overdraft_e2e::{Run, User};
use overdraft_primitives::TOKEN;
use overdraft_risk::confidence::{estimate, Effort, Method, Question};
use std::{path::Path, process::Command};

const SIZES: [usize; 6] = [10, 100, 1_000, 10_000, 100_000, 1_000_000];
const WALKS: [u64; 4] = [100, 1_000, 10_000, 100_000];
const GRAPHS: u64 = 3;
const RUNS: usize = 7;
/// The width of the interval that is aimed for, in tokens.
const WIDTH: f64 = 0.25;
/// The paper's figures for 100,000 walks, with its optimisations: milliseconds, and the interval's width.
const PAPER: [(f64, f64); 6] =
    [(797.43, 0.23), (1802.78, 0.44), (1961.30, 0.38), (2286.63, 0.47), (3106.29, 0.68), (4441.81, 0.78)];

fn compute_ms(run: &Measured) -> f64 {
    number(&run.json["compute_ms"])
}

fn width(run: &Measured) -> f64 {
    number(&run.json["expected_ci95"][1]) - number(&run.json["expected_ci95"][0])
}

fn assess(user: &User, options: &[&str]) -> Result<Measured> {
    let arguments = [&["assess", "--snapshot", "graph", "--payer", "n0", "--amount", "100"], options].concat();
    median_run(RUNS, || measure(user, &arguments), compute_ms)
}

/// What the Python walk says of `walks` walks.
fn python(reference: &Path, user: &User, walks: u64) -> serde_json::Value {
    let (loans, accounts, walks) = (user.path("loans.csv"), user.path("accounts.csv"), walks.to_string());
    Run::of(Command::new("python3").arg(reference).args(["sample", &loans, &accounts, "n0", "100", "--walks", &walks]))
        .json(0)
}

/// All that is measured on one graph.
struct Graph {
    by_walks: Vec<Measured>,
    one_thread: Measured,
    adaptive: Measured,
    /// The walks that plain sampling needs for an interval of `WIDTH`, and the Python walk's milliseconds for
    /// 100,000 walks and for those.
    python: (f64, f64, f64),
    /// Of 200 seeds each, how many intervals of 10,000 walks, and of the adaptive method, cover the true mean.
    covered: Option<[usize; 2]>,
}

/// The true mean is taken from 20,000,000 walks, whose error is under a twentieth of the intervals that are tested.
fn coverage(user: &User) -> Result<[usize; 2]> {
    let study = Study::open(user.path("graph").as_ref())?;
    let (graph, question) = (study.graph()?, Question::new(study.find("n0")?, 100 * TOKEN));
    let run =
        |effort, seed| estimate(graph, &question, &Method { effort, seed, threads: 2 }).expect("the graph is sound");
    let truth = run(Effort::Walks(20_000_000), 0).mean;
    let covers = |effort, seed| matches!(run(effort, seed).mean_ci95, [low, high] if (low..=high).contains(&truth));
    Ok([Effort::Walks(10_000), Effort::Precision(TOKEN / 4)]
        .map(|effort| (1..=200).filter(|seed| covers(effort, *seed)).count()))
}

fn measure_graph(accounts: usize, seed: u64, reference: &Path) -> Result<Graph> {
    let user = paper_graph(accounts, seed)?;
    let by_walks =
        WALKS.iter().map(|walks| assess(&user, &["--walks", &walks.to_string()])).collect::<Result<Vec<_>>>()?;
    let python = {
        let plain = python(reference, &user, 100_000);
        let (deviation, gap) =
            (number(&plain["std_dev"]), number(&plain["expected"]) - number(&by_walks[3].json["expected"]));
        assert!(gap.abs() <= 6.0 * deviation / 100_000f64.sqrt() + 0.01, "the two walks disagree by {gap}");
        let needed = (2.0 * 1.96 * deviation / WIDTH).powi(2).ceil().max(1.0);
        (needed, number(&plain["compute_ms"]), number(&python(reference, &user, needed as u64)["compute_ms"]))
    };
    Ok(Graph {
        by_walks,
        one_thread: assess(&user, &["--walks", "100000", "--threads", "1"])?,
        adaptive: assess(&user, &["--precision", &WIDTH.to_string()])?,
        python,
        covered: (accounts <= 1_000).then(|| coverage(&user)).transpose()?,
    })
}

pub fn run(reference: &Path) -> Result<()> {
    let [mut times, mut widths, mut speedups, mut adaptive] = [(); 4].map(|()| Vec::new());
    let (mut covered, mut trials, mut whole) = ([0; 2], 0, Vec::new());
    for (accounts, (paper_ms, paper_width)) in SIZES.into_iter().zip(PAPER) {
        let graphs = (1..=GRAPHS).map(|seed| measure_graph(accounts, seed, reference)).collect::<Result<Vec<_>>>()?;
        let median = |figure: &dyn Fn(&Graph) -> f64| spread(graphs.iter().map(figure))[1];
        let each = |figure: &dyn Fn(&Graph) -> String| graphs.iter().map(figure).collect::<Vec<_>>().join(" / ");
        let size = grouped(accounts as f64);
        let row = |figure: fn(&Measured) -> f64, paper: f64| {
            let cells = (0..WALKS.len()).map(|at| median(&|graph| figure(&graph.by_walks[at]))).chain([paper]);
            [size.clone()].into_iter().chain(cells.map(|cell| format!("{cell:.2}"))).collect()
        };
        times.push(row(compute_ms, paper_ms));
        widths.push(row(width, paper_width));

        let times = |theirs: f64, ours: &Measured| format!("{:.0}", theirs / compute_ms(ours));
        speedups.push(vec![
            size.clone(),
            each(&|graph| grouped(graph.python.1)),
            each(&|graph| times(graph.python.1, &graph.one_thread)),
            each(&|graph| times(graph.python.1, &graph.by_walks[3])),
        ]);
        adaptive.push(vec![
            size.clone(),
            each(&|graph| grouped(graph.python.0)),
            each(&|graph| grouped(number(&graph.adaptive.json["walks"]))),
            each(&|graph| format!("{:.2}", compute_ms(&graph.adaptive))),
            each(&|graph| times(graph.python.2, &graph.adaptive)),
        ]);
        for counts in graphs.iter().filter_map(|graph| graph.covered) {
            (covered, trials) = ([covered[0] + counts[0], covered[1] + counts[1]], trials + 200);
        }
        let process = |figure: fn(&Measured) -> f64| each(&|graph| format!("{:.0}", figure(&graph.by_walks[3])));
        whole.push(vec![size, process(|run| run.ms), process(|run| run.megabytes)]);
    }

    let columns = ["accounts", "100 walks", "1,000", "10,000", "100,000", "the paper, 100,000"];
    table("Time in milliseconds", &columns, &times);
    table("Width of the 95% interval of the mean, in tokens", &columns, &widths);
    table(
        "100,000 walks beside the Python walk",
        &["accounts", "Python, ms", "times faster, one thread", "times faster"],
        &speedups,
    );
    let columns = ["accounts", "walks, plain sampling", "walks, `--precision`", "ms", "times faster than Python"];
    table("To an interval 0.25 tokens wide", &columns, &adaptive);
    let share = |count: usize| format!("{:.1}% of {trials}", 100.0 * count as f64 / f64::from(trials));
    table(
        "Intervals that cover the true mean",
        &["`--walks 10000`", "`--precision 0.25`"],
        &[covered.map(share).into()],
    );
    table("The whole `assess` process, 100,000 walks", &["accounts", "ms", "MB"], &whole);
    Ok(())
}
