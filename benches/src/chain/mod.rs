//! The chain, with its real weights.

pub mod durability;
pub mod fees;
mod load;
pub mod machine;
mod storage;
pub mod throughput;
mod workloads;
pub mod worst_block;

type Call = pallet_overdraft::Call<overdraft_runtime::Runtime>;
type Event = pallet_overdraft::Event<overdraft_runtime::Runtime>;

/// The last valid block of every voucher here.
const VALID_UNTIL: u32 = 1_000_000;

fn settle_bundle(
    vouchers: Vec<overdraft_primitives::SignedVoucher>,
    max_loans: usize,
) -> overdraft_runtime::RuntimeCall {
    Call::settle_bundle { bundle: vouchers.try_into().expect("the bundle fits"), max_loans: max_loans as u32 }.into()
}

fn open_loans(agreements: Vec<overdraft_primitives::SignedAgreement>) -> overdraft_runtime::RuntimeCall {
    Call::open_loans { bundle: agreements.try_into().expect("the bundle fits") }.into()
}
