//! The shapes that earlier releases gave to programs, as thin wrappers around their successors.
//!
//! Only their own tests use them. Each is exported again under the path that it was released with, and
//! `scripts/released-command.sh` checks them against a released program. None is ever removed or changed.

#![allow(deprecated)]
#![allow(missing_docs, reason = "each names its successor, which has the documentation")]

pub mod commitments;
pub mod covers;
pub mod keys;
pub mod lending;
pub mod online;
pub mod payments;
mod status;
pub mod sync;
mod wallet;
