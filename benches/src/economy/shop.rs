//! A shop: it judges vouchers on its last snapshot with the client's own code, and settles them when it syncs.

use super::record::{Record, Sale};
use overdraft_primitives::{planner::Plan, AccountId, Balance, BlockNumber, Message, SignedVoucher};
use overdraft_risk::{
    assess::{self, guarantee, Outlook, Unsettled},
    backing::Backing,
    confidence::{Effort, Method, DEFAULT_DECAY, DEFAULT_MAX_DEPTH},
    forecast::{Experience, Model},
    network::Network,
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
    Overdraft(Model),
    /// If the sale is guaranteed in full.
    GuaranteedOnly,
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
    pub snapshot: Rc<(Network, Backing)>,
    pub offered: Vec<Offered>,
    pub arrears: Vec<Offered>,
}

impl Shop {
    fn unsettled(&self) -> Vec<Unsettled> {
        let held = self.offered.iter().filter(|offered| offered.accepted).map(|offered| &offered.signed.voucher);
        held.map(|voucher| Unsettled { payer: voucher.payer.clone(), amount: voucher.amount }).collect()
    }

    fn sale<'a>(&'a self, payer: &'a AccountId, amount: Balance, unsettled: &'a [Unsettled]) -> assess::Sale<'a> {
        assess::Sale {
            payer,
            payee: &self.account,
            amount,
            valid_until: BlockNumber::MAX,
            horizon: Some(self.snapshot.0.block + self.period * DAYS + 2),
            unsettled,
            decay: DEFAULT_DECAY,
            max_depth: DEFAULT_MAX_DEPTH,
        }
    }

    /// The largest sale to `payer` that it would find guaranteed in full.
    pub fn room(&self, payer: &AccountId) -> Balance {
        guarantee(&self.snapshot.0, &self.snapshot.1, &self.sale(payer, 1, &self.unsettled())).room
    }

    /// Its forecast for `signed`, and its decision.
    pub fn judge<'a>(&self, experience: impl FnOnce() -> &'a Experience, signed: &SignedVoucher, rule: Rule) -> Sale {
        let (voucher, (network, backing), unsettled) = (&signed.voucher, &*self.snapshot, self.unsettled());
        let sale =
            assess::Sale { valid_until: voucher.valid_until, ..self.sale(&voucher.payer, voucher.amount, &unsettled) };
        if rule == Rule::GuaranteedOnly {
            let guaranteed = guarantee(network, backing, &sale).amount;
            return Sale { amount: sale.amount, guaranteed, accepted: guaranteed == sale.amount, ..Sale::default() };
        }
        if rule == Rule::LastBalance {
            let accepted =
                network.account(sale.payer).spendable(&network.rules) >= sale.unsettled_of_payer() + sale.amount;
            return Sale { amount: sale.amount, accepted, ..Sale::default() };
        }
        let model = if let Rule::Overdraft(model) = rule { model } else { Model::Chain };
        let method = match model {
            Model::Chain => Method::default(),
            Model::Paper => Method { effort: Effort::Precision(sale.amount / 50), ..Method::default() },
        };
        let found = model.assess((network, backing), experience(), &sale, &method).expect("the snapshot is sound");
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
                let receipt = Overdraft::receipt(voucher).expect("it has settled");
                paid = receipt.from_balance + receipt.from_loans;
                let fees = (before + paid + on_chain.fee).checked_sub(Balances::free_balance(&self.account));
                assert!(
                    fees.is_some_and(|fees| fees <= 3 * Overdraft::tariff().record_fee),
                    "the receipt is not the truth"
                );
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
