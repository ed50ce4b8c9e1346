//! A shop: it judges vouchers on its last snapshot with the client's own code, and settles them when it syncs.

use super::record::{Record, Sale};
use overdraft_primitives::{planner::Plan, AccountId, Message, SignedVoucher};
use overdraft_risk::{
    assess::{self, assess, Outlook, Unsettled},
    confidence::{Effort, Method, DEFAULT_DECAY, DEFAULT_MAX_DEPTH},
    network::{Network, Standing},
    policy::Policy,
};
use overdraft_runtime::{configs::DAYS, Balances, Overdraft, RuntimeOrigin};
use std::rc::Rc;

/// How a shop decides.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rule {
    AcceptAll,
    /// If the payer's last known balance, less this shop's unsettled vouchers, covers the amount.
    LastBalance,
    /// By the client's default policy.
    Overdraft,
}

/// A voucher that a shop was offered, with its place in the record unless it is from the warm-up.
pub struct Offered {
    pub signed: SignedVoucher,
    pub accepted: bool,
    pub place: Option<usize>,
}

pub struct Shop {
    pub account: AccountId,
    /// Itself, and the shops that it trusts.
    pub viewpoint: Vec<AccountId>,
    /// It syncs every this many evenings.
    pub period: u32,
    pub snapshot: Rc<Network>,
    pub offered: Vec<Offered>,
    pub arrears: Vec<Offered>,
}

impl Shop {
    /// Its forecast for `signed`, and its decision.
    pub fn judge(&self, standing: &Standing<'_>, signed: &SignedVoucher, rule: Rule) -> Sale {
        let (voucher, network) = (&signed.voucher, &*self.snapshot);
        let held = self.offered.iter().filter(|offered| offered.accepted).map(|offered| &offered.signed.voucher);
        let unsettled: Vec<_> =
            held.map(|voucher| Unsettled { payer: voucher.payer.clone(), amount: voucher.amount }).collect();
        let sale = assess::Sale {
            payer: &voucher.payer,
            payee: &self.account,
            amount: voucher.amount,
            valid_until: voucher.valid_until,
            horizon: Some(network.block + self.period * DAYS + 2),
            unsettled: &unsettled,
            decay: DEFAULT_DECAY,
            max_depth: DEFAULT_MAX_DEPTH,
        };
        if rule == Rule::LastBalance {
            let accepted =
                network.account(sale.payer).spendable(&network.rules) >= sale.unsettled_of_payer() + sale.amount;
            return Sale { amount: sale.amount, accepted, ..Sale::default() };
        }
        let method = Method { effort: Effort::Precision(sale.amount / 50), ..Method::default() };
        let found =
            assess(network, |account| standing.reputation(account), &sale, &method).expect("the snapshot is sound");
        let accepted = rule == Rule::AcceptAll || Policy::default().objections(&sale, &found, &[], Some(0)).is_empty();
        Sale {
            amount: sale.amount,
            forecast: found.estimate.p_full,
            guaranteed: found.guaranteed,
            accepted,
            ..Sale::default()
        }
    }

    /// Settles what it accepted, in order. `outlook` plans each first, from a snapshot taken before any of them.
    pub fn settle(&mut self, outlook: &mut Outlook<'_>, record: &mut Record) {
        for offered in std::mem::take(&mut self.offered) {
            let voucher = &offered.signed.voucher;
            let on_chain: Plan<_, _> = Overdraft::dry_run(&offered.signed).expect("the voucher is good");
            let (first_paid, mut paid) = (on_chain.paid(), 0);
            if offered.accepted {
                let seed = Overdraft::seed(&voucher.payer);
                let planned = outlook.plan(&voucher.payer, &self.account, voucher.amount, seed);
                outlook.settle(&voucher.payer, &self.account, voucher.amount, seed);
                let before = Balances::free_balance(&self.account);
                Overdraft::settle(RuntimeOrigin::signed(self.account.clone()), offered.signed.clone(), 128)
                    .expect("it settles");
                paid = Balances::free_balance(&self.account) - before - on_chain.fee;
                record.plans += 1;
                record.wrong_plans += usize::from(planned != on_chain || paid != first_paid);
            }
            if let Some(place) = offered.place {
                (record.sales[place].first_paid, record.sales[place].paid) = (first_paid, paid);
            }
            if offered.accepted && paid < voucher.amount {
                self.arrears.push(offered);
            }
        }
    }

    /// Tries its arrears again, as every sync does.
    pub fn collect(&mut self, record: &mut Record) {
        self.arrears.retain(|Offered { signed, place, .. }| {
            let (voucher, origin) = (&signed.voucher, RuntimeOrigin::signed(self.account.clone()));
            // It fails while there is nothing to collect, and once the voucher has expired.
            let _ = Overdraft::collect_arrears(origin, voucher.payer.clone(), voucher.id(Overdraft::genesis()), 128);
            let Some(receipt) = Overdraft::receipt(voucher) else { return false };
            let paid = receipt.from_balance + receipt.from_loans;
            place.iter().for_each(|place| record.sales[*place].paid = paid);
            paid < voucher.amount
        });
    }
}
