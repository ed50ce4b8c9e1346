//! Benchmarks of the beacon.

#![allow(missing_docs, clippy::float_arithmetic, reason = "benchmarks never run on a chain")]

use crate::*;
use frame_benchmarking::v2::*;
use frame_support::traits::Hooks;
use frame_system::RawOrigin;
use sp_core::hex2array;

/// `//Alice`, and her reveal for slot 1 of a chain whose genesis hash is zero. Signing needs randomness, which a
/// runtime does not have.
const AUTHOR: [u8; 32] = hex2array!("d43593c715fdd31c61141abd04a99fd6822c8558854ccde39a5684e7a56da27d");
const REVEAL: Reveal = Reveal {
    output: hex2array!("92c9ff89134d35b997e033bc2f0514b2112736e4e02c213cf6c54599ad6a3848"),
    proof: hex2array!(
        "cc7401f2700ce5712ea3f53ae141467e6190300570f34c8263f4dfc61a95550202f7f81133c138b971576a935c5294691b433e0a55a4509b392f104cda93e008"
    ),
};

#[benchmarks]
mod benchmarks {
    use super::*;

    #[benchmark]
    fn reveal() {
        frame_system::BlockHash::<T>::remove(BlockNumberFor::<T>::default());
        T::Author::set_current(1, AUTHOR.into());
        #[extrinsic_call]
        _(RawOrigin::None, REVEAL);
        assert_eq!(Output::<T>::get(), Some(REVEAL.output));
    }

    #[benchmark]
    fn on_finalize() {
        Output::<T>::put(REVEAL.output);
        let before = Value::<T>::get();
        #[block]
        {
            Pallet::<T>::on_finalize(1u32.into());
        }
        assert_ne!(Value::<T>::get(), before);
    }

    impl_benchmark_test_suite!(Pallet, crate::mock::new_test_ext(), crate::mock::Test);
}
