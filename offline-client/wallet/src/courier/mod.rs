//! Cashing sales with no connection of one's own. Somebody who goes to town takes a file there, and brings one back.
//!
//! 1. Each wallet makes an [`Errand`]: a signed claim for each voucher that it has not cashed, and what it wants to know.
//! 2. The courier [runs](crate::sync::Session::run_errands) them all, and fetches one answer. It needs no coins and no key.
//! 3. Each wallet [takes](take_answer) that answer, which is a proof, as it would a sync's.
//!
//! Nobody trusts the courier. A claim pays only its payee, and a sale stays uncashed until a proof shows its receipt.
//! A courier can be late or do nothing, so a guarantee's deadline stays the shop's to keep.

mod answer;
mod armour;
mod carrying;
mod errand;
mod error;

pub use answer::take_answer;
pub use armour::{kind_of, FileKind, MAX_FILE};
pub use errand::Errand;
pub use error::CourierError;
