//! The pieces from which the weight of each call is put together. The runtime supplies benchmarked values.

use frame_support::weights::Weight;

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
    /// Removing one expired receipt and its arrears.
    fn sweep_receipt() -> Weight;
    /// Removing one old tally.
    fn sweep_tally() -> Weight;
}
