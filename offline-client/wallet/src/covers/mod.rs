//! Vouching for members with no connection: the guarantor invites, and the member countersigns. Locking the covers
//! themselves, and sending allowances, is [online](crate::online).

mod allowing;
mod error;
pub(crate) mod habits;
mod inviting;
mod overview;
mod reviewing;
mod worst_case;

#[allow(deprecated)]
pub use crate::released::covers::*;
pub use allowing::{hand_back, AllowanceDraft};
pub use error::MembershipError;
pub use inviting::{accept_invite, MembershipDraft, Terms, TotalTerms};
pub use overview::{Exposure, Member, Overview};
pub use worst_case::worst_case;
