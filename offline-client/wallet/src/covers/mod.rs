//! Vouching for members with no connection: the guarantor invites, and the member countersigns. Locking the covers
//! themselves is [online](crate::online).

mod inviting;
mod overview;

pub use inviting::{countersign, Review, Terms};
pub use overview::{Exposure, Member, Overview};
