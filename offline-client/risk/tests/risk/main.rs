//! The arithmetic of risk, through the crate's public interface.

mod assessment;
mod confidence;
mod interest;
mod reputation;
mod sybil;
mod totals;
