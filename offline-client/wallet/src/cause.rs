//! Every typed cause in one list, and the stable code of any error.
//!
//! A cause is declared beside the code that returns it. This list makes it an [`Error`] and a part of TypeScript's
//! `Cause`, for each code of which the phone's build demands a sentence in every language.

use crate::{
    courier::CourierError,
    covers::MembershipError,
    desk::DeskError,
    identity::IdentityError,
    keys::KeyError,
    lending::LoanError,
    message::MessageError,
    online::ActionError,
    payments::{PaymentError, SaleError},
    signing::SigningError,
    sync::SyncError,
    text::{amount::NumberError, InputError},
    wallet::{FolderError, Note, StoreError},
    Error,
};
use rusqlite::ErrorCode;
use serde::Serialize;
use serde_json::{json, Value};
use std::io::ErrorKind;

macro_rules! causes {
    ($($name:ident),* $(,)?) => {
        $(impl From<$name> for Error {
            fn from(cause: $name) -> Self {
                Self::typed(cause)
            }
        })*

        #[cfg(feature = "typescript")]
        #[wasm_bindgen::prelude::wasm_bindgen(typescript_custom_section)]
        const CAUSE: &str =
            concat!("export type Cause = Failure | PinError | Reason | Warning", $(" | ", stringify!($name),)* ";");
    };
}

causes!(
    ActionError,
    CourierError,
    DeskError,
    IdentityError,
    InputError,
    KeyError,
    LoanError,
    MembershipError,
    MessageError,
    Note,
    PaymentError,
    SaleError,
    SigningError,
    StoreError,
    SyncError,
);

impl From<FolderError> for Error {
    fn from(cause: FolderError) -> Self {
        Self::typed(cause)
    }
}

impl From<NumberError> for Error {
    fn from(problem: NumberError) -> Self {
        InputError::from(problem).into()
    }
}

/// The code of an error that has no typed cause. `detail` is its English sentence, which may quote a node or the system.
#[derive(Serialize)]
#[cfg_attr(feature = "typescript", derive(tsify::Tsify))]
#[serde(tag = "code", rename_all = "snake_case")]
enum Failure {
    BadInput { detail: String },
    BadRow { detail: String },
    Refused { detail: String },
    DiskFull { detail: String },
    StorageFailed { detail: String },
    Damaged { detail: String },
    NewerVersion { detail: String },
    NoWallet,
    NoSnapshot,
    WrongPassword,
    NodeFailed { detail: String },
    BadProof { detail: String },
    RefusedByNode { detail: String },
    Unconfirmed { detail: String },
    OutcomeUnknown { detail: String },
    PartlySent { detail: String },
    Other { detail: String },
}

/// Whether stored bytes are at fault, and not the storage that holds them.
pub fn is_damage(error: &Error) -> bool {
    match error {
        Error::Damaged(_) | Error::Database(rusqlite::Error::FromSqlConversionFailure(..)) => true,
        Error::Database(cause) => {
            matches!(cause.sqlite_error_code(), Some(ErrorCode::DatabaseCorrupt | ErrorCode::NotADatabase))
        }
        _ => false,
    }
}

/// The stable `code` of `error` and its values, as one JSON object.
pub fn json(error: &Error) -> Value {
    let detail = error.to_string();
    json!(match error {
        Error::Typed(cause) => return cause.json(),
        Error::Database(cause) if cause.sqlite_error_code() == Some(ErrorCode::DiskFull) =>
            Failure::DiskFull { detail },
        Error::File { source, .. } if source.kind() == ErrorKind::StorageFull => Failure::DiskFull { detail },
        _ if is_damage(error) => Failure::Damaged { detail },
        Error::Database(_) | Error::File { .. } => Failure::StorageFailed { detail },
        Error::Input(_) => Failure::BadInput { detail },
        Error::Row { .. } => Failure::BadRow { detail },
        Error::Refused(_) => Failure::Refused { detail },
        Error::Newer { .. } => Failure::NewerVersion { detail },
        Error::NoWallet(_) => Failure::NoWallet,
        Error::NoSnapshot => Failure::NoSnapshot,
        Error::WrongPassword => Failure::WrongPassword,
        Error::Node { .. } => Failure::NodeFailed { detail },
        Error::Proof(_) => Failure::BadProof { detail },
        Error::Rejected(_) => Failure::RefusedByNode { detail },
        Error::Unconfirmed(_) => Failure::Unconfirmed { detail },
        Error::Unknown(_) => Failure::OutcomeUnknown { detail },
        Error::Partial(_) => Failure::PartlySent { detail },
        _ => Failure::Other { detail },
    })
}

/// The stable code of `error`, such as `wrong_password`.
pub fn code(error: &Error) -> String {
    json(error)["code"].as_str().unwrap_or("other").into()
}
