//! A shop: it judges vouchers on its last snapshot with the client's own code, and settles them when it syncs.

use super::record::{Record, Sale};
use overdraft_e2e::Seen;
use overdraft_primitives::{planner::Plan, AccountId, Balance, BlockNumber, Message, Receipt, SignedVoucher, Voucher};
use overdraft_risk::{
    assess::{self, promise, Assessment, Guarantee, Memory, Outlook, Unsettled},
    confidence::{Effort, Method, DEFAULT_DECAY, DEFAULT_MAX_DEPTH},
    forecast::{Experience, Model},
    policy::{Policy, ShareOfPaid},
};
use overdraft_runtime::{configs::DAYS, Balances, Overdraft, RuntimeOrigin, System};
use std::{collections::BTreeMap, rc::Rc};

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
    /// By the default policy, and with no more at risk than half of what the payer has paid this shop.
    ShareOfHalf,
}

/// A voucher that a shop was offered, with its place in the record unless it is from the warm-up.
pub struct Offered {
    pub signed: SignedVoucher,
    pub accepted: bool,
    pub place: Option<usize>,
    pub block: BlockNumber,
    /// The part that is not guaranteed, and after a sync the part that is unpaid.
    pub at_risk: Balance,
}

/// What each payer's own coins have paid for each sale, by the block of the sale and its challenge.
#[derive(Default)]
pub struct Takings(BTreeMap<AccountId, BTreeMap<(BlockNumber, [u8; 16]), Balance>>);

impl Takings {
    pub fn note(&mut self, voucher: &Voucher, sold_in: BlockNumber, receipt: &Receipt) {
        self.0.entry(voucher.payer.clone()).or_default().insert((sold_in, voucher.challenge), receipt.from_balance);
    }

    fn half_of(&self, payer: &AccountId) -> ShareOfPaid {
        let since = System::block_number().saturating_sub(ShareOfPaid::DAYS as u32 * DAYS);
        let recent = self.0.get(payer).into_iter().flat_map(|sales| sales.range((since, [0; 16])..));
        ShareOfPaid { millionths: 500_000, paid: recent.map(|(_, paid)| paid).sum(), written_off: 0 }
    }
}

pub struct Shop {
    pub account: AccountId,
    /// Itself, and the shops that it trusts.
    pub viewpoint: Vec<AccountId>,
    /// It syncs every this many evenings.
    pub period: u32,
    pub snapshot: Rc<Seen>,
    pub takings: Takings,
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
            horizon: Some(self.snapshot.network.block + self.period * DAYS + 2),
            unsettled,
            decay: DEFAULT_DECAY,
            max_depth: DEFAULT_MAX_DEPTH,
        }
    }

    /// The largest sale to `payer` that it would find guaranteed in full.
    pub fn room(&self, payer: &AccountId) -> Balance {
        self.floor(&self.sale(payer, 1, &self.unsettled())).room
    }

    fn floor(&self, sale: &assess::Sale<'_>) -> Guarantee {
        promise(self.snapshot.facts(), &Memory::default(), sale).0
    }

    fn is_within_share(&self, sale: &assess::Sale<'_>, found: &Assessment) -> bool {
        let held = self.offered.iter().filter(|offered| offered.accepted).chain(&self.arrears);
        let owing = |held: &Offered| Unsettled { payer: held.signed.voucher.payer.clone(), amount: held.at_risk };
        self.takings.half_of(sale.payer).objection(sale, found, &held.map(owing).collect::<Vec<_>>()).is_none()
    }

    /// The largest amount up to `most` that it accepts from `payer`, to within `precision`.
    pub fn largest<'a>(
        &self,
        experience: impl Fn() -> &'a Experience,
        (payer, rule): (&AccountId, Rule),
        (precision, most): (Balance, Balance),
    ) -> Balance {
        let accepts = |amount: Balance| {
            let (payer, payee) = (payer.clone(), self.account.clone());
            let voucher = Voucher { payer, payee, amount, challenge: [0; 16], valid_until: BlockNumber::MAX };
            self.judge(&experience, &voucher, rule).accepted
        };
        let mut low = self.room(payer);
        if rule == Rule::GuaranteedOnly || !accepts(low + precision) {
            return low;
        }
        let mut high = most.max(low);
        while high - low > precision {
            let middle = low.midpoint(high);
            *(if accepts(middle) { &mut low } else { &mut high }) = middle;
        }
        low
    }

    /// Its forecast for `voucher`, and its decision.
    pub fn judge<'a>(&self, experience: impl FnOnce() -> &'a Experience, voucher: &Voucher, rule: Rule) -> Sale {
        let (network, unsettled) = (&self.snapshot.network, self.unsettled());
        let sale =
            assess::Sale { valid_until: voucher.valid_until, ..self.sale(&voucher.payer, voucher.amount, &unsettled) };
        if rule == Rule::GuaranteedOnly {
            let guaranteed = self.floor(&sale).amount;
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
        let found = model.assess_above(self.floor(&sale), self.snapshot.facts(), experience(), &sale, &method);
        let found = found.expect("the snapshot is sound");
        let is_likely = Policy::default().objections(&sale, &found, &[], Some(0)).is_empty();
        let accepted = match rule {
            Rule::AcceptAll => true,
            Rule::ShareOfHalf => is_likely && self.is_within_share(&sale, &found),
            _ => is_likely,
        };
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
                self.takings.note(voucher, offered.block, &receipt);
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
                self.arrears.push(Offered { at_risk: voucher.amount - paid, ..offered });
            }
        }
    }

    /// Tries its arrears again, as every sync does.
    pub fn collect(&mut self, record: &mut Record) {
        self.arrears.retain_mut(|Offered { signed, place, block, at_risk, .. }| {
            let (voucher, origin) = (&signed.voucher, RuntimeOrigin::signed(self.account.clone()));
            // It fails while there is nothing to collect, and once the voucher has expired.
            let _ = Overdraft::collect_arrears(origin, voucher.payer.clone(), voucher.id(Overdraft::genesis()), 128);
            let Some(receipt) = Overdraft::receipt(voucher) else { return false };
            let paid = receipt.from_balance + receipt.from_loans;
            self.takings.note(voucher, *block, &receipt);
            *at_risk = voucher.amount - paid;
            place.iter().for_each(|place| record.sales[*place].paid = paid);
            paid < voucher.amount
        });
    }
}
