//! What one wallet asks of a courier.

use super::{armour, CourierError, FileKind};
use crate::{
    keys::Key,
    payments::is_refund,
    proof::{Scope, MAX_ROOTS},
    sync::known_roots,
    wallet::{Promised, Wallet},
    Error, Result,
};
use codec::{Decode, DecodeAll, Encode};
use overdraft_primitives::{AccountId, Balance, BlockNumber, Claim, Hash, Signature, SignedVoucher, VoucherId};
use overdraft_risk::sum;
use std::collections::{HashMap, HashSet};

/// The most vouchers in one errand. The rest wait for the next.
const MAX_VOUCHERS: usize = 10_000;
/// The most errands that a courier carries at a time.
const MAX_ERRANDS: usize = 500;

/// One wallet's vouchers to cash, and what it wants to know. Files hold it, so its encoding is frozen.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Errand {
    genesis: Hash,
    pub(super) account: AccountId,
    pub(super) scope: Scope,
    /// Each with its payee's signature of a claim on it, the most urgent first.
    pub(super) claims: Vec<(SignedVoucher, Signature)>,
    /// The last valid block and the id of each voucher whose receipt is wanted.
    pub(super) watched: Vec<(BlockNumber, VoucherId)>,
    /// The earliest time at which one of its guarantees lapses.
    deadline_ms: Option<u64>,
}

/// The earliest deadline of those `promises` that still stood when the wallet last read its clock.
fn first_deadline_ms(wallet: &Wallet, promises: &[Promised]) -> Result<Option<u64>> {
    let head = match wallet.snapshot_store().head() {
        Err(Error::NoSnapshot) => return Ok(None),
        head => head?,
    };
    let height = head.height_at(wallet.continuity().last_seen_ms()?.max(head.time_ms));
    let standing = promises.iter().filter(|own| own.standing(height) > 0);
    Ok(standing.map(|own| head.calendar().time_of(own.sync_by)).min())
}

impl Errand {
    /// The errand of `wallet`. `unlock` is called only if there is something to cash. No memo goes into it.
    pub fn of(wallet: &Wallet, unlock: impl FnOnce() -> Result<Key>) -> Result<Self> {
        let (vouchers, genesis) = (wallet.voucher_store(), wallet.pin().genesis);
        let (mut open, promises) =
            wallet.consistently(|| Ok((vouchers.at_latest(vouchers.open()?)?, wallet.promise_store().unpaid()?)))?;
        let deadlines: HashMap<_, _> = promises.iter().map(|own| (own.id, own.sync_by)).collect();
        open.sort_by_key(|record| {
            (record.receipt.is_some(), deadlines.get(&record.id).map_or(BlockNumber::MAX, |by| *by))
        });
        open.truncate(MAX_VOUCHERS);

        // A refund that is cashed before its sale can bounce, and only a sync looks out for that.
        let to_cash = open.iter().filter(|own| own.incoming && own.owed() > 0 && !is_refund(&own.signed.voucher));
        let (to_cash, mut claims): (Vec<_>, _) = (to_cash.collect(), Vec::new());
        if !to_cash.is_empty() {
            let key = unlock()?;
            let claim = |id, owed| key.sign(&Claim { voucher: id, owed }, genesis);
            claims.extend(to_cash.iter().map(|record| (record.signed.clone(), claim(record.id, record.owed()))));
        }
        let scope = match wallet.settings().scope()? {
            Scope::Whole => Scope::Whole,
            Scope::Around(chosen) => Scope::Around(known_roots(wallet, chosen)?.into_iter().take(MAX_ROOTS).collect()),
        };
        wallet.bag().set_asked_scope(&scope)?;
        let watched = open.iter().map(|record| (record.signed.voucher.valid_until, record.id)).collect();
        let deadline_ms = first_deadline_ms(wallet, &promises)?;
        Ok(Self { genesis, account: wallet.account().clone(), scope, claims, watched, deadline_ms })
    }

    /// The file to hand to the courier.
    pub fn file(&self) -> Result<String> {
        armour::wrap(FileKind::Errand, &self.encode())
    }

    /// The errand in the file `text`, for the chain `genesis`.
    pub fn read(text: &str, genesis: Hash) -> Result<Self> {
        let bytes = armour::unwrap(FileKind::Errand, text)?;
        let errand = Self::decode_all(&mut &bytes[..]).map_err(|_| CourierError::DamagedCourierFile)?;
        if errand.genesis != genesis {
            return Err(CourierError::CourierOfOtherChain.into());
        }
        if errand.claims.len().max(errand.watched.len()) > MAX_VOUCHERS || errand.scope.roots().len() > MAX_ROOTS {
            return Err(CourierError::CourierFileTooLarge.into());
        }
        Ok(errand)
    }

    /// Keeps it in the wallet of a courier that has no connection yet, in the place of any errand that it includes.
    pub fn keep_in(&self, courier: &Wallet) -> Result<()> {
        if self.account == *courier.account() {
            return Err(CourierError::OwnErrand.into());
        }
        courier.atomically(|| {
            let carried = courier.bag().errands()?;
            let (included, others): (Vec<_>, Vec<_>) = carried.iter().partition(|earlier| self.includes(earlier));
            included.into_iter().try_for_each(|earlier| courier.bag().remove(earlier))?;
            match others.len() < MAX_ERRANDS {
                true => courier.bag().add(self),
                false => Err(CourierError::TooManyErrands { count: MAX_ERRANDS }.into()),
            }
        })
    }

    /// The time by which the courier must be online to keep every guarantee, by the errand's own word.
    pub fn deadline_ms(&self) -> Option<u64> {
        self.deadline_ms
    }

    /// Whether this asks for all the claims of `earlier`, as a wallet's second errand does before it has had an answer.
    fn includes(&self, earlier: &Self) -> bool {
        let own: HashSet<_> = self.claims.iter().map(|(signed, _)| signed.encode()).collect();
        self.account == earlier.account && earlier.claims.iter().all(|(signed, _)| own.contains(&signed.encode()))
    }

    /// Whose it is, by its own word.
    pub fn account(&self) -> &AccountId {
        &self.account
    }

    /// How many vouchers it has to cash.
    pub fn count(&self) -> usize {
        self.claims.len()
    }

    /// What those are for.
    pub fn amount(&self) -> Balance {
        sum(self.claims.iter().map(|(signed, _)| signed.voucher.amount))
    }
}
