//! From what the [harness](super::harness) has told to tests, or to what is wrong with a call.

use super::harness::{AS_IN_SOLUTION, OPTIONS, THUNK};
use super::sites::{Site, Sites};
use crate::cli::grade::detail::Detail;
use crate::cli::grade::exercise::{Expected, LONGEST_QUOTE, Program, Test, Written};
use crate::cli::grade::value;
use crate::cli::grade::verdict::{Cost, clipped};

const EXAMPLE: &str = "a test is written as `test(\"doubles\", () => double(2), 4);`";

/// The tests and the forbidden names.
pub fn interpret(
    told: &[String],
    sites: &Sites,
    file: &Program,
    has_solution: bool,
) -> Result<(Vec<Test>, Vec<String>), Box<Detail>> {
    let (mut tests, mut forbidden, mut ordinal) = (Vec::new(), Vec::new(), 0);
    for call in told.chunk_by(|_, next| next.starts_with(' ')) {
        let arguments: Vec<_> = call[1..].iter().map(|argument| &argument[1..]).collect();
        let Some(site) = call[0].parse().ok().and_then(|number: usize| sites.all.get(number))
        else {
            for argument in arguments {
                let name = string(argument).ok_or_else(|| {
                    let message =
                        format!("`forbid` takes names as strings, but got {}", quote(argument));
                    let place =
                        file.text.find("forbid(").map(|start| start..start + "forbid".len());
                    Detail::in_tests(place, message, Some("write `forbid(\"map\", \"filter\");`"))
                })?;
                forbidden.push(name);
            }
            continue;
        };
        let test = test(site, &arguments, &file.text, ordinal, has_solution);
        let placed = |(message, help): Problem| {
            Detail::in_tests(Some(site.place.clone()), message, Some(&help))
        };
        tests.push(test.map_err(placed)?);
        if site.statement.is_none() {
            ordinal += 1;
        }
    }
    if tests.is_empty() {
        let message = format!("`{}` has no test", file.name);
        return Err(Box::new(Detail::in_tests(None, message, Some(EXAMPLE))));
    }
    Ok((tests, forbidden))
}

/// A message and its help.
type Problem = (String, String);

fn test(
    site: &Site,
    arguments: &[&str],
    text: &str,
    ordinal: usize,
    has_solution: bool,
) -> Result<Test, Problem> {
    let misused = |message: String| (message, EXAMPLE.to_owned());
    let [name, function, expected, options @ ..] = arguments else {
        return Err(misused("`test` needs a name, a function and the expected value".to_owned()));
    };
    let name = string(name).ok_or_else(|| {
        misused(format!("the name of a test must be a string, but got {}", quote(name)))
    })?;
    let function = function.strip_prefix(THUNK).ok_or_else(|| {
        misused("the second argument of `test` must be a function with no parameter".to_owned())
    })?;
    if let Some((option, _)) = option(expected) {
        return Err(misused(format!("the expected value must come before `{option}`")));
    }
    let source = |range: &Option<std::ops::Range<usize>>| range.clone().map(|range| &text[range]);
    let (expected, answer) = if *expected == AS_IN_SOLUTION {
        if !has_solution {
            return Err((
                "`as_in_solution` needs a solution".to_owned(),
                "give one with `--solution FILE`".to_owned(),
            ));
        }
        (Expected::FromSolution, "")
    } else if expected.contains(AS_IN_SOLUTION) {
        return Err(misused("`as_in_solution` must be the whole of the expected value".to_owned()));
    } else if site.is_constant && value::is_data(expected) {
        (Expected::Known, *expected)
    } else {
        (Expected::Evaluated, source(&site.expected).unwrap_or(expected))
    };
    let mut written = Written {
        name,
        place: site.place.clone(),
        statement: site.statement.clone(),
        ordinal,
        expression: None,
        expected,
        tolerance: None,
        bounds: Vec::new(),
    };
    let mut score = 1.0;
    for given in options {
        let (name, amount) = amount(given)?;
        match name {
            "within" => written.tolerance = Some(amount),
            "worth" => score = amount,
            "depth_at_most" => written.bounds.push(Cost::Depth(amount as u64)),
            _ => written.bounds.push(Cost::Calls(amount as u64)),
        }
    }
    if site.statement.is_some() && expected != Expected::Evaluated {
        written.expression.clone_from(&site.body);
    }
    let program = source(&site.body).unwrap_or(function.trim_start_matches("() => "));
    Ok(Test {
        program: program.to_owned(),
        answer: answer.to_owned(),
        score,
        written: Some(written),
    })
}

/// The name of an option, and its arguments as they print.
fn option(told: &str) -> Option<(&'static str, String)> {
    let text = string(told)?;
    let (name, arguments) = text.strip_prefix('$')?.split_once(" [")?;
    Some((
        OPTIONS.into_iter().find(|&option| option == name)?,
        arguments.strip_suffix(']')?.to_owned(),
    ))
}

/// The name of an option, and its number.
fn amount(told: &str) -> Result<(&'static str, f64), Problem> {
    let Some((name, arguments)) = option(told) else {
        let message =
            format!("after the expected value only options may come, but got {}", quote(told));
        return Err((
            message,
            format!("the options are `{}`, each with a number", OPTIONS.join("`, `")),
        ));
    };
    match arguments.parse::<f64>() {
        Ok(amount) if amount.is_finite() && amount >= 0.0 => Ok((name, amount)),
        _ => {
            let got = if arguments.is_empty() { "nothing".to_owned() } else { quote(&arguments) };
            Err((
                format!("`{name}` needs one finite number from 0 up, but got {got}"),
                format!("write `{name}(2)`, for example"),
            ))
        }
    }
}

/// The string that prints like this.
fn string(told: &str) -> Option<String> {
    serde_json::from_str(told).ok()
}

fn quote(told: &str) -> String {
    if told.starts_with(THUNK) || !value::is_data(told) {
        return "a value that is no data, such as a function".to_owned();
    }
    clipped(&value::compact(told), LONGEST_QUOTE)
}
