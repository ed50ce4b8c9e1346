//! Messages as lines of text, and those lines in files, photos and QR codes.

mod contain;
mod error;
mod format;
mod photo;
pub mod qr;
mod source;
mod straighten;

pub use overdraft_wallet::message::*;
pub use source::{load, read, read_card, read_invite, save};
