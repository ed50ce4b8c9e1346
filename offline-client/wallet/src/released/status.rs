//! Notices as sentences.

use crate::{
    status::{Notice, Status},
    wallet::Names,
    warning::sentences,
};

impl Status {
    #[deprecated(note = "use `notices`")]
    pub fn warnings(&self, names: &Names) -> Vec<String> {
        let mut notices = self.notices(names);
        // Released programs say this one themselves.
        notices.retain(|notice| *notice != Notice::OwnAccountMissing);
        sentences(&notices)
    }

    #[deprecated(note = "use `cover_notices`")]
    pub fn cover_warnings(&self, names: &Names) -> Vec<String> {
        sentences(&self.cover_notices(names))
    }
}
