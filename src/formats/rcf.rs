//! Code segment files: each segment is `*shader NAME CODE *end`, and `**end` ends the file. Line
//! breaks mean no more than spaces do.

use std::io::Write;
use std::path::Path;

use super::error::quoted;
use super::{Error, Result, atomic, input};
use crate::scene::Segment;

/// A word, with any strings in it, its line and where it starts.
struct Word<'a> {
    text: &'a str,
    line: usize,
    start: usize,
    commented: bool,
}

fn words(text: &str) -> Vec<Word<'_>> {
    let (mut words, mut line, mut start) = (Vec::new(), 1, None);
    let (mut quoted, mut escaped, mut commented) = (false, false, false);
    for (at, letter) in text.char_indices().chain([(text.len(), '\n')]) {
        // A string ends with its line here, so that a stray quote cannot hide the markers after it.
        if letter == '\n' || letter.is_whitespace() && !quoted {
            words.extend(start.take().map(|start| Word {
                text: &text[start..at],
                line,
                start,
                commented,
            }));
        } else {
            start.get_or_insert(at);
        }
        match letter {
            '\n' => (line, quoted, commented) = (line + 1, false, false),
            '"' if !escaped && !commented => quoted ^= true,
            '#' if !quoted => commented = true,
            _ => {}
        }
        escaped = letter == '\\' && !escaped;
    }
    words
}

pub fn read(path: &Path) -> Result<Vec<Segment>> {
    parse(path, &input::read(path)?)
}

pub fn parse(path: &Path, bytes: &[u8]) -> Result<Vec<Segment>> {
    if bytes.len() > 16 << 20 {
        return Err(Error::new(path, "it holds more than the limit of 16 MiB"));
    }
    let text = input::lines(&input::text(bytes))
        .map(|(_, line)| line.trim_end())
        .collect::<Vec<_>>()
        .join("\n");
    if text.trim().is_empty() {
        return Err(Error::new(path, "the file is empty"));
    }
    let is_marker = |word: &Word| ["*shader", "*end", "**end"].contains(&word.text);
    let (mut words, mut segments) = (words(&text).into_iter(), Vec::new());
    while let Some(opening) =
        words.find(|word| !word.commented || is_marker(word)).filter(|word| word.text != "**end")
    {
        let fault = |cause: String| Error::at(path, opening.line, cause);
        if opening.text != "*shader" {
            return Err(fault(format!(
                "expected *shader or **end, and found {}",
                quoted(opening.text)
            )));
        }
        let name = words
            .next()
            .filter(|word| !is_marker(word))
            .ok_or_else(|| fault("this segment has no name".into()))?;
        let end = words.find(is_marker).filter(|word| word.text == "*end");
        let end = end.ok_or_else(|| fault(format!("segment {} has no *end", quoted(name.text))))?;
        segments.push(Segment {
            name: name.text.into(),
            code: text[name.start + name.text.len()..end.start].trim().into(),
        });
    }
    match words.find(|word| word.text == "*shader" && !word.commented) {
        Some(late) => Err(Error::at(path, late.line, "this segment comes after **end")),
        None => Ok(segments),
    }
}

pub fn save(path: &Path, segments: &[Segment]) -> Result<()> {
    atomic::save(path, |out| {
        segments.iter().try_for_each(|segment| {
            writeln!(out, "*shader {}\n{}\n*end\n", segment.name, segment.code)
        })?;
        writeln!(out, "**end")
    })
}
