//! Numbers for text formats.

use std::fmt::{self, Display};

/// Numbers with the fewest digits that read back exactly, with this between them.
pub(super) struct Numbers<'a>(pub &'a [f64], pub &'static str);

impl Display for Numbers<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (index, number) in self.0.iter().map(|number| number + 0.0).enumerate() {
            f.write_str(if index == 0 { "" } else { self.1 })?;
            // Some parsers overflow on a long run of digits.
            if number == 0.0 || (1e-4..1e9).contains(&number.abs()) {
                write!(f, "{number}")?;
            } else {
                write!(f, "{number:e}")?;
            }
        }
        Ok(())
    }
}

/// A string for RIB or C that stays one string, on one line, whatever it holds.
pub(super) struct Quoted<'a>(pub &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("\"")?;
        for byte in self.0.bytes() {
            match byte {
                b'"' | b'\\' => write!(f, "\\{}", char::from(byte))?,
                // Question marks could make a C trigraph.
                b' '..=b'~' if byte != b'?' => write!(f, "{}", char::from(byte))?,
                _ => write!(f, "\\{byte:03o}")?,
            }
        }
        f.write_str("\"")
    }
}
