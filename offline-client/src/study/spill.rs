//! An amount such as `1,500` that has no quotes around it, and so falls into two cells.

use super::table::Column;

/// What stands to the right of an amount's column.
#[derive(Clone, Copy)]
pub(super) enum Neighbour {
    /// A column with no title.
    Untitled,
    /// One with a title that the reader does not know.
    Ignored,
    Read(Column),
}

/// How likely it is that two cells are one amount.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spill {
    Possible,
    Likely,
}

/// Whether the number `head` may go on in `tail`, which is in the column `next`.
pub(super) fn judge(head: &str, tail: &str, next: Neighbour) -> Option<Spill> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let (group, fraction) = tail.split_once('.').unwrap_or((tail, "0"));
    if !(is_digits(group) && is_digits(fraction) && is_digits(&head.replace(['.', ' '], ""))) {
        return None;
    }
    match next {
        Neighbour::Untitled => Some(Spill::Likely),
        Neighbour::Read(Column::OptionalName(_)) => Some(Spill::Likely),
        _ if head.len() > 3 || !is_digits(head) || head.starts_with('0') || group.len() != 3 => None,
        Neighbour::Read(column) if column.is_number() && group.starts_with('0') => Some(Spill::Likely),
        Neighbour::Read(_) => None,
        Neighbour::Ignored if group == "000" => Some(Spill::Likely),
        Neighbour::Ignored => Some(Spill::Possible),
    }
}
