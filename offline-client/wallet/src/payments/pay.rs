//! The payer's side.

use super::refund;
use crate::{
    keys::Key,
    message::{self, Request},
    text::{
        duration::{describe, Span},
        readable::{self, down, up},
    },
    wallet::{Snapshot, VoucherRecord, VoucherState, Wallet},
    Error, Result,
};
use overdraft_primitives::{BlockNumber, SignedVoucher, Voucher};
use overdraft_risk::{
    assess::{guarantee, Guarantee, Outlook, Sale, Unsettled},
    network::{Calendar, DAY_MS},
};

/// How long a voucher stays valid unless the payer says otherwise.
pub const DEFAULT_VALIDITY: Span = Span::Millis(90 * DAY_MS);

/// A voucher that is ready to be shown to its payer and signed.
#[derive(Clone, Debug)]
pub struct Draft {
    /// Exactly what will be signed.
    pub voucher: Voucher,
    /// The request's memo, which is not signed.
    pub memo: String,
    /// What the payee can be guaranteed if it is back online within a day, as far as this wallet knows. The payee also
    /// takes off what other members have spent of a cover.
    pub guarantee: Guarantee,
    /// The times of blocks.
    pub calendar: Calendar,
    /// What the payer should know first.
    pub warnings: Vec<String>,
}

/// The voucher that this wallet has already signed for the same request.
fn earlier(wallet: &Wallet, wanted: &Voucher) -> Result<Option<VoucherRecord>> {
    let is_same = |voucher: &Voucher| Voucher { valid_until: wanted.valid_until, ..voucher.clone() } == *wanted;
    Ok(wallet.answers(wanted.challenge)?.into_iter().find(|record| is_same(&record.signed.voucher)))
}

/// What to say of showing `record` again when the chain may be at `height`. One that has expired is of no use.
fn again(record: &VoucherRecord, height: BlockNumber, calendar: Calendar) -> Result<String> {
    let valid_until = record.signed.voucher.valid_until;
    let when = readable::date_of(calendar, valid_until);
    Ok(match record.state {
        VoucherState::Expired => {
            return Err(Error::Refused(format!(
                "the voucher that you signed for this request expired by {when}, with {} that this wallet never saw \
                 paid. If the payee is still owed that, ask it for a new request",
                up(record.owed())
            )))
        }
        VoucherState::Settled => {
            "this request has been paid; this is the same voucher again, and it pays no more".into()
        }
        _ if valid_until < height => format!(
            "the voucher that you signed for this request was valid until {when}, and may have expired unpaid; this \
             is the same one again. If the payee refuses it, ask for a new request"
        ),
        _ => "you have answered this request; this is the same voucher again, and it can be cashed once only".into(),
    })
}

/// A warning if the payer's own coins do not cover `voucher` after the `earlier` ones.
fn funds_warning(
    snapshot: &Snapshot,
    voucher: &Voucher,
    earlier: &[&VoucherRecord],
    height: BlockNumber,
) -> Option<String> {
    let Voucher { payer, payee, amount, .. } = voucher;
    if !snapshot.network.covers(payer) {
        return Some("your balance is unknown, since the snapshot does not hold this account; sync".into());
    }
    let mut outlook = Outlook::backed(&snapshot.network, &snapshot.backing, height);
    earlier.iter().for_each(|record| outlook.settle(payer, &record.signed.voucher.payee, record.owed(), [0; 32]));
    let plan = outlook.plan(payer, payee, *amount, [0; 32]);
    let (own, lent) = (down(plan.from_balance), readable::part(plan.from_loans, *amount, up));
    let rest = match plan.short {
        0 => format!("your lenders or your guarantor would cover {lent}, which you would then owe them with any fee"),
        short => format!(
            "your credit covers {lent}, and {} would be left unpaid, on your record",
            readable::part(short, *amount, up)
        ),
    };
    (plan.from_balance < *amount).then(|| {
        format!("this exceeds your known funds: after your earlier vouchers your own coins cover {own}; {rest}")
    })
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
    guarantee(&snapshot.network, &snapshot.backing, &sale)
}

impl Draft {
    /// The answer to `request`. A request that has been answered gets the same voucher again, so it is never paid twice.
    pub fn new(wallet: &Wallet, request: &Request, validity: Span, reading_ms: u64) -> Result<Self> {
        message::check_text("memo", &request.memo)?;
        let payer = wallet.account();
        if request.payee == *payer {
            return Err(Error::Refused("this is this wallet's own request; nobody can pay themselves".into()));
        }
        if request.amount == 0 {
            return Err(Error::Refused("this request is for nothing".into()));
        }
        let (snapshot, open) = wallet.consistently(|| Ok((wallet.snapshot()?, wallet.open_vouchers()?)))?;
        let (network, clock) = (&snapshot.network, snapshot.clock(reading_ms));
        let rules = &network.rules;
        let blocks = validity.blocks(rules.block_ms);
        if !(1..=rules.max_validity).contains(&blocks) {
            let most = describe(Span::Blocks(rules.max_validity).millis(rules.block_ms));
            return Err(Error::Input(format!("a voucher is valid for at least one block and at most {most}")));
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
        let warnings = match &signed {
            Some(record) => vec![again(record, height, calendar)?],
            None => {
                let fault = clock.fault.map(|fault| fault.to_string());
                let funds = funds_warning(&snapshot, &voucher, &pending, height);
                fault.into_iter().chain(refund::check(wallet, &voucher)?).chain(funds).collect()
            }
        };
        let guarantee = own_guarantee(&snapshot, &voucher, &pending, clock.horizon(network, DAY_MS));
        Ok(Self { voucher, memo, guarantee, calendar, warnings })
    }

    /// The voucher that this wallet has signed for the same request already. Signing would give that again.
    pub fn signed_before(&self, wallet: &Wallet) -> Result<Option<VoucherRecord>> {
        earlier(wallet, &self.voucher)
    }

    /// Signs the voucher. It is stored before it is returned, so that the wallet knows of every promise it has made.
    pub fn sign(&self, wallet: &Wallet, key: &Key, now_ms: u64) -> Result<SignedVoucher> {
        wallet.atomically(|| {
            if let Some(record) = earlier(wallet, &self.voucher)? {
                return Ok(record.signed);
            }
            refund::check(wallet, &self.voucher)?;
            let signature = key.sign(&self.voucher, wallet.pin().genesis);
            let signed = SignedVoucher { voucher: self.voucher.clone(), signature };
            wallet.add_voucher(&signed, &self.memo, Some(0), now_ms)?;
            Ok(signed)
        })
    }
}
