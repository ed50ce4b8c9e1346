//! Everything that the page can ask, in one table. TypeScript's `Ask` and `Answers` are generated from it.

use crate::{
    online::{self, Spending, Synced},
    records::{self, Standing},
    selling::{self, Asking},
    settings,
    signing::{self, Reviewed},
    start::{self, FoundKey, Secret},
};
use overdraft_primitives::{Hash, VoucherId};
use overdraft_wallet::{
    online::OnlineAction,
    text::value::{Moment, Money, Who},
    view::{HistoryView, RecordDetails, SettingsView, VerdictView, WalletIdentity, WelcomeView},
    wallet::Limits,
    Error, Result,
};
use serde::Deserialize;
use serde_json::{json, Value};
use tsify::Tsify;

/// Each row is a function, its arguments and what it returns. Its JSON is `{ "call": name, …arguments }`.
macro_rules! calls {
    ($($module:ident::$name:ident($($argument:ident: $type:ty),*) -> $answer:ty;)*) => {
        #[derive(Deserialize, Tsify)]
        #[serde(tag = "call")]
        #[allow(non_camel_case_types)]
        pub enum Ask {
            $($name { $($argument: $type),* },)*
        }

        /// What each call returns.
        #[derive(Tsify)]
        #[allow(dead_code, reason = "only its TypeScript is used")]
        pub struct Answers {
            $($name: $answer,)*
        }

        pub fn answer(ask: &str) -> Result<Value> {
            match serde_json::from_str(ask).map_err(|error| Error::Input(error.to_string()))? {
                $(Ask::$name { $($argument),* } => $module::$name($($argument),*).map(|answer: $answer| json!(answer)),)*
            }
        }
    };
}

calls! {
    start::identify() -> Option<WalletIdentity>;
    start::read_welcome(text: String) -> WelcomeView;
    start::new_phrase() -> String;
    start::check_secret(secret: Secret) -> FoundKey;
    start::shortest_password() -> usize;
    start::create(link: String, secret: Secret, password: String) -> ();
    start::unlock(password: String) -> ();
    start::lock() -> ();
    start::change_password(old: String, fresh: String) -> ();
    start::erase() -> ();

    selling::request(amount: Money, memo: String) -> Asking;
    selling::request_refund(sale: VoucherId, amount: Money, memo: String) -> Asking;
    selling::accept(text: String, request: Option<String>, force: bool) -> VerdictView;
    selling::note_shown(id: VoucherId) -> ();
    selling::cash(text: String) -> ();

    signing::review_scanned(text: String) -> Reviewed;
    signing::review_loan(to: String, amount: Money, days: u32, interest: Option<Money>, only_payee: Option<String>) -> Reviewed;
    signing::review_invitation(to: String, total: Money, savings: Option<Money>, days: u32) -> Reviewed;
    signing::sign(number: u32) -> Option<String>;

    records::status(midnight: Moment) -> Option<Standing>;
    records::history(most: usize) -> HistoryView;
    records::details(id: Hash) -> RecordDetails;
    records::csv() -> String;

    settings::settings() -> SettingsView;
    settings::set_limits(limits: Limits) -> ();
    settings::set_contact(address: String, name: String, is_trusted: bool) -> ();
    settings::remove_contact(address: String) -> ();
    settings::follow_habits(is_on: bool) -> ();
    settings::hand_back(address: String) -> ();
    settings::set_nodes(nodes: Vec<String>) -> ();
    settings::read_amount(text: String, decimal: char) -> Money;
    settings::read_party(text: String) -> Who;

    online::sync(clock_is_right: bool) -> Synced;
    online::check_action(action: OnlineAction) -> Spending;
    online::perform(action: OnlineAction, reference: String) -> usize;
    online::performed(reference: String) -> Option<usize>;
}
