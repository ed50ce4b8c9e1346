//! The town's three guarantors. Between them they vouch for every customer, and each covers every shop.

use super::{people::Customer, shop::Shop, Setting};
use crate::world;
use overdraft_primitives::{AccountId, Balance, TOKEN};
use overdraft_runtime::{configs::DAYS, Overdraft, Runtime, RuntimeOrigin, System};
use pallet_overdraft::{CoverDebts, Covers};

pub const GUARANTORS: usize = 3;
/// What a member may owe through one shop, in tokens: twice the highest price, and about a week's shopping.
pub const LIMIT: Balance = 60;
/// Longer than the town runs.
pub const TERM: u32 = 120 * DAYS;
/// The days after a strike by which every shop has synced, so that the guarantor has seen all of it.
const DAYS_TO_NOTICE: u32 = 4;

pub fn guarantor_of(number: usize) -> AccountId {
    world::account("guarantor", number % GUARANTORS)
}

fn origin(who: &AccountId) -> RuntimeOrigin {
    RuntimeOrigin::signed(who.clone())
}

/// Makes every customer a member.
pub fn enrol(setting: Setting, customers: &[Customer]) {
    for (number, customer) in customers.iter().enumerate() {
        world::enrol(&guarantor_of(number), &customer.account, setting.money(LIMIT), TERM);
    }
}

/// Each guarantor brings each of its covers back to `size` with new money.
pub fn top_up(shops: &[Shop], size: Balance) {
    for (guarantor, shop) in
        (0..GUARANTORS).flat_map(|number| shops.iter().map(move |shop| (guarantor_of(number), shop)))
    {
        let left = Covers::<Runtime>::get(&guarantor, &shop.account).map_or(0, |cover| cover.left);
        if left < size {
            world::set_spendable(&guarantor, size + 100 * TOKEN);
            Overdraft::lock_cover(origin(&guarantor), shop.account.clone(), size - left, TERM).expect("it is funded");
        }
    }
}

/// Gives notice to the cheats that have struck.
pub fn dismiss(customers: &[Customer], day: u32) {
    for (number, cheat) in
        customers.iter().enumerate().filter(|(_, c)| c.strike_day.saturating_add(DAYS_TO_NOTICE) == day)
    {
        Overdraft::give_notice(origin(&guarantor_of(number)), cheat.account.clone()).expect("it is a member");
    }
}

/// A member repays its guarantor, or else the guarantor collects what is overdue. Returns what was paid.
pub fn settle_up(member: &AccountId, remembers: bool) -> Balance {
    let owed = || CoverDebts::<Runtime>::iter_prefix_values((member,)).map(|debt| debt.owed()).sum::<Balance>();
    let before = owed();
    for ((guarantor, payee), debt) in CoverDebts::<Runtime>::iter_prefix((member,)).collect::<Vec<_>>() {
        // A little is kept back for the tally. Either call may find too little, which leaves the debt for another day.
        let amount = debt.owed().min(world::spendable(member).saturating_sub(TOKEN / 100));
        let _ = match remembers {
            true => Overdraft::repay_cover(origin(member), guarantor, payee, Some(amount)),
            false => Overdraft::collect_cover(origin(&guarantor), member.clone(), guarantor, payee),
        };
    }
    before - owed()
}

/// Collects what former members owe from their savings.
pub fn collect_savings() {
    for (member, guarantor, payee) in CoverDebts::<Runtime>::iter_keys().collect::<Vec<_>>() {
        world::set_spendable(&guarantor, 100 * TOKEN);
        // It fails for a member that still belongs, and for one with no savings.
        let _ = Overdraft::collect_savings(origin(&guarantor), member, guarantor, payee);
    }
}

/// What `member` has drawn and not repaid, due or not.
pub fn drawn_by(member: &AccountId) -> Balance {
    CoverDebts::<Runtime>::iter_prefix_values((member,)).map(|debt| debt.drawn).sum()
}

/// The coins in all covers.
pub fn locked() -> Balance {
    Covers::<Runtime>::iter_values().map(|cover| cover.left).sum()
}

/// What members are overdue with.
pub fn unpaid() -> Balance {
    CoverDebts::<Runtime>::iter_values().map(|debt| debt.overdue(System::block_number())).sum()
}
