//! A page that opens in a browser, and needs no other file. All text that it is given stays text.

use super::plot::escape;

const STYLE: &str = "body{font:16px/1.5 sans-serif;max-width:920px;margin:2em auto;padding:0 1em;\
    color:#222;background:#fff}\
    table{border-collapse:collapse;margin:1em 0;font-size:14px;font-variant-numeric:tabular-nums;\
    display:block;overflow-x:auto}\
    td,th{padding:2px 10px;text-align:right}th{border-bottom:1px solid}\
    td:first-child,th:first-child{text-align:left}tr:nth-child(even){background:#f3f3f3}\
    svg{max-width:100%;height:auto}h2{margin-top:2em}\
    .warning{border-left:4px solid #d55e00;padding-left:1em}";

pub struct Html(String);

impl Html {
    pub fn new(title: &str) -> Self {
        let title = escape(title);
        Self(format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><meta charset=\"utf-8\">\
             <meta name=\"viewport\" content=\"width=device-width\">\
             <title>{title}</title><style>{STYLE}</style>\n<h1>{title}</h1>\n"
        ))
    }

    pub fn heading(&mut self, text: &str) {
        self.0 += &format!("<h2>{}</h2>\n", escape(text));
    }

    pub fn text(&mut self, text: &str) {
        self.0 += &format!("<p>{}</p>\n", escape(text));
    }

    pub fn warning(&mut self, text: &str) {
        self.0 += &format!("<p class=\"warning\">{}</p>\n", escape(text));
    }

    pub fn table<Row: IntoIterator<Item = String>>(
        &mut self,
        head: &[&str],
        rows: impl IntoIterator<Item = Row>,
    ) {
        self.0 += "<table>\n<tr>";
        for cell in head {
            self.0 += &format!("<th>{}</th>", escape(cell));
        }
        for row in rows {
            self.0 += "</tr>\n<tr>";
            for cell in row {
                self.0 += &format!("<td>{}</td>", escape(&cell));
            }
        }
        self.0 += "</tr>\n</table>\n";
    }

    /// Adds a drawing that [`svg`](super::plot::svg) has made.
    pub fn drawing(&mut self, svg: &str) {
        self.0 += svg;
    }

    pub fn finish(self) -> String {
        self.0 + "</html>\n"
    }
}
