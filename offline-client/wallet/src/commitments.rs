//! What a wallet should hear before it spends or locks its balance.

#[allow(deprecated)]
pub use crate::released::commitments::*;

use crate::{
    text::{
        value::{Money, Who},
        InputError,
    },
    wallet::{AgreementState, Directory, Wallet},
    warning::Warning,
    Result,
};
use overdraft_primitives::{AccountId, Balance, Hash};
use std::{
    cell::OnceCell,
    collections::{BTreeMap, BTreeSet},
};

/// A warning if taking `amount` from the balance would leave less than the wallet's signed vouchers and loan offers
/// need. Both figures are of the last snapshot.
pub fn check_spending(wallet: &Wallet, amount: Balance) -> Result<Option<Warning>> {
    let mut owed = BTreeMap::<AccountId, Balance>::new();
    for record in
        wallet.declined_store().leave_out(wallet.voucher_store().open()?)?.into_iter().filter(|record| !record.incoming)
    {
        let total = owed.entry(record.signed.voucher.payee.clone()).or_default();
        *total = total.saturating_add(record.owed());
    }
    let offers = wallet.agreement_store().all()?.into_iter().filter(|record| record.state == AgreementState::Offered);
    let offered = offers.fold(0, |sum: Balance, record| sum.saturating_add(record.offer.agreement.amount));
    if amount == 0 || owed.is_empty() && offered == 0 {
        return Ok(None);
    }
    let (snapshot, me) = (wallet.snapshot_store().own_part()?, wallet.account());
    let network = &snapshot.network;
    let reserved =
        |payee: &AccountId| snapshot.backing.of(me).reserve(payee).map_or(0, |own| own.left_at(network.block));
    let promised =
        owed.iter().fold(0, |sum: Balance, (payee, owed)| sum.saturating_add(owed.saturating_sub(reserved(payee))));
    let left = network.account(me).spendable(&network.rules).saturating_sub(amount);
    let shown = network.covers(me).then(|| Money::down(left));
    Ok(if left < promised {
        Some(Warning::VouchersUncovered { amount: Money::up(promised), left: shown })
    } else if left < promised.saturating_add(offered) {
        Some(Warning::OffersUncovered { amount: Money::up(offered), left: shown })
    } else {
        None
    })
}

/// Reads the accounts that are about to be paid or vouched for. It loads what it needs once, however long the list is.
pub struct Parties<'a> {
    wallet: &'a Wallet,
    contacts: Directory,
    /// The accounts with a balance that have no row of their own in the snapshot.
    funded_elsewhere: OnceCell<BTreeSet<AccountId>>,
    warnings: Vec<Warning>,
}

impl<'a> Parties<'a> {
    /// A reader that knows the contacts of `wallet`.
    pub fn of(wallet: &'a Wallet) -> Result<Self> {
        let contacts = wallet.contacts().directory()?;
        Ok(Self { wallet, contacts, funded_elsewhere: OnceCell::new(), warnings: Vec::new() })
    }

    /// The account that `typed` names. Any warning about it is kept for [`Self::into_warnings`].
    pub fn read(&mut self, typed: &str) -> Result<AccountId> {
        let account = self.contacts.resolve_on(typed, self.wallet.pin().genesis)?;
        let warning = self.check(typed, &account)?;
        self.warnings.extend(warning);
        Ok(account)
    }

    /// The warnings about the accounts that were read.
    pub fn into_warnings(self) -> Vec<Warning> {
        self.warnings
    }

    /// Checks an `account` that was `typed` so. Hex has no checksum and looks like an id. So the id of one of the
    /// wallet's records is an error, and an account in hex that does not exist gets a warning.
    pub(crate) fn check(&self, typed: &str, account: &AccountId) -> Result<Option<Warning>> {
        let bytes: &[u8; 32] = account.as_ref();
        let id = Hash::from(bytes);
        if let Some(what) = self.wallet.what_has_id(id)? {
            return Err(InputError::IdAsAddress { id, what }.into());
        }
        if id.is_zero() {
            return Err(InputError::ZeroAddress.into());
        }
        let is_in_hex = typed.to_ascii_lowercase().contains(&hex::encode(bytes));
        Ok((is_in_hex && !self.exists(account)).then(|| Warning::UnknownHexAccount { who: Who::unnamed(account) }))
    }

    /// Whether the wallet has seen a balance in `account`. With no snapshot it has not.
    fn exists(&self, account: &AccountId) -> bool {
        let snapshots = self.wallet.snapshot_store();
        snapshots.account_row(account).is_ok_and(|row| row.is_some_and(|known| known.free > 0))
            || self
                .funded_elsewhere
                .get_or_init(|| snapshots.funded_without_row().unwrap_or_default())
                .contains(account)
    }
}
