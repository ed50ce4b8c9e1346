//! Walking a state trie of which only a part is held, and asking a node for the rest.
//!
//! A trie node is named by its hash, and sits at a path of nibbles. A wallet walks down from a root that the validators
//! have signed, and sends an [`Ask`] for each [`Link`] that it cannot follow. The node [`answer`]s with trie nodes.
//! Nothing in an answer is believed but what a link names.

mod ask;
mod walk;

pub use ask::{answer, decode_asks, decode_nodes, encode_asks, encode_nodes, Ask, MAX_ANSWER, MAX_ASKS, METHOD};
pub use walk::{below, below_with_keys, bytes_of, nibbles_of, Link, Malformed, Part};
