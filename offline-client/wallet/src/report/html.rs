//! A report as one self-contained page, with no script and nothing to fetch.

use super::{Drawing, Report, CAVEAT};
use crate::text::{amount::show, safe::html};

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
        let (title, payer, amount) = (html(title), html(&self.payer), show(self.amount));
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
        let (style, network) = (include_str!("page.css"), drawing.html());
        format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}</title>
<style>{style}</style>
</head>
<body>
<h1>{title}</h1>
<p>{amount} from <bdi>{payer}</bdi>{details}</p>
<dl class="figures">{figures}</dl>
<p class="note">{CAVEAT}</p>
<h2>What you may receive</h2>
<table><thead><tr><th>Tokens</th><th>Chance</th><td></td></tr></thead><tbody>{bars}</tbody></table>
{reasons}
<h2>The payer's loan network</h2>
{network}
</body>
</html>
"#
        )
    }
}
