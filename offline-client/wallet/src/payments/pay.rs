//! The payer's side.

use super::{refund, share, PaymentError};
use crate::{
    clock::Clock,
    covers::habits,
    keys::Key,
    message::{self, Request},
    text::{
        duration::Span,
        value::{Moment, Money, Period},
    },
    wallet::{Snapshot, VoucherRecord, VoucherState, Wallet},
    warning::Warning,
    Result,
};
use overdraft_primitives::{AccountId, Balance, BlockNumber, SignedVoucher, Voucher, VoucherId};
use overdraft_risk::{
    assess::{promise, Guarantee, Memory, Outlook, Sale, Unsettled},
    network::{Calendar, DAY_MS},
};

/// How long a voucher stays valid unless the payer says otherwise.
pub const DEFAULT_VALIDITY: Span = Span::Millis(90 * DAY_MS);

/// A voucher that is ready to be shown to its payer and signed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PaymentDraft {
    /// Exactly what will be signed.
    pub voucher: Voucher,
    /// The request's memo, which is not signed.
    pub memo: String,
    /// What the payee can be guaranteed if it is back online within a day, as far as this wallet knows. The payee also
    /// takes off what other members have spent of a cover.
    pub guarantee: Guarantee,
    /// What it will add to the payer's debts, as far as this wallet knows.
    pub debt: Balance,
    /// The part of that which is the guarantor's fee.
    pub credit_fee: Balance,
    /// The times of blocks.
    pub calendar: Calendar,
    /// What the payer should know first.
    pub warnings: Vec<Warning>,
}

/// The voucher that this wallet has already signed for the same request.
fn earlier(wallet: &Wallet, wanted: &Voucher) -> Result<Option<VoucherRecord>> {
    let is_same = |voucher: &Voucher| Voucher { valid_until: wanted.valid_until, ..voucher.clone() } == *wanted;
    Ok(wallet.voucher_store().answers(wanted.challenge)?.into_iter().find(|record| is_same(&record.signed.voucher)))
}

/// What to say of showing `record` again when the chain may be at `height`. One that has expired is of no use.
fn again(record: &VoucherRecord, height: BlockNumber, calendar: Calendar) -> Result<Warning> {
    let valid_until = record.signed.voucher.valid_until;
    let date = Moment(calendar.time_of(valid_until));
    match record.state {
        VoucherState::Expired => Err(PaymentError::AnswerExpired { date, amount: Money::up(record.owed()) }.into()),
        VoucherState::Settled => Ok(Warning::PaidAlready),
        _ if valid_until < height => Ok(Warning::AnswerMayHaveExpired { date }),
        _ => Ok(Warning::AnsweredAlready),
    }
}

/// Where the coins for a voucher would come from.
#[derive(Default)]
struct Funding {
    own: Balance,
    lent: Balance,
    /// The guarantor's fee on its part of what is lent.
    fee: Balance,
    short: Balance,
}

impl Funding {
    /// The funding of `voucher` after the `earlier` ones, unless the snapshot lacks its payer.
    fn of(snapshot: &Snapshot, voucher: &Voucher, earlier: &[&VoucherRecord], height: BlockNumber) -> Option<Self> {
        let Voucher { payer, payee, amount, .. } = voucher;
        if !snapshot.network.covers(payer) {
            return None;
        }
        let mut outlook = Outlook::for_payer(snapshot.facts(), height);
        earlier.iter().for_each(|record| outlook.settle(payer, &record.signed.voucher.payee, record.owed(), [0; 32]));
        let (plan, fee) =
            (outlook.plan(payer, payee, *amount, [0; 32]), outlook.credit_fee(payer, payee, *amount, [0; 32]));
        Some(Self { own: plan.from_balance, lent: plan.from_loans, fee, short: plan.short })
    }

    fn debt(&self) -> Balance {
        self.lent.saturating_add(self.fee)
    }

    /// What to say if the payer's own coins do not cover `amount`.
    fn warnings(&self, amount: Balance) -> Vec<Warning> {
        let (own, lent) = (Money::down(self.own), Money::part(self.lent, amount, Money::up));
        let (fee, owed) = (Money::up(self.fee), Money::up(self.debt()));
        let short = Money::part(self.short, amount, Money::up);
        let warnings = [
            (self.short > 0, Warning::FallsShort { own, lent, amount: short }),
            (self.fee > 0, Warning::OnCreditWithFee { own, amount: lent, fee, owed }),
            (self.own < amount && self.short == 0 && self.fee == 0, Warning::OnCredit { own, amount: lent }),
        ];
        warnings.into_iter().filter_map(|(applies, warning)| applies.then_some(warning)).collect()
    }
}

/// The floor that the payee would find for `voucher`, if it held the `earlier` ones that are to it, and no others.
fn own_guarantee(
    snapshot: &Snapshot,
    voucher: &Voucher,
    earlier: &[&VoucherRecord],
    horizon: Option<BlockNumber>,
) -> Guarantee {
    let Voucher { payer, payee, amount, valid_until, .. } = voucher;
    let to_payee = earlier.iter().filter(|record| record.signed.voucher.payee == *payee);
    let unsettled: Vec<_> = to_payee.map(|record| Unsettled { payer: payer.clone(), amount: record.owed() }).collect();
    let (amount, valid_until) = (*amount, *valid_until);
    let sale = Sale { payer, payee, amount, valid_until, horizon, unsettled: &unsettled, decay: 1.0, max_depth: 0 };
    promise(snapshot.facts(), &Memory::default(), &sale).0
}

/// The largest payment by `payer` that `payee` could be guaranteed in full, after the payer's `open` vouchers.
pub(crate) fn guaranteed_room(
    snapshot: &Snapshot,
    (payer, payee): (&AccountId, &AccountId),
    open: &[VoucherRecord],
    clock: Clock,
) -> Balance {
    let pending: Vec<_> =
        open.iter().filter(|record| !record.incoming && record.state == VoucherState::Pending).collect();
    let any = Voucher {
        payer: payer.clone(),
        payee: payee.clone(),
        amount: 1,
        challenge: [0; 16],
        valid_until: BlockNumber::MAX,
    };
    own_guarantee(snapshot, &any, &pending, clock.horizon(&snapshot.network, DAY_MS)).room
}

/// The wallet's vouchers to `payee` that have bought something, and that it has not seen paid in full.
pub fn copies_for(wallet: &Wallet, payee: &AccountId) -> Result<Vec<SignedVoucher>> {
    let open = wallet.declined_store().leave_out(wallet.voucher_store().open()?)?.into_iter();
    Ok(open.filter(|own| !own.incoming && own.signed.voucher.payee == *payee).map(|own| own.signed).collect())
}

impl PaymentDraft {
    /// The wallet's own voucher `id`, as it stands now.
    pub fn of_record(wallet: &Wallet, id: VoucherId, reading_ms: u64) -> Result<Self> {
        let record = wallet.voucher_store().find(id)?.filter(|own| !own.incoming).ok_or(PaymentError::NoSuchPayment)?;
        let Voucher { payee, amount, challenge, .. } = record.signed.voucher;
        Self::new(wallet, &Request { payee, amount, challenge, memo: record.memo }, DEFAULT_VALIDITY, reading_ms)
    }

    /// The answer to `request`. A request that has been answered gets the same voucher again, so it is never paid twice.
    pub fn new(wallet: &Wallet, request: &Request, validity: Span, reading_ms: u64) -> Result<Self> {
        message::check_text("memo", &request.memo)?;
        let payer = wallet.account();
        if request.payee == *payer {
            return Err(PaymentError::OwnRequest.into());
        }
        if request.amount == 0 {
            return Err(PaymentError::RequestForNothing.into());
        }
        let open = || wallet.declined_store().leave_out(wallet.voucher_store().open()?);
        let (snapshot, open) = wallet.consistently(|| Ok((wallet.snapshot_store().latest()?, open()?)))?;
        let (network, clock) = (&snapshot.network, snapshot.clock(reading_ms));
        let rules = &network.rules;
        let blocks = validity.blocks(rules.block_ms);
        if !(1..=rules.max_validity).contains(&blocks) {
            let span = Period::of_blocks(rules.max_validity, rules.block_ms);
            return Err(PaymentError::BadValidity { span }.into());
        }
        let height = network.height_at(clock.now_ms);
        let valid_until = height.saturating_add(blocks).min(network.block.saturating_add(rules.max_validity));
        let Request { payee, amount, challenge, memo } = request.clone();
        let wanted = Voucher { payer: payer.clone(), payee, amount, challenge, valid_until };
        let (signed, calendar) = (earlier(wallet, &wanted)?, network.calendar());
        let voucher = signed.as_ref().map_or(wanted, |record| record.signed.voucher.clone());
        let is_earlier = |record: &&VoucherRecord| {
            !record.incoming && record.state == VoucherState::Pending && record.signed.voucher != voucher
        };
        let pending: Vec<_> = open.iter().filter(is_earlier).collect();
        let funding = Funding::of(&snapshot, &voucher, &pending, height);
        let warnings = match &signed {
            Some(record) => vec![again(record, height, calendar)?],
            None => {
                let fault = clock.fault.map(Warning::from);
                let funds = funding.as_ref().map_or(vec![Warning::BalanceUnknown], |funding| funding.warnings(amount));
                let past_share = share::check_refund(wallet, &snapshot, &voucher, clock)?;
                fault.into_iter().chain(refund::check(wallet, &voucher)?).chain(past_share).chain(funds).collect()
            }
        };
        let guarantee = own_guarantee(&snapshot, &voucher, &pending, clock.horizon(network, DAY_MS));
        // The snapshot already has the debt of a voucher that has been cashed.
        let is_to_come = signed.is_none_or(|record| record.state == VoucherState::Pending);
        let funding = funding.filter(|_| is_to_come).unwrap_or_default();
        Ok(Self { voucher, memo, guarantee, debt: funding.debt(), credit_fee: funding.fee, calendar, warnings })
    }

    /// The voucher that this wallet has signed for the same request already. Signing would give that again.
    pub fn signed_before(&self, wallet: &Wallet) -> Result<Option<VoucherRecord>> {
        earlier(wallet, &self.voucher)
    }

    /// Signs the voucher. It is stored before it is returned, so that the wallet knows of every promise it has made.
    pub fn sign(&self, wallet: &Wallet, key: &Key, now_ms: u64) -> Result<SignedVoucher> {
        wallet.atomically(|| {
            if let Some(record) = earlier(wallet, &self.voucher)? {
                wallet.declined_store().set_payment(record.id, false)?;
                return Ok(record.signed);
            }
            refund::check(wallet, &self.voucher)?;
            let signature = key.sign(&self.voucher, wallet.pin().genesis);
            let signed = SignedVoucher { voucher: self.voucher.clone(), signature };
            wallet.voucher_store().add(&signed, &self.memo, Some(0), now_ms)?;
            habits::prepare(wallet, key, now_ms)?;
            Ok(signed)
        })
    }
}
