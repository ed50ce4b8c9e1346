//! The values that causes and views carry. Each reads well in an English sentence, and has a JSON form that a front end
//! can put into its own words.

use super::{address, amount, duration, money, readable, safe};
use overdraft_primitives::{AccountId, Balance};
use serde::{de::Error as _, Deserialize, Deserializer, Serialize, Serializer};
use std::fmt::{self, Display, Formatter};

/// An amount, already rounded if it is to be. In a sentence it has the [money's name](money), and its JSON is a bare
/// decimal string.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Money(pub Balance);

impl Money {
    /// `amount` rounded down, for what someone can count on.
    pub fn down(amount: Balance) -> Self {
        Self(readable::round_down(amount))
    }

    /// `amount` rounded up, for what someone owes or could lose.
    pub fn up(amount: Balance) -> Self {
        Self(readable::round_up(amount))
    }

    /// `amount` rounded to the nearest, for what has happened.
    pub fn near(amount: Balance) -> Self {
        Self(readable::round_near(amount))
    }

    /// A part of the sum `whole`, rounded by `round` unless it is all of it. A part never reads as more than the whole.
    pub fn part(amount: Balance, whole: Balance, round: fn(Balance) -> Self) -> Self {
        Some(round(amount)).filter(|rounded| amount != whole && rounded.0 <= whole).unwrap_or(Self(amount))
    }
}

impl Display for Money {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&money::written(self.0))
    }
}

impl Serialize for Money {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.serialize_str(&amount::show(self.0))
    }
}

impl<'de> Deserialize<'de> for Money {
    fn deserialize<D: Deserializer<'de>>(input: D) -> Result<Self, D::Error> {
        amount::parse_or_zero(&String::deserialize(input)?).map(Self).map_err(D::Error::custom)
    }
}

/// A moment, in Unix milliseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Moment(pub u64);

impl Display for Moment {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&readable::date(self.0))
    }
}

/// A length of time, in milliseconds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
pub struct Period(pub u64);

impl Period {
    /// How long `blocks` take, on a chain with blocks of `block_ms`.
    pub fn of_blocks(blocks: overdraft_primitives::BlockNumber, block_ms: u64) -> Self {
        Self(duration::Span::Blocks(blocks).millis(block_ms))
    }
}

impl Display for Period {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(&duration::describe(self.0))
    }
}

/// An account, with the user's name for it. In a sentence it is the name, or else the address.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Who {
    /// Its address.
    pub address: String,
    /// Its name among the contacts, with any control characters spelled out.
    pub name: Option<String>,
}

impl Who {
    /// `account`, which the user calls `name`.
    pub fn named(account: &AccountId, name: Option<&str>) -> Self {
        Self { address: address::show(account), name: name.map(safe::line) }
    }

    /// `account` by its address alone.
    pub fn unnamed(account: &AccountId) -> Self {
        Self::named(account, None)
    }
}

impl Display for Who {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(self.name.as_ref().unwrap_or(&self.address))
    }
}
