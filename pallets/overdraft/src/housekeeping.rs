//! Closing loans that have ended and removing records that have expired, in bounded work.
//!
//! Each kind of record is keyed by its deadline, so its map is its queue: there is no cursor, and no capacity that a
//! stranger could fill. Each has its own share of every block, so a flood of one kind delays no other.

use crate::{
    costs::times, Arrears, Config, Endings, Event, Expiries, NonceExpiries, Pallet, Receipts, RetiredNonces, Tallies,
    Unwitnessed, UsedAgreements, WeightInfo, LOG_TARGET,
};
use alloc::vec::Vec;
use frame_support::{pallet_prelude::*, storage::with_storage_layer};

/// An idle block removes up to this many times `SweepsPerBlock` more of each kind.
const IDLE_FACTOR: u32 = 32;

#[derive(Clone, Copy)]
pub(crate) enum Queue {
    Loans,
    Agreements,
    Receipts,
    Tallies,
    Expiries,
    Nonces,
}

const QUEUES: [Queue; 6] =
    [Queue::Loans, Queue::Agreements, Queue::Receipts, Queue::Tallies, Queue::Expiries, Queue::Nonces];

impl Queue {
    fn item_weight<T: Config>(self) -> Weight {
        match self {
            Self::Loans => T::WeightInfo::sweep_loan(),
            Self::Agreements => T::WeightInfo::sweep_agreement(),
            Self::Receipts => T::WeightInfo::sweep_receipt(),
            Self::Tallies => T::WeightInfo::sweep_tally(),
            Self::Expiries => Self::expiry_weight::<T>(),
            Self::Nonces => T::WeightInfo::sweep_nonce(),
        }
    }

    /// Closing a cover, a reserve or a membership, whichever is slowest. A dismissal is only removed.
    pub(crate) fn expiry_weight<T: Config>() -> Weight {
        T::WeightInfo::sweep_cover().max(T::WeightInfo::sweep_reserve()).max(T::WeightInfo::sweep_membership())
    }
}

/// The first `limit` of `entries` that are `expired`.
fn oldest<Entry>(entries: impl Iterator<Item = Entry>, limit: u32, expired: impl Fn(&Entry) -> bool) -> Vec<Entry> {
    entries.take(limit as usize).take_while(expired).collect()
}

/// Hooks are not transactional, so each step that can fail gets a layer of its own.
fn attempt(what: &str, step: impl FnOnce() -> DispatchResult) {
    if let Err(error) = with_storage_layer(step) {
        log::error!(target: LOG_TARGET, "could not {what}: {error:?}");
    }
}

impl<T: Config> Pallet<T> {
    pub(crate) fn sweep_reserved() -> Weight {
        QUEUES.into_iter().fold(T::WeightInfo::sweep_nothing(), |used, queue| {
            used.saturating_add(Self::sweep(queue, T::SweepsPerBlock::get()))
        })
    }

    pub(crate) fn sweep_idle(remaining: Weight) -> Weight {
        let base = T::WeightInfo::sweep_nothing();
        if remaining.any_lt(base) {
            return Weight::zero();
        }
        // Half of what is free leaves the author time to seal and send the block.
        let budget = remaining.saturating_div(2);
        let most = T::SweepsPerBlock::get().saturating_mul(IDLE_FACTOR);
        QUEUES.into_iter().fold(base, |used, queue| {
            let fits = budget.saturating_sub(used).checked_div_per_component(&queue.item_weight::<T>());
            let limit = fits.and_then(|fits| fits.try_into().ok()).map_or(most, |fits: u32| fits.min(most));
            used.saturating_add(Self::sweep(queue, limit))
        })
    }

    #[cfg(feature = "std")]
    pub(crate) fn max_sweep_weight() -> Weight {
        QUEUES.into_iter().fold(T::WeightInfo::sweep_nothing(), |sum, queue| {
            sum.saturating_add(queue.item_weight::<T>().saturating_mul(T::SweepsPerBlock::get().into()))
        })
    }

    /// Removes up to `limit` expired entries of `queue`, and returns their weight.
    pub(crate) fn sweep(queue: Queue, limit: u32) -> Weight {
        let swept = match queue {
            Queue::Loans => Self::sweep_loans(limit),
            Queue::Agreements => Self::sweep_agreements(limit),
            Queue::Receipts => Self::sweep_receipts(limit),
            Queue::Tallies => Self::sweep_tallies(limit),
            Queue::Expiries => Self::sweep_expiries(limit),
            Queue::Nonces => Self::sweep_nonces(limit),
        };
        times(queue.item_weight::<T>(), swept)
    }

    fn sweep_loans(limit: u32) -> usize {
        let ended = oldest(Endings::<T>::iter(), limit, |(end, ..)| end.get() < Self::now());
        for (end, id, borrower) in &ended {
            // A loan that cannot close must not block the queue. `close_loan` can try it again.
            Endings::<T>::remove(end, id);
            attempt("close a loan", || Self::do_close(borrower, *id));
        }
        ended.len()
    }

    fn sweep_agreements(limit: u32) -> usize {
        let expired = oldest(UsedAgreements::<T>::iter_keys(), limit, |(open_by, _)| open_by.get() < Self::now());
        for &(open_by, loan) in &expired {
            UsedAgreements::<T>::remove(open_by, loan);
            attempt("remove an offer", || {
                if Self::take_offer(loan)?.is_some() {
                    Self::deposit_event(Event::OfferRemoved { loan });
                }
                if Self::take_membership_offer(loan)?.is_some() {
                    Self::deposit_event(Event::MembershipOfferRemoved { invitation: loan });
                }
                Ok(())
            });
        }
        expired.len()
    }

    fn sweep_receipts(limit: u32) -> usize {
        let expired = oldest(Receipts::<T>::iter(), limit, |(valid_until, ..)| valid_until.get() < Self::now());
        for (valid_until, id, receipt) in &expired {
            Receipts::<T>::remove(valid_until, id);
            Unwitnessed::<T>::remove(valid_until, id);
            Arrears::<T>::remove(&receipt.payer, id);
        }
        expired.len()
    }

    fn sweep_tallies(limit: u32) -> usize {
        let first_kept = *Self::epochs().start();
        let old = oldest(Tallies::<T>::iter_keys(), limit, |(epoch, ..)| epoch.get() < first_kept);
        for key in &old {
            Tallies::<T>::remove(key);
        }
        old.len()
    }

    fn sweep_expiries(limit: u32) -> usize {
        let ended = oldest(Expiries::<T>::iter_keys(), limit, |(end, _)| end.get() < Self::now());
        for (end, record) in &ended {
            // As with loans, one that cannot close leaves the queue, and `close_ended` can try it again.
            Expiries::<T>::remove(end, record);
            attempt("close a record", || Self::expire(record));
        }
        ended.len()
    }

    fn sweep_nonces(limit: u32) -> usize {
        let expired = oldest(NonceExpiries::<T>::iter_keys(), limit, |(until, _)| until.get() < Self::now());
        for (until, account) in &expired {
            NonceExpiries::<T>::remove(until, account);
            RetiredNonces::<T>::remove(account);
        }
        expired.len()
    }
}
