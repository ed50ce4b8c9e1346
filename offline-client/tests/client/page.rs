//! The HTML report.

use offline_client::report::{Drawing, Report};
use overdraft_primitives::{Balance, TOKEN};
use overdraft_risk::{
    confidence::{estimate, Method, Question},
    graph::{GraphBuf, Terms},
};

/// The page for a payer with `loans` of `(lender, borrower, amount)`.
fn page(loans: &[(u32, u32, Balance)], reason: &str) -> String {
    let loans: Vec<_> =
        loans.iter().map(|&(from, to, amount)| (from, to, Terms { amount, backstop: amount })).collect();
    let graph = GraphBuf::new(&[0.5; 5], &loans).unwrap();
    let name = |account: u32| Ok(format!("n{account}"));
    let estimate = estimate(graph.view(), &Question::new(0, TOKEN), &Method::default()).unwrap();
    let mut report = Report::of_estimate(graph.view(), 0, TOKEN, estimate, name).unwrap();
    report.reasons.push(reason.into());
    report.page("Assessment", &[], &Drawing::new(graph.view(), 0, name).unwrap())
}

#[test]
fn a_command_in_a_reason_is_set_as_code_and_stays_text() {
    let set = page(&[], "Run `trust add <b>`, then `sync`.");
    assert!(
        set.contains("<li>Run <code>trust add &lt;b&gt;</code>, then <code>sync</code>.</li>") && !set.contains('`')
    );
    assert!(page(&[], "Bob`s loan").contains("<li>Bob`s loan</li>"));
}

#[test]
fn a_loan_of_any_size_has_a_short_label() {
    let labels = [
        (1, "under 0.01"),
        (TOKEN / 2, "0.5"),
        (29_998_990_441_143, "29.99"),
        (123_456 * TOKEN + 1, "123456"),
        (1_239_999 * TOKEN, "1.23M"),
        (1_100_000_000 * TOKEN, "1.1bn"),
        (Balance::MAX, "3.4e26"),
    ];
    for (amount, label) in labels {
        assert_eq!(page(&[(1, 0, amount)], "").matches(&format!("lends {label} · 50.0%")).count(), 2, "{label}");
    }
}

#[test]
fn the_list_for_a_phone_has_each_loan_under_its_borrower() {
    let page = page(&[(1, 0, 9 * TOKEN), (2, 0, 8 * TOKEN), (3, 1, 7 * TOKEN), (3, 2, 6 * TOKEN), (4, 3, TOKEN)], "");
    let list = page.lines().find(|line| line.contains("narrow tree")).unwrap();
    let marked = list.replace("<ul>", " (").replace("</ul>", ")").replace(" · 50.0%", ";").replace("</bdi>", " ");
    let words: String = marked.split('<').filter_map(|part| Some(part.split_once('>')?.1)).collect();
    assert_eq!(words, "n0 payer; (n1 lends 9; (n3 lends 7; (n4 lends 1;))n2 lends 8; (n3 lends 6;)))");
}
