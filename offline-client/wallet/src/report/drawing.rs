//! The payer's loan network as a picture: the payer on the left, and each further ring of lenders to its right.
//!
//! A phone is too narrow for that, so there the page shows the same accounts as a nested list.

use super::percent;
use crate::{
    text::{amount::show, money, safe::html},
    Result,
};
use overdraft_primitives::{Balance, TOKEN};
use overdraft_risk::graph::Graph;
use std::collections::{BTreeMap, HashMap, HashSet};

const COLUMNS: usize = 4;
const ROWS: usize = 10;
const BOX_WIDTH: usize = 148;
const BOX_HEIGHT: usize = 42;
const COLUMN_STEP: usize = 220;
const ROW_STEP: usize = 54;

/// One account of a [`Drawing`].
pub struct Party {
    /// Its name or address.
    pub name: String,
    /// Its probability of paying.
    pub reputation: f64,
    /// How many loans lie between it and the payer.
    pub column: usize,
    /// Its place among the others at that distance.
    pub row: usize,
}

/// The nearest part of a loan network, laid out.
#[non_exhaustive]
pub struct Drawing {
    /// The payer, and then its lenders ring by ring.
    pub parties: Vec<Party>,
    /// Lender, borrower and amount. The first two are places in `parties`.
    pub loans: Vec<(usize, usize, Balance)>,
    /// Loans of the drawn accounts that are not drawn.
    pub left_out: usize,
}

/// `amount` in a few characters, rounded down.
fn brief(amount: Balance) -> String {
    const CENT: Balance = TOKEN / 100;
    let (smallest, power) = (money::smallest().unwrap_or(CENT), (amount / TOKEN).checked_ilog10().unwrap_or(0));
    let in_units_of = |power: u32| show(amount / 10u128.pow(power) / CENT * CENT);
    money::with_symbol(&match power {
        _ if (1..smallest).contains(&amount) => return format!("under {}", money::written(smallest)),
        0..3 => return money::written(amount - amount % smallest),
        3..6 => (amount / TOKEN).to_string(),
        6..9 => format!("{}M", in_units_of(6)),
        9..12 => format!("{}bn", in_units_of(9)),
        _ => format!("{}e{power}", in_units_of(power)),
    })
}

impl Drawing {
    /// Lays out the network behind `payer`, the largest loans first.
    pub fn new(graph: Graph<'_>, payer: u32, name: impl Fn(u32) -> Result<String>) -> Result<Self> {
        let party = |account: u32, column: usize, row: usize| -> Result<Party> {
            Ok(Party { name: name(account)?, reputation: graph.node(account)?.probability(), column, row })
        };
        let mut drawing = Self { parties: vec![party(payer, 0, 0)?], loans: Vec::new(), left_out: 0 };
        let (mut places, mut borrowers) = (HashMap::from([(payer, 0)]), vec![payer]);
        for column in 1..=COLUMNS {
            let mut lenders = Vec::new();
            let share = if column < COLUMNS { (ROWS / borrowers.len().max(1)).max(1) } else { 0 };
            for borrower in borrowers {
                let loans = graph.loans_to(borrower)?.map(|edge| graph.crossing(edge));
                let mut loans = loans.collect::<std::result::Result<Vec<_>, _>>()?;
                loans.sort_by_key(|loan| std::cmp::Reverse(loan.terms.amount));
                let room = lenders.len() + share;
                for loan in loans {
                    if !places.contains_key(&loan.lender) && lenders.len() < room {
                        places.insert(loan.lender, drawing.parties.len());
                        drawing.parties.push(party(loan.lender, column, lenders.len())?);
                        lenders.push(loan.lender);
                    }
                    match places.get(&loan.lender).filter(|place| drawing.parties[**place].column == column) {
                        Some(&lender) => drawing.loans.push((lender, places[&borrower], loan.terms.amount)),
                        None => drawing.left_out += 1,
                    }
                }
            }
            borrowers = lenders;
        }
        Ok(drawing)
    }

    fn rows(&self, column: Option<usize>) -> usize {
        let parties = self.parties.iter().filter(|party| column.is_none_or(|column| party.column == column));
        parties.map(|party| party.row + 1).max().unwrap_or(1)
    }

    /// The middle of a party's left side. Each column is spread over the height of the tallest.
    fn anchor(&self, party: &Party) -> (usize, usize) {
        let step = self.rows(None) * ROW_STEP / self.rows(Some(party.column));
        (1 + party.column * COLUMN_STEP, party.row * step + step / 2)
    }

    fn svg(&self) -> String {
        let (width, height) = ((COLUMNS - 1) * COLUMN_STEP + BOX_WIDTH + 2, self.rows(None) * ROW_STEP);
        let mut svg =
            format!(r#"<svg viewBox="0 0 {width} {height}" role="img" aria-label="The payer's loan network">"#);
        for &(lender, borrower, amount) in &self.loans {
            let ((x1, y1), (x2, y2)) = (self.anchor(&self.parties[lender]), self.anchor(&self.parties[borrower]));
            let (x2, middle) = (x2 + BOX_WIDTH, (x1 + x2 + BOX_WIDTH) / 2);
            svg += &format!(
                r#"<path d="M{x1} {y1}C{middle} {y1} {middle} {y2} {x2} {y2}"><title>{}</title></path>"#,
                html(&money::written(amount))
            );
        }
        for (place, party) in self.parties.iter().enumerate() {
            let ((x, y), name) = (self.anchor(party), html(&party.name));
            let frame = format!(r#"x="{x}" y="{}" width="{BOX_WIDTH}" height="{BOX_HEIGHT}""#, y - BOX_HEIGHT / 2);
            let lent = self.loans.iter().filter(|loan| loan.0 == place).map(|loan| loan.2);
            // Only the browser knows how wide a name is, so the label is HTML, which it can cut short.
            let label = self.label(place, lent.fold(0, Balance::saturating_add));
            svg += &format!(
                r#"<g><title>{name}</title><rect {frame} rx="6"/><foreignObject {frame}>{label}</foreignObject></g>"#
            );
        }
        svg + "</svg>"
    }

    fn label(&self, place: usize, lent: Balance) -> String {
        let party = &self.parties[place];
        let role = if place == 0 { "payer".into() } else { format!("lends {}", html(&brief(lent))) };
        let (name, reputation) = (html(&party.name), html(&percent(party.reputation)));
        format!(r#"<div class="party"><bdi>{name}</bdi><small>{role} · {reputation}</small></div>"#)
    }

    /// The item of the party at `place`, with its lenders under it. A lender's own lenders are `listed` once only.
    fn item(&self, place: usize, lent: Balance, listed: &mut HashSet<usize>) -> String {
        let mut lenders = BTreeMap::<usize, Balance>::new();
        if listed.insert(place) {
            for &(lender, _, amount) in self.loans.iter().filter(|loan| loan.1 == place) {
                let sum = lenders.entry(lender).or_default();
                *sum = sum.saturating_add(amount);
            }
        }
        let items: String = lenders.into_iter().map(|(lender, lent)| self.item(lender, lent, listed)).collect();
        let list = if items.is_empty() { items } else { format!("<ul>{items}</ul>") };
        format!("<li>{}{list}</li>", self.label(place, lent))
    }

    /// The picture, the list and their caption.
    pub(super) fn html(&self) -> String {
        let (svg, list) = (self.svg(), self.item(0, 0, &mut HashSet::new()));
        let rest = match self.left_out {
            0 => String::new(),
            1 => " 1 further loan is not drawn.".into(),
            loans => format!(" {loans} further loans are not drawn."),
        };
        format!(
            r#"<div class="wide">{svg}</div>
<ul class="narrow tree">{list}</ul>
<p class="note">Each account lends to the one <span class="wide">on its left</span><span class="narrow">that it is listed under</span>. Percentages are reputations. Earmarked locks are in the guaranteed floor instead.{rest}</p>"#
        )
    }
}
