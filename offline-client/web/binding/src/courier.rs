//! Sending a file with a courier, being one, and taking what one brings back.

use crate::{host::now_ms, online, state};
use overdraft_wallet::{
    courier::{kind_of, take_answer, Errand, FileKind},
    sync::Changes,
    text::value::{Moment, Money, Who},
    wallet::Wallet,
    warning::Warning,
    Result,
};
use serde::Serialize;
use tsify::Tsify;

/// One wallet's errand.
#[derive(Serialize, Tsify)]
pub struct ErrandView {
    who: Who,
    count: usize,
    amount: Money,
    /// When its first guarantee lapses.
    deadline: Option<Moment>,
    /// Whether the answer that the wallet carries is to this too.
    is_answered: bool,
}

/// What the wallet carries for others.
#[derive(Serialize, Tsify)]
pub struct BagView {
    errands: Vec<ErrandView>,
    /// When it last fetched an answer.
    answered: Option<Moment>,
}

/// What came of opening a courier's file.
#[derive(Serialize, Tsify)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Opened {
    Errand { errand: ErrandView },
    Answer { received: Money, warnings: Vec<Warning> },
}

fn view(errand: &Errand, wallet: &Wallet) -> Result<ErrandView> {
    Ok(ErrandView {
        who: wallet.contacts().names()?.who(errand.account()),
        count: errand.count(),
        amount: Money(errand.amount()),
        deadline: errand.deadline_ms().map(Moment),
        is_answered: wallet.bag().has_answered(errand)?,
    })
}

pub fn own_errand() -> Result<String> {
    Errand::of(&*state::wallet()?, state::key)?.file()
}

pub fn bag() -> Result<BagView> {
    let wallet = state::wallet()?;
    let errands = wallet.bag().errands()?.iter().map(|errand| view(errand, &wallet)).collect::<Result<_>>()?;
    Ok(BagView { errands, answered: wallet.bag().answered_ms()?.map(Moment) })
}

/// Takes a courier's answer, or else keeps another wallet's errand to carry.
pub fn open_courier_file(text: String) -> Result<Opened> {
    let wallet = state::wallet()?;
    if kind_of(&text)? == FileKind::Answer {
        let changes = take_answer(&wallet, &text)?;
        online::note_alerts(&changes);
        return Ok(Opened::Answer { received: Money::down(changes.received), warnings: changes.warnings });
    }
    let errand = Errand::read(&text, wallet.pin().genesis)?;
    errand.keep_in(&wallet)?;
    Ok(Opened::Errand { errand: view(&errand, &wallet)? })
}

pub fn run_errands() -> Result<()> {
    let wallet = state::wallet()?;
    let errands = wallet.bag().errands()?;
    let run = online::go_online(&wallet, |session| {
        wallet.bag().keep_answer(&errands, &session.run_errands(&errands)?, now_ms())?;
        Ok(Changes::default())
    });
    run.map(drop)
}

pub fn answer_file() -> Result<Option<String>> {
    state::wallet()?.bag().answer()
}

pub fn empty_bag() -> Result<()> {
    state::wallet()?.bag().empty()
}
