//! How many walks each stratum gets, and which thread takes them.

use super::{
    lanes::Lanes,
    summary::{margin, Stratum, Z},
    Method, Model, MAX_WALKS,
};
use crate::{parallel, random::Stream, Error};
use overdraft_primitives::Balance;
use std::ops::Range;

/// The walks in a stratum before its variance is believed.
const PILOT: u64 = 1_200;
/// Starting a thread costs about as much as this many walks.
const WALKS_PER_THREAD: u64 = 2_500;
/// The most walks that a thread takes at a time, which bounds its memory.
const BATCH: u64 = 4_096;

type Counts = Vec<(Balance, u64)>;

/// Takes `walks` walks. Those that fall to a stratum which needs no loan end at their first step.
pub(super) fn fixed(model: &Model<'_>, strata: &mut [Stratum], walks: u64, method: &Method) -> Result<u64, Error> {
    for (index, stratum) in strata.iter_mut().enumerate() {
        let share = (stratum.weight * walks as f64).round() as u64;
        extend(model, stratum, index, share.max(1), method)?;
    }
    Ok(walks)
}

/// Walks until the 95% interval of the mean is at most `width` wide, or [`MAX_WALKS`] is reached.
pub(super) fn until(model: &Model<'_>, strata: &mut [Stratum], width: f64, method: &Method) -> Result<u64, Error> {
    for (index, stratum) in strata.iter_mut().enumerate() {
        extend(model, stratum, index, PILOT, method)?;
    }
    loop {
        let done: u64 = strata.iter().map(|stratum| stratum.spread.walks).sum();
        if 2.0 * margin(strata, Stratum::variance) <= width || done >= MAX_WALKS {
            return Ok(done);
        }
        // Neyman's allocation: each stratum in proportion to its weight times its deviation.
        let shares: Vec<f64> = strata.iter().map(|stratum| stratum.weight * stratum.variance().sqrt()).collect();
        let scale = shares.iter().sum::<f64>() * (2.0 * Z / width).powi(2);
        for (index, (stratum, share)) in strata.iter_mut().zip(shares).enumerate() {
            // A small sample overstates its variance, so grow in steps rather than leap to its first guess.
            let had = stratum.spread.walks;
            let wanted = ((share * scale).ceil() as u64).clamp(had + had / 32, had * 4);
            extend(model, stratum, index, wanted.min(had + (MAX_WALKS - done)), method)?;
        }
    }
}

/// Brings a stratum up to `walks` walks.
fn extend(model: &Model<'_>, stratum: &mut Stratum, index: usize, walks: u64, method: &Method) -> Result<(), Error> {
    let spread = &mut stratum.spread;
    if stratum.need == 0 || walks <= spread.walks {
        return Ok(());
    }
    if spread.walks == 0 {
        spread.mass.clear();
    }
    let seed = Stream::new(method.seed, index as u64).next();
    for (got, count) in run(model, stratum.need, seed, spread.walks..walks, method.threads)?.into_iter().flatten() {
        *spread.mass.entry(got).or_default() += count as f64;
    }
    spread.walks = walks;
    Ok(())
}

/// How often each outcome came up, for each batch of `walks`.
fn run(model: &Model<'_>, need: Balance, seed: u64, walks: Range<u64>, threads: usize) -> Result<Vec<Counts>, Error> {
    let count = walks.end - walks.start;
    let threads = (threads as u64).min(count / WALKS_PER_THREAD).max(1);
    let size = count.div_ceil(threads * count.div_ceil(threads * BATCH));
    let take = |(lanes, outcomes): &mut (Lanes<'_>, Vec<Balance>), batch: usize| {
        let start = walks.start + batch as u64 * size;
        outcomes.clear();
        lanes.run(start..walks.end.min(start + size), outcomes)?;
        outcomes.sort_unstable();
        Ok(outcomes.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as u64)).collect())
    };
    let start = || (Lanes::new(model, need, seed), Vec::new());
    parallel::map_with(count.div_ceil(size) as usize, threads as usize, start, take).into_iter().collect()
}
