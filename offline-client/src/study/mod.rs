//! Snapshots for study: loan graphs and histories imported from CSV files. `accept` never uses one.
//!
//! Their accounts are any names, they have no balances or chain limits, their loans are always active, and their
//! present is their latest history row.

mod decoding;
mod faults;
mod file;
mod import;
mod money_names;
mod records;
mod remarks;
mod spill;
pub(crate) mod table;

pub use faults::{BadRow, BadRows};
pub use file::Study;
pub use import::{import, import_with_encoding, Sources, Summary};
pub use table::Conventions;
