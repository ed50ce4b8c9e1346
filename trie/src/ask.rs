//! The request for trie nodes, and the node's side of it. Both directions are SCALE in base64.

use crate::{below, Link, Malformed, Part};
use base64::{engine::general_purpose::STANDARD, Engine};
use codec::{Compact, DecodeAll, Encode};
use sp_core::H256;
use std::collections::{HashMap, HashSet};

/// The RPC method. Its parameters are a block's hash, the asks, and about how many bytes to answer with.
pub const METHOD: &str = "overdraft_trieNodes";
/// The most asks in one request.
pub const MAX_ASKS: usize = 2_000;
/// An answer stops after this many bytes of nodes, whatever was asked for.
pub const MAX_ANSWER: usize = 2 << 20;
/// An answer also stops after looking at this many nodes, so that asks which overlap cannot make endless work.
const MAX_STEPS: usize = 100_000;
/// Far more nibbles than any key has.
const MAX_PATH: usize = 1_024;

/// Some nodes on one way down a trie.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ask {
    /// Where the way leads.
    pub path: Vec<u8>,
    /// The nodes above this depth are held already.
    pub from: usize,
    /// Whether everything below `path` is wanted too.
    pub is_deep: bool,
}

/// An ask as it travels: how many nibbles it shares with the one before, the rest, `from` and `is_deep`.
type Packed = (Compact<u32>, Vec<u8>, Compact<u32>, bool);

/// The text of a request.
pub fn encode_asks(asks: &[Ask]) -> String {
    let before = [&[][..]].into_iter().chain(asks.iter().map(|ask| &ask.path[..]));
    let pack = |(ask, before): (&Ask, &[u8])| -> Packed {
        let shared = ask.path.iter().zip(before).take_while(|(a, b)| a == b).count();
        (Compact(shared as u32), ask.path[shared..].into(), Compact(ask.from as u32), ask.is_deep)
    };
    STANDARD.encode(asks.iter().zip(before).map(pack).collect::<Vec<_>>().encode())
}

fn unpack<T: DecodeAll>(text: &str) -> Result<T, Malformed> {
    T::decode_all(&mut &STANDARD.decode(text).map_err(|_| Malformed)?[..]).map_err(|_| Malformed)
}

/// Reads a request, which must be within the limits.
pub fn decode_asks(text: &str) -> Result<Vec<Ask>, Malformed> {
    let packed: Vec<Packed> = (text.len() <= MAX_ASKS * MAX_PATH).then(|| unpack(text)).ok_or(Malformed)??;
    let mut asks = Vec::<Ask>::new();
    for (Compact(shared), rest, Compact(from), is_deep) in packed {
        let start = asks.last().map_or(&[][..], |before| &before.path).get(..shared as usize).ok_or(Malformed)?;
        let path = [start, &rest].concat();
        if asks.len() == MAX_ASKS || path.len() > MAX_PATH || rest.iter().any(|nibble| *nibble > 0xf) {
            return Err(Malformed);
        }
        asks.push(Ask { path, from: from as usize, is_deep });
    }
    Ok(asks)
}

/// The text of an answer.
pub fn encode_nodes(nodes: &[Vec<u8>]) -> String {
    STANDARD.encode(nodes.encode())
}

/// Reads an answer.
pub fn decode_nodes(text: &str) -> Result<Vec<Vec<u8>>, Malformed> {
    let bytes = STANDARD.decode(text).map_err(|_| Malformed)?;
    let Compact::<u32>(count) = codec::Decode::decode(&mut &bytes[..]).map_err(|_| Malformed)?;
    (count as usize <= MAX_STEPS).then(|| Vec::decode_all(&mut &bytes[..]).ok()).flatten().ok_or(Malformed)
}

/// The nodes of the trie at `root` that `asks` name, in order, until they come to `max_bytes`.
pub fn answer<E: From<Malformed>>(
    root: H256,
    asks: &[Ask],
    max_bytes: usize,
    read: impl Fn(&Link) -> Result<Vec<u8>, E>,
) -> Result<Vec<Vec<u8>>, E> {
    let (mut known, mut sent) = (HashMap::<H256, Vec<u8>>::new(), HashSet::new());
    let (mut nodes, mut room, mut steps) = (Vec::new(), max_bytes.clamp(1, MAX_ANSWER), 0..MAX_STEPS);
    for ask in asks {
        let mut stack = vec![Part::Link(Link::root(root))];
        while let Some(part) = stack.pop() {
            let Part::Link(link) = part else { continue };
            // A value that the wallet holds may be as large as the runtime's code, so it is not even read.
            if link.path.len() > ask.path.len() && !ask.is_deep || link.is_value && link.path.len() < ask.from {
                continue;
            }
            if room == 0 || steps.next().is_none() {
                return Ok(nodes);
            }
            let bytes = match known.entry(link.hash) {
                std::collections::hash_map::Entry::Occupied(held) => held.into_mut(),
                std::collections::hash_map::Entry::Vacant(free) => free.insert(read(&link)?),
            };
            below(&link, bytes, &ask.path, &mut stack)?;
            if link.path.len() >= ask.from && sent.insert(link.hash) {
                room = room.saturating_sub(bytes.len());
                nodes.push(bytes.clone());
            }
        }
    }
    Ok(nodes)
}
