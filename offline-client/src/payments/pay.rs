//! The payer's side.

use crate::{
    keys::Key,
    message::{self, Request},
    text::{
        amount::show,
        duration::{describe, Span},
    },
    wallet::{VoucherState, Wallet},
    Error, Result,
};
use overdraft_primitives::{SignedVoucher, Voucher};
use overdraft_risk::{assess::Outlook, network::DAY_MS};

/// How long a voucher stays valid unless the payer says otherwise.
pub const DEFAULT_VALIDITY: Span = Span::Millis(90 * DAY_MS);

/// A voucher that is ready to be shown to its payer and signed.
#[derive(Clone, Debug)]
pub struct Draft {
    /// Exactly what will be signed.
    pub voucher: Voucher,
    /// The request's memo, which is not signed.
    pub memo: String,
    /// What the payer should know first.
    pub warnings: Vec<String>,
}

/// The voucher that this wallet has already signed for the same request.
fn earlier(wallet: &Wallet, wanted: &Voucher) -> Result<Option<SignedVoucher>> {
    let mut signed = wallet.answers(wanted.challenge)?.into_iter().map(|record| record.signed);
    Ok(signed.find(|signed| Voucher { valid_until: wanted.valid_until, ..signed.voucher.clone() } == *wanted))
}

impl Draft {
    /// The answer to `request`. A request that has been paid gets the same voucher again, so it is never paid twice.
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
        let voucher = Voucher { payer: payer.clone(), payee, amount, challenge, valid_until };
        if let Some(signed) = earlier(wallet, &voucher)? {
            let again = "this request has been paid; this is the same voucher again, and it can be cashed once only";
            return Ok(Self { voucher: signed.voucher, memo, warnings: vec![again.into()] });
        }

        let mut warnings: Vec<String> = clock.fault.iter().map(ToString::to_string).collect();
        let mut outlook = Outlook::new(network, height);
        for record in open.iter().filter(|record| !record.incoming && record.state == VoucherState::Pending) {
            outlook.settle(payer, &record.signed.voucher.payee, record.owed(), [0; 32]);
        }
        let plan = outlook.plan(payer, &voucher.payee, amount, [0; 32]);
        if plan.from_balance < amount {
            let (own, lent) = (show(plan.from_balance), show(plan.from_loans));
            let rest = match plan.short {
                0 => format!("your lenders would cover {lent}, which you would then owe them"),
                short => format!("your loans cover {lent}, and {} would be left unpaid, on your record", show(short)),
            };
            warnings.push(format!(
                "this exceeds your known funds: after your earlier vouchers your balance covers {own}; {rest}"
            ));
        }
        Ok(Self { voucher, memo, warnings })
    }

    /// Signs the voucher. It is stored before it is returned, so that the wallet knows of every promise it has made.
    pub fn sign(&self, wallet: &Wallet, key: &Key, now_ms: u64) -> Result<SignedVoucher> {
        wallet.atomically(|| {
            if let Some(signed) = earlier(wallet, &self.voucher)? {
                return Ok(signed);
            }
            let signature = key.sign(&self.voucher, wallet.pin().genesis);
            let signed = SignedVoucher { voucher: self.voucher.clone(), signature };
            wallet.add_voucher(&signed, &self.memo, now_ms)?;
            Ok(signed)
        })
    }
}
