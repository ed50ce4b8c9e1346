//! `market found`

use super::{
    genesis::{Genesis, FOR_FEES},
    keys::{Place, Secrets},
    prices, read_lines,
    service_files::{Machine, Wallets},
    write_spec, Error, SPEC,
};
use overdraft_market::{
    council::Council,
    currency,
    validator::{check_set, resilience, Validator},
};
use overdraft_primitives::TOKEN;
use overdraft_runtime::{AccountId, Balance};
use overdraft_snapshot::{proof::Pin, text::safe};
use sp_core::crypto::{PublicError, Ss58Codec};
use sp_keyring::Sr25519Keyring;
use std::path::PathBuf;

const MAX_NAME_CHARS: usize = 64;
/// Wallets keep their sums exact up to about this many tokens.
const MAX_FUNDS: Balance = 1_000_000_000_000_000;
const MAX_ADDRESS_LEN: usize = 70;
const WORDS_IN_A_PHRASE: usize = 12;

#[derive(Debug, clap::Args)]
pub struct Found {
    /// The market's name.
    #[arg(long)]
    name: String,
    /// The code of its money, such as KES.
    #[arg(long, value_name = "CODE")]
    currency: String,
    /// The money's symbol [default: the usual one of that code].
    #[arg(long)]
    symbol: Option<String>,
    /// How many decimals of it to show [default: the usual number for that code].
    #[arg(long, value_name = "N")]
    decimals: Option<u8>,
    /// The account that starts with the money.
    #[arg(long, value_name = "ADDRESS")]
    treasurer: String,
    /// How much that is, in whole units of the money.
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    funds: String,
    /// This machine's folder for the market.
    #[arg(long, short = 'd', value_name = "DIR")]
    base_path: PathBuf,
    /// A line from `market keys`, once for each validator [default: this machine alone].
    #[arg(long, value_name = "LINE", conflicts_with = "host")]
    validator: Vec<String>,
    /// A member of the council that holds the upgrade key, once for each [default: the treasurer alone].
    #[arg(long, value_name = "ADDRESS")]
    council: Vec<String>,
    /// How many of the council must agree [default: more than half].
    #[arg(long, value_name = "N", requires = "council")]
    threshold: Option<u16>,
    /// This machine serves the wallets, as node.DOMAIN and wallet.DOMAIN.
    #[arg(long, default_value = "localhost")]
    domain: String,
    #[command(flatten)]
    place: Place,
}

fn name(text: &str) -> Result<String, Error> {
    let name = safe::trim(text);
    let is_fit = (1..=MAX_NAME_CHARS).contains(&name.chars().count()) && !name.contains(char::is_control);
    is_fit.then(|| name.into()).ok_or_else(|| Error::Name(text.into()))
}

/// Hex is refused, since it has no checksum to catch a slip.
fn address(flag: &'static str, text: &str) -> Result<AccountId, Error> {
    if text.split_whitespace().count() >= WORDS_IN_A_PHRASE {
        return Err(Error::Phrase(flag));
    }
    let bare = safe::trim(text).replace(safe::is_invisible, "");
    let read =
        if bare.len() > MAX_ADDRESS_LEN { Err(PublicError::BadLength) } else { AccountId::from_ss58check(&bare) };
    let flaw = |error| match error {
        PublicError::InvalidChecksum => "its checksum does not match, so it has a typo",
        _ => "it is not in SS58, as `overdraft-node key generate` and every wallet show one",
    };
    read.map_err(|error| Error::Address { flag, text: text.into(), flaw: flaw(error) })
}

/// A comma or a point is refused, since `25.000` is a thousand times more in some countries than in others.
fn funds(text: &str) -> Result<Balance, Error> {
    let digits = Some(text.trim()).filter(|digits| digits.bytes().all(|byte| byte.is_ascii_digit()));
    let whole = digits.and_then(|digits| digits.parse().ok()).filter(|whole| (1..=MAX_FUNDS).contains(whole));
    whole.map(|whole| whole * TOKEN).ok_or_else(|| Error::Funds(text.into()))
}

fn summary(genesis: &Genesis) -> Vec<String> {
    let Genesis { name, currency, treasurer, funds, council, validators } = genesis;
    let (members, for_fees) = (council.members(), prices::show(FOR_FEES, currency));
    let mut lines = vec![
        format!("Market       {}", safe::line(name)),
        format!("Money        {}, written {} with {} decimals", currency.code, currency.symbol, currency.decimals),
        format!("Treasurer    {treasurer}, with {}", prices::show(*funds, currency)),
    ];
    lines.push(match members {
        [only] if only == treasurer => "Upgrade key  the treasurer's alone. Whoever has it can take every coin.".into(),
        [_] => "Upgrade key  this account's alone. Whoever has it can take every coin.".into(),
        _ => format!("Upgrade key  any {} of these {}, who can take every coin.", council.threshold(), members.len()),
    });
    lines.extend(members.iter().filter(|member| members.len() > 1 || *member != treasurer).map(|member| {
        let own = if member == treasurer { "the treasurer".into() } else { format!("with {for_fees} for fees") };
        format!("             {member}, {own}")
    }));
    lines.push(format!("Validators   {}", resilience(validators.len())));
    lines.extend(validators.iter().map(|own| format!("             {}", own.name())));
    lines
}

fn warn(genesis: &Genesis) {
    genesis.council.frailty().iter().for_each(|frailty| eprintln!("warning: {frailty}"));
    let accounts = genesis.unfunded().chain([&genesis.treasurer]);
    for account in accounts.filter(|account| Sr25519Keyring::from_account_id(account).is_some()) {
        eprintln!("warning: {account} is a key for development, whose secret everybody knows");
    }
    if genesis.validators.len() > 1 && genesis.validators.iter().all(|validator| validator.dial().is_none()) {
        eprintln!(
            "warning: no validator's line says where it is, so they cannot find each other. Have each run `market \
            keys` again with --host, and give those lines to `market join --peer`"
        );
    }
}

impl Found {
    pub fn run(&self) -> Result<Vec<String>, Error> {
        let (base, path) = (&self.base_path, self.base_path.join(SPEC));
        let (name, treasurer) = (name(&self.name)?, address("--treasurer", &self.treasurer)?);
        let currency = currency::find(&self.currency, self.symbol.as_deref(), self.decimals)?;
        let members = self.council.iter().map(|text| address("--council", text)).collect::<Result<Vec<_>, _>>()?;
        let council = match members.is_empty() {
            true => Council::of_one(treasurer.clone()),
            false => Council::new(members, self.threshold)?,
        };
        let (funds, prefix, wallets) = (funds(&self.funds)?, self.place.prefix()?, Wallets::at(&self.domain)?);
        let mut validators = read_lines("--validator", &self.validator)?;
        if !validators.is_empty() {
            check_set(&validators.iter().map(|own| (own.aura(), own.grandpa())).collect::<Vec<_>>())?;
        }
        let machine = Machine::at(base, self.place.port)?;
        if path.symlink_metadata().is_ok() || base.join("chains").exists() {
            return Err(Error::MarketExists(base.into()));
        }

        // All that was given has been checked, and only now is anything written.
        if validators.is_empty() {
            validators.push(Secrets::find_or_make(base)?.line(&prefix));
        }
        let secrets = Secrets::find(base)?;
        let is_own = |validator: &Validator| secrets.as_ref().is_some_and(|secrets| secrets.are_of(validator));
        let genesis = Genesis { name, currency, treasurer, funds, council, validators };
        let state = genesis.state()?;
        let prices = prices::table(&state, &genesis.currency)?;
        std::fs::create_dir_all(base).map_err(Error::file(base))?;
        write_spec(&path, genesis.spec(state)?.as_bytes())?;

        let others = genesis.validators.iter().filter(|validator| !is_own(validator)).filter_map(Validator::dial);
        let own = genesis.validators.iter().find(|validator| is_own(validator));
        let next = machine.dialled_at(own.and_then(Validator::dial)).write(
            own.is_some(),
            Some(&wallets),
            &others.collect::<Vec<_>>(),
        )?;
        let fingerprint = format!("Fingerprint  {}", Pin::from_spec(&path)?.fingerprint());
        let heading = "Fees and deposits are fixed, whatever the money is worth. They come to:";
        warn(&genesis);
        Ok([summary(&genesis), vec![fingerprint, String::new(), heading.into()], prices, next].concat())
    }
}
