//! Trust, in tokens: how much each account has honoured, as far as the viewer has reason to believe it.
//!
//! The trusted accounts are believed in full. Nobody else can hand on more than it has been given, so a ring has what
//! it has honoured outside, a small multiple at most, however many keys it has and whatever they say of each other.
//!
//! An account hands its trust on in two ways. It vouches for its own debtors, and it lends weight to the payees that
//! it has paid. The second is how other shops come to be witnesses: they owe nobody, but they share our customers.

use super::pairs::Pair;

/// The part of what it was given in the round before that an account hands on in each round.
const ROUNDS: [f64; 3] = [1.0, 0.5, 0.25];

/// An account is as likely as not to honour this many times what it is trusted with.
const STRETCH: f64 = 3.0;
/// How sharply the chance falls around there.
const SHARPNESS: i32 = 4;

/// The chance that an account which is trusted with `trust` is good for `tokens`.
pub(super) fn chance(tokens: f64, trust: f64) -> f64 {
    if trust > 0.0 {
        1.0 / (1.0 + (tokens / (STRETCH * trust)).powi(SHARPNESS))
    } else {
        0.0
    }
}

/// The outcome of the rounds, by account.
pub(super) struct Flow {
    /// What it is trusted with. For the trusted accounts that has no limit.
    pub trust: Vec<f64>,
    /// How many tokens of its word as a witness are believed, likewise.
    pub voice: Vec<f64>,
}

pub(super) fn flow(accounts: usize, pairs: &[Pair], trusted: &[u32]) -> Flow {
    let (mut voice, zeros) = (vec![0.0; accounts], || vec![0.0; accounts]);
    trusted.iter().for_each(|account| voice[*account as usize] = f64::INFINITY);
    let (mut direct, mut vouching, mut paying) = (zeros(), zeros(), zeros());
    let is_trusted: Vec<bool> = voice.iter().map(|voice| *voice > 0.0).collect();
    let others = || pairs.iter().filter(|pair| !is_trusted[pair.creditor()]);
    pairs.iter().filter(|pair| is_trusted[pair.creditor()]).for_each(|pair| direct[pair.debtor()] += pair.vouched());
    for pair in others() {
        vouching[pair.creditor()] += pair.vouched();
        paying[pair.debtor()] += pair.honoured;
    }

    let (mut trust, mut fresh, mut believed) = (direct.clone(), direct, vec![0.0; pairs.len()]);
    // What a trusted account has paid is its own word.
    trusted.iter().for_each(|account| fresh[*account as usize] = paying[*account as usize]);
    for part in ROUNDS {
        // The share of each of its ties that an account stands behind.
        let share = |account: usize| match vouching[account] + paying[account] {
            0.0 => 0.0,
            ties => (part * fresh[account] / ties).min(1.0),
        };
        let mut given: Vec<f64> = (0..accounts).map(|account| share(account) * vouching[account]).collect();
        others().for_each(|pair| given[pair.creditor()] += share(pair.debtor()) * pair.honoured);

        let mut gained = zeros();
        for (pair, believed) in others().zip(&mut believed).filter(|(pair, _)| pair.vouched() > 0.0) {
            // The weight that a debtor has lent its own witness does not come back to it.
            let from_others = given[pair.creditor()] - share(pair.debtor()) * pair.honoured;
            let more = (from_others / vouching[pair.creditor()]).clamp(0.0, 1.0 - *believed);
            *believed = (*believed + more).min(1.0);
            gained[pair.debtor()] += more * pair.vouched();
        }
        for account in 0..accounts {
            (trust[account], voice[account]) = (trust[account] + gained[account], voice[account] + given[account]);
        }
        fresh = gained;
    }
    trusted.iter().for_each(|account| trust[*account as usize] = f64::INFINITY);
    Flow { trust, voice }
}
