//! Which validator has made which block, and how late each arrived.

use crate::types::Client;
use overdraft_market::health::{Author, Dated};
use overdraft_runtime::{configs::BLOCK_MS, Hash, Header, OpaqueBlock as Block};
use sc_consensus_aura::standalone::{fetch_authorities, find_pre_digest, slot_author};
use sp_consensus_aura::{
    sr25519::{AuthorityId, AuthorityPair, AuthoritySignature},
    Slot,
};
use sp_core::crypto::Ss58Codec;
use std::collections::{HashMap, VecDeque};

/// How many blocks are looked at when the node starts: two turns of the largest set.
const LOOK_BACK: usize = 64;
/// How many of a validator's arrivals are kept. The earliest counts, since a full block or a slow link only adds to it.
const ARRIVALS: usize = 8;

#[derive(Default)]
struct Seen {
    last: Dated,
    lateness_ms: VecDeque<i64>,
}

#[derive(Default)]
pub struct Authors(HashMap<AuthorityId, Seen>);

fn slot_of(header: &Header) -> Slot {
    find_pre_digest::<Block, AuthoritySignature>(header).unwrap_or_default()
}

fn date_of(header: &Header) -> Dated {
    Dated { block: header.number, time_ms: u64::from(slot_of(header)).saturating_mul(BLOCK_MS) }
}

fn header(client: &Client, hash: Hash) -> Option<Header> {
    client.header(hash).ok().flatten()
}

/// The height and the time of the block `hash`.
pub fn dated(client: &Client, hash: Hash) -> Dated {
    header(client, hash).as_ref().map(date_of).unwrap_or_default()
}

/// The Aura keys of those who may build on the block `hash`.
pub fn after(client: &Client, hash: Hash) -> Option<Vec<AuthorityId>> {
    fetch_authorities::<_, Block, _>(client, hash).ok()
}

impl Authors {
    pub fn of_latest_blocks(client: &Client) -> Self {
        let (mut authors, best) = (Self::default(), header(client, client.chain_info().best_hash));
        let latest = std::iter::successors(best, |child| header(client, child.parent_hash));
        latest.take(LOOK_BACK).for_each(|block| authors.note(client, &block, None));
        authors
    }

    /// Notes `block`, and when it arrived if that was just now.
    pub fn note(&mut self, client: &Client, block: &Header, arrival_ms: Option<u64>) {
        let set = after(client, block.parent_hash).unwrap_or_default();
        let Some(author) = slot_author::<AuthorityPair>(slot_of(block), &set) else { return };
        let (seen, date) = (self.0.entry(author.clone()).or_default(), date_of(block));
        if date.time_ms > seen.last.time_ms {
            seen.last = date;
            seen.lateness_ms.extend(arrival_ms.map(|arrival_ms| arrival_ms as i64 - date.time_ms as i64));
            seen.lateness_ms.drain(..seen.lateness_ms.len().saturating_sub(ARRIVALS));
        }
    }

    /// What has been seen of each of the present validators.
    pub fn present(&self, client: &Client) -> Vec<Author> {
        let describe = |key: AuthorityId| {
            let seen = self.0.get(&key);
            let lateness_ms = seen.and_then(|seen| seen.lateness_ms.iter().min().copied());
            Author { name: key.to_ss58check(), last: seen.map(|seen| seen.last), lateness_ms }
        };
        after(client, client.chain_info().best_hash).unwrap_or_default().into_iter().map(describe).collect()
    }
}
