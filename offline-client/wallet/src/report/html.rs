//! A report as one self-contained page, with no script and nothing to fetch.

use super::{Drawing, Report, CAVEAT};
use crate::text::{money, page::document, safe::html};

/// A sentence as HTML, with what stands between a pair of backticks set as code.
fn prose(text: &str) -> String {
    let (escaped, mut page) = (html(text), String::new());
    let mut rest = escaped.as_str();
    while let Some((before, (code, after))) = rest.split_once('`').and_then(|(a, b)| Some((a, b.split_once('`')?))) {
        page += &format!("{before}<code>{code}</code>");
        rest = after;
    }
    page + rest
}

impl Report {
    /// The page, under the heading `title`. `details` are further lines about the payment.
    pub fn page(&self, title: &str, details: &[String], drawing: &Drawing) -> String {
        let (heading, payer, amount) = (html(title), html(&self.payer), html(&money::written(self.amount)));
        let unit = money::in_force().map_or("Tokens".into(), |money| money.code);
        let details: String = details.iter().map(|line| format!("<br><bdi>{}</bdi>", html(line))).collect();
        let figure = |(name, text): (&str, String)| format!("<div><dt>{name}</dt><dd>{}</dd></div>", prose(&text));
        let figures: String = self.figures().into_iter().map(figure).collect();
        let bar = |(label, p): (String, f64)| {
            let width = p * 100.0;
            format!(
                r#"<tr><th>{}</th><td>{}</td><td><div class="bar" style="width:{width:.1}%"></div></td></tr>"#,
                html(&label),
                html(&self.chance(p))
            )
        };
        let bars: String = self.bars().into_iter().rev().map(bar).collect();
        let objections = self.objections.iter().map(|text| format!("<li><strong>{}</strong></li>", prose(text)));
        let reasons: String = objections
            .chain(self.main_reason.iter().chain(&self.reasons).map(|text| format!("<li>{}</li>", prose(text))))
            .collect();
        let reasons = if reasons.is_empty() { reasons } else { format!("<h2>Why</h2><ul>{reasons}</ul>") };
        let network = drawing.html();
        let body = format!(
            r#"<h1>{heading}</h1>
<p>{amount} from <bdi>{payer}</bdi>{details}</p>
<dl class="figures">{figures}</dl>
<p class="note">{CAVEAT}</p>
<h2>What you may receive</h2>
<table><thead><tr><th>{unit}</th><th>Chance</th><td></td></tr></thead><tbody>{bars}</tbody></table>
{reasons}
<h2>The payer's loan network</h2>
{network}"#
        );
        document(title, include_str!("page.css"), &body)
    }
}
