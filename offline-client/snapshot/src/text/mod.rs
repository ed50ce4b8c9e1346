//! Text that comes from others: reading it in any form of Unicode, and showing it harmlessly.

pub mod safe;
pub mod unicode;
