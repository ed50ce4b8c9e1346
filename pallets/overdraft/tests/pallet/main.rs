//! The pallet's behaviour on a small runtime. `try_state` runs after every call and every test.

mod bundles;
mod claims;
mod covers;
mod debts;
mod earmarks;
mod fees;
mod hardening;
mod housekeeping;
mod interest;
mod loans;
mod memberships;
mod mock;
mod model;
mod offers;
mod pledging;
mod records;
mod settlement;
mod standing;
mod support;
mod upgrade;
mod vouchers;
mod witnesses;
