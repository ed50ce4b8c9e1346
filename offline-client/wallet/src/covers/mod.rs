//! Vouching for members with no connection: the guarantor invites, and the member countersigns. Locking the covers
//! themselves is [online](crate::online).

mod error;
mod inviting;
mod overview;

#[allow(deprecated)]
pub use crate::released::covers::*;
pub use error::MembershipError;
pub use inviting::{countersign, MembershipDraft, Terms};
pub use overview::{Exposure, Member, Overview};
