//! The checks around an upgrade, and the version that released wallets need.

use crate::support::*;
use frame_support::traits::{GetStorageVersion, Hooks, StorageVersion};
use pallet_overdraft::{CurrentRules, CurrentTariff, IndexCursor, Patrons};
use sp_runtime::DispatchResult;

/// Upgrades a state of the first runtime, which has one earmark, with `blunder` as a part of the migration.
fn upgrade_with(blunder: impl FnOnce()) -> DispatchResult {
    new_test_ext().execute_with(|| {
        System::set_block_number(1);
        RELAY.has(0);
        deal(ALICE, BOB, 50).only_for(SHOP).open();
        CurrentTariff::<Test>::kill();
        assert_eq!(Patrons::<Test>::drain().count(), 1);

        let before = Overdraft::check_before_upgrade()?;
        Overdraft::on_runtime_upgrade();
        blunder();
        Overdraft::check_after_upgrade(&before)
    })
}

#[test]
fn the_storage_version_is_1() {
    run(|| {
        assert_eq!(Overdraft::in_code_storage_version(), StorageVersion::new(1));
        assert_eq!(Overdraft::on_chain_storage_version(), StorageVersion::new(1));
    });
}

#[test]
fn the_upgrade_passes_its_checks() {
    assert_ok!(upgrade_with(|| {}));
}

#[test]
fn the_checks_find_a_migration_that_goes_wrong() {
    let put_off = || Loans::<Test>::translate_values(|loan: Loan| Some(Loan { end: loan.end + 1, ..loan }));
    assert_eq!(upgrade_with(put_off), Err("the upgrade has changed a record".into()));
    assert_eq!(upgrade_with(IndexCursor::<Test>::kill), Err("the index of patrons would miss old earmarks".into()));
    let raise = || StorageVersion::new(2).put::<Overdraft>();
    assert_eq!(upgrade_with(raise), Err("the storage version is not the one that released wallets need".into()));
    assert!(upgrade_with(CurrentTariff::<Test>::kill).is_err());
}

#[test]
fn a_runtime_with_another_length_of_epoch_is_not_let_in() {
    new_test_ext().execute_with(|| {
        CurrentRules::<Test>::mutate(|rules| rules.as_mut().unwrap().epoch_length += 1);
        assert_eq!(Overdraft::check_before_upgrade(), Err("the length of an epoch has changed".into()));
    });
}
