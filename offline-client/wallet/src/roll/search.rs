//! Finding lines by what a user remembers of them.

use super::Line;
use crate::{
    text::{
        address,
        amount::{self, Mark},
        name::folded,
    },
    wallet::Names,
};
use overdraft_primitives::{AccountId, Balance};
use std::collections::HashMap;
use unicode_normalization::{char::is_combining_mark, UnicodeNormalization};

/// Fewer characters of an address or a reference would match by chance.
const SHORTEST_CODE: usize = 4;

/// `text` without its case or its accents.
fn plain(text: &str) -> String {
    folded(text).nfd().filter(|letter| !is_combining_mark(*letter)).collect()
}

/// One word of a search, and the amount that it spells, if any.
struct Word(String, Option<Balance>);

/// Words that must all be found in a line's name, memo, amount, address or reference.
pub(crate) struct Search<'a> {
    words: Vec<Word>,
    names: &'a Names,
    /// The name and the address of each account that has been met.
    met: HashMap<AccountId, [String; 2]>,
}

impl<'a> Search<'a> {
    /// `mark` is the user's own decimal mark.
    pub fn new(text: &str, mark: Mark, names: &'a Names) -> Self {
        let words =
            text.split_whitespace().map(|word| Word(plain(word), amount::parse_with(word, |_| Some(mark)).ok()));
        Self { words: words.collect(), names, met: HashMap::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn finds(&mut self, line: &Line) -> bool {
        let describe = |id: &AccountId| [self.names.name(id).unwrap_or_default(), &address::show(id)].map(plain);
        let nobody = Default::default();
        let [name, address] =
            line.other.as_ref().map_or(&nobody, |id| self.met.entry(id.clone()).or_insert_with_key(describe));
        let (memo, reference) = (plain(&line.memo), line.id.map(hex::encode).unwrap_or_default());
        self.words.iter().all(|Word(word, amount)| {
            let is_code = word.len() >= SHORTEST_CODE && (address.contains(word) || reference.starts_with(word));
            is_code || name.contains(word) || memo.contains(word) || *amount == Some(line.amount)
        })
    }
}
