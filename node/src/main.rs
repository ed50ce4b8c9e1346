//! The Overdraft chain's node: Aura for blocks, GRANDPA for finality, ParityDB for storage.
//!
//! `overdraft-node --dev` runs a one-validator chain for development. What sets it apart from a stock solo chain is
//! [`beacon`], which adds the author's VRF reveal to every block.

#![allow(clippy::result_large_err, reason = "the SDK's error types are large, and are returned once")]

mod beacon;
mod chain_spec;
mod cli;
mod consensus;
mod essential;
mod finality_proof;
mod rpc;
mod service;
mod types;
mod wallet_rpc;
mod writers;

/// Building a block makes millions of small allocations, many of which other threads free.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> sc_cli::Result<()> {
    cli::run()
}
