use overdraft_primitives::TOKEN;
use overdraft_risk::interest::{quote, yearly_rate};

#[test]
fn the_quote_gives_the_protocols_three_figures() {
    let quotes = [0.1, 0.5, 0.9].map(|reputation| quote(500 * TOKEN, reputation, 100.0) / (TOKEN / 1_000_000));
    assert_eq!(quotes, [49_158, 52_882_262, 105_715_366]);
}

#[test]
fn the_yearly_rate_is_simple_interest() {
    assert!((yearly_rate(200 * TOKEN, 5 * TOKEN, 73.0) - 0.125).abs() < 1e-12);
}
