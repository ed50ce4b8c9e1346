//! The payer's loan network as a picture: the payer on the left, and each further ring of lenders to its right.

use super::percent;
use crate::{
    text::{amount::show, safe::html},
    Result,
};
use overdraft_primitives::Balance;
use overdraft_risk::graph::Graph;
use std::collections::HashMap;

const COLUMNS: usize = 4;
const ROWS: usize = 10;
const BOX_WIDTH: usize = 132;
const BOX_HEIGHT: usize = 42;
const COLUMN_STEP: usize = 220;
const ROW_STEP: usize = 54;
const LABEL_LEN: usize = 16;

struct Party {
    name: String,
    reputation: f64,
    column: usize,
    row: usize,
}

/// The nearest part of a loan network, laid out.
pub struct Drawing {
    parties: Vec<Party>,
    /// Lender, borrower and amount.
    loans: Vec<(usize, usize, Balance)>,
    /// Loans of the drawn accounts that are not drawn.
    left_out: usize,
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

    pub(super) fn svg(&self) -> String {
        let (width, height) = ((COLUMNS - 1) * COLUMN_STEP + BOX_WIDTH + 2, self.rows(None) * ROW_STEP);
        let mut svg =
            format!(r#"<svg viewBox="0 0 {width} {height}" role="img" aria-label="The payer's loan network">"#);
        for &(lender, borrower, amount) in &self.loans {
            let ((x1, y1), (x2, y2)) = (self.anchor(&self.parties[lender]), self.anchor(&self.parties[borrower]));
            let (x2, middle) = (x2 + BOX_WIDTH, (x1 + x2 + BOX_WIDTH) / 2);
            svg += &format!(
                r#"<path d="M{x1} {y1}C{middle} {y1} {middle} {y2} {x2} {y2}"><title>{}</title></path>"#,
                show(amount)
            );
        }
        for (place, party) in self.parties.iter().enumerate() {
            let ((x, y), name) = (self.anchor(party), &party.name);
            let (top, text_x) = (y - BOX_HEIGHT / 2, x + 8);
            let short: String = name.chars().take(LABEL_LEN - 3).chain(['…']).collect();
            let label = if name.chars().count() > LABEL_LEN { &short } else { name };
            let lent = self
                .loans
                .iter()
                .filter(|loan| loan.0 == place)
                .fold(0, |sum: Balance, loan| sum.saturating_add(loan.2));
            let role =
                if place == 0 { "payer".into() } else { format!("lends {}", show(lent - lent % 10u128.pow(10))) };
            svg += &format!(
                r#"<g><title>{}</title><rect x="{x}" y="{top}" width="{BOX_WIDTH}" height="{BOX_HEIGHT}" rx="6"/><text x="{text_x}" y="{}">{}</text><text class="small" x="{text_x}" y="{}">{role} · {}</text></g>"#,
                html(name),
                y - 3,
                html(label),
                y + 13,
                percent(party.reputation),
            );
        }
        svg + "</svg>"
    }

    pub(super) fn caption(&self) -> String {
        let rest =
            if self.left_out > 0 { format!(" {} further loans are not drawn.", self.left_out) } else { String::new() };
        format!("Each account lends to the one on its left. Percentages are reputations. Earmarked locks are in the guaranteed floor instead.{rest}")
    }
}
