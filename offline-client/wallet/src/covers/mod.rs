//! Vouching for members with no connection: the guarantor invites, and the member countersigns. Locking the covers
//! themselves, and sending allowances, is [online](crate::online).

mod allowing;
mod connecting;
mod error;
pub(crate) mod habits;
mod inviting;
mod overview;
pub(crate) mod owing;
mod repeating;
mod returning;
mod reviewing;
mod worst_case;

#[allow(deprecated)]
pub use crate::released::covers::*;
pub use allowing::{hand_back, AllowanceDraft};
pub use connecting::{notice_for_sync_every, sync_every_for_notice};
pub use error::MembershipError;
pub use inviting::{accept_invite, MembershipDraft, Terms, TotalTerms};
pub use overview::{Exposure, Member, Overview};
pub use owing::owed_to;
pub use repeating::OpenInvitations;
pub use worst_case::worst_case;
