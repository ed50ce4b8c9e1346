//! A randomness beacon fed by each block author's VRF output.
//!
//! Every block carries one mandatory inherent, [`Call::reveal`]: the author's sr25519 VRF signature over the genesis
//! hash and the slot. The runtime checks it against the slot's author, and when the block ends sets
//! `beacon = hash(beacon, output)`. Only the output is mixed in, since the proof is randomised and could be ground.
//!
//! An author cannot choose its output. It can give up its block, which is one bit of influence. Everybody knows the
//! beacon before the next block is built, so it suits a fair order of equals and does not suit a lottery.

#![cfg_attr(not(feature = "std"), no_std)]
#![deny(clippy::arithmetic_side_effects, clippy::float_arithmetic, clippy::indexing_slicing, clippy::unwrap_used)]

extern crate alloc;

#[cfg(any(test, feature = "runtime-benchmarks"))]
mod benchmarking;
#[cfg(test)]
mod mock;
#[cfg(test)]
mod tests;
pub mod weights;

pub use pallet::*;
pub use weights::WeightInfo;

use codec::{Decode, Encode};
use frame_support::traits::Randomness;
use frame_system::pallet_prelude::BlockNumberFor;
use sp_core::sr25519::{
    self,
    vrf::{VrfSignData, VrfSignature, VrfTranscript},
};
use sp_inherents::{InherentIdentifier, IsFatalError};
use sp_runtime::traits::{Hash, Saturating};

/// The key under which the node hands a [`Reveal`] to the runtime.
pub const INHERENT_IDENTIFIER: InherentIdentifier = *b"odbeacon";

/// A VRF signature as plain bytes, which every client can decode.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, codec::DecodeWithMemTracking, scale_info::TypeInfo)]
pub struct Reveal {
    /// The VRF output, which the key and the input fix.
    pub output: [u8; 32],
    /// The proof of that.
    pub proof: [u8; 64],
}

impl Reveal {
    /// The bytes of `signature`.
    pub fn new(signature: &VrfSignature) -> Self {
        Self { output: signature.pre_output.0.to_bytes(), proof: signature.proof.0.to_bytes() }
    }

    fn is_by(&self, author: &sr25519::Public, input: &VrfSignData) -> bool {
        use sp_core::crypto::VrfPublic;
        VrfSignature::decode(&mut self.encode().as_slice()).is_ok_and(|signature| author.vrf_verify(input, &signature))
    }
}

/// What the author of `slot` signs.
pub fn vrf_input(genesis: &[u8], slot: u64) -> VrfSignData {
    VrfTranscript::new(b"overdraft/beacon/1", &[(b"genesis", genesis), (b"slot", &slot.to_le_bytes())]).into()
}

/// Tells the beacon whose turn it is.
pub trait SlotAuthor {
    /// The current block's slot, and the key of the one authority that may fill it.
    fn current() -> Option<(u64, sr25519::Public)>;

    /// Makes `slot` the current slot, and `author` its author.
    #[cfg(any(test, feature = "runtime-benchmarks"))]
    fn set_current(slot: u64, author: sr25519::Public);
}

/// The block has no reveal.
#[derive(Debug, Encode)]
pub struct MissingReveal;

impl IsFatalError for MissingReveal {
    fn is_fatal_error(&self) -> bool {
        true
    }
}

#[frame_support::pallet]
#[allow(missing_docs, reason = "the macro generates public items without docs")]
pub mod pallet {
    use super::*;
    use frame_support::pallet_prelude::*;
    use frame_system::pallet_prelude::*;

    const STORAGE_VERSION: StorageVersion = StorageVersion::new(1);

    #[pallet::pallet]
    #[pallet::storage_version(STORAGE_VERSION)]
    pub struct Pallet<T>(_);

    #[pallet::config]
    pub trait Config: frame_system::Config {
        /// The consensus engine's view of the current slot.
        type Author: SlotAuthor;
        /// Benchmarked weights, such as [`crate::weights::SubstrateWeight`].
        type WeightInfo: WeightInfo;
    }

    /// The beacon as the last finished block left it.
    #[pallet::storage]
    pub type Value<T: Config> = StorageValue<_, T::Hash, ValueQuery>;

    /// The current block's verified output. It is gone when the block ends.
    #[pallet::storage]
    pub type Output<T> = StorageValue<_, [u8; 32]>;

    #[pallet::error]
    pub enum Error<T> {
        /// The block already has a reveal.
        AlreadyRevealed,
        /// No authority may fill this slot.
        NoAuthor,
        /// The reveal is not this slot's author's, for this slot on this chain.
        BadReveal,
    }

    #[pallet::hooks]
    impl<T: Config> Hooks<BlockNumberFor<T>> for Pallet<T> {
        fn on_initialize(_: BlockNumberFor<T>) -> Weight {
            T::WeightInfo::on_finalize()
        }

        fn on_finalize(_: BlockNumberFor<T>) {
            // Not every node runs `check_inherents`, and a hook has no other way to refuse a block than to abort.
            let output = Output::<T>::take();
            assert!(output.is_some(), "the block has no beacon reveal");
            if let Some(output) = output {
                Value::<T>::mutate(|value| *value = T::Hashing::hash_of(&(*value, output)));
            }
        }
    }

    #[pallet::call]
    impl<T: Config> Pallet<T> {
        /// The block author's contribution to the beacon. The node adds it; a block in which it fails is invalid.
        #[pallet::call_index(0)]
        #[pallet::weight((T::WeightInfo::reveal(), DispatchClass::Mandatory))]
        pub fn reveal(origin: OriginFor<T>, reveal: Reveal) -> DispatchResult {
            ensure_none(origin)?;
            ensure!(!Output::<T>::exists(), Error::<T>::AlreadyRevealed);
            let (slot, author) = T::Author::current().ok_or(Error::<T>::NoAuthor)?;
            ensure!(reveal.is_by(&author, &Self::input(slot)), Error::<T>::BadReveal);
            Output::<T>::put(reveal.output);
            Ok(())
        }
    }

    #[pallet::inherent]
    impl<T: Config> ProvideInherent for Pallet<T> {
        type Call = Call<T>;
        type Error = MissingReveal;
        const INHERENT_IDENTIFIER: InherentIdentifier = INHERENT_IDENTIFIER;

        fn create_inherent(data: &InherentData) -> Option<Self::Call> {
            data.get_data(&INHERENT_IDENTIFIER).ok()?.map(|reveal| Call::reveal { reveal })
        }

        fn is_inherent_required(_: &InherentData) -> Result<Option<Self::Error>, Self::Error> {
            Ok(Some(MissingReveal))
        }

        fn is_inherent(call: &Self::Call) -> bool {
            matches!(call, Call::reveal { .. })
        }
    }
}

impl<T: Config> Pallet<T> {
    fn input(slot: u64) -> VrfSignData {
        vrf_input(frame_system::Pallet::<T>::block_hash(BlockNumberFor::<T>::default()).as_ref(), slot)
    }
}

impl<T: Config> Randomness<T::Hash, BlockNumberFor<T>> for Pallet<T> {
    /// `hash(subject, the previous block's beacon)`, and that block's number.
    fn random(subject: &[u8]) -> (T::Hash, BlockNumberFor<T>) {
        let known_since = frame_system::Pallet::<T>::block_number().saturating_sub(1u32.into());
        (T::Hashing::hash_of(&(subject, Value::<T>::get())), known_since)
    }
}
