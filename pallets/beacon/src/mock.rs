//! A runtime in which a test says whose turn it is.

use crate::SlotAuthor;
use frame_support::{derive_impl, parameter_types};
use sp_core::sr25519;

frame_support::construct_runtime!(
    pub enum Test {
        System: frame_system,
        Beacon: crate,
    }
);

#[derive_impl(frame_system::config_preludes::TestDefaultConfig)]
impl frame_system::Config for Test {
    type Block = frame_system::mocking::MockBlock<Self>;
}

parameter_types! {
    /// The current slot and its author.
    pub storage Turn: Option<(u64, sr25519::Public)> = None;
}

impl SlotAuthor for Turn {
    fn current() -> Option<(u64, sr25519::Public)> {
        Self::get()
    }

    fn set_current(slot: u64, author: sr25519::Public) {
        Self::set(&Some((slot, author)));
    }
}

impl crate::Config for Test {
    type Author = Turn;
    type WeightInfo = ();
}

pub fn new_test_ext() -> sp_io::TestExternalities {
    Default::default()
}
