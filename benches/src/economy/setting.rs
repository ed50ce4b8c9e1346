//! Which of the many possible towns is run.

use overdraft_primitives::{Balance, TOKEN};

/// The options of the town.
#[derive(Clone, Copy, clap::Args)]
pub struct Setting {
    /// Seeds everything that happens in the simulated town
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// Multiplies the town's prices, wages, savings, loans and limits, but not the chain's fees; from 0.01 to 1000000
    #[arg(long = "price-scale", value_name = "X", default_value = "1", value_parser = parse_scale)]
    unit: Balance,
}

fn parse_scale(text: &str) -> Result<Balance, String> {
    let unit = offline_client::text::amount::parse(text).map_err(|error| error.to_string())?;
    let is_in_range = (TOKEN / 100..=1_000_000 * TOKEN).contains(&unit);
    is_in_range.then_some(unit).ok_or("the scale is from 0.01 to 1000000".into())
}

impl Setting {
    /// What `tokens` at a scale of one come to.
    pub fn money(self, tokens: Balance) -> Balance {
        tokens * self.unit
    }
}
