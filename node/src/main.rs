//! The Overdraft chain's node: Aura for blocks, GRANDPA for finality, ParityDB for storage.
//!
//! `overdraft-node --dev` runs a one-validator chain for development. These set it apart from a stock solo chain:
//!
//! | module | does |
//! |---|---|
//! | [`beacon`] | adds the author's VRF reveal to every block |
//! | [`database`] | has each write on the disk before anyone is told of it |
//! | [`backoff`] | stops making blocks while none can be finalized |
//! | [`market`] | founds a market, and sets its machines up |
//! | [`gateway`] | serves wallets, with a budget for each |
//! | [`health`] | watches the validators, the keys and the disk |

#![allow(clippy::result_large_err, reason = "the SDK's error types are large, and are returned once")]

mod backoff;
mod beacon;
mod chain_spec;
mod cli;
mod consensus;
mod database;
mod essential;
mod finality_proof;
mod gateway;
mod health;
mod journal;
mod market;
mod rpc;
mod service;
mod spec_check;
mod types;
mod wallet_rpc;
mod writers;

/// Building a block makes millions of small allocations, many of which other threads free.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    let Err(error) = cli::run() else { return std::process::ExitCode::SUCCESS };
    eprintln!("error: {error}");
    std::process::ExitCode::FAILURE
}
