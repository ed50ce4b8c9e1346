//! Moving codes: showing them, and gathering their parts.

use crate::{host::now_ms, state};
use overdraft_primitives::Balance;
use overdraft_risk::sum;
use overdraft_snapshot::proof::Proof;
use overdraft_wallet::{
    message::{self, Gathering, MessageError, Parcel},
    payments,
    text::value::Money,
    Result,
};
use serde::Serialize;
use std::cell::RefCell;
use tsify::Tsify;

thread_local! {
    static GATHERING: RefCell<Gathering> = RefCell::default();
    /// The last proof that was gathered whole.
    static PROOF: RefCell<Option<Proof>> = const { RefCell::new(None) };
}

/// How much of a moving code has been read.
#[derive(Serialize, Tsify)]
pub struct Gathered {
    /// From 0 to 1, which it is once all is there.
    share: f64,
    /// How many vouchers it has brought that the wallet lacked.
    count: usize,
    /// What those are for.
    amount: Money,
}

/// Reads the parts in `text`. Once the parcel is whole, `open` says which amounts it has brought.
fn gather(text: &str, open: impl FnOnce(Parcel) -> Result<Vec<Balance>>) -> Result<Gathered> {
    let genesis = state::wallet()?.pin().genesis;
    match GATHERING.with_borrow_mut(|parts| parts.read(text, genesis))? {
        Some(parcel) => open(parcel).map(whole),
        None => {
            let (read, all) = GATHERING.with_borrow(Gathering::progress);
            Ok(Gathered { share: read as f64 / all as f64, ..whole(Vec::new()) })
        }
    }
}

fn whole(amounts: Vec<Balance>) -> Gathered {
    Gathered { share: 1.0, count: amounts.len(), amount: Money(sum(amounts)) }
}

pub fn own_proof() -> Result<Vec<String>> {
    let wallet = state::wallet()?;
    Parcel::Proof(wallet.snapshot_store().own_proof()?.into()).lines(wallet.pin().genesis)
}

pub fn gather_proof(text: String) -> Result<Gathered> {
    gather(&text, |parcel| match parcel {
        Parcel::Proof(proof) => {
            PROOF.set(Some(*proof));
            Ok(Vec::new())
        }
        _ => Err(MessageError::WrongMessage { kind: "proof", found: "vouchers" }.into()),
    })
}

pub fn take_proof() -> Option<Proof> {
    PROOF.take()
}

pub fn own_copies(payee: String) -> Result<Vec<String>> {
    let wallet = state::wallet()?;
    Parcel::Vouchers(payments::copies_for(&wallet, &wallet.contacts().resolve(&payee)?)?).lines(wallet.pin().genesis)
}

/// Takes one voucher, or a part of a payer's copies of several.
pub fn gather_copies(text: String) -> Result<Gathered> {
    let wallet = state::wallet()?;
    if !Gathering::is_for(&text) {
        return payments::cash_copies(&wallet, &[message::decode(&text, wallet.pin().genesis)?], now_ms()).map(whole);
    }
    gather(&text, |parcel| match parcel {
        Parcel::Vouchers(copies) => payments::cash_copies(&wallet, &copies, now_ms()),
        _ => Err(MessageError::WrongMessage { kind: "vouchers", found: "proof" }.into()),
    })
}
