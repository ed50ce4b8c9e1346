//! The forms in which values cross to the page and back. Money is always a decimal string.

use overdraft_primitives::{AccountId, Balance, Hash};
use overdraft_risk::network::DAY_MS;
use overdraft_wallet::{
    text::{address, amount, duration::Span, safe},
    wallet::{Names, VoucherRecord, NOBODY},
    Error, Result,
};
use rusqlite::ErrorCode;
use serde::{de::Error as _, Deserialize, Deserializer};
use serde_json::{json, Value};

/// An amount, as [`amount::show`] writes it.
#[derive(Clone, Copy)]
pub struct Money(pub Balance);

impl<'de> Deserialize<'de> for Money {
    fn deserialize<D: Deserializer<'de>>(input: D) -> std::result::Result<Self, D::Error> {
        amount::parse_or_zero(&String::deserialize(input)?).map(Self).map_err(D::Error::custom)
    }
}

/// A number of days.
#[derive(Clone, Copy, Deserialize)]
pub struct Days(u32);

impl From<Days> for Span {
    fn from(Days(days): Days) -> Self {
        Self::Millis(u64::from(days) * DAY_MS)
    }
}

/// An account with the user's name for it.
pub fn who(account: &AccountId, names: &Names) -> Value {
    match *account == NOBODY {
        true => Value::Null,
        false => json!({ "address": address::show(account), "name": names.name(account).map(safe::line) }),
    }
}

pub fn sale(record: &VoucherRecord) -> Value {
    json!({ "id": record.id, "amount": amount::show(record.signed.voucher.amount), "date": record.created_ms })
}

/// The bytes of an id that this module has given out.
pub fn id<const N: usize>(text: &str) -> Result<[u8; N]> {
    let bytes = hex::decode(text.trim_start_matches("0x")).ok().and_then(|bytes| bytes.try_into().ok());
    bytes.ok_or(Error::Input("this is not an id".into()))
}

pub fn hash(text: &str) -> Result<Hash> {
    id::<32>(text).map(Hash::from)
}

/// Whether stored bytes are at fault, and not the storage.
pub fn is_damage(error: &Error) -> bool {
    match error {
        Error::Damaged(_) | Error::Database(rusqlite::Error::FromSqlConversionFailure(..)) => true,
        Error::Database(cause) => {
            matches!(cause.sqlite_error_code(), Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase))
        }
        _ => false,
    }
}

/// The kind of an error, for the page to fall back on where it has no sentence for the very cause.
pub fn kind_of(error: &Error) -> &'static str {
    match error {
        Error::Database(cause) if cause.sqlite_error_code() == Some(ErrorCode::DiskFull) => "full",
        Error::File { source, .. } if source.to_string().contains("Quota") => "full",
        _ if is_damage(error) => "damaged",
        Error::Database(_) | Error::File { .. } => "storage",
        Error::Newer { .. } => "newer",
        Error::NoSnapshot => "unsynced",
        Error::WrongPassword => "password",
        Error::Node { .. } => "node",
        Error::Proof(_) => "proof",
        Error::Rejected(_) => "rejected",
        Error::Unconfirmed(_) | Error::Unknown(_) | Error::Partial(_) => "unconfirmed",
        _ => "other",
    }
}
