use offline_client::text::{
    address, amount,
    duration::Span,
    safe,
    time::{self, DateOrder},
};
use overdraft_primitives::{Balance, TOKEN};
use proptest::{prelude::*, test_runner::RngSeed};

#[test]
fn amounts_are_read_as_people_write_them() {
    let spellings: [(&str, &[&str]); 11] = [
        ("12.5", &["12.5", "12,5", " 12.50 ", "+12.5", "1.25e1", "125E-1", "012.5", "12.500000000000000"]),
        ("1234.5", &["1,234.5", "1.234,5", "1 234,5", "1\u{a0}234,50", "1'234.5"]),
        ("1234567", &["1,234,567", "1.234.567", "1 234 567"]),
        ("0.234", &["0,234", ".234", ",234"]),
        ("1.234", &["1.234", "1,2340"]),
        ("1100000000", &["1.1E9", "1,1E+09"]),
        ("0.000000000001", &["1e-12"]),
        ("12.5", &["١٢٫٥", "١٢٫٥٠٠", "۱۲٫۵", "१२.५", "১২.৫", "๑๒.๕", "１２．５", "\u{200f}12.5\u{200b}"]),
        ("1234.5", &["١٬٢٣٤٫٥", "１，２３４．５"]),
        ("100000", &["1,00,000", "१,००,०००", "1,00,000.00", "١٠٠٬٠٠٠"]),
        ("123456789.5", &["12,34,56,789.5"]),
    ];
    for (expected, texts) in spellings {
        texts
            .iter()
            .for_each(|text| assert_eq!(amount::parse(text).map(amount::show).as_deref(), Ok(expected), "{text}"));
    }
}

#[test]
fn a_bad_amount_is_named() {
    let cases: [(&str, &[&str]); 7] = [
        ("could be 1234 or 1.234", &["1,234", "१,२३४"]),
        ("more than 12 decimals", &["0.0000000000001", "1e-13", "168.32299999999998"]),
        ("zero", &["0", "0,0", "0e5", "-0.0"]),
        ("negative", &["-5", "\u{2212}5", "(5)", "-0.1", "-1e-20", "-1,234", "－５"]),
        ("too large", &["340282366920938463463374608", "1e27", "1e30000"]),
        (
            "not a number",
            &["", ".", "abc", "1.2.3", "12,34,56", "1,234,5", "1 2", "NaN", "inf", "0x10", "1e", "-", "$5"],
        ),
        ("not a number", &["1٠5", "5²", "½", "1٫2٫3", "1,00,00", "123,45,678", "1,000,00,000", "1.00.000"]),
    ];
    for (cause, texts) in cases {
        texts.iter().for_each(|text| assert!(amount::parse(text).unwrap_err().to_string().contains(cause), "{text}"));
    }
}

#[test]
fn an_address_may_have_any_prefix_or_be_hex_and_every_typo_is_caught() {
    let alice = "5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY";
    let hex = "d43593c715fdd31c61141abd04a99fd6822c8558854ccde39a5684e7a56da27d";
    let others =
        ["15oF4uVJwmo4TdGW7VfQxNLavjCXviqxT9S1MgbjMNHr6Sp5", "HNZata7iMYWmk5RvZRTiAsSDhV8366zq2YGb3tLH5Upf74F"];
    for text in [hex, &format!(" 0x{}\n", hex.to_uppercase()), others[0], others[1]] {
        assert_eq!(address::show(&address::parse(text).unwrap()), alice);
    }
    for at in 0..alice.len() {
        let (before, after) = (&alice[..at], &alice[at + 1..]);
        assert!(
            address::parse(&format!("{before}k{after}")).is_err()
                && address::parse(&format!("{before}{after}")).is_err()
        );
    }
    assert!(address::parse(&format!("0x{}", &hex[1..])).is_err());
}

#[test]
fn durations_become_blocks_rounded_up() {
    let blocks = |text: &str| text.parse::<Span>().map(|span| span.blocks(2_000));
    let read = ["90s", "12h", "3d", "600blocks", "1s", "1,5 Days", "\u{200f}٣d\u{200b}"].map(blocks);
    assert_eq!(read, [45, 21_600, 129_600, 600, 1, 64_800, 129_600].map(Ok));
    assert!(["", "5", "d", "-1d", "1.5blocks", "3months", "9999999999blocks", "1e20d"]
        .iter()
        .all(|text| blocks(text).is_err()));
}

struct Order(Option<DateOrder>);

impl time::Context for Order {
    fn order(&self) -> Option<DateOrder> {
        self.0
    }

    fn has_compact_dates(&self) -> bool {
        false
    }
}

#[test]
fn times_are_read_in_any_unambiguous_spelling() {
    let spellings = [
        "1706711400",
        "1706711400.25",
        "1706711400000",
        "1.7067114E9",
        "2024-01-31T14:30:00Z",
        "2024-01-31T15:30:00+01:00",
        "2024-01-31 14:30:00.000",
        "2024-01-31 14:30 UTC",
        "2024/01/31 14:30",
        "31.01.2024 14:30",
        "31/01/2024 14:30:00",
        "1/31/2024 2:30 PM",
        "31-Jan-2024 14:30",
        "January 31st, 2024, 2:30pm",
        "Wed, 31 Jan 2024 09:30:00 -0500",
    ];
    spellings.iter().for_each(|text| assert_eq!(time::parse(text, &Order(None)), Ok(1_706_711_400), "{text}"));
    assert!(time::parse("01/02/2024", &Order(None)).unwrap_err().contains("2024-02-01 or 2024-01-02"));
    assert_eq!(time::parse("01/02/2024", &Order(Some(DateOrder::DayFirst))), time::parse("2024-02-01", &Order(None)));
    for text in ["", "soon", "2024-02-30", "31/01/24", "2024-01-31 25:00", "2024-01-31 14:30 EST", "1e300"] {
        assert!(time::parse(text, &Order(None)).is_err(), "{text}");
    }
}

#[test]
fn no_cell_runs_as_a_formula() {
    let cells = ["=A1", " +1", "\t-1", "@x", "a;=A1", "a-b"].map(safe::cell);
    assert_eq!(cells, ["'=A1", "' +1", r"\t-1", "'@x", "a;'=A1", "a-b"]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 5_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn a_printed_amount_reads_back_exactly(units in prop_oneof![any::<Balance>(), (0..2_000_000u128).prop_map(|n| n * TOKEN / 1_000)]) {
        prop_assert_eq!(amount::parse_or_zero(&amount::show(units)), Ok(units));
    }

    #[test]
    fn whatever_is_typed_gives_a_value_or_a_harmless_error(text in "([0-9]{1,5}|[-+.,:/ eETé٫٥(\u{200b}\u{1b}]|Jan|pm|0x|blocks){0,9}") {
        let errors = [
            amount::parse(&text).err().map(|error| error.to_string()),
            address::parse(&text).err().map(|error| error.to_string()),
            text.parse::<Span>().err(),
            time::parse(&text, &Order(None)).err(),
        ];
        let has_escape = errors.iter().flatten().any(|error| error.contains('\u{1b}'));
        prop_assert!(!has_escape);
    }
}
