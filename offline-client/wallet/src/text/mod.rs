//! Input as people give it, and output that stays text. Nothing here depends on the locale.

pub mod address;
pub mod amount;
pub mod duration;
mod error;
pub mod money;
pub mod name;
mod numerals;
pub mod page;
pub mod readable;
pub mod time;
pub mod value;

pub use error::InputError;
pub use overdraft_snapshot::text::safe;
