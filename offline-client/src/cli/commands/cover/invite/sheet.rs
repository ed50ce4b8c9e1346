//! The invitations of a list as one page of named codes, to print and cut up. It has no script and fetches nothing.

use super::credit;
use crate::{
    covers::MembershipDraft,
    text::{address, readable::date_of, safe::html},
    wallet::Names,
};

/// The part of the page for `review`, around the element `code`.
pub fn slip(review: &MembershipDraft, code: &str, names: &Names) -> String {
    let terms = &review.invitation;
    format!(
        r#"<section><h2 dir="auto">{name}</h2>{code}<p>Invitation: <bdi>{credit}</bdi></p><p>Scan it and sync by {date}</p><p class="address">{address}</p></section>
"#,
        name = html(names.name(&terms.member).unwrap_or("Member")),
        credit = html(&credit(review)),
        date = html(&date_of(review.calendar, terms.open_by)),
        address = address::show(&terms.member),
    )
}

/// The page around all the `slips`.
pub fn page(slips: &str) -> String {
    let advice = "Print this, and cut along the lines. Each code works only in the wallet whose address is below it.";
    let body = format!("<header><h1>Invitations</h1><p>{advice}</p></header>\n<main>\n{slips}</main>");
    crate::text::page::document("Invitations", include_str!("sheet.css"), &body)
}
