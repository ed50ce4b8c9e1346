//! Asking for a payment, and judging the answer. None of it needs the key.

use crate::{host::now_ms, parcels, state};
use hex::FromHex;
use overdraft_primitives::VoucherId;
use overdraft_wallet::{
    message,
    payments::{self, Presented, Query, SaleError, DEFAULT_REQUEST_LIFE},
    text::value::Money,
    view::{RequestView, VerdictView},
    wallet::{RequestRecord, Wallet},
    Result,
};
use serde::Serialize;
use tsify::Tsify;

/// A request, and its line for the payer to scan.
#[derive(Serialize, Tsify)]
pub struct Asking {
    #[serde(flatten)]
    request: RequestView,
    line: String,
}

fn asking(wallet: &Wallet, record: &RequestRecord) -> Result<Asking> {
    Ok(Asking { request: record.into(), line: message::encode(&record.request, wallet.pin().genesis)? })
}

pub fn request(amount: Money, memo: String) -> Result<Asking> {
    let wallet = state::wallet()?;
    // With no snapshot it could judge no answer.
    wallet.snapshot_store().rules()?;
    asking(&wallet, &payments::request_for(&wallet, amount.0, &memo, DEFAULT_REQUEST_LIFE, now_ms())?)
}

pub fn must_choose_trust() -> Result<bool> {
    state::wallet()?.settings().must_choose_trust()
}

pub fn rehearse(amount: Money) -> Result<()> {
    payments::rehearse(&*state::wallet()?, amount.0, now_ms()).map(drop)
}

pub fn request_refund(sale: VoucherId, amount: Money, memo: String) -> Result<Asking> {
    let wallet = state::wallet()?;
    asking(&wallet, &payments::request_refund(&wallet, sale, amount.0, &memo, now_ms())?)
}

pub fn accept(text: String, request: Option<String>, force: bool, has_proof: bool) -> Result<VerdictView> {
    let wallet = state::wallet()?;
    let proof = parcels::take_proof().filter(|_| has_proof);
    let presented = Presented { signed: message::decode(&text, wallet.pin().genesis)?, proof, identity: None };
    let request = request.map(<[u8; 16]>::from_hex).transpose().map_err(|_| SaleError::NoSuchRequest)?;
    let judgement = payments::judge(&wallet, &presented, request, &Query::of(&wallet)?, force, now_ms())?;
    VerdictView::of(&wallet, &presented.signed.voucher, &judgement)
}

/// Notes that the verdict on this voucher is on the screen.
pub fn note_shown(id: VoucherId) -> Result<()> {
    state::wallet()?.voucher_store().set_shown(id, true)
}

pub fn cash(text: String) -> Result<()> {
    let wallet = state::wallet()?;
    payments::cash(&wallet, &message::decode(&text, wallet.pin().genesis)?, now_ms())
}
