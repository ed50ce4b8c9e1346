//! What front ends show, as structs. The command prints them as JSON, and the phone's TypeScript is generated from them.
//!
//! Money is an exact decimal string unless a field says that it is rounded. The command's JSON is a promise to scripts,
//! so a view that it prints never loses or renames a field. Where the phone shows more of the same thing, its view
//! holds the command's.

mod credit;
mod details;
mod history;
mod people;
mod reasons;
mod records;
mod review;
mod spending;
mod status;
mod terms;
mod total;
mod verdict;
mod waiting;

pub use credit::{CreditView, LoanView, LockView, MemberView, MembershipView};
pub use details::{RecordDetails, SaleSummary};
pub use history::{DayTotals, DayView, HistoryQuery, HistoryRow, HistoryView};
pub use people::{ContactView, SettingsView, WalletIdentity, WelcomeView};
pub use reasons::Reason;
pub use records::{ActionView, AgreementView, InvitationView, RequestView, VoucherView};
pub use review::{GivenView, LoanReview, MembershipReview, PaymentReview, Review};
pub use spending::{DebtView, PlaceView};
pub use status::{StatusView, UncashedView};
pub use terms::{ExposureView, FirstAllowance, LoanTerms, MembershipTerms, PaymentTerms};
pub use total::{AllowanceView, FallView, TotalView};
pub use verdict::{BarView, LenderView, LinkView, NetworkView, SaleView, VerdictView};
pub use waiting::WaitingView;

#[cfg(feature = "typescript")]
#[wasm_bindgen::prelude::wasm_bindgen(typescript_custom_section)]
const ALIASES: &str = "
/** An exact decimal with a point, such as `12.5`. It is never made a number. */
export type Money = string;
export type Hash = string;
export type LoanId = Hash;
export type VoucherId = Hash;
export type BlockNumber = number;
";
