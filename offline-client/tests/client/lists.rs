//! The one reader of lists, and the names that it looks up.

use offline_client::{
    covers::{
        bulk::{self, ListConventions, MAX_ROWS},
        notice_for_sync_every, sync_every_for_notice,
    },
    study::BadRows,
    text::{address, amount::show, duration::Span, safe},
    wallet::{Directory, Names},
};
use overdraft_primitives::{AccountId, Hash};
use overdraft_risk::network::DAY_MS;
use tempfile::NamedTempFile;

fn account(number: u8) -> AccountId {
    [number; 32].into()
}

/// The amounts and the warnings of a list of payments whose payees are single letters, or its bad lines.
fn read(text: &str) -> Result<(Vec<String>, Vec<String>), Vec<u64>> {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let resolve =
        |typed: &str| if let [letter] = typed.as_bytes() { Ok(account(*letter)) } else { address::parse(typed) };
    match bulk::read_payments(file.path(), ListConventions::default(), resolve) {
        Ok(list) => Ok((list.rows.iter().map(|row| show(row.amount)).collect(), list.warnings)),
        Err(error) => Err(BadRows::of(&error).unwrap().rows.iter().map(|row| row.line).collect()),
    }
}

fn amounts(text: &str) -> Vec<String> {
    read(text).unwrap().0
}

#[test]
fn a_list_of_payments_keeps_rows_of_zero_and_equal_rows() {
    assert_eq!(amounts("to,amount\na,5\nb,0\na,5\n"), ["5", "0", "5"]);
}

#[test]
fn a_stray_quote_hides_no_row_and_a_note_may_have_several_lines() {
    for (rows, lines) in [
        ("a,1,\"tall\nb,2,x\nc,no,x\n", &[2, 4][..]),
        ("a,1,\"tall\nb,2,x\nc,3,\"short\nd,4,x\n", &[2, 4]),
        ("a,1,\"tall\nb,2,x\nc,3,5 ft 3\"\n", &[2]),
        ("a,1,\"tall\nb,2,5 ft 3\"\n", &[2]),
        ("\"a,1,x\nb,2,x\n", &[2]),
        ("a,1,x\nb,\"2", &[3]),
        ("a,1,\"two\nlines\"\n\nb,no,x\n", &[5]),
    ] {
        for ending in ["\n", "\r\n"] {
            assert_eq!(read(&format!("to,amount,note\n{rows}").replace('\n', ending)).unwrap_err(), lines, "{rows}");
        }
    }
    assert_eq!(
        amounts("to,amount,note\na,1,\"by the gate,\nleft, \"\"red\"\" roof\"\nb,2,5 ft 3\"\nc,3,\"Big\" Jo"),
        ["1", "2", "3"]
    );
}

#[test]
fn a_name_of_two_lines_is_no_stray_quote() {
    assert_eq!(amounts("to,name,amount\na,\"Ann\nLee\",5\nb,Bo,6\n"), ["5", "6"]);
    assert_eq!(amounts("name,to,amount\n\"Ann\nLee\",a,5\n"), ["5"]);
    assert_eq!(read("to,name,amount\na,\"Ann,5\nb,Bo\",6\n").unwrap_err(), [2]);
}

#[test]
fn an_amount_that_has_fallen_into_two_cells_is_never_read_in_silence() {
    for text in [
        "to,amount,\na,1,500",
        "to,amount,,note\na,12,5,x",
        "to,amount,name\na,1,500",
        "to,amount,note\na,25,000",
        "to,amount,\na,$1,500.00",
    ] {
        assert_eq!(read(text).unwrap_err(), [2], "{text}");
    }
    let (read_as, warnings) = read("to,amount,stall\na,60,104\nb,60,7\n").unwrap();
    assert!(read_as == ["60", "60"] && warnings[1].ends_with("needs quotes: line 2"), "{warnings:?}");
    assert_eq!(amounts(",to,amount,\n0,a,5,paid\n"), ["5"]);
}

#[test]
fn another_row_settles_whether_a_point_marks_thousands() {
    assert_eq!(read("to,amount\na,1.234\nb,2\n").unwrap_err(), [2]);
    assert_eq!(amounts("to,amount\na,25.000\nb,$2.5\n"), ["25", "2.5"]);
    assert_eq!(amounts("to;amount\na;25.000 €\nb;2,5 €\n"), ["25000", "2.5"]);
}

#[test]
fn every_bad_row_of_the_longest_list_is_named() {
    let list = |row: &str, count| format!("to,amount\n{}", row.repeat(count));
    assert_eq!(read(&list("a,x\n", MAX_ROWS)).unwrap_err(), (2..=MAX_ROWS as u64 + 1).collect::<Vec<_>>());
    assert_eq!(amounts(&list("a,1\n", MAX_ROWS)).len(), MAX_ROWS);
    assert_eq!(read(&list("a,1\n", MAX_ROWS + 5)).unwrap_err(), [MAX_ROWS as u64 + 2]);
}

#[test]
fn a_name_matches_however_a_keyboard_spells_it() {
    for (stored, typed) in [
        ("Awa N'Diaye", "awa  n\u{2019}diaye"),
        ("Awa N\u{2bc}Diaye", "Awa\u{a0}N\u{b4}Diaye"),
        ("علي كريم", "\u{200f}علی کریم"),
        ("فاطمة أحمد", "فاطمه احمـد"),
        ("Jean-Luc", "Jean\u{2011}Luc"),
    ] {
        let names = Names([(account(1), stored.into()), (account(2), "Awa NDiaye".into())].into());
        assert_eq!(names.resolve(typed).unwrap(), account(1), "{typed}");
        assert_eq!(Directory::from(names).resolve_on(typed, Hash::zero()).unwrap(), account(1));
    }
    // An older wallet may hold two that now look alike. Neither is then guessed at.
    let twins = Names([(account(1), "N'Diaye".into()), (account(2), "N\u{2019}Diaye".into())].into());
    assert_eq!(twins.resolve("N\u{2019}Diaye").unwrap(), account(2));
    assert!(twins.resolve("n'diaye").is_err());
}

#[test]
fn a_card_carries_its_address_its_chain_and_any_name() {
    let card = address::card(&account(1), Hash::repeat_byte(7), " Stall 4:\n Zoë ");
    assert_eq!(address::parse_on(&card, Hash::repeat_byte(7)).unwrap(), account(1));
    assert_eq!(address::name_in(&card).as_deref(), Some("Stall 4: Zoë"));
    assert!(address::parse_on(&card, Hash::zero()).is_err());
    assert_eq!(address::name_in(&address::card(&account(1), Hash::zero(), "")), None);
}

#[test]
fn marks_of_direction_are_dropped_and_an_override_is_spelled_out() {
    let memo = include_str!("cases/memo-direction-marks.txt").trim_end();
    for shown in [safe::line(memo), safe::html(memo), safe::cell(memo), safe::quoted(memo).replace('"', "")] {
        assert_eq!(shown, "خبز 2 كغ");
    }
    assert_eq!(safe::line("\u{2068}Ann\u{2069} \u{202e}01"), r"Ann \u{202e}01");
    assert_eq!(safe::cell("\u{200f}=1+1"), "'=1+1");
}

#[test]
fn a_capital_m_is_neither_minutes_nor_months() {
    assert!("3M".parse::<Span>().unwrap_err().contains("ambiguous"));
    assert!("3 months".parse::<Span>().unwrap_err().contains("90d"));
    assert_eq!(["3m", "3 MIN"].map(|text| text.parse()), [Ok(Span::Millis(180_000)), Ok(Span::Millis(180_000))]);
}

#[test]
fn a_notice_period_and_how_often_shops_sync_follow_from_each_other() {
    assert_eq!(notice_for_sync_every(7 * DAY_MS), 15 * DAY_MS);
    let often = [15, 7, 2, 1].map(|days| sync_every_for_notice(days * DAY_MS));
    assert_eq!(often, [Some(7 * DAY_MS), Some(3 * DAY_MS), Some(DAY_MS / 2), None]);
}
