//! A treasurer's desk: who owes what, cash, lists to pay, and the books.
//!
//! | to | see | network |
//! |---|---|---|
//! | see who owes what | [`Debtors`] | no |
//! | see what cash would repay or buy | [`CashIn`] | no |
//! | take cash, cash out, or hand cash over | [`OnlineAction`](crate::online::OnlineAction), [`CashOut`] | yes |
//! | pay a list | [`PayList`] | yes |
//! | read anybody's books | [`Session::ledger_of`](crate::sync::Session::ledger_of), then [`Books`] | yes |
//!
//! The books are made of a node's journal, which is its word. They are held to balances and debts that are proved, and
//! say whether they agree.

mod books;
mod cash;
mod debtors;
mod error;
mod fetch;
mod ledger;
mod list;
mod page;
mod people;
mod period;
mod sheet;
mod words;

pub use books::{Aged, Books, Debtor, Loss, Movement, Position, Stall, Statement, AGES_IN_DAYS};
pub(crate) use cash::{check_cash, in_cash_down, in_cash_up};
pub use cash::{CashIn, CashOut};
pub use debtors::{Debtors, Owes, Unpaid};
pub use error::{DeskError, ListError, PeriodError};
pub use ledger::{Change, Changes, Check, DeskLedger, Line};
pub use list::{ListRow, Oddity, PayList, RowResult};
pub use people::People;
pub use period::Dates;
pub use sheet::Table;
pub use words::{Grid, Sections};
