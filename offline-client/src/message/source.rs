//! Where a message comes from and goes to: a file, a picture, the text itself, or standard input.

use super::{decode, error::NothingFound, find::Haystack, format, photo, qr, AnyInvite, Invite, Portable, MAX_INPUT};
use crate::{
    files::{self, MIB},
    text::{address, encoding},
    Error, Result,
};
use overdraft_primitives::Hash;
use std::{collections::BTreeSet, path::Path};

/// The largest file that is read for a message: a phone's photo fits.
const MAX_FILE: u64 = 32 * MIB;

/// What a source held.
enum Content {
    Text(String),
    Picture(Vec<u8>),
}

fn open(source: &str) -> Result<Content> {
    let path = Path::new(source);
    let bytes = if source == "-" {
        files::read_at_most(std::io::stdin().lock(), Path::new("standard input"), MAX_FILE)?
    } else if path.exists() {
        files::read(path, MAX_FILE)?
    } else if Haystack::new(source).mentioned_kind().is_some() {
        return Ok(Content::Text(source.into()));
    } else {
        return Err(NothingFound::NoFile { text: source.into() }.into());
    };
    if format::readable(&bytes).is_some() {
        return Ok(Content::Picture(bytes));
    }
    // UTF-16 takes two bytes for a character; what is left over still trips the decoder's limit.
    let text = encoding::decode(&bytes[..bytes.len().min(4 * MAX_INPUT)]);
    let has_content = || Haystack::new(&text).has_line() || address::cards_in(&text).next().is_some();
    match format::refusal(&bytes) {
        Some(refusal) if text.len() > MAX_INPUT || !has_content() => Err(refusal),
        _ => Ok(Content::Text(text.into_owned())),
    }
}

/// The text that `source` stands for: `-` for standard input, the path of a text file or a picture, or a message.
pub fn load(source: &str) -> Result<String> {
    match open(source)? {
        Content::Text(text) => Ok(text),
        Content::Picture(bytes) => qr::scan(&bytes),
    }
}

/// The one message of kind `M` in `source`, which is as for [`load`]. A picture is searched past codes of other kinds.
pub fn read<M: Portable>(source: &str, genesis: Hash) -> Result<M> {
    decode(&text_with::<M>(source)?, genesis)
}

/// The one invitation in `source`, of either kind.
pub fn read_invite(source: &str, genesis: Hash) -> Result<AnyInvite> {
    AnyInvite::decode(&text_with::<Invite>(source)?, genesis)
}

/// The one [card](address::card) or bare address in `source`: a text file, a picture, or `-`.
pub fn read_card(source: &str) -> Result<String> {
    let has_card = |text: &str| address::cards_in(text).next().is_some() || address::parse(text).is_ok();
    let text = match open(source)? {
        Content::Text(text) => qr::described(&text).unwrap_or(text),
        Content::Picture(bytes) => photo::scan(&bytes, has_card)?,
    };
    let bare = text.lines().filter(|line| address::parse(line).is_ok());
    let mut cards: BTreeSet<_> = address::cards_in(&text).chain(bare).map(str::trim).collect();
    match (cards.pop_first(), cards.is_empty()) {
        (Some(card), true) => Ok(card.into()),
        (Some(_), false) => Err(NothingFound::SeveralCards { text: source.into() }.into()),
        (None, _) => Err(NothingFound::NoCard { text: source.into() }.into()),
    }
}

/// The text in which to look for a message of kind `M`.
fn text_with<M: Portable>(source: &str) -> Result<String> {
    let bytes = match open(source)? {
        Content::Text(text) => return Ok(text),
        Content::Picture(bytes) => bytes,
    };
    let codes = photo::scan(&bytes, |text| !Haystack::new(text).lines(M::PREFIX).is_empty())?;
    if Haystack::new(&codes).mentioned_kind().is_none() {
        return Err(NothingFound::OtherCodes { wanted: M::NAME }.into());
    }
    Ok(codes)
}

/// Writes `line` to `path`: as a QR code if the name ends in `.png` or `.svg`, and otherwise as text.
pub fn save(line: &str, path: &Path) -> Result<()> {
    let extension = path.extension().map(|extension| extension.to_string_lossy().to_lowercase());
    let bytes = match extension.as_deref() {
        Some("png") => qr::png(line)?,
        Some("svg") => qr::svg(line)?.into_bytes(),
        Some("jpg" | "jpeg") => {
            return Err(Error::Input("QR codes are saved as .png or .svg, which stay sharp".into()))
        }
        _ => format!("{line}\n").into_bytes(),
    };
    files::write(path, &bytes)
}
