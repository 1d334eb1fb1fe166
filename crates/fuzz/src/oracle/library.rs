//! The part of the library that the generator uses. It counts nothing: it only marks its pairs as new.

use super::evaluate::Interpreter;
use super::value::{Outcome, Stop, Value};

const NAMES: &str = "accumulate append apply_in_underlying_javascript arity array_length build_list \
    char_at display enum_list filter for_each head integers_from is_array is_boolean is_function \
    is_list is_null is_number is_pair is_string is_undefined length list list_ref map math_abs \
    math_ceil math_clz32 math_floor math_fround math_imul math_max math_min math_pow math_round \
    math_sign math_sqrt math_trunc pair parse_int prompt reverse set_head set_tail stream_map \
    stream_ref stream_tail stringify tail";

/// What a name that the program does not declare stands for.
pub fn named(name: &str) -> Outcome {
    Ok(match name {
        "undefined" => Value::Undefined,

        "NaN" => Value::Number(f64::NAN),
        "Infinity" => Value::Number(f64::INFINITY),
        _ => {
            Value::Library(NAMES.split(' ').find(|it| *it == name).ok_or(Stop::Unknown)?, [].into())
        }
    })
}

pub fn apply(interpreter: &mut Interpreter, name: &str, arguments: &[Value]) -> Outcome {
    if let Some(name) = name.strip_prefix("math_") {
        let numbers: Vec<_> = arguments.iter().map(to_number).collect::<Outcome<_>>()?;
        return math(name, &numbers).map(Value::Number);
    }
    if let (Some(kind), [value]) = (name.strip_prefix("is_"), arguments) {
        return Ok(Value::Boolean(is(kind, value)));
    }
    let mut call =
        |function: &Value, arguments: &[Value]| interpreter.call_back(function, arguments.to_vec());
    Ok(match (name, arguments) {
        ("pair", [head, tail]) => Value::new_pair(head.clone(), tail.clone()),
        ("head", [pair]) => pair.parts()?.0,
        ("tail", [pair]) => pair.parts()?.1,
        ("set_head" | "set_tail", [pair, value]) => {
            pair.parts()?;
            pair.as_array()?.set(usize::from(name == "set_tail"), value.clone());
            Value::Undefined
        }
        ("list", _) => onto(arguments.iter().cloned(), Value::Null),
        ("length", [list]) => Value::Number(elements(list)?.len() as f64),
        ("append", [front, back]) => onto(elements(front)?.into_iter(), back.clone()),
        ("reverse", [list]) => onto(elements(list)?.into_iter().rev(), Value::Null),
        ("enum_list", [first, last]) => {
            let (numbers, last) =
                (std::iter::successors(Some(first.number()?), |it| Some(it + 1.0)), last.number()?);
            let numbers: Vec<_> = numbers.take_while(|it| *it <= last).map(Value::Number).collect();
            onto(numbers.into_iter(), Value::Null)
        }
        ("list_ref" | "stream_ref", [start, index]) => {
            let mut rest = start.clone();
            for _ in 0..natural(index)? {
                rest = rest.parts()?.1;
                if name == "stream_ref" {
                    rest = call(&rest, &[])?;
                }
            }
            rest.parts()?.0
        }
        ("map" | "filter" | "for_each", [function, list]) => {
            let (mut results, mut rest) = (Vec::new(), list.clone());
            while !is("null", &rest) {
                let (head, tail) = rest.parts()?;
                let result = call(function, &[head])?;
                // Only `map` reads the tail before the call, which may write to the pair.
                match name {
                    "map" => results.push(result),
                    "filter" if result.boolean()? => results.push(rest.parts()?.0),
                    _ => {}
                }
                rest = if name == "map" { tail } else { rest.parts()?.1 };
            }
            if name == "for_each" {
                Value::Boolean(true)
            } else {
                onto(results.into_iter(), Value::Null)
            }
        }
        ("accumulate", [function, initial, list]) => {
            let combine = |later, pair: &Value| call(function, &[pair.parts()?.0, later]);
            pairs(list)?.iter().rev().try_fold(initial.clone(), combine)?
        }
        ("build_list", [function, count]) => {
            let add = |later, index| {
                Ok(Value::new_pair(call(function, &[Value::Number(index as f64)])?, later))
            };
            (0..natural(count)?).rev().try_fold(Value::Null, add)?
        }
        ("stream_tail", [stream]) => call(&stream.parts()?.1, &[])?,
        ("integers_from", [first]) => {
            let next = Value::Number(first.number().or(Err(Stop::Unknown))? + 1.0);
            Value::new_pair(first.clone(), Value::Library("integers_from", [next].into()))
        }
        ("stream_map", [_, Value::Null]) => Value::Null,
        ("stream_map", [function, stream]) => {
            let head = call(function, &[stream.parts()?.0])?;
            Value::new_pair(head, Value::Library("map the rest", arguments.into()))
        }
        ("map the rest", [function, stream]) => {
            let rest = call(&stream.parts()?.1, &[])?;
            apply(interpreter, "stream_map", &[function.clone(), rest])?
        }
        ("apply_in_underlying_javascript", [function, list]) => {
            let mut values = elements(list)?;
            if let Value::Closure(closure) = function {
                let most = if closure.has_rest { values.len() } else { 0 };
                values.resize(closure.required.max(most), Value::Undefined);
            }
            call(function, &values)?
        }
        ("display", [value] | [value, Value::Text(_)]) => {
            let text = stringify(value).ok().filter(|_| arguments.len() == 1);
            let so_far = interpreter.output.take().zip(text);
            interpreter.output = so_far.map(|(output, text)| output + &text + "\n");
            value.clone()
        }
        _ => plain(name, arguments)?,
    })
}

/// The functions that make no pair and call nothing.
fn plain(name: &str, arguments: &[Value]) -> Outcome {
    Ok(match (name, arguments) {
        ("prompt", [_]) => Value::Null,
        ("array_length", [array]) => Value::Number(array.as_array()?.length() as f64),
        ("arity", [Value::Closure(closure)]) => Value::Number(closure.required as f64),
        ("arity", [Value::Library(..)]) => return Err(Stop::Unknown),
        ("stringify", [value]) => Value::Text(stringify(value)?.into()),
        ("char_at", [text, index]) => match (text.text()?, index.number()?) {
            (_, index) if index < 0.0 || index.fract() != 0.0 => return Err(Stop::Failure),
            (text, index) => {
                let character = text.chars().nth(index as usize);
                character.map_or(Value::Undefined, |it| Value::Text(it.to_string().into()))
            }
        },
        ("parse_int", [text, Value::Number(10.0)]) => {
            let text = text.text()?.trim_start();
            let is_past =
                |&(at, it): &(usize, char)| !(it.is_ascii_digit() || at == 0 && it == '-');
            let end = text.char_indices().find(is_past).map_or(text.len(), |(at, _)| at);
            Value::Number(text[..end].parse().unwrap_or(f64::NAN))
        }
        _ => return Err(Stop::Failure),
    })
}

fn is(kind: &str, value: &Value) -> bool {
    match value {
        _ if kind == "list" => pairs(value).is_ok(),
        _ if kind == "pair" => value.parts().is_ok(),
        Value::Undefined => kind == "undefined",
        Value::Null => kind == "null",
        Value::Boolean(_) => kind == "boolean",
        Value::Number(_) => kind == "number",
        Value::Text(_) => kind == "string",
        Value::Array(_) => kind == "array",
        Value::Record(_) => false,
        Value::Closure(_) | Value::Library(..) => kind == "function",
    }
}

fn pairs(list: &Value) -> Outcome<Vec<Value>> {
    let (mut pairs, mut rest) = (Vec::new(), list.clone());
    while !matches!(rest, Value::Null) {
        let tail = rest.parts()?.1;
        pairs.push(std::mem::replace(&mut rest, tail));
    }
    Ok(pairs)
}

fn elements(list: &Value) -> Outcome<Vec<Value>> {
    pairs(list)?.iter().map(|pair| Ok(pair.parts()?.0)).collect()
}

fn onto(elements: impl DoubleEndedIterator<Item = Value>, end: Value) -> Value {
    elements.rfold(end, |tail, head| Value::new_pair(head, tail))
}

fn natural(value: &Value) -> Outcome<usize> {
    match *value {
        Value::Number(number) if number >= 0.0 && number.fract() == 0.0 => Ok(number as usize),
        _ => Err(Stop::Unknown),
    }
}

fn to_number(value: &Value) -> Outcome<f64> {
    Ok(match value {
        Value::Number(number) => *number,
        Value::Null => 0.0,
        Value::Boolean(boolean) => f64::from(*boolean),
        Value::Text(text) if text.is_empty() => 0.0,
        Value::Text(text) => text.parse().unwrap_or(f64::NAN),
        Value::Array(_) => return Err(Stop::Unknown),
        _ => f64::NAN,
    })
}

fn math(name: &str, numbers: &[f64]) -> Outcome<f64> {
    let word = |number: f64| number.trunc().rem_euclid(2f64.powi(32)) as u32;
    let all = numbers.iter().copied();
    Ok(match (name, numbers) {
        ("max" | "min", _) if numbers.iter().any(|it| it.is_nan()) => f64::NAN,
        ("max", _) => all.max_by(f64::total_cmp).unwrap_or(f64::NEG_INFINITY),
        ("min", _) => all.min_by(f64::total_cmp).unwrap_or(f64::INFINITY),
        ("abs", &[x]) => x.abs(),
        ("ceil", &[x]) => x.ceil(),
        ("floor", &[x]) => x.floor(),
        ("trunc", &[x]) => x.trunc(),
        ("round", &[x]) => (x.floor() + f64::from(x - x.floor() >= 0.5)).copysign(x),
        ("sign", &[x]) if x == 0.0 => x,
        ("sign", &[x]) => x.signum(),
        ("sqrt", &[x]) => x.sqrt(),
        ("fround", &[x]) => f64::from(x as f32),
        ("clz32", &[x]) => f64::from(word(x).leading_zeros()),
        ("imul", &[x, y]) => f64::from(word(x).wrapping_mul(word(y)) as i32),
        ("pow", &[x, y]) => x.powf(y),
        _ => return Err(Stop::Failure),
    })
}

fn stringify(value: &Value) -> Outcome<String> {
    Ok(match *value {
        Value::Undefined => "undefined".to_owned(),
        Value::Null => "null".to_owned(),
        Value::Boolean(boolean) => boolean.to_string(),
        Value::Text(ref text) => format!("{text:?}"),
        Value::Number(number) if number.is_infinite() => {
            number.to_string().replace("inf", "Infinity")
        }
        Value::Number(number) if number.abs() >= 1e21 => format!("{number:e}").replace('e', "e+"),
        Value::Number(number) if number != 0.0 && number.abs() < 1e-6 => format!("{number:e}"),
        // Adding zero drops the sign of -0.
        Value::Number(number) => (number + 0.0).to_string(),
        _ => return Err(Stop::Unknown),
    })
}
