//! Where the wallet stands, and what it has done.

use crate::{host::now_ms, state};
use overdraft_primitives::Hash;
use overdraft_wallet::{
    history,
    text::value::Moment,
    view::{HistoryView, RecordDetails, StatusView},
    Error, Result,
};
use serde::Serialize;
use tsify::Tsify;

/// The wallet's status, and whether its key is unlocked.
#[derive(Serialize, Tsify)]
pub struct Standing {
    #[serde(flatten)]
    status: StatusView,
    is_unlocked: bool,
}

/// `None` until the first sync has finished. `midnight` is when the user's day began.
pub fn status(midnight: Moment) -> Result<Option<Standing>> {
    match StatusView::of(&*state::wallet()?, midnight, now_ms()) {
        Err(Error::NoSnapshot) => Ok(None),
        status => Ok(Some(Standing { status: status?, is_unlocked: state::key().is_ok() })),
    }
}

pub fn history(most: usize) -> Result<HistoryView> {
    HistoryView::of(&*state::wallet()?, most)
}

pub fn details(id: Hash) -> Result<RecordDetails> {
    RecordDetails::of(&*state::wallet()?, id)
}

pub fn csv() -> Result<String> {
    let wallet = state::wallet()?;
    Ok(String::from_utf8_lossy(&history::csv(&history::entries(&wallet)?, &wallet.contacts().names()?)?).into())
}
