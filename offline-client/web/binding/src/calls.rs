//! Everything that the page can ask, in one table. TypeScript's `Ask` and `Answers` are generated from it.

use crate::{
    courier::{self, BagView, Opened},
    desk::{self, Newcomer, PayOut},
    online::{self, Performed, Spending, Synced},
    parcels::{self, Gathered},
    records::{self, KeyState, MoneyName, Standing},
    selling::{self, Asking},
    settings,
    signing::{self, InvitationTerms, Reviewed},
    start::{self, FoundKey, Secret},
    storage::{self, Salvaged},
};
use overdraft_primitives::{Hash, VoucherId};
use overdraft_wallet::{
    desk::Debtors,
    keyring::SmallPayments,
    online::OnlineAction,
    roll::Layout,
    text::value::{Moment, Money, Who},
    view::{
        HistoryQuery, HistoryRow, HistoryView, PaymentTerms, RecordDetails, SettingsView, VerdictView, WalletIdentity,
        WelcomeView,
    },
    wallet::{Limits, Trust},
    warning::Warning,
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
    start::lock_all_but_small_payments() -> ();
    start::change_password(old: String, fresh: String) -> ();
    start::reset_password(secret: Secret, fresh: String) -> ();

    storage::note_backed_up() -> ();
    storage::repair() -> Salvaged;
    storage::erase() -> ();

    selling::must_choose_trust() -> bool;
    selling::rehearse(amount: Money) -> ();
    selling::request(amount: Money, memo: String) -> Asking;
    selling::request_refund(sale: VoucherId, amount: Money, memo: String) -> Asking;
    selling::accept(text: String, request: Option<String>, force: bool, has_proof: bool) -> VerdictView;
    selling::note_shown(id: VoucherId) -> ();
    selling::cash(text: String) -> ();

    signing::review_scanned(text: String) -> Reviewed;
    signing::review_loan(to: String, amount: Money, days: u32, interest: Option<Money>, only_payee: Option<String>) -> Reviewed;
    signing::review_invitation(to: String, terms: InvitationTerms) -> Reviewed;
    signing::sign(number: u32) -> Option<String>;
    signing::set_declined(id: VoucherId, is_declined: bool) -> ();
    signing::terms_of(id: VoucherId) -> PaymentTerms;

    desk::own_card(name: String) -> String;
    desk::read_card(text: String) -> Newcomer;
    desk::name_member(address: String, name: String) -> ();
    desk::debtors() -> Debtors;
    desk::pay_outs() -> Vec<PayOut>;

    parcels::own_proof() -> Vec<String>;
    parcels::gather_proof(text: String) -> Gathered;
    parcels::own_copies(payee: String) -> Vec<String>;
    parcels::gather_copies(text: String) -> Gathered;

    courier::own_errand() -> String;
    courier::bag() -> BagView;
    courier::open_courier_file(text: String) -> Opened;
    courier::run_errands() -> ();
    courier::answer_file() -> Option<String>;
    courier::empty_bag() -> ();

    records::status() -> Option<Standing>;
    records::money_name() -> Option<MoneyName>;
    records::unsaved() -> usize;
    records::key_state() -> KeyState;
    records::history(query: HistoryQuery) -> HistoryView;
    records::row(id: Hash, time: Moment) -> Option<HistoryRow>;
    records::details(id: Hash) -> RecordDetails;
    records::csv(layout: Layout) -> String;

    settings::settings() -> SettingsView;
    settings::set_limits(limits: Limits) -> ();
    settings::choose_trust(trust: Trust) -> ();
    settings::set_small_payments(small: Option<SmallPayments>) -> ();
    settings::trust_clock() -> ();
    settings::add_contact(address: String, name: String, is_trusted: bool) -> ();
    settings::set_contact(address: String, name: String, is_trusted: bool) -> ();
    settings::remove_contact(address: String) -> ();
    settings::follow_habits(is_on: bool) -> ();
    settings::hand_back(address: String) -> ();
    settings::set_nodes(nodes: Vec<String>) -> ();
    settings::read_amount(text: String, decimal: char) -> Money;
    settings::read_party(text: String) -> Who;

    online::sync() -> Synced;
    online::accept_rollback(trusts_former_validators: bool) -> Synced;
    online::take_alerts() -> Vec<Warning>;
    online::note_paid_seen() -> ();
    online::find_borrowers() -> ();
    online::check_action(action: OnlineAction) -> Spending;
    online::perform(action: OnlineAction, reference: String) -> Performed;
    online::performed(reference: String) -> Option<Performed>;
}
