//! The books as one page to print, with no script and nothing to fetch.

use super::{Books, Check, Grid, Sections, Statement};
use crate::text::{page::document, safe::html};

/// The most debtors that the committee's page names. It names fewer stalls and losses, and each total has them all.
const MOST_ROWS: usize = 12;

/// `grid` as a table, cut to its first `most` rows and its total.
fn table(grid: &Grid, most: usize) -> String {
    let cell = |tag: &str, column: usize, text: &str| {
        let class = if column < grid.words { "words" } else { "amount" };
        format!(r#"<{tag} class="{class}"><bdi>{}</bdi></{tag}>"#, html(text))
    };
    let row = |cells: &Vec<String>| {
        format!(
            "<tr>{}</tr>",
            cells.iter().enumerate().map(|(column, text)| cell("td", column, text)).collect::<String>()
        )
    };
    let title = html(&grid.title);
    let Some((total, rows)) = grid.rows.split_last() else {
        return format!("<section><h2>{title}</h2><p>None.</p></section>");
    };
    let headings: String = grid.headings.iter().enumerate().map(|(column, text)| cell("th", column, text)).collect();
    let mut body: String = rows.iter().take(most).map(row).collect();
    if rows.len() > most {
        body += &format!(r#"<tr><td class="more" colspan="{}">and {} more</td></tr>"#, total.len(), rows.len() - most);
    }
    let total = row(total);
    format!("<section><h2>{title}</h2><table><thead><tr>{headings}</tr></thead><tbody>{body}</tbody><tfoot>{total}</tfoot></table></section>")
}

impl Books<'_> {
    /// A bar for each band of ages. It is drawn, since browsers leave backgrounds out when they print.
    fn chart(&self) -> String {
        let (grid, largest) =
            (self.age_grid(), self.debts_by_age.iter().map(|amount| amount.0).max().unwrap_or(0).max(1));
        if grid.rows.is_empty() {
            return table(&grid, 0);
        }
        let bars = grid.rows.iter().zip(self.debts_by_age).map(|(cells, amount)| {
            let width = (amount.0.max(0).saturating_mul(100) / largest).max((amount.0 > 0).into());
            let bar = format!(r#"<svg viewBox="0 0 100 1" preserveAspectRatio="none" aria-hidden="true"><rect width="{width}" height="1"/></svg>"#);
            format!(r#"<tr><td class="words">{}</td><td class="bar">{bar}</td><td class="amount"><bdi>{}</bdi></td></tr>"#, html(&cells[0]), html(&cells[1]))
        });
        format!("<section><h2>{}</h2><table>{}</table></section>", grid.title, bars.collect::<String>())
    }

    fn frame(&self, Sections { title, period, check, .. }: &Sections, body: &str) -> String {
        let (heading, period, check, address) = (html(title), html(period), html(check), html(&self.of.address));
        let verdict = if self.check == Check::Reconciled { "check" } else { "check doubt" };
        let body = format!(
            r#"<h1>{heading}</h1>
<p>{period}</p>
<p class="{verdict}">{check}</p>
{body}
<p class="note">Each amount is rounded by itself. No chain can count cash: compare the box with this page.
Anybody can read these books with <code>overdraft books --of {address}</code></p>"#
        );
        document(title, include_str!("page.css"), &body)
    }

    /// The committee's page.
    pub fn page(&self) -> String {
        let sections = self.sections();
        let [position, changes, debtors, stalls, losses] = &sections.grids[..] else {
            return self.frame(&sections, "");
        };
        let body = [
            format!(r#"<div class="pair">{}{}</div>"#, table(position, usize::MAX), self.chart()),
            table(changes, usize::MAX),
            table(debtors, MOST_ROWS),
            table(stalls, MOST_ROWS / 2),
            table(losses, MOST_ROWS / 3),
        ];
        self.frame(&sections, &body.join("\n"))
    }

    /// One person's `statement`, whole.
    pub fn statement_page(&self, statement: &Statement<'_>) -> String {
        let sections = self.statement_sections(statement);
        self.frame(&sections, &sections.grids.iter().map(|grid| table(grid, usize::MAX)).collect::<String>())
    }
}
