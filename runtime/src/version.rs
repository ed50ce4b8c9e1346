//! The runtime's version. Raise `spec_version` with every change of behaviour, in both places: the macro takes literals
//! only. The second, one higher, is for the test of a live upgrade.

use crate::apis::RUNTIME_API_VERSIONS;
use alloc::borrow::Cow;
use sp_version::RuntimeVersion;

#[cfg(not(feature = "next-spec-version"))]
#[sp_version::runtime_version]
pub const VERSION: RuntimeVersion = RuntimeVersion {
    spec_name: Cow::Borrowed("overdraft"),
    impl_name: Cow::Borrowed("overdraft"),
    authoring_version: 1,
    spec_version: 7,
    impl_version: 1,
    apis: RUNTIME_API_VERSIONS,
    transaction_version: 1,
    system_version: 1,
};

#[cfg(feature = "next-spec-version")]
#[sp_version::runtime_version]
pub const VERSION: RuntimeVersion = RuntimeVersion {
    spec_name: Cow::Borrowed("overdraft"),
    impl_name: Cow::Borrowed("overdraft"),
    authoring_version: 1,
    spec_version: 8,
    impl_version: 1,
    apis: RUNTIME_API_VERSIONS,
    transaction_version: 1,
    system_version: 1,
};
