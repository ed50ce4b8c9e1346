//! The files that the invitations of a list are written to.

use super::sheet;
use crate::cli::{context::Context, progress::Bar};
use crate::{
    cause,
    covers::MembershipDraft,
    files,
    message::{self, qr},
    proof::Progress,
    text::address,
    wallet::Names,
    Error, Result,
};
use overdraft_primitives::AccountId;
use serde::{Serialize, Serializer};
use std::path::{Path, PathBuf};

const SHEET: &str = "invitations.html";

/// A failure to write out what has been signed. It has the code of the failure itself.
#[derive(Debug, thiserror::Error)]
#[error(
    "{0}. Everything is signed and kept in the wallet, but is not all written out. Run the same command again once it \
    can be: that writes the same invitations, and signs no second one"
)]
struct NotWritten(Error);

impl Serialize for NotWritten {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        cause::json(&self.0).serialize(serializer)
    }
}

pub fn signed_but_not_written(error: Error) -> Error {
    Error::typed(NotWritten(error))
}

/// The text and the picture of the invitation for `member`.
pub fn files_of(folder: &Path, member: &AccountId) -> [PathBuf; 2] {
    let address = address::show(member);
    ["txt", "png"].map(|extension| folder.join(format!("{address}.{extension}")))
}

/// Writes the line of each invitation that is `signed`, and the sheet of them all, whose path it returns.
pub fn write(
    context: &Context,
    folder: &Path,
    signed: &[(&MembershipDraft, &String)],
    names: &Names,
) -> Result<PathBuf> {
    let (bar, mut slips) = (context.has_terminal().then(|| Bar::new(context)), String::new());
    bar.iter().for_each(|bar| bar.step("Writing the invitations"));
    let written = signed.iter().enumerate().try_for_each(|(done, (review, line))| {
        bar.iter().for_each(|bar| bar.counted(done, signed.len()));
        let ([text, picture], (png, code)) = (files_of(folder, &review.invitation.member), qr::png_and_element(line)?);
        slips += &sheet::slip(review, &code, names);
        message::save(line, &text).and_then(|()| files::write(&picture, &png))
    });
    bar.iter().for_each(Bar::clear);
    let path = folder.join(SHEET);
    written.and_then(|()| files::write(&path, sheet::page(&slips).as_bytes())).map(|()| path)
}
