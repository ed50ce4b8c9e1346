//! For each rule of totals, the shortest way to break a promise if that rule were missing.

use super::{At::*, Credit::*, Market, Step, Step::*, Who::*, MEMBERS, TEN};
use overdraft_primitives::Balance;

/// Plays `steps`, and checks what the shops were `guaranteed` in all, and what each member `costs` in the end.
fn check(steps: &[Step], guaranteed: Balance, costs: [Balance; 2]) {
    let (market, in_tens) = (Market::play(0, steps), |amount: Balance| (amount + TEN / 2) / TEN);
    assert_eq!((in_tens(market.guaranteed), MEMBERS.map(|who| in_tens(market.cost(who)))), (guaranteed, costs));
}

macro_rules! scenarios {
    ($($name:ident: guaranteed $guaranteed:literal, costs $costs:expr, after [$($step:expr),+ $(,)?];)+) => {
        pub const ALL: &[&[Step]] = &[$(&[$($step),+]),+];
        $(
            #[test]
            fn $name() {
                check(&[$($step),+], $guaranteed, $costs);
            }
        )+
    };
}

scenarios! {
    an_allowance_that_is_falling_frees_nothing_yet: guaranteed 0, costs [2, 0], after [
        Join(Mia, Total(2, Grocer)),
        Allow(Mia, Grocer, 0),
        SettleUnseen(Mia, OldShop, 2),
        SettleUnseen(Mia, Grocer, 2),
    ];

    a_draw_from_the_spare_counts_against_the_total: guaranteed 0, costs [2, 0], after [
        Join(Mia, Total(2, Grocer)),
        Allow(Mia, Grocer, 0),
        Wait(3),
        SettleUnseen(Mia, OldShop, 2),
        SettleUnseen(Mia, Grocer, 2),
    ];

    the_spare_is_guaranteed_to_nobody: guaranteed 0, costs [2, 0], after [
        Join(Mia, Total(2, Stall)),
        Allow(Mia, Stall, 0),
        Wait(3),
        SellWithProof(Mia, Grocer, 2),
        SettleUnseen(Mia, OldShop, 2),
    ];

    a_member_cannot_undo_a_lower_total_by_raising_its_allowance: guaranteed 0, costs [1, 0], after [
        Join(Mia, Total(2, Grocer)),
        Join(Mia, Total(1, OldShop)),
        Allow(Mia, Grocer, 2),
        Wait(3),
        SettleUnseen(Mia, Grocer, 2),
    ];

    a_second_fall_does_not_restart_the_notice: guaranteed 0, costs [1, 0], after [
        Join(Mia, Total(2, Grocer)),
        Join(Mia, Total(1, OldShop)),
        Wait(1),
        Allow(Mia, Grocer, 0),
        Wait(1),
        SettleUnseen(Mia, Grocer, 2),
    ];

    a_fall_waits_out_the_longer_notice_of_earlier_terms: guaranteed 2, costs [2, 0], after [
        Join(Mia, Total(2, Grocer)),
        SellWithProof(Mia, Grocer, 2),
        JoinWithNoNotice(Mia, Total(2, Grocer)),
        Allow(Mia, Grocer, 0),
        Wait(1),
        SettleUnseen(Mia, OldShop, 2),
    ];

    a_total_does_not_replace_a_limit_that_a_shop_counts_on: guaranteed 2, costs [2, 0], after [
        Join(Mia, Limit),
        SellWithProof(Mia, OldShop, 2),
        Join(Mia, Total(2, Grocer)),
    ];

    a_new_membership_counts_the_debts_of_an_old_one: guaranteed 0, costs [2, 0], after [
        Join(Mia, Total(2, OldShop)),
        SettleUnseen(Mia, OldShop, 2),
        Notice(Mia),
        Wait(3),
        Join(Mia, Total(2, Grocer)),
        SettleUnseen(Mia, Grocer, 2),
    ];

    savings_are_not_collected_from_a_member: guaranteed 0, costs [0, 0], after [
        Join(Mia, Prepaid(2, Grocer)),
        SettleUnseen(Mia, Grocer, 2),
        Recover(Mia, Grocer),
        SettleUnseen(Mia, Grocer, 2),
    ];

    a_renewal_gives_no_savings_back: guaranteed 0, costs [0, 0], after [
        Join(Mia, Prepaid(2, Grocer)),
        Join(Mia, Prepaid(1, Grocer)),
        SettleUnseen(Mia, Grocer, 2),
    ];

    savings_that_are_collected_refill_the_cover: guaranteed 4, costs [2, 0], after [
        Join(Mia, Limit),
        SellWithProof(Mia, OldShop, 2),
        JoinWithNoNotice(Tom, Prepaid(2, OldShop)),
        SettleUnseen(Tom, OldShop, 2),
        Notice(Tom),
        Recover(Tom, OldShop),
        Reserve(Tom, OldShop, 2),
        ShowSettled(Tom, OldShop),
    ];

    a_members_debt_is_not_written_off: guaranteed 0, costs [2, 0], after [
        Join(Mia, Total(2, Stall)),
        SettleUnseen(Mia, Stall, 2),
        Recover(Mia, Stall),
        Allow(Mia, Stall, 0),
        Wait(3),
        SettleUnseen(Mia, Grocer, 2),
    ];

    an_old_wallet_sees_the_debts_under_a_total: guaranteed 2, costs [0, 2], after [
        Join(Mia, Limit),
        SellWithProof(Mia, OldShop, 2),
        Join(Tom, Total(2, OldShop)),
        SettleUnseen(Tom, OldShop, 2),
        Reserve(Tom, OldShop, 2),
        ShowSettled(Tom, OldShop),
    ];

    a_proof_that_is_newer_than_its_voucher_is_doubted: guaranteed 2, costs [0, 2], after [
        Join(Mia, Total(2, Grocer)),
        SellWithProof(Mia, Grocer, 2),
        Join(Tom, Total(2, Grocer)),
        SettleUnseen(Tom, Grocer, 2),
        Reserve(Tom, Grocer, 2),
        ShowSettled(Tom, Grocer),
    ];
}
