//! The report as one HTML page.

use crate::text::escape;
use crate::{CLAIM_WORDS, Claim, HYPOTHESIS_WORDS, PREAMBLE, Panel, Verification};

const STYLE: &str = "body{font:15px/1.45 system-ui,sans-serif;max-width:1080px;margin:2em auto;padding:0 1em;color:#1c2430;background:#fff}\
table{border-collapse:collapse;width:100%}td{padding:.35em .7em;border-top:1px solid #dde2e8;vertical-align:top}\
td:first-child{font-weight:600;width:5em}td:nth-child(2){width:15em}.yes{color:#0a7040}.no{color:#8a5a00}\
pre{background:#f3f5f8;padding:1em;overflow:auto}svg{max-width:100%;height:auto}";

fn table(claims: &[Claim], words: [&'static str; 2]) -> String {
    let row = |claim: &Claim| {
        format!(
            "<tr><td class=\"{}\">{}</td><td>{}</td><td>{}</td></tr>\n",
            claim.in_words(["yes", "no"]),
            claim.in_words(words),
            escape(claim.name),
            escape(&claim.finding)
        )
    };
    format!("<table>\n{}</table>", claims.iter().map(row).collect::<String>())
}

/// A self-contained page. The `title`, the `summary` of the solve and the `problem` are shown as plain text.
pub fn html_report(title: &str, summary: &str, problem: &str, verification: &Verification, panels: &[Panel]) -> String {
    let [title, summary, problem] = [title, summary, problem].map(escape);
    let (claims, hypotheses) =
        (table(&verification.claims, CLAIM_WORDS), table(&verification.hypotheses, HYPOTHESIS_WORDS));
    let pictures: String = panels.iter().map(|panel| panel.svg.as_str()).collect();
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">\
         <title>{title}</title><style>{STYLE}</style></head><body>\n<h1>{title}</h1>\n<pre>{summary}</pre>\n\
         <h2>The paper's claims, measured on this solution</h2>\n<p>{PREAMBLE}</p>\n{claims}\n<h2>The paper's hypotheses</h2>\n{hypotheses}\n\
         <h2>Pictures</h2>\n{pictures}\n<h2>The problem</h2>\n<pre>{problem}</pre>\n</body></html>\n"
    )
}
