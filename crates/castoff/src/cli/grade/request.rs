//! The JSON request of the Source Academy's autograder. Whatever is wrong with one is told by its key.

use std::path::Path;

use castoff::Error;
use serde::Deserialize;
use serde_json::Value;

use super::exercise::{Exercise, LONGEST_QUOTE, Test};
use super::verdict::clipped;

pub struct Request {
    pub exercise: Exercise,
    /// The submission, unless files take its place.
    pub student: Option<String>,
    pub tests: Vec<Test>,
}

impl Request {
    pub fn parse(path: &Path, text: &str, with_student: bool) -> Result<Self, Error> {
        let name = if path == "-" { String::new() } else { format!(" `{}`", path.display()) };
        let json = serde_json::from_str(text).map_err(|cause| {
            let is_program = with_student && path.extension().is_some_and(|end| end == "js");
            let advice =
                if is_program { "; to grade a program, add `--tests REQUEST`" } else { "" };
            Error::usage(format!("the request{name} is not JSON: {cause}{advice}"))
        })?;
        Self::of(&Place { key: String::new(), value: Some(&json) }, with_student)
            .map_err(|problem| Error::usage(format!("the request{name} is malformed: {problem}")))
    }

    fn of(request: &Place<'_>, with_student: bool) -> Result<Self, String> {
        let library = request.field("library")?;
        let is_chapter = |number: &f64| [1.0, 2.0, 3.0, 4.0].contains(number);
        let chapter = library.field("chapter")?;
        let chapter = chapter.read("1, 2, 3 or 4", |value| value.as_f64().filter(is_chapter))?;
        let external = library.field("external")?.optional(|external| {
            let name = external.field("name")?.optional(|name| name.text().map(Some))?;
            Ok((name, external.field("symbols")?.optional(|all| all.each(Place::text))?))
        });
        let (external, symbols) = external?;
        let exercise = Exercise {
            chapter: chapter as usize,
            external,
            symbols,
            globals: library.field("globals")?.optional(|all| all.each(Place::global))?,
            prepend: request.field("prependProgram")?.optional(Place::text)?,
            postpend: request.field("postpendProgram")?.optional(Place::text)?,
            ..Exercise::default()
        };
        let student =
            if with_student { Some(request.field("studentProgram")?.text()?) } else { None };
        Ok(Self { exercise, student, tests: request.field("testcases")?.each(Place::test)? })
    }
}

/// A place in the request, and what is there if anything is.
struct Place<'a> {
    /// Such as `testcases[2].score`. That of the whole request is empty.
    key: String,
    value: Option<&'a Value>,
}

impl<'a> Place<'a> {
    fn read<T>(&self, wanted: &str, convert: impl Fn(&'a Value) -> Option<T>) -> Result<T, String> {
        let subject = if self.key.is_empty() { "it".into() } else { format!("`{}`", self.key) };
        let Some(value) = self.value else {
            return Err(format!("{subject} is missing, and must be {wanted}"));
        };
        convert(value).ok_or_else(|| {
            format!(
                "{subject} must be {wanted}, but is {}",
                clipped(&value.to_string(), LONGEST_QUOTE)
            )
        })
    }

    fn field(&self, name: &str) -> Result<Self, String> {
        let value = self.read("an object", Value::as_object)?.get(name);
        let dot = if self.key.is_empty() { "" } else { "." };
        Ok(Self { key: format!("{}{dot}{name}", self.key), value })
    }

    fn each<T>(&self, read: impl Fn(&Self) -> Result<T, String>) -> Result<Vec<T>, String> {
        let items = self.read("an array", Value::as_array)?.iter().enumerate();
        let place =
            |(index, item)| Self { key: format!("{}[{index}]", self.key), value: Some(item) };
        items.map(place).map(|item| read(&item)).collect()
    }

    /// What `read` gives, or the default if nothing or `null` is here.
    fn optional<T: Default>(&self, read: impl Fn(&Self) -> Result<T, String>) -> Result<T, String> {
        if self.value.is_none_or(Value::is_null) { Ok(T::default()) } else { read(self) }
    }

    /// No value prints with a CR, so in an answer too it can only be part of a line break.
    fn text(&self) -> Result<String, String> {
        Ok(self.read("a string", Value::as_str)?.replace("\r\n", "\n"))
    }

    fn global(&self) -> Result<(String, String), String> {
        self.read("an array of two strings, a name and its value", |pair| {
            Deserialize::deserialize(pair).ok()
        })
    }

    fn test(&self) -> Result<Test, String> {
        Ok(Test {
            program: self.field("program")?.text()?,
            answer: self.field("answer")?.text()?,
            score: self.field("score")?.read("a number", Value::as_f64)?,
            written: None,
        })
    }
}
