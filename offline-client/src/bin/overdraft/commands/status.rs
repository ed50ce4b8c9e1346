//! `status`

use crate::{
    context::Context,
    output::{self, Output},
};
use offline_client::{
    clock::now_ms,
    status::{Position, Status},
    text::{address, amount::show, duration::describe},
    wallet::{AgreementRecord, AgreementState, Names, VoucherRecord, VoucherState},
    Result,
};
use overdraft_primitives::{BlockNumber, Hash};
use serde_json::{json, Value};

pub fn voucher_json(record: &VoucherRecord) -> Value {
    let (voucher, receipt) = (&record.signed.voucher, record.receipt.as_ref());
    json!({
        "kind": "voucher",
        "id": record.id,
        "payer": address::show(&voucher.payer),
        "payee": address::show(&voucher.payee),
        "amount": show(voucher.amount),
        "from_balance": show(receipt.map_or(0, |receipt| receipt.from_balance)),
        "from_loans": show(receipt.map_or(0, |receipt| receipt.from_loans)),
        "owed": show(record.owed()),
        "valid_until": voucher.valid_until,
        "memo": record.memo,
        "state": record.state.name(),
        "note": record.note,
    })
}

pub fn agreement_json(record: &AgreementRecord) -> Value {
    let terms = &record.offer.agreement;
    json!({
        "kind": "loan",
        "id": record.id,
        "lender": address::show(&terms.lender),
        "borrower": address::show(&terms.borrower),
        "amount": show(terms.amount),
        "open_by": terms.open_by,
        "state": record.state.name(),
        "note": record.note,
    })
}

fn loan_json(Position { id, borrower, loan }: &Position, status: &Status) -> Value {
    json!({
        "id": id,
        "role": if *borrower == status.account { "borrower" } else { "lender" },
        "lender": address::show(&loan.lender),
        "borrower": address::show(borrower),
        "amount": show(loan.amount),
        "backstop": show(loan.backstop),
        "only_payee": loan.only_payee.as_ref().map(address::show),
        "locked": show(loan.lock_left()),
        "debt": show(loan.debt()),
        "start": loan.start,
        "end": loan.end,
        "interest": show(loan.interest),
        "interest_claimable": show(loan.interest_claimable(status.snapshot.network.block)),
    })
}

fn debt_json(Position { id, borrower, loan }: &Position, status: &Status) -> Value {
    json!({
        "loan": id,
        "lender": address::show(&loan.lender),
        "borrower": address::show(borrower),
        "amount": show(loan.debt()),
        "overdue": show(loan.overdue(status.snapshot.network.block)),
        "due": loan.dues.first().map(|due| due.by),
    })
}

/// Enough of an id to name it in `--loan`.
pub fn short(id: &Hash) -> String {
    hex::encode(&id[..4])
}

/// The wallet's records, sorted into what `status` lists.
struct Lists<'a> {
    status: &'a Status,
    names: &'a Names,
}

impl<'a> Lists<'a> {
    fn loans(&self) -> impl Iterator<Item = &'a Position> {
        self.status.positions.iter().filter(|position| !position.loan.closed)
    }

    fn debts(&self, own: bool) -> impl Iterator<Item = &'a Position> {
        let status = self.status;
        status.positions.iter().filter(move |p| p.loan.debt() > 0 && (p.borrower == status.account) == own)
    }

    fn incoming(&self, state: VoucherState) -> impl Iterator<Item = &'a VoucherRecord> {
        self.status.vouchers.iter().filter(move |record| record.incoming && record.state == state)
    }

    fn promised(&self) -> impl Iterator<Item = &'a VoucherRecord> {
        self.status.vouchers.iter().filter(|record| !record.incoming)
    }

    fn agreements(&self, state: AgreementState) -> impl Iterator<Item = &'a AgreementRecord> {
        self.status.agreements.iter().filter(move |record| record.state == state)
    }

    fn when(&self, block: BlockNumber) -> String {
        self.status
            .time_until(block)
            .map_or(format!("at block {block}, which may have passed"), |ms| format!("in {}", describe(ms)))
    }

    fn other_party(&self, position: &Position) -> String {
        self.names.label(if position.borrower == self.status.account {
            &position.loan.lender
        } else {
            &position.borrower
        })
    }

    fn loan_line(&self, position: &Position) -> String {
        let loan = &position.loan;
        let role = if position.borrower == self.status.account { "borrowed from" } else { "lent to" };
        let earmark = loan.only_payee.as_ref().map(|payee| format!(", only for {}", self.names.label(payee)));
        let (id, amount, locked) = (short(&position.id), show(loan.amount), show(loan.lock_left()));
        let (other, earmark, end) = (self.other_party(position), earmark.unwrap_or_default(), self.when(loan.end));
        format!("{id}  {amount} {role} {other}{earmark}; {locked} still locked; ends {end}")
    }

    fn debt_line(&self, position: &Position) -> String {
        let due = position.loan.dues.first().map(|due| self.when(due.by)).unwrap_or_default();
        format!("{}  {}, {}; due {due}", short(&position.id), show(position.loan.debt()), self.other_party(position))
    }

    fn voucher_line(&self, record: &VoucherRecord) -> String {
        let voucher = &record.signed.voucher;
        let (way, other) = if record.incoming { ("from", &voucher.payer) } else { ("to", &voucher.payee) };
        let memo = if record.memo.is_empty() { String::new() } else { format!(" for \"{}\"", record.memo) };
        format!(
            "{} {way} {}{memo}; expires {}",
            show(record.owed()),
            self.names.label(other),
            self.when(voucher.valid_until)
        )
    }

    fn agreement_line(&self, record: &AgreementRecord) -> String {
        let terms = &record.offer.agreement;
        let (way, other) =
            if terms.lender == self.status.account { ("to", &terms.borrower) } else { ("from", &terms.lender) };
        format!(
            "a loan of {} {way} {}; lapses {}",
            show(terms.amount),
            self.names.label(other),
            self.when(terms.open_by)
        )
    }
}

pub fn run(context: &Context) -> Result<Output> {
    let wallet = context.wallet()?;
    let (status, names) = (Status::of(&wallet, now_ms())?, wallet.names()?);
    let (snapshot, lists) = (&status.snapshot, Lists { status: &status, names: &names });
    let (me, address) = (snapshot.network.account(&status.account), address::show(&status.account));
    let mut warnings = status.warnings(&names);
    if !snapshot.network.covers(&status.account) {
        warnings.push("the snapshot does not hold this wallet's own account, so its balance is unknown; sync".into());
    }
    warnings.iter().for_each(|warning| output::warn(warning));

    let waiting = lists.agreements(AgreementState::Pending).map(agreement_json);
    let mut output = Output::new(json!({
        "address": address,
        "free": show(me.free),
        "held": show(me.held),
        "loans": lists.loans().map(|position| loan_json(position, &status)).collect::<Value>(),
        "debts": lists.debts(true).map(|position| debt_json(position, &status)).collect::<Value>(),
        "receivables": lists.debts(false).map(|position| debt_json(position, &status)).collect::<Value>(),
        "pending": lists.incoming(VoucherState::Pending).map(voucher_json).chain(waiting).collect::<Value>(),
        "arrears": lists.incoming(VoucherState::Short).map(voucher_json).collect::<Value>(),
        "promised": lists.promised().map(voucher_json).collect::<Value>(),
        "offers": lists.agreements(AgreementState::Offered).map(agreement_json).collect::<Value>(),
        "snapshot_block": snapshot.block,
        "snapshot_time": offline_client::text::time::show(snapshot.time_ms),
        "fingerprint": wallet.pin().fingerprint(),
        "warnings": warnings,
    }));

    let age = snapshot.age_ms(status.clock).map_or("age unknown".into(), |age| format!("{} old", describe(age)));
    output.line(format!("Address   {address}"));
    output.line(format!("Balance   {} free, {} held", show(me.free), show(me.held)));
    output.line(format!("Snapshot  block {}, {age}", snapshot.block));
    let waiting = lists.agreements(AgreementState::Pending).map(|record| lists.agreement_line(record));
    let vouchers = |state| lists.incoming(state).map(|record| lists.voucher_line(record));
    output.section("Pending until the next sync", vouchers(VoucherState::Pending).chain(waiting));
    output.section("Arrears, which every sync tries to collect", vouchers(VoucherState::Short));
    output.section("Vouchers that you have signed", lists.promised().map(|record| lists.voucher_line(record)));
    output.section("Loans", lists.loans().map(|position| lists.loan_line(position)));
    output.section("Offers", lists.agreements(AgreementState::Offered).map(|record| lists.agreement_line(record)));
    output.section("You owe", lists.debts(true).map(|position| lists.debt_line(position)));
    output.section("You are owed", lists.debts(false).map(|position| lists.debt_line(position)));
    Ok(output)
}
