//! Running a library that may panic on a strange picture.

use std::{
    cell::Cell,
    panic::{self, AssertUnwindSafe},
    sync::Once,
};

thread_local! {
    static IS_CONTAINED: Cell<bool> = const { Cell::new(false) };
}

/// The result of `work`, or `None` if it panics. Such a panic prints nothing, and all others reach the usual hook.
pub(super) fn contained<T>(work: impl FnOnce() -> T) -> Option<T> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !IS_CONTAINED.get() {
                usual(info);
            }
        }));
    });
    let was_contained = IS_CONTAINED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    IS_CONTAINED.set(was_contained);
    result.ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_contained_panic_is_kept_from_the_hook() {
        thread_local!(static REPORTED: Cell<u32> = const { Cell::new(0) });
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            REPORTED.set(REPORTED.get() + 1);
            usual(info);
        }));
        assert_eq!(contained(|| 7), Some(7));
        assert_eq!(contained(|| -> u32 { panic!("inside") }), None);
        assert_eq!(REPORTED.get(), 0);
        assert!(panic::catch_unwind(|| panic!("outside")).is_err());
        assert_eq!(REPORTED.get(), 1);
    }
}
