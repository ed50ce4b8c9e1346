//! The payee's side.

use super::{appraise, Appraisal, Query};
use crate::{
    identity,
    message::Request,
    proof::{Flaw, Proof, Scope},
    text::{address, amount::show, time},
    wallet::Wallet,
    Error, Result,
};
use overdraft_primitives::{Identity, Message, SignedVoucher, Voucher};
use overdraft_risk::network::Network;

/// What a payer hands over.
#[derive(Clone, Debug)]
pub struct Presented {
    /// The voucher.
    pub signed: SignedVoucher,
    /// A proof of its own neighbourhood, which may be newer than the payee's snapshot.
    pub proof: Option<Proof>,
    /// The opening of its identity commitment.
    pub identity: Option<Identity>,
}

/// What became of a voucher that passed every check.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decision {
    /// It meets the policy, and is stored.
    Accepted,
    /// It breaks the policy, and is stored because the payee insisted.
    Forced,
    /// It breaks the policy, and is not stored. Its request stays open.
    Declined,
}

/// The answer to a voucher.
#[derive(Clone, Debug)]
pub struct Verdict {
    /// The decision.
    pub decision: Decision,
    /// Its grounds.
    pub appraisal: Appraisal,
    /// The memo of the request that it answers.
    pub memo: String,
    /// The name that the payer has committed to on the chain, if it showed one.
    pub name: Option<String>,
    /// Things that did not stop the decision.
    pub warnings: Vec<String>,
}

fn refuse<T>(cause: impl Into<String>) -> Result<T> {
    Err(Error::Refused(cause.into()))
}

fn check_signed(wallet: &Wallet, SignedVoucher { voucher, signature }: &SignedVoucher) -> Result<()> {
    if voucher.payload(wallet.pin().genesis).verify(signature, &voucher.payer).is_none() {
        return refuse("the voucher's signature is not its payer's for this chain, so it is forged or altered");
    }
    if voucher.payee != *wallet.account() {
        return refuse(format!("this voucher pays {}, not this wallet", address::show(&voucher.payee)));
    }
    if voucher.payer == voucher.payee {
        return refuse("this voucher's payer is this wallet; nobody can pay themselves");
    }
    Ok(())
}

/// The open request that `voucher` answers. Without this, one voucher could buy goods twice.
fn answered_request(wallet: &Wallet, voucher: &Voucher) -> Result<Request> {
    if let Some(earlier) = wallet.answers(voucher.challenge)?.into_iter().find(|record| record.incoming) {
        let what = if earlier.signed.voucher == *voucher { "this voucher" } else { "another voucher for this request" };
        let (when, state) = (time::show(earlier.created_ms), earlier.state.name());
        return refuse(format!("{what} was already taken at {when} and is {state}; it is not new money"));
    }
    let Some(request) = wallet.request(voucher.challenge)? else {
        return refuse("this voucher answers no request of this wallet's; ask with `overdraft request`");
    };
    if request.amount != voucher.amount {
        return refuse(format!(
            "this voucher is for {}, but {} was requested",
            show(voucher.amount),
            show(request.amount)
        ));
    }
    Ok(request)
}

fn check_validity(network: &Network, voucher: &Voucher) -> Result<()> {
    if voucher.valid_until <= network.block {
        return refuse(format!("this voucher expired at block {}", voucher.valid_until));
    }
    if voucher.valid_until > network.block.saturating_add(network.rules.max_validity) {
        return refuse("this voucher's last block is further ahead than the chain allows, so it may not settle yet");
    }
    Ok(())
}

/// Learns from the payer's proof. Returns a warning if the wallet knows better already.
fn learn(wallet: &Wallet, proof: &Proof, voucher: &Voucher) -> Result<Option<String>> {
    if matches!(&proof.scope, Scope::Around(roots) if !roots.contains(&voucher.payer)) {
        return refuse("the proof is not of this voucher's payer");
    }
    // The payee decides what is read, so that the payer cannot add the accounts that flatter it and leave out the rest.
    let scope = if proof.scope == Scope::Whole { Scope::Whole } else { Scope::Around(vec![voucher.payer.clone()]) };
    match wallet.load_proof(&Proof { scope, ..proof.clone() }) {
        Err(Error::Proof(flaw @ Flaw::Older { .. })) => Ok(Some(format!("the payer's proof is not used: {flaw}"))),
        other => other.map(|_| None),
    }
}

/// Verifies a voucher, assesses it, and stores it or declines. When this returns, an accepted voucher is on disk.
/// `force` overrides the policy, never a failed check.
pub fn accept(wallet: &Wallet, presented: &Presented, query: &Query, force: bool, reading_ms: u64) -> Result<Verdict> {
    let voucher = &presented.signed.voucher;
    check_signed(wallet, &presented.signed)?;
    let warning = presented.proof.as_ref().map(|proof| learn(wallet, proof, voucher)).transpose()?.flatten();
    // One transaction, so that two tills on one wallet cannot both count on the same earmark or the same limit.
    wallet.atomically(|| {
        let request = answered_request(wallet, voucher)?;
        let snapshot = wallet.snapshot()?;
        check_validity(&snapshot.network, voucher)?;
        let check_name = |shown| identity::check(shown, &voucher.payer, &snapshot.network, wallet.pin().genesis);
        let name = presented.identity.as_ref().map(check_name).transpose()?;

        let appraisal =
            appraise(wallet, &snapshot, (&voucher.payer, voucher.amount, voucher.valid_until), query, reading_ms)?;
        let decision = match (appraisal.objections.is_empty(), force) {
            (true, _) => Decision::Accepted,
            (false, true) => Decision::Forced,
            (false, false) => Decision::Declined,
        };
        if decision != Decision::Declined {
            wallet.add_voucher(&presented.signed, &request.memo, appraisal.clock.now_ms)?;
        }
        if let Some(now_ms) = appraisal.clock.believed_ms() {
            wallet.set_last_seen_ms(now_ms)?;
        }
        Ok(Verdict { decision, appraisal, memo: request.memo, name, warnings: warning.into_iter().collect() })
    })
}
