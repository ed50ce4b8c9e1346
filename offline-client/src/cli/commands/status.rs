//! `status`

use super::{
    cover,
    records::{
        action_json, action_words, agreement_json, for_memo, invitation_json, request_json, request_line, short,
        voucher_json,
    },
};
use crate::cli::{context::Context, output::Output};
use crate::{
    status::{Position, Status},
    text::{
        address,
        amount::show,
        duration::describe,
        money::written,
        readable::{date, date_of, down, part, up},
        time,
    },
    view::TotalView,
    wallet::{AgreementRecord, AgreementState, Names, Promised, VoucherRecord, VoucherState},
    warning::sentences,
    Result,
};
use overdraft_primitives::BlockNumber;
use serde_json::{json, Value};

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
        let date = date_of(self.status.snapshot.network.calendar(), block);
        self.status
            .time_until(block)
            .map_or(format!("on {date}, which may have passed"), |ms| format!("on {date}, in {}", describe(ms)))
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
        let (id, amount, locked) =
            (short(&position.id), written(loan.amount), part(loan.lock_left(), loan.amount, down));
        let (other, earmark, end) = (self.other_party(position), earmark.unwrap_or_default(), self.when(loan.end));
        format!("{id}  {amount} {role} {other}{earmark}; {locked} still locked; ends {end}")
    }

    fn debt_line(&self, position: &Position) -> String {
        let due = position.loan.dues.first().map(|due| self.when(due.by)).unwrap_or_default();
        format!("{}  {}, {}; due {due}", short(&position.id), up(position.loan.debt()), self.other_party(position))
    }

    fn voucher_line(&self, record: &VoucherRecord) -> String {
        let voucher = &record.signed.voucher;
        let (way, other) = if record.incoming { ("from", &voucher.payer) } else { ("to", &voucher.payee) };
        let memo = for_memo(&record.memo);
        let guarantee = self.promise_of(record).map(|own| {
            let (amount, when) = (part(own.unpaid, voucher.amount, down), self.date(own.sync_by));
            match self.status.time_until(own.sync_by) {
                Some(_) => format!("; {amount} guaranteed if you sync by {when}"),
                None => format!("; its guarantee lapsed on {when}"),
            }
        });
        format!(
            "{} {way} {}{memo}{}; expires {}",
            part(record.owed(), voucher.amount, up),
            self.names.label(other),
            guarantee.unwrap_or_default(),
            self.when(voucher.valid_until)
        )
    }

    fn date(&self, block: BlockNumber) -> String {
        date(self.status.snapshot.network.calendar().time_of(block))
    }

    fn time(&self, block: BlockNumber) -> String {
        time::show(self.status.snapshot.network.calendar().time_of(block))
    }

    /// The promise of a sale that has not been settled.
    fn promise_of(&self, record: &VoucherRecord) -> Option<&'a Promised> {
        self.status
            .snapshot
            .promise_of(&record.signed.voucher)
            .filter(|own| own.id == record.id && record.receipt.is_none())
    }

    fn sale_json(&self, record: &VoucherRecord) -> Value {
        let mut json = voucher_json(record);
        json["at_risk"] = show(self.status.snapshot.at_risk(record, self.status.clock)).into();
        json["sync_by"] = self.promise_of(record).map(|own| self.time(own.sync_by)).into();
        json
    }

    fn agreement_line(&self, record: &AgreementRecord) -> String {
        let terms = &record.offer.agreement;
        let (way, other) =
            if terms.lender == self.status.account { ("to", &terms.borrower) } else { ("from", &terms.lender) };
        format!(
            "a loan of {} {way} {}; lapses {}",
            written(terms.amount),
            self.names.label(other),
            self.when(terms.open_by)
        )
    }
}

pub fn run(context: &Context) -> Result<Output> {
    let wallet = context.wallet()?;
    let (status, names) = (Status::own(&wallet, context.now_ms())?, wallet.contacts().names()?);
    let (snapshot, lists) = (&status.snapshot, Lists { status: &status, names: &names });
    let (me, address) = (snapshot.network.account(&status.account), address::show(&status.account));
    let warnings = sentences(&status.notices(&names));
    let is_known = snapshot.network.covers(&status.account);
    warnings.iter().for_each(|warning| context.warn(warning));

    let waiting = lists.agreements(AgreementState::Pending).map(agreement_json);
    let joining = status.invitations.iter().filter(|record| record.state == AgreementState::Pending);
    let (with_totals, total) = (wallet.invitation_store().with_totals()?, TotalView::of(&wallet, &status, &names)?);
    let waiting = waiting.chain(joining.clone().map(|record| invitation_json(record, &with_totals)));
    let (currency, declined) = (wallet.settings().currency()?, wallet.declined_store().payments()?);
    let promised_json = |record: &VoucherRecord| {
        let mut json = voucher_json(record);
        json["declined"] = declined.contains(&record.id).into();
        json
    };
    let mut output = Output::new(json!({
        "address": address,
        "free": is_known.then(|| show(me.free)),
        "held": is_known.then(|| show(me.held)),
        "loans": lists.loans().map(|position| loan_json(position, &status)).collect::<Value>(),
        "debts": lists.debts(true).map(|position| debt_json(position, &status)).collect::<Value>(),
        "receivables": lists.debts(false).map(|position| debt_json(position, &status)).collect::<Value>(),
        "pending": lists.incoming(VoucherState::Pending).map(|record| lists.sale_json(record)).chain(waiting).collect::<Value>(),
        "arrears": lists.incoming(VoucherState::Short).map(|record| lists.sale_json(record)).collect::<Value>(),
        "promised": lists.promised().map(promised_json).collect::<Value>(),
        "offers": lists.agreements(AgreementState::Offered).map(agreement_json).collect::<Value>(),
        "requests": status.requests.iter().map(request_json).collect::<Value>(),
        "unconfirmed": status.unconfirmed.iter().map(action_json).collect::<Value>(),
        "losses": status.losses.iter().map(voucher_json).collect::<Value>(),
        "membership": cover::membership_json(&status, total.as_ref()),
        "reserves": cover::reserves_json(&status),
        "cover_debts": cover::debts_json(&status),
        "snapshot_block": snapshot.block,
        "snapshot_time": time::show(snapshot.time_ms),
        "sync_by": status.sync_by().map(|block| lists.time(block)),
        "must_sync": snapshot.may_have_forgotten(),
        "currency": currency,
        "fingerprint": wallet.pin().fingerprint(),
        "warnings": warnings,
    }));

    let age = snapshot.age_ms(status.clock).map_or("age unknown".into(), |age| format!("{} old", describe(age)));
    output.line(format!("Address   {address}"));
    let balance = if is_known { format!("{} free, {} held", down(me.free), down(me.held)) } else { "unknown".into() };
    output.line(format!("Balance   {balance}"));
    currency.iter().for_each(|money| output.line(format!("Money     {} ({})", money.code, money.symbol)));
    output.line(format!("Snapshot  {}, {age} (block {})", date(snapshot.time_ms), snapshot.block));
    let unconfirmed = status.unconfirmed.iter();
    let unconfirmed =
        unconfirmed.map(|record| format!("{}, signed {}", action_words(record, &names), date(record.created_ms)));
    output.section("Unconfirmed until the next sync", unconfirmed);
    let joining =
        joining.map(|record| format!("a membership with {}", names.label(&record.invite.invitation.guarantor)));
    let waiting = lists.agreements(AgreementState::Pending).map(|record| lists.agreement_line(record));
    let vouchers = |state| lists.incoming(state).map(|record| lists.voucher_line(record));
    output.section("Pending until the next sync", vouchers(VoucherState::Pending).chain(waiting).chain(joining));
    output.section("Arrears, which every sync tries to collect", vouchers(VoucherState::Short));
    let losses = status.losses.iter().map(|record| {
        format!("{}  {} from {}", short(&record.id), up(record.owed()), names.label(&record.signed.voucher.payer))
    });
    output.section("Expired unpaid, which counts against your limits until `overdraft write-off`", losses);
    output.section("Requests that wait for a voucher", status.requests.iter().map(request_line));
    let signed = lists.promised().map(|record| {
        let mark = if declined.contains(&record.id) { "; declined" } else { "" };
        format!("{}  {}{mark}", short(&record.id), lists.voucher_line(record))
    });
    output.section("Vouchers that you have signed", signed);
    output.section("Loans", lists.loans().map(|position| lists.loan_line(position)));
    output.section("Offers", lists.agreements(AgreementState::Offered).map(|record| lists.agreement_line(record)));
    output.section("You owe", lists.debts(true).map(|position| lists.debt_line(position)));
    output.section("You are owed", lists.debts(false).map(|position| lists.debt_line(position)));
    cover::describe_own(&status, total.as_ref(), &names, &mut output);
    Ok(output)
}
