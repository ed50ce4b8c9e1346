//! The parts of the `pallet` module, which imports them.

pub mod calls;
pub mod errors;
pub mod events;
pub mod storage;
