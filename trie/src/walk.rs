//! One step down a trie.

use sp_core::H256;
use sp_runtime::traits::BlakeTwo256;
use trie_db::{
    node::{Node, NodeHandle, Value},
    NodeCodec,
};

/// A path of nibbles, one to a byte.
pub fn nibbles_of(key: &[u8]) -> Vec<u8> {
    key.iter().flat_map(|byte| [byte >> 4, byte & 0xf]).collect()
}

/// The first key that starts with `path`.
pub fn bytes_of(path: &[u8]) -> Vec<u8> {
    path.chunks(2).map(|pair| pair[0] << 4 | pair.get(1).unwrap_or(&0)).collect()
}

/// A reference to a trie node, or to a value that is stored apart from its node.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    /// The nibbles that lead to it. A value's are its whole key.
    pub path: Vec<u8>,
    /// Its hash.
    pub hash: H256,
    /// Whether it is a value.
    pub is_value: bool,
}

impl Link {
    /// The link to the top of a trie.
    pub fn root(hash: H256) -> Self {
        Self { path: Vec::new(), hash, is_value: false }
    }
}

/// Something that a trie node holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Part {
    /// This many entries, which need nothing more to be read.
    Entries(usize),
    /// A way further down, which leads to one entry at least.
    Link(Link),
}

/// Bytes that should be a trie node, a request or an answer are not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Malformed;

/// Pushes the parts of `bytes`, which `link` names, that bear on the keys under `prefix`. The first in the order of
/// keys is pushed last.
pub fn below(link: &Link, bytes: &[u8], prefix: &[u8], stack: &mut Vec<Part>) -> Result<(), Malformed> {
    below_with_keys(link, bytes, prefix, stack, &mut |_| {})
}

/// Does as [`below`] does, and shows `on_key` the path of each entry under `prefix` that the node itself has.
pub fn below_with_keys(
    link: &Link,
    bytes: &[u8],
    prefix: &[u8],
    stack: &mut Vec<Part>,
    on_key: &mut dyn FnMut(&[u8]),
) -> Result<(), Malformed> {
    if link.is_value {
        stack.push(Part::Entries(1));
        return Ok(());
    }
    open(link.path.clone(), bytes, prefix, stack, on_key)
}

fn open(
    mut path: Vec<u8>,
    bytes: &[u8],
    prefix: &[u8],
    stack: &mut Vec<Part>,
    on_key: &mut dyn FnMut(&[u8]),
) -> Result<(), Malformed> {
    let (partial, children, value) = match sp_trie::NodeCodec::<BlakeTwo256>::decode(bytes).map_err(|_| Malformed)? {
        Node::Empty => return Ok(()),
        Node::Leaf(partial, value) => (partial, Default::default(), Some(value)),
        Node::NibbledBranch(partial, children, value) => (partial, children, value),
        Node::Extension(..) | Node::Branch(..) => return Err(Malformed),
    };
    path.extend(partial.iter());
    if !path.starts_with(prefix) && !prefix.starts_with(&path) {
        return Ok(());
    }
    let hash = |bytes: &[u8]| <[u8; 32]>::try_from(bytes).map(H256).map_err(|_| Malformed);
    for (nibble, child) in (0..16).zip(children).rev() {
        let Some(child) = child.filter(|_| prefix.get(path.len()).is_none_or(|next| *next == nibble)) else { continue };
        let path = [&path[..], &[nibble]].concat();
        match child {
            NodeHandle::Hash(child) => stack.push(Part::Link(Link { path, hash: hash(child)?, is_value: false })),
            // Only a node that is shorter than a hash stands inside its parent, which bounds this recursion.
            NodeHandle::Inline(child) if child.len() < H256::len_bytes() => open(path, child, prefix, stack, on_key)?,
            NodeHandle::Inline(_) => return Err(Malformed),
        }
    }
    match value.filter(|_| path.starts_with(prefix)).inspect(|_| on_key(&path)) {
        Some(Value::Inline(_)) => stack.push(Part::Entries(1)),
        Some(Value::Node(value)) => stack.push(Part::Link(Link { path, hash: hash(value)?, is_value: true })),
        None => {}
    }
    Ok(())
}
