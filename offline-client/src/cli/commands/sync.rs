//! `sync` and `claim`

use super::records::{action_json, action_words, agreement_json, credit_words, invitation_json, voucher_json};
use crate::cli::{
    connection::Connection,
    context::Context,
    output::{Output, BAD, PLAIN},
};
use crate::{
    proof::{Flaw, Scope},
    status::{Notice, Status},
    sync::Changes,
    text::{
        address,
        amount::show,
        money::written,
        readable::{date, date_of, down, part, up},
    },
    wallet::{ActionRecord, ActionState, AgreementState, Names, VoucherRecord, VoucherState, Wallet},
    warning::sentences,
    Error, Result,
};
use serde_json::{json, Value};
use std::cell::Cell;

#[derive(clap::Args)]
pub struct Sync {
    #[command(flatten)]
    connection: Connection,
    /// Use the nodes of --url from now on
    #[arg(long, requires = "url")]
    save_url: bool,
    /// From now on keep only the neighbourhood of this wallet, its contacts, its business, and these accounts
    #[arg(long, value_name = "ACCOUNT,…", value_delimiter = ',', num_args = 0..)]
    neighbourhood: Option<Vec<String>>,
    /// From now on keep the whole network, which is the default
    #[arg(long, conflicts_with = "neighbourhood")]
    whole: bool,
    /// Forget this device's earlier clock readings, which were ahead
    #[arg(long)]
    clock_is_right: bool,
    /// Go on with a chain that has been rolled back: keep the history, and cash again what it has lost
    #[arg(long)]
    rolled_back: bool,
    /// Do so even if it has gone back to validators who had been replaced
    #[arg(long, requires = "rolled_back")]
    trust_former_validators: bool,
}

#[derive(clap::Args)]
pub struct Claim {
    #[command(flatten)]
    connection: Connection,
}

impl Sync {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let roots = self
            .neighbourhood
            .map(|chosen| chosen.iter().map(|text| wallet.contacts().resolve(text)).collect())
            .transpose()?;
        let scope = roots.map(Scope::Around).or(self.whole.then_some(Scope::Whole));
        // Settings change only once a node has been reached, and once only: a snapshot that is too large changes the scope.
        let changes = Cell::new(Some((scope, self.clock_is_right)));
        let report = self.connection.persist(context, &wallet, |session| {
            if let Some((scope, clock_is_right)) = changes.take() {
                scope.iter().try_for_each(|scope| wallet.settings().set_scope(scope))?;
                clock_is_right.then(|| wallet.continuity().trust_clock()).transpose()?;
            }
            let earlier =
                self.rolled_back.then(|| session.accept_rollback(self.trust_former_validators)).transpose()?;
            Ok(session.cash_and_refresh(|| context.now_ms())?.after(earlier.unwrap_or_default()))
        });
        if let Err(Error::Proof(Flaw::Older { .. })) = report {
            context
                .note("The node is behind, or has just been restored. Try again in a minute, or another with --url.");
        }
        let report = report?;
        if !self.connection.url.is_empty() && (self.save_url || wallet.settings().url()?.is_none()) {
            wallet.settings().set_urls(&self.connection.url)?;
        }
        describe(context, &wallet, &report, Output::new(json!({})))
    }
}

impl Claim {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let report =
            self.connection.persist(context, &wallet, |session| session.claim_and_refresh(|| context.now_ms()))?;
        describe(context, &wallet, &report, Output::new(json!({})))
    }
}

fn voucher_line(record: &VoucherRecord, report: &Changes, names: &Names) -> String {
    let voucher = &record.signed.voucher;
    let (amount, owed) = (written(voucher.amount), part(record.owed(), voucher.amount, up));
    let (what, whose) = match record.incoming {
        true => (format!("{amount} from {}", names.label(&voucher.payer)), "the payer's"),
        false => (format!("{amount} to {}", names.label(&voucher.payee)), "your"),
    };
    let what = if report.paid_before.contains(&record.id) { format!("{what} before this sync") } else { what };
    let sources = record.receipt.as_ref().map(|receipt| {
        let [own, lent] = [receipt.from_balance, receipt.from_loans].map(|paid| part(paid, voucher.amount, down));
        format!("{own} from {whose} own coins, {lent} on credit")
    });
    match (record.state, sources) {
        (VoucherState::Settled, Some(sources)) => format!("Settled {what}: {sources}."),
        (VoucherState::Short, Some(sources)) => format!("Short on {what}: {sources}; {owed} is still owed."),
        _ => format!("Expired: {what}, with {owed} that this wallet never saw paid."),
    }
}

fn action_line(record: &ActionRecord, names: &Names) -> String {
    let outcome = match (record.state, record.note.as_deref().unwrap_or_default()) {
        (ActionState::Done, _) => "went through".into(),
        (ActionState::Unknown, why) => format!("may or may not have gone through: {why}"),
        (ActionState::Refused, why) => {
            format!("has no effect, unless somebody sends it again in the next minutes: {why}")
        }
        (_, why) => format!("had no effect: {why}"),
    };
    let part = if record.rest().is_some() { " It is one part of a longer command." } else { "" };
    format!("The {} that you signed on {} {outcome}.{part}", action_words(record, names), date(record.created_ms))
}

/// The lines that go above all others if a voucher is left uncashed.
fn alarm(uncashed: &[VoucherRecord], names: &Names) -> Vec<(anstyle::Style, String)> {
    let owed = uncashed.iter().fold(0, |sum: u128, record| sum.saturating_add(record.owed()));
    let count = if uncashed.len() == 1 { "1 voucher".into() } else { format!("{} vouchers", uncashed.len()) };
    let heading = (BAD, format!("Not cashed: {count}, for {}. The next sync tries again.", up(owed)));
    let each = uncashed.iter().map(|record| {
        let (payer, why) = (names.label(&record.signed.voucher.payer), record.note.as_deref().unwrap_or_default());
        (PLAIN, format!("  {} from {payer}: {why}", up(record.owed())))
    });
    [heading].into_iter().chain(each).filter(|_| !uncashed.is_empty()).collect()
}

/// Adds what a refresh found to `output`.
pub fn describe(context: &Context, wallet: &Wallet, report: &Changes, mut output: Output) -> Result<Output> {
    let (status, names) = (Status::own(wallet, context.now_ms())?, wallet.contacts().names()?);
    // Another sync would not help, and the report says why the account was left out.
    let mut notices = status.notices(&names);
    notices.retain(|notice| *notice != Notice::OwnAccountMissing);
    // Both may tell of the clock. Any other equal lines are about equal things, and each counts.
    notices.retain(|notice| !matches!(notice, Notice::Clock { fault } if report.warnings.contains(fault)));
    let warnings = [sentences(&report.warnings), sentences(&notices)].concat();
    warnings.iter().for_each(|warning| context.warn(warning));

    output.prepend(alarm(&report.uncashed, &names));
    report.actions.iter().for_each(|record| output.line(action_line(record, &names)));
    report.vouchers.iter().for_each(|record| output.line(voucher_line(record, report, &names)));
    for record in &report.agreements {
        let terms = &record.offer.agreement;
        let (lender, borrower) = (names.label(&terms.lender), names.label(&terms.borrower));
        let what = if record.state == AgreementState::Registered { "Registered" } else { "Expired unseen:" };
        output.line(format!("{what} a loan of {} from {lender} to {borrower}.", written(terms.amount)));
    }
    let with_totals = wallet.invitation_store().with_totals()?;
    for record in &report.invitations {
        let terms = &record.invite.invitation;
        let label = |account| if account == wallet.account() { "you".into() } else { names.label(account) };
        let (guarantor, member, credit) =
            (label(&terms.guarantor), label(&terms.member), credit_words(record, &with_totals));
        output.line(match (record.state, &record.note) {
            (AgreementState::Registered, _) => {
                format!("Registered {member} as a member, with {credit}. Guarantor: {guarantor}.")
            }
            (_, Some(why)) => format!("The invitation from {guarantor} to {member} has lapsed: {why}."),
            (_, None) => format!("The invitation from {guarantor} to {member} has expired unseen."),
        });
    }
    let own = status.snapshot.facts().total(wallet.account());
    for (payee, amount) in &report.allowances {
        let falling = own.and_then(|own| own.allowance(payee)).filter(|kept| kept.is_falling(report.block));
        let (payee, amount, calendar) = (names.label(payee), down(*amount), status.snapshot.network.calendar());
        output.line(match falling {
            Some(kept) => format!("Your allowance for {payee} falls to {amount} on {}.", date_of(calendar, kept.until)),
            None => format!("Your allowance for {payee} is now {amount}."),
        });
    }
    let allowance_json = |(payee, amount): &(_, _)| json!({ "payee": address::show(payee), "amount": show(*amount) });
    let free = status.snapshot.network.account(wallet.account()).free;
    let changed_json = |record: &VoucherRecord| {
        let mut json = voucher_json(record);
        json["paid_before"] = report.paid_before.contains(&record.id).into();
        json
    };
    let Changes { block, accounts, loans, proof_bytes, .. } = report;
    output.line(format!(
        "Snapshot of {} verified (block: {block}, accounts: {accounts}, loans: {loans}). Free balance: {}.",
        date(status.snapshot.time_ms),
        down(free)
    ));
    let fields = [
        ("snapshot_block", json!(block)),
        ("snapshot", json!({ "accounts": accounts, "loans": loans, "proof_bytes": proof_bytes })),
        ("free", json!(show(free))),
        ("vouchers", report.vouchers.iter().map(changed_json).collect::<Value>()),
        ("uncashed", report.uncashed.iter().map(voucher_json).collect::<Value>()),
        (
            "memberships",
            report.invitations.iter().map(|record| invitation_json(record, &with_totals)).collect::<Value>(),
        ),
        ("allowances", report.allowances.iter().map(allowance_json).collect::<Value>()),
        ("resolved", report.actions.iter().map(action_json).collect::<Value>()),
        ("bytes_received", json!(report.bytes_received)),
        ("agreements", report.agreements.iter().map(agreement_json).collect::<Value>()),
        ("warnings", json!(warnings)),
    ];
    fields.into_iter().for_each(|(name, value)| output.json[name] = value);
    Ok(output)
}
