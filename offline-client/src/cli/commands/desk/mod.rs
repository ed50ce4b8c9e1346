//! `desk` and `books`

mod books;
mod cash;
mod debts;

pub use books::Books;
pub use debts::unpaid_lines;

use super::online::{Online, Plan};
use crate::cli::{
    connection::Connection,
    context::{party, Context},
    output::Output,
};
use crate::{text::address, Result};

#[derive(clap::Subcommand)]
pub enum Desk {
    /// Show who owes you what, by the last sync
    Debts,
    /// Take cash. It repays what that person owes you, and the rest buys coins (online)
    CashIn(cash::CashIn),
    /// As a stall, send takings to the desk, to be handed them in cash (online)
    CashOut(cash::CashOut),
    /// List the cash-outs that wait for their cash (online)
    Waiting(Connection),
    /// Book the cash for a stall's cash-outs, before you hand it over (online)
    HandOver(cash::HandOver),
    /// Count an account under another in your books: a lost key, or a second till (online)
    Link(Link),
}

#[derive(clap::Args)]
pub struct Link {
    /// The old key, or the further till
    account: String,
    /// The account that the person goes by. The account itself parts the two again
    #[arg(long, value_name = "ADDRESS")]
    to: String,
    #[command(flatten)]
    online: Online,
}

impl Link {
    fn run(self, context: &Context) -> Result<Output> {
        let (wallet, mut warnings) = (context.wallet()?, Vec::new());
        let (account, person) =
            (party(&wallet, &self.account, &mut warnings)?, party(&wallet, &self.to, &mut warnings)?);
        let what = format!("desk link {} to {}", address::show(&account), address::show(&person));
        let details = vec![match account == person {
            true => "It then stands by itself again, for all periods.".into(),
            false => format!(
                "It then counts under {}, for all periods. Anybody can read that. No coins and no debts move.",
                wallet.contacts().names()?.full(&person)
            ),
        }];
        self.online.perform(context, &wallet, what, |session| {
            Ok(Plan { details, warnings, ..vec![session.plan_link(&account, &person)?].into() })
        })
    }
}

impl Desk {
    pub fn run(self, context: &Context) -> Result<Output> {
        match self {
            Self::Debts => debts::run(context),
            Self::CashIn(command) => command.run(context),
            Self::CashOut(command) => command.run(context),
            Self::Waiting(connection) => cash::waiting(context, &connection),
            Self::HandOver(command) => command.run(context),
            Self::Link(command) => command.run(context),
        }
    }
}
