//! All that the forecast learns from a whole network, in a form that is small enough to keep.

use super::{pairs, rates::Rates, trust};
use crate::{merit::STRANGER, network::Network};
use codec::{Decode, Encode, Input, Output};
use overdraft_primitives::AccountId;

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
        let standing = network.standing(trusted);
        let (accounts, pairs) = (standing.ids().len(), pairs::of(network, &standing));
        let trust::Flow { trust, voice } = trust::flow(accounts, &pairs, &standing.trusted);

        let (mut seen, mut unpaid) = (vec![0.0; accounts], vec![0.0; accounts]);
        pairs.iter().for_each(|pair| seen[pair.creditor] += pair.bought);
        let heard = |(voice, seen): (f64, f64)| if voice > 0.0 { (HEARING * voice / seen).min(1.0) } else { 0.0 };
        let credence: Vec<f64> = voice.into_iter().zip(seen).map(heard).collect();
        pairs.iter().for_each(|pair| unpaid[pair.debtor] += credence[pair.creditor] * pair.lost);

        let record = |number: usize| Record {
            reputation: standing.reputations.reputation(number as u32),
            trust: trust[number],
            unpaid: unpaid[number],
        };
        let records = standing.ids().iter().enumerate().map(|(number, id)| ((*id).clone(), record(number)));
        let mut records: Vec<_> = records.filter(|(_, record)| *record != UNKNOWN).collect();
        records.sort_by(|(a, _), (b, _)| a.cmp(b));
        Self { records, rates: Rates::new(&pairs, &credence, &trust), reached: standing.reputations.reached() as u32 }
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
