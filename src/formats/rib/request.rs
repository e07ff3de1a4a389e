//! A request, and the reading of its arguments.

use ultraviolet::DMat4;

use crate::formats::error::{Place, quoted};
use crate::formats::{Error, Result, Skipped, input};

#[derive(Clone, Debug)]
pub(super) enum Value {
    Number(f64),
    Numbers(Vec<f64>),
    Texts(Vec<String>),
}

impl Value {
    pub fn numbers(&self) -> Option<&[f64]> {
        match self {
            Self::Number(number) => Some(std::slice::from_ref(number)),
            Self::Numbers(numbers) => Some(numbers),
            Self::Texts(_) => None,
        }
    }

    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Texts(texts) if texts.len() == 1 => Some(&texts[0]),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Request {
    pub name: String,
    pub place: Place,
    pub values: Vec<Value>,
}

impl Request {
    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.place.error(format!("{}: {cause}", self.name))
    }

    pub fn arguments(&self) -> Arguments<'_> {
        Arguments { request: self, rest: &self.values }
    }

    /// For a request that takes exactly `N` numbers.
    pub fn numbers<const N: usize>(&self) -> Result<[f64; N]> {
        let mut arguments = self.arguments();
        let numbers = arguments.numbers("its arguments")?;
        arguments.finish().map(|()| numbers)
    }

    /// RIB lists the rows of a matrix for row vectors, which are our columns.
    pub fn matrix(&self) -> Result<DMat4> {
        self.numbers::<16>().map(DMat4::from)
    }

    /// How much replaying it costs.
    pub fn weight(&self) -> u64 {
        let size = |value: &Value| match value {
            Value::Texts(texts) => texts.iter().map(|text| 1 + text.len() / 8).sum(),
            _ => value.numbers().map_or(0, <[f64]>::len),
        };
        8 + self.values.iter().map(size).sum::<usize>() as u64
    }
}

/// The positional arguments that are not yet read. Each `what` names one for messages.
pub(super) struct Arguments<'a> {
    request: &'a Request,
    rest: &'a [Value],
}

impl<'a> Arguments<'a> {
    pub fn peek(&self) -> Option<&'a Value> {
        self.rest.first()
    }

    fn take<T>(
        &mut self,
        kind: &str,
        what: &str,
        get: impl Fn(&'a Value) -> Option<T>,
    ) -> Result<T> {
        self.rest
            .split_off_first()
            .and_then(get)
            .ok_or_else(|| self.request.error(format!("expected {kind} for {what}")))
    }

    pub fn text(&mut self, what: &str) -> Result<&'a str> {
        self.take("a string", what, Value::text)
    }

    pub fn array(&mut self, what: &str) -> Result<&'a [f64]> {
        self.take("an array of numbers", what, Value::numbers)
    }

    /// In brackets or not.
    pub fn numbers<const N: usize>(&mut self, what: &str) -> Result<[f64; N]> {
        let mut numbers = Vec::new();
        while numbers.len() < N
            && let Some(more) = self.peek().and_then(Value::numbers)
        {
            numbers.extend(more);
            self.rest = &self.rest[1..];
        }
        let found = numbers.len();
        let kind = || if N == 1 { "a number".into() } else { format!("{N} numbers") };
        numbers.try_into().map_err(|_| {
            self.request.error(format!("expected {} for {what}, and found {found}", kind()))
        })
    }

    pub fn count(&mut self, what: &str) -> Result<usize> {
        let [value] = self.numbers(what)?;
        input::whole(value)
            .ok_or_else(|| self.request.error(format!("{value:?} is not valid for {what}")))
    }

    /// A number or a string that names a light or an object.
    pub fn handle(&mut self) -> Result<String> {
        let name = |value: &Value| {
            value.text().map(Into::into).or_else(|| value.numbers()?.first().map(f64::to_string))
        };
        self.take("a number or a string", "its handle", name)
    }

    pub fn finish(self) -> Result<()> {
        if self.rest.is_empty() {
            Ok(())
        } else {
            Err(self.request.error("it has too many arguments"))
        }
    }

    /// The rest, as pairs of a name and a value. Inline declarations are dropped from the names.
    pub fn parameters(mut self) -> Result<Parameters<'a>> {
        let mut list = Vec::new();
        while self.peek().is_some() {
            let name =
                self.text("a parameter's name")?.split_whitespace().next_back().unwrap_or_default();
            list.push((name, self.take("a value", &quoted(name), Some)?));
        }
        Ok(Parameters { request: self.request, list })
    }
}

/// The named arguments that are not yet read.
pub(super) struct Parameters<'a> {
    request: &'a Request,
    list: Vec<(&'a str, &'a Value)>,
}

impl<'a> Parameters<'a> {
    fn take(&mut self, name: &str) -> Option<&'a Value> {
        self.list.extract_if(.., |(known, _)| *known == name).last().map(|(_, value)| value)
    }

    pub fn array(&mut self, name: &str) -> Result<Option<&'a [f64]>> {
        let wrong = || self.request.error(format!("expected numbers for \"{name}\""));
        self.take(name).map(|value| value.numbers().ok_or_else(wrong)).transpose()
    }

    pub fn numbers<const N: usize>(&mut self, name: &str, default: [f64; N]) -> Result<[f64; N]> {
        let numbers = self.array(name)?.unwrap_or(&default);
        let wrong =
            |_| self.request.error(format!("\"{name}\" has {} numbers, not {N}", numbers.len()));
        numbers.try_into().map_err(wrong)
    }

    pub fn number(&mut self, name: &str, default: f64) -> Result<f64> {
        self.numbers(name, [default]).map(|[number]| number)
    }

    pub fn text(&mut self, name: &str) -> Option<&'a str> {
        self.take(name)?.text()
    }

    /// For a primitive's variables.
    pub fn report_unread(self, skipped: &mut Skipped) {
        for (name, _) in self.list {
            skipped.detail(
                &self.request.place,
                format!("primitive variable {}", quoted(name)),
                "only positions are read",
            );
        }
    }
}
