//! All that the forecast learns from a whole network, in a form that is small enough to keep.

use super::{pairs::Pairs, rates::Rates, trust};
use crate::{
    merit::{Reputations, Settings, STRANGER},
    network::{Account, Network},
    FastMap,
};
use codec::{Decode, Encode, Input, Output};
use overdraft_primitives::{AccountId, BlockNumber};
use std::convert::Infallible;

/// For rates of failure, a witness is heard on this many times the tokens that it can vouch for. Its word there buys
/// nobody any credit, and a rate needs many cases.
const HEARING: f64 = 8.0;

/// What the witnesses say of one account.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Record {
    /// Its [reputation](crate::merit).
    pub reputation: f64,
    /// What it is trusted with, in tokens. For an account that the viewer trusts outright, that has no limit.
    pub trust: f64,
    /// What it has left witnesses short for good, in tokens. Arrears that can still be collected come off its funds instead.
    pub unpaid: f64,
}

const UNKNOWN: Record = Record { reputation: STRANGER, trust: 0.0, unpaid: 0.0 };

/// A network, as some trusted accounts have come to know it.
#[derive(Clone, Debug, PartialEq)]
pub struct Experience {
    /// In the order of the accounts. Those of which nothing is known are left out.
    records: Vec<(AccountId, Record)>,
    pub(super) rates: Rates,
    reached: u32,
}

impl Experience {
    /// Learns from `network`, from the point of view of `trusted`.
    pub fn new(network: &Network, trusted: &[AccountId]) -> Self {
        let each = |visit: &mut dyn FnMut(&Account)| {
            network.accounts.values().for_each(visit);
            Ok::<_, Infallible>(())
        };
        let Ok(experience) = Self::of_accounts(network, network.accounts.keys().cloned(), trusted, each);
        experience
    }

    /// Learns as [`Self::new`] does from a network that is not in memory. `head` has its block and its rules, and `ids` are
    /// its accounts in their order. `each` shows those accounts in that order, and is called twice.
    pub fn of_accounts<E>(
        head: &Network,
        ids: impl IntoIterator<Item = AccountId>,
        trusted: &[AccountId],
        mut each: impl FnMut(&mut dyn FnMut(&Account)) -> Result<(), E>,
    ) -> Result<Self, E> {
        let mut numbers: FastMap<AccountId, u32> = ids.into_iter().zip(0..).collect();
        let (listed, mut dealings) = (numbers.len() as u32, Vec::new());
        let mut number = |id: &AccountId| {
            let next = numbers.len() as u32;
            *numbers.entry(id.clone()).or_insert(next)
        };
        let (mut debtors, mut own) = (0..listed, Vec::new());
        each(&mut |account| {
            debtors.next().into_iter().for_each(|debtor| head.add_dealings(debtor, account, &mut number, &mut own));
            dealings.extend(own.drain(..).filter(|dealing| !dealing.is_empty()));
        })?;
        let trusted: Vec<u32> = trusted.iter().map(number).collect();
        let accounts = numbers.len();
        // The dealings and the pairs are each most of the memory that this takes, so the first go before the second come.
        let (reputations, reached) = {
            let merit = Reputations::new(accounts as u32, dealings, &trusted, Settings::of_a_chain());
            (Vec::from_iter((0..accounts as u32).map(|number| merit.reputation(number))), merit.reached() as u32)
        };
        let (mut pairs, mut debtors) = (Pairs::among(accounts), 0..listed);
        each(&mut |account| {
            debtors
                .next()
                .into_iter()
                .for_each(|debtor| pairs.add(head, (debtor, account), |id| numbers.get(id).copied()))
        })?;
        let pairs = pairs.all;
        let trust::Flow { trust, voice } = trust::flow(accounts, &pairs, &trusted);

        let (mut seen, mut unpaid) = (vec![0.0; accounts], vec![0.0; accounts]);
        pairs.iter().for_each(|pair| seen[pair.creditor()] += pair.bought);
        let heard = |(voice, seen): (f64, f64)| if voice > 0.0 { (HEARING * voice / seen).min(1.0) } else { 0.0 };
        let credence: Vec<f64> = voice.into_iter().zip(seen).map(heard).collect();
        pairs.iter().for_each(|pair| unpaid[pair.debtor()] += credence[pair.creditor()] * pair.lost);
        let rates = Rates::new(&pairs, &credence, &trust);
        drop(pairs);

        let record =
            |number: usize| Record { reputation: reputations[number], trust: trust[number], unpaid: unpaid[number] };
        let records = numbers.into_iter().map(|(id, number)| (id, record(number as usize)));
        let mut records: Vec<_> = records.filter(|(_, record)| *record != UNKNOWN).collect();
        records.sort_unstable_by(|(a, _), (b, _)| a.cmp(b));
        Ok(Self { records, rates, reached })
    }

    /// The last block at which `account`, if it stays as it is, says what it says at the block of `head`. Tallies age by
    /// the epoch, a loan ends, and a debt falls due.
    pub fn lasts_through(head: &Network, account: &Account) -> BlockNumber {
        let next_epoch = head.rules.epoch(head.block).saturating_add(1).saturating_mul(head.rules.epoch_length);
        let loans = account.loans.iter().map(|(_, loan)| loan);
        let changes = loans.flat_map(|loan| loan.dues.iter().map(|due| due.by.saturating_add(1)).chain([loan.end]));
        changes.filter(|block| *block > head.block).fold(next_epoch, BlockNumber::min).saturating_sub(1)
    }

    /// What is known of `account`.
    pub fn of(&self, account: &AccountId) -> Record {
        self.records.binary_search_by(|(id, _)| id.cmp(account)).map_or(UNKNOWN, |place| self.records[place].1)
    }

    /// Whether the viewer trusts nobody and has dealt with nobody, so that everyone is a stranger to it.
    pub fn knows_nobody(&self) -> bool {
        self.reached <= 1
    }
}

/// An experience with its floats as their bits.
type Stored = (Vec<(AccountId, [u64; 3])>, (u64, Vec<(i32, u64)>, Option<u64>), u32);

impl Encode for Experience {
    fn encode_to<T: Output + ?Sized>(&self, output: &mut T) {
        let bits = |known: &Record| [known.reputation, known.trust, known.unpaid].map(f64::to_bits);
        let records = self.records.iter().map(|(id, record)| (id.clone(), bits(record))).collect();
        let Rates { repeat, first, usual } = &self.rates;
        let first = first.iter().map(|(step, rate)| (*step, rate.to_bits())).collect();
        Stored::encode_to(&(records, (repeat.to_bits(), first, usual.map(f64::to_bits)), self.reached), output);
    }
}

impl Decode for Experience {
    fn decode<I: Input>(input: &mut I) -> Result<Self, codec::Error> {
        let (records, (repeat, first, usual), reached) = Stored::decode(input)?;
        let record = |[reputation, trust, unpaid]: [f64; 3]| Record { reputation, trust, unpaid };
        let records = records.into_iter().map(|(id, bits)| (id, record(bits.map(f64::from_bits)))).collect();
        let first = first.into_iter().map(|(step, rate)| (step, f64::from_bits(rate))).collect();
        let rates = Rates { repeat: f64::from_bits(repeat), first, usual: usual.map(f64::from_bits) };
        Ok(Self { records, rates, reached })
    }
}
