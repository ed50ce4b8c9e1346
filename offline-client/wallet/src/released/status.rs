//! Notices as sentences.

use crate::{
    covers::Exposure,
    status::{Notice, Status},
    wallet::{Names, WithTotals},
    warning::sentences,
};

impl Status {
    /// It takes each open invitation for one with a limit, which is never less than the truth.
    #[deprecated(note = "use `exposure`")]
    pub fn worst_case(&self) -> Exposure {
        self.exposure(&WithTotals::default())
    }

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
