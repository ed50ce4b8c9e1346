//! One queue for the records that are not keyed by their own deadline.

use crate::{Config, Dismissals, Error, Expiries, Pallet};
use frame_support::pallet_prelude::*;
use overdraft_primitives::{AccountId, BlockNumber, Ordered};

/// A record that ends by itself.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
#[allow(missing_docs, reason = "the fields are the record's storage key")]
pub enum Expiring {
    /// A cover.
    #[codec(index = 0)]
    Cover { guarantor: AccountId, payee: AccountId },
    /// A reserve.
    #[codec(index = 1)]
    Reserve { payer: AccountId, payee: AccountId },
    /// A membership.
    #[codec(index = 2)]
    Membership { member: AccountId },
    /// The note of a guarantor's notice.
    #[codec(index = 3)]
    Dismissal { guarantor: AccountId, member: AccountId },
}

impl<T: Config> Pallet<T> {
    /// Moves `record` in the queue from the last block `old` to the last block `new`.
    pub(crate) fn reschedule(record: Expiring, old: Option<BlockNumber>, new: Option<BlockNumber>) {
        if let Some(old) = old {
            Expiries::<T>::remove(Ordered::from(old), &record);
        }
        if let Some(new) = new {
            Expiries::<T>::insert(Ordered::from(new), &record, ());
        }
    }

    /// Closes a record that holds coins, if its last block has passed.
    pub(crate) fn do_close_ended(record: &Expiring) -> DispatchResult {
        match record {
            Expiring::Cover { guarantor, payee } => Self::close_cover(guarantor, payee),
            Expiring::Reserve { payer, payee } => Self::close_reserve(payer, payee),
            Expiring::Membership { member } => Self::close_membership(member),
            Expiring::Dismissal { .. } => Err(Error::<T>::UnknownRecord.into()),
        }
    }

    /// Ends a record whose turn in the queue has come.
    pub(crate) fn expire(record: &Expiring) -> DispatchResult {
        let Expiring::Dismissal { guarantor, member } = record else { return Self::do_close_ended(record) };
        Dismissals::<T>::remove(guarantor, member);
        Ok(())
    }
}
