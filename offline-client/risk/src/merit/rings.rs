//! Accounts that hang on one bridge share its record.
//!
//! Merit is a share of something, but a probability is not, so without this every Sybil behind one honest trade would
//! get a whole reputation of its own. A bridge can stand behind one account for each typical dealing that it has
//! honoured outside its ring. If it has more behind it than that, each gets a part.

use super::{bridges::Bridges, dealing::Dealing, rank::Ranking};

/// For each account, the part of a good reputation that each account behind it gets.
pub(super) fn shares(ranking: &Ranking, bridges: &Bridges, dealings: &[Dealing], typical_size: f64) -> Vec<f64> {
    let visits = ranking.visits();
    let (mut behind, mut honoured) = (vec![0.0f64; visits.len()], vec![0.0f64; visits.len()]);
    for bridge in (0..visits.len() as u32).flat_map(|account| bridges.of(ranking, account)) {
        behind[*bridge as usize] += 1.0;
    }
    for Dealing { debtor, creditor, good, .. } in dealings {
        if visits[*creditor as usize] > 0.0 && !bridges.of(ranking, *creditor).contains(debtor) {
            // A dealing of half the typical size is still one dealing.
            let size = good / typical_size;
            honoured[*debtor as usize] += size.max((2.0 * size).min(1.0));
        }
    }
    honoured.into_iter().zip(behind).map(|(honoured, behind)| (honoured.max(1.0) / behind.max(1.0)).min(1.0)).collect()
}
