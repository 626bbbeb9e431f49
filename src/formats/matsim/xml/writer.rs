//! Appending XML to a buffer.

use super::tree::Content;
use crate::base::Duration;
use crate::formats::output::Put;

pub trait PutXml: Put {
    /// A new line, so many tabs in.
    fn indent(&mut self, depth: usize) -> &mut Self {
        self.text(&"\n\t\t\t\t\t\t"[..=depth])
    }

    /// As the content of an element.
    fn escaped(&mut self, text: &str) -> &mut Self {
        escape(self, text, false)
    }

    /// With a space before it.
    fn attribute(&mut self, name: &str, value: &str) -> &mut Self {
        escape(self.text(" ").text(name).text("=\""), value, true).text("\"")
    }

    /// `hh:mm:ss`.
    fn clock(&mut self, time: Duration) -> &mut Self {
        let seconds = time.seconds();
        for (part, separator) in [(seconds / 3600, ":"), (seconds / 60 % 60, ":"), (seconds % 60, "")] {
            self.text(if part < 10 { "0" } else { "" }).integer(part).text(separator);
        }
        self
    }

    fn time_attribute(&mut self, name: &str, time: Duration) -> &mut Self {
        self.text(" ").text(name).text("=\"").clock(time).text("\"")
    }

    /// With a point, as Java writes it.
    fn number_attribute(&mut self, name: &str, number: f64, decimals: u32) -> &mut Self {
        let unit = 10f64.powi(decimals as i32);
        let is_whole = (number * unit).round() % unit == 0.0;
        self.text(" ").text(name).text("=\"").decimal(number, decimals).text(if is_whole { ".0\"" } else { "\"" })
    }

    /// One of MATSim's own, for a list of `<attributes>`.
    fn property(&mut self, name: &str, class: &str, value: &str) -> &mut Self {
        self.text("<attribute").attribute("name", name).text(" class=\"java.lang.").text(class).text("\">");
        self.escaped(value).text("</attribute>")
    }

    /// As it was read.
    fn copy(&mut self, content: Content<'_>) -> &mut Self {
        match content {
            Content::Text(text) => self.escaped(text),
            Content::Comment(text) => self.text("<!--").text(text).text("-->"),
            Content::Element(element) => {
                self.text("<").text(element.name());
                element.attributes().for_each(|(name, value)| _ = self.attribute(name, value));
                if element.contents().next().is_none() {
                    return self.text("/>");
                }
                self.text(">");
                element.contents().for_each(|content| _ = self.copy(content));
                self.text("</").text(element.name()).text(">")
            }
        }
    }
}

impl PutXml for Vec<u8> {}

/// A reader would turn a tab or a line break in a value into a space.
fn escape<'a, P: Put + ?Sized>(out: &'a mut P, text: &str, is_value: bool) -> &'a mut P {
    let mut written = 0;
    for (at, byte) in text.bytes().enumerate() {
        let reference = match byte {
            b'&' => "&amp;",
            b'<' => "&lt;",
            b'>' => "&gt;",
            b'\r' => "&#13;",
            b'"' if is_value => "&quot;",
            b'\t' if is_value => "&#9;",
            b'\n' if is_value => "&#10;",
            _ => continue,
        };
        out.text(&text[written..at]).text(reference);
        written = at + 1;
    }
    out.text(&text[written..])
}
