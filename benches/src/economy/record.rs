//! What happened to each sale, and the figures that follow.

use overdraft_primitives::Balance;
use overdraft_risk::interest::in_tokens;

const BINS: usize = 10;
/// A bin with fewer sales than this says little.
const FULL_BIN: usize = 200;

/// A payment that a shop was offered.
#[derive(Clone, Default)]
pub struct Sale {
    pub amount: Balance,
    /// The client's chance of full payment.
    pub forecast: f64,
    pub guaranteed: Balance,
    pub accepted: bool,
    /// Whether it was part of a cheat's strike.
    pub is_strike: bool,
    /// What its first settlement paid, or would have paid if it was declined.
    pub first_paid: Balance,
    /// What it had paid by the end, arrears included.
    pub paid: Balance,
}

impl Sale {
    fn outcome(&self) -> f64 {
        f64::from(u8::from(self.first_paid == self.amount))
    }
}

/// The sales whose forecasts fall in one tenth of the range.
#[derive(Clone, Copy)]
pub struct Bin {
    pub count: usize,
    pub forecast: f64,
    pub outcome: f64,
}

/// One run of the town.
#[derive(Default)]
pub struct Record {
    pub sales: Vec<Sale>,
    /// Settlements that the client planned before the chain made them, and those that it got wrong.
    pub plans: usize,
    pub wrong_plans: usize,
    /// The coins in loans and covers on each measured day.
    pub locked: Vec<Balance>,
    /// What is overdue to each at the end.
    pub lenders_lost: Balance,
    pub guarantors_lost: Balance,
    /// What the dearest cheat has drawn and not repaid, once its savings are collected.
    pub dearest_cheat: Balance,
    /// What members have paid their guarantors back, which is what a fee on draws would be earned on.
    pub guarantors_repaid: Balance,
}

fn bin<'a>(sales: impl Iterator<Item = &'a Sale>) -> Option<Bin> {
    let (count, forecast, outcome) =
        sales.fold((0, 0.0, 0.0), |(n, f, o), sale| (n + 1, f + sale.forecast, o + sale.outcome()));
    (count > 0).then(|| Bin { count, forecast: forecast / count as f64, outcome: outcome / count as f64 })
}

impl Record {
    pub fn bins(&self) -> Vec<Bin> {
        let place = |sale: &Sale| ((sale.forecast * BINS as f64) as usize).min(BINS - 1);
        (0..BINS).filter_map(|at| bin(self.sales.iter().filter(|sale| place(sale) == at))).collect()
    }

    /// The mean gap between forecast and outcome over the bins, weighted by their sizes.
    pub fn calibration_error(&self) -> f64 {
        self.bins().iter().map(|bin| bin.count as f64 * (bin.forecast - bin.outcome).abs()).sum::<f64>()
            / self.sales.len() as f64
    }

    /// The largest gap between forecast and outcome in a bin that holds enough sales.
    pub fn worst_gap(&self) -> f64 {
        let full = self.bins().into_iter().filter(|bin| bin.count >= FULL_BIN);
        full.map(|bin| (bin.forecast - bin.outcome).abs()).fold(0.0, f64::max)
    }

    pub fn brier(&self) -> f64 {
        self.sales.iter().map(|sale| (sale.forecast - sale.outcome()).powi(2)).sum::<f64>() / self.sales.len() as f64
    }

    /// The mean forecast for the cheats' strikes, and the share of them that was paid in full.
    pub fn strikes(&self) -> Option<(f64, f64)> {
        bin(self.sales.iter().filter(|sale| sale.is_strike)).map(|bin| (bin.forecast, bin.outcome))
    }

    /// The share of the accepted value that was never paid.
    pub fn lost(&self) -> f64 {
        let total =
            |figure: fn(&Sale) -> Balance| in_tokens(self.sales.iter().filter(|sale| sale.accepted).map(figure).sum());
        1.0 - total(|sale| sale.paid) / total(|sale| sale.amount)
    }

    /// The share of the sales that would have been paid in full, and were declined.
    pub fn refused_good(&self) -> f64 {
        let good: Vec<_> = self.sales.iter().filter(|sale| sale.first_paid == sale.amount).collect();
        good.iter().filter(|sale| !sale.accepted).count() as f64 / good.len() as f64
    }

    pub fn mean_locked(&self) -> Balance {
        self.locked.iter().sum::<Balance>() / self.locked.len() as Balance
    }

    pub fn shops_lost(&self) -> Balance {
        self.sales.iter().filter(|sale| sale.accepted).map(|sale| sale.amount - sale.paid).sum()
    }

    /// The share of the sales outside strikes of which `is_so` holds.
    fn honest_share(&self, is_so: fn(&Sale) -> bool) -> f64 {
        let honest = || self.sales.iter().filter(|sale| !sale.is_strike);
        honest().filter(|sale| is_so(sale)).count() as f64 / honest().count() as f64
    }

    pub fn honest_guaranteed(&self) -> f64 {
        self.honest_share(|sale| sale.guaranteed == sale.amount)
    }

    pub fn honest_accepted(&self) -> f64 {
        self.honest_share(|sale| sale.accepted)
    }

    pub fn lost_by_all(&self) -> Balance {
        self.shops_lost() + self.lenders_lost + self.guarantors_lost
    }

    /// The value of the sales outside strikes that were accepted.
    pub fn honest_turnover(&self) -> Balance {
        self.sales.iter().filter(|sale| sale.accepted && !sale.is_strike).map(|sale| sale.amount).sum()
    }

    pub fn floors(&self) -> usize {
        self.sales.iter().filter(|sale| sale.accepted && sale.guaranteed > 0).count()
    }

    pub fn missed_floors(&self) -> usize {
        self.sales.iter().filter(|sale| sale.accepted && sale.first_paid < sale.guaranteed).count()
    }
}
