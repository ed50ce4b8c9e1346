//! The pieces from which the weight of each call is put together.

mod measured;

pub use measured::SubstrateWeight;

use frame_support::weights::Weight;
use overdraft_primitives::allowance::MAX_ALLOWANCES;

/// One function for each benchmark.
pub trait WeightInfo {
    /// Checking one sr25519 signature in one form.
    fn verify_sr25519() -> Weight;
    /// Checking one ed25519 signature in one form.
    fn verify_ed25519() -> Weight;
    /// Checking one ecdsa signature in one form.
    fn verify_ecdsa() -> Weight;
    /// Opening a loan whose signatures have been checked.
    fn open_loan() -> Weight;
    /// The `offer_loan` call.
    fn offer_loan() -> Weight;
    /// The `accept_loan` call.
    fn accept_loan() -> Weight;
    /// The `withdraw_offer` call.
    fn withdraw_offer() -> Weight;
    /// Closing a loan.
    fn close_loan() -> Weight;
    /// The `claim_interest` call.
    fn claim_interest() -> Weight;
    /// Settling a checked voucher from the payer's balance.
    fn settle_direct() -> Weight;
    /// Settling a checked voucher through `d` loans, each drawn from both its lock and its backstop.
    fn settle_drawing(d: u32) -> Weight;
    /// Planning a settlement that reads `r` loans.
    fn search(r: u32) -> Weight;
    /// Reading and writing a voucher's arrears.
    fn update_arrears() -> Weight;
    /// Ending a debt on a loan that needs no closing.
    fn repay() -> Weight;
    /// The `set_identity` call.
    fn set_identity() -> Weight;
    /// Finding that nothing has expired.
    fn sweep_nothing() -> Weight;
    /// Finding and closing one ended loan.
    fn sweep_loan() -> Weight;
    /// Removing one expired agreement and its offer.
    fn sweep_agreement() -> Weight;
    /// Removing one expired receipt, its arrears and its outcome.
    fn sweep_receipt() -> Weight;
    /// Removing one old tally.
    fn sweep_tally() -> Weight;
    /// Looking up a payer's reserve, membership of either kind, and cover.
    fn read_pledges() -> Weight;
    /// Drawing a reserve that has been looked up.
    fn draw_reserve() -> Weight;
    /// Drawing a cover that has been looked up, which starts a debt.
    fn draw_cover() -> Weight;
    /// Locking a cover in place of one that has ended.
    fn lock_cover() -> Weight;
    /// Locking a reserve in place of one that has ended.
    fn lock_reserve() -> Weight;
    /// Authorizing a `join` whose signatures have been checked.
    fn check_join() -> Weight;
    /// The `join` call.
    fn join() -> Weight;
    /// The `offer_membership` call.
    fn offer_membership() -> Weight;
    /// The `accept_membership` call.
    fn accept_membership() -> Weight;
    /// The `withdraw_membership` call.
    fn withdraw_membership() -> Weight;
    /// The `give_notice` call.
    fn give_notice() -> Weight;
    /// Ending a debt to a guarantor, in any of the three ways.
    fn repay_cover() -> Weight;
    /// Finding and closing one ended cover.
    fn sweep_cover() -> Weight;
    /// Finding and closing one ended reserve.
    fn sweep_reserve() -> Weight;
    /// Finding and closing one ended membership.
    fn sweep_membership() -> Weight;
    /// Removing one retired nonce.
    fn sweep_nonce() -> Weight;
    /// Adding one old loan to the index of patrons.
    fn index_loan() -> Weight;
    /// Reading and writing an outcome that waits for its payee. By default, as much as arrears, which are as large.
    fn keep_outcome() -> Weight {
        Self::update_arrears()
    }
    /// Moving one such outcome into its tally. By default, twice that.
    fn acknowledge() -> Weight {
        Self::keep_outcome().saturating_mul(2)
    }
    /// Settling `n` checked vouchers from balances, for their one payee. By default, this and the next three share no work.
    fn settle_for_one_payee(n: u32) -> Weight {
        Self::settle_direct().saturating_mul(n.into())
    }
    /// A bundle that a third party settles, for `n` payees.
    fn settle_for_many_payees(n: u32) -> Weight {
        Self::settle_direct().saturating_add(Self::keep_outcome()).saturating_mul(n.into())
    }
    /// Settling `n` for their one payee, each from a balance and then one cover, with which it starts a debt.
    fn settle_through_cover(n: u32) -> Weight {
        let each = Self::settle_direct().saturating_add(Self::read_pledges()).saturating_add(Self::draw_cover());
        each.saturating_mul(n.into())
    }
    /// Settling `n` for their one payee, each from a balance and then one loan's lock.
    fn settle_through_loan(n: u32) -> Weight {
        let each = Self::settle_drawing(1).saturating_add(Self::search(0)).saturating_add(Self::read_pledges());
        each.saturating_mul(n.into())
    }
    /// Settling a checked voucher from the locks of `d` loans. By default, as much as with their backstops.
    fn settle_from_locks(d: u32) -> Weight {
        Self::settle_drawing(d)
    }
    /// The `lower_limit` call. By default as much as `give_notice`, which reads and writes all the same records and more.
    fn lower_limit() -> Weight {
        Self::give_notice()
    }
    /// The `void_invitations` call. By default as much as `give_notice`, which does this too.
    fn void_invitations() -> Weight {
        Self::give_notice()
    }
    /// What counting a draw against a total adds to it. By default, as much as reading and writing arrears twice.
    fn draw_total() -> Weight {
        Self::update_arrears().saturating_mul(2)
    }
    /// Authorizing a `join_with_total` whose signatures have been checked. By default, twice as much as a `join`.
    fn check_join_with_total() -> Weight {
        Self::check_join().saturating_mul(2)
    }
    /// Starting a membership with a total, savings and all its allowances, for a member with `d` debts. By default, three
    /// joins, and a lookup for each debt and each allowance.
    fn join_with_total(d: u32) -> Weight {
        let lookups = Self::update_arrears().saturating_mul(d.saturating_add(MAX_ALLOWANCES).into());
        Self::join().saturating_mul(3).saturating_add(lookups)
    }
    /// Setting `n` allowances. By default a join, and a lookup for each.
    fn set_allowances(n: u32) -> Weight {
        Self::join().saturating_add(Self::update_arrears().saturating_mul(n.into()))
    }
    /// The `lower_total` or the `raise_total` call. By default, as much as `give_notice` and a draw on a total.
    fn change_total() -> Weight {
        Self::give_notice().saturating_add(Self::draw_total())
    }
    /// Extending one membership. By default as much as `give_notice`, which writes the same records and more.
    fn renew_membership() -> Weight {
        Self::give_notice()
    }
    /// The `collect_savings` call. By default, a repayment and a draw on a reserve.
    fn collect_savings() -> Weight {
        Self::repay_cover().saturating_add(Self::draw_reserve())
    }
    /// Changing a guarantor's holds for one draw, which a payee's own bundle does once for all. By default nothing, which
    /// is right for a `settle_through_cover` that counts it for each voucher.
    fn take_dues() -> Weight {
        Weight::zero()
    }
    /// What a repayment by somebody other than its debtor adds. By default, as much as a draw on a reserve.
    fn pay_for() -> Weight {
        Self::draw_reserve()
    }
}
