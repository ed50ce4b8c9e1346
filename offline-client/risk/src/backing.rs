//! What a wallet knows of a chain's reserves, covers and memberships. It goes with a [`Network`](crate::network::Network).

use codec::{Decode, Encode};
use overdraft_primitives::{AccountId, Balance, BlockNumber, Cover, CoverDebt, Hash, Membership, Reserve, Tariff};
use std::collections::{BTreeMap, BTreeSet};

/// What a member owes one guarantor through one payee.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode)]
pub struct Owing {
    /// Who is owed.
    pub guarantor: AccountId,
    /// Whom its cover paid.
    pub payee: AccountId,
    /// The debt.
    pub debt: CoverDebt,
}

/// All that stands behind one payer's vouchers, beside its balance and its loans.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub struct Pledges {
    /// The block that they were read at. A membership's notice period counts from there.
    pub block: BlockNumber,
    /// Its membership, which may have ended.
    pub membership: Option<Membership>,
    /// Its reserves, by payee.
    pub reserves: Vec<(AccountId, Reserve)>,
    /// Its debts to guarantors.
    pub debts: Vec<Owing>,
}

impl Pledges {
    /// Its reserve for `payee`.
    pub fn reserve(&self, payee: &AccountId) -> Option<&Reserve> {
        self.reserves.iter().find(|(other, _)| other == payee).map(|(_, reserve)| reserve)
    }

    /// What it has drawn from the cover of `guarantor` for `payee`, and not repaid.
    pub fn drawn(&self, guarantor: &AccountId, payee: &AccountId) -> Balance {
        let owing = self.debts.iter().find(|owing| owing.guarantor == *guarantor && owing.payee == *payee);
        owing.map_or(0, |owing| owing.debt.drawn)
    }

    /// Its guarantor, and the earlier ones that it still owes.
    pub fn guarantors(&self) -> impl Iterator<Item = &AccountId> {
        self.membership.iter().map(|own| &own.guarantor).chain(self.debts.iter().map(|owing| &owing.guarantor))
    }
}

/// The reserves, covers and memberships behind the accounts of a network.
#[derive(Clone, Debug, Default, PartialEq, Eq, Encode, Decode)]
pub struct Backing {
    /// The chain's price of records. A chain that has none has no reserves or covers either.
    pub tariff: Option<Tariff>,
    /// Which run of its genesis the chain is, if it says.
    pub run: Option<Hash>,
    /// The payers.
    pub payers: BTreeMap<AccountId, Pledges>,
    /// Covers by guarantor and payee. Every guarantor of a listed payer is here, as of that payer's block or later.
    pub covers: BTreeMap<AccountId, BTreeMap<AccountId, Cover>>,
    /// Accounts that the network knows as of a later block than this does, such as from a proof that left this out.
    pub unproved: BTreeSet<AccountId>,
    /// Accounts known only from before the payee's last sync. What was locked then may have been paid out since.
    #[codec(skip)]
    pub outdated: BTreeSet<AccountId>,
    /// The block of the payee's last sync before it made its request. In anything newer, the answer may be settled.
    #[codec(skip)]
    pub synced: Option<BlockNumber>,
    /// If the payee has synced again since: what its settled vouchers have fallen short of their floors. Vouchers that it
    /// had not seen made that good, and the answer may be one of them.
    #[codec(skip)]
    pub unmet: Balance,
}

static NO_PLEDGES: Pledges = Pledges { block: 0, membership: None, reserves: Vec::new(), debts: Vec::new() };

/// Nothing is pledged, and records are free.
pub static NO_BACKING: Backing = Backing {
    tariff: None,
    run: None,
    payers: BTreeMap::new(),
    covers: BTreeMap::new(),
    unproved: BTreeSet::new(),
    outdated: BTreeSet::new(),
    synced: None,
    unmet: 0,
};

impl Backing {
    /// What is known to stand behind `payer`.
    pub fn of(&self, payer: &AccountId) -> &Pledges {
        self.payers.get(payer).unwrap_or(&NO_PLEDGES)
    }

    /// The cover of `guarantor` for `payee`.
    pub fn cover(&self, guarantor: &AccountId, payee: &AccountId) -> Option<&Cover> {
        self.covers.get(guarantor)?.get(payee)
    }

    /// The fee for one new lasting record.
    pub fn record_fee(&self) -> Balance {
        self.tariff.map_or(0, |tariff| tariff.record_fee)
    }

    /// The membership of `payer`, if it is certain to run through block `horizon` and is not under notice.
    pub fn lasting_membership(&self, payer: &AccountId, horizon: BlockNumber) -> Option<&Membership> {
        let pledges = self.of(payer);
        pledges.membership.as_ref().filter(|own| !own.under_notice && own.vouched_until(pledges.block) >= horizon)
    }

    /// Lays what was read at a later block over this.
    pub fn overlay(&mut self, newer: Self) {
        self.unproved.retain(|account| !newer.payers.contains_key(account));
        self.unproved.extend(newer.unproved);
        self.payers.extend(newer.payers);
        self.covers.extend(newer.covers);
        self.tariff = newer.tariff.or(self.tariff);
        self.run = self.run.or(newer.run);
    }
}
