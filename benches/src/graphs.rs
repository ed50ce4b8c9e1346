//! The paper's benchmark graph, as CSV files and as a snapshot.

use anyhow::Result;
use overdraft_e2e::User;
use rand::{seq::index::sample, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::{
    fs::File,
    io::{BufWriter, Write},
};

/// A folder with `loans.csv`, `accounts.csv` and the snapshot `graph`: nine lenders for each account, loans of 0, 10
/// or 20, uniform reputations, and the payer `n0` at 0.2.
pub fn paper_graph(accounts: usize, seed: u64) -> Result<User> {
    let (user, mut rng) = (User::default(), ChaCha8Rng::seed_from_u64(seed));
    let mut reputations = BufWriter::new(File::create(user.path("accounts.csv"))?);
    let mut loans = BufWriter::new(File::create(user.path("loans.csv"))?);
    writeln!(reputations, "account,reputation")?;
    writeln!(loans, "lender,borrower,amount")?;
    for borrower in 0..accounts {
        writeln!(reputations, "n{borrower},{:.4}", if borrower == 0 { 0.2 } else { rng.gen() })?;
        for other in sample(&mut rng, accounts - 1, 9) {
            writeln!(loans, "n{},n{borrower},{}", (borrower + 1 + other) % accounts, 10 * rng.gen_range(0..3))?;
        }
    }
    reputations.into_inner()?.sync_all()?;
    loans.into_inner()?.sync_all()?;
    user.ok(&["snapshot", "import", "--loans", "loans.csv", "--accounts", "accounts.csv", "-o", "graph"]);
    Ok(user)
}
