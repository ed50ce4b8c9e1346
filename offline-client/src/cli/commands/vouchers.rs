//! `cash`, `declined` and `write-off`

use super::records::{choose, choose_voucher, voucher_json};
use crate::cli::{
    context::{read_message, Context},
    output::Output,
};
use crate::{
    payments,
    text::{address, amount::show, money::written, readable::up},
    wallet::VoucherState,
    Result,
};
use overdraft_primitives::{Message, SignedVoucher};
use serde_json::{json, Value};

#[derive(clap::Args)]
pub struct Cash {
    /// The voucher: a file, a picture of its code, its text, or -
    voucher: String,
}

#[derive(clap::Args)]
pub struct Declined {
    /// Your voucher: the start of its id, from `overdraft status`, or the voucher itself
    voucher: String,
    /// The payee has taken it after all
    #[arg(long)]
    undo: bool,
}

#[derive(clap::Args)]
pub struct WriteOff {
    /// The start of the voucher's id, from `overdraft status`
    #[arg(required_unless_present = "all")]
    voucher: Option<String>,
    /// Every voucher that expired unpaid
    #[arg(long, conflicts_with = "voucher")]
    all: bool,
}

impl Cash {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let signed: SignedVoucher = read_message(&wallet, &self.voucher)?;
        payments::cash(&wallet, &signed, context.now_ms())?;
        let (voucher, amount) = (&signed.voucher, written(signed.voucher.amount));
        let id = voucher.id(wallet.pin().genesis);
        let json = json!({ "id": id, "payer": address::show(&voucher.payer), "amount": show(voucher.amount) });
        let payer = wallet.contacts().names()?.label(&voucher.payer);
        let mut output =
            Output::saying(json, format!("Stored a voucher for {amount} from {payer}; `overdraft sync` cashes it."));
        output.line("This is not a sale. It may have been cashed already, so hand nothing over for it.");
        Ok(output)
    }
}

impl Declined {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let mut signed = wallet.voucher_store().open()?;
        signed.retain(|record| !record.incoming && record.state == VoucherState::Pending);
        let record = choose_voucher(&wallet, signed, &self.voucher, "uncashed voucher that you have signed")?;
        wallet.declined_store().set_payment(record.id, !self.undo)?;

        let (voucher, names) = (&record.signed.voucher, wallet.contacts().names()?);
        let (what, mut json) =
            (format!("{} to {}", written(voucher.amount), names.label(&voucher.payee)), voucher_json(&record));
        json["declined"] = (!self.undo).into();
        Ok(Output::saying(
            json,
            match self.undo {
                true => format!("The voucher for {what} counts as spent again."),
                false => format!(
                    "The voucher for {what} no longer counts as spent. The payee can still cash it, and a sync then \
                    tells you."
                ),
            },
        ))
    }
}

impl WriteOff {
    pub fn run(self, context: &Context) -> Result<Output> {
        let wallet = context.wallet()?;
        let (mut losses, names) = (wallet.voucher_store().losses()?, wallet.contacts().names()?);
        if let Some(typed) = &self.voucher {
            losses = vec![choose(losses, |record| hex::encode(record.id), typed, "unpaid expired voucher")?];
        }
        wallet.atomically(|| losses.iter().try_for_each(|record| wallet.voucher_store().write_off(record.id)))?;
        let mut output = Output::new(json!({ "written_off": losses.iter().map(voucher_json).collect::<Value>() }));
        for record in &losses {
            output.line(format!("Wrote off {} from {}.", up(record.owed()), names.label(&record.signed.voucher.payer)));
        }
        if losses.is_empty() {
            output.line("No voucher has expired unpaid.");
        }
        Ok(output)
    }
}
