//! The frame of every HTML page that is written to a file.

use super::safe::html;

/// A page that can run no script and fetch nothing. `title` is text, and `body` is HTML that is safe already.
pub fn document(title: &str, style: &str, body: &str) -> String {
    let title = html(title);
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
{body}
</body>
</html>
"#
    )
}
