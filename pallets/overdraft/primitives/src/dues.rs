//! A debt by due date, as loans and covers both keep it.

use crate::{Balance, BlockNumber};
use alloc::vec::Vec;
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use sp_runtime::{traits::ConstU32, BoundedVec};

/// How many due dates a debt tells apart. Past that, two of them are merged, and nothing falls due early.
pub const MAX_DUE_DATES: u32 = 8;

/// A part of a debt and its due date.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
pub struct Due {
    /// What is left of this part.
    #[codec(compact)]
    pub amount: Balance,
    /// The last block in which repaying it is on time.
    pub by: BlockNumber,
}

/// The parts of a debt, earliest first.
pub type Dues = BoundedVec<Due, ConstU32<MAX_DUE_DATES>>;

/// `dues` and a `new` one, merging two neighbours if they share a date or there are too many.
///
/// The merge is the one that puts off the least money for the least time, so draws of dust move only dust. A part that
/// is overdue stays overdue.
pub(crate) fn with_due(dues: &Dues, new: Due, now: BlockNumber) -> Option<Dues> {
    let mut dues: Vec<Due> = dues.to_vec();
    dues.insert(dues.partition_point(|due| due.by <= new.by), new);
    let cost = |earlier: &Due, later: &Due| match (earlier.by < now, later.by < now) {
        (true, true) => Some(0),
        (true, false) => None,
        (false, _) => Some(earlier.amount.saturating_mul(later.by.saturating_sub(earlier.by).into())),
    };
    let pairs = dues.iter().zip(dues.iter().skip(1)).enumerate();
    let cheapest = pairs.filter_map(|(place, (earlier, later))| Some((cost(earlier, later)?, place))).min();
    if let Some((_, place)) = cheapest.filter(|(cost, _)| *cost == 0 || dues.len() > MAX_DUE_DATES as usize) {
        let earlier = dues.remove(place);
        let later = dues.get_mut(place)?;
        later.amount = later.amount.checked_add(earlier.amount)?;
    }
    dues.try_into().ok()
}

/// The parts whose due date is before `now`.
pub(crate) fn overdue(dues: &Dues, now: BlockNumber) -> Balance {
    dues.iter().filter(|due| due.by < now).fold(0, |sum, due| sum.saturating_add(due.amount))
}

/// Takes `amount` off the earliest parts, and returns how much of it was overdue.
pub(crate) fn pay_off(dues: &mut Dues, amount: Balance, now: BlockNumber) -> Balance {
    let late = amount.min(overdue(dues, now));
    let mut left = amount;
    for due in dues.iter_mut() {
        let part = left.min(due.amount);
        due.amount = due.amount.saturating_sub(part);
        left = left.saturating_sub(part);
    }
    dues.retain(|due| due.amount > 0);
    late
}
