//! The sizes at which a request is refused at once, before any work is done on it.

use castoff_runtime::{Cause, Limit, Request};

/// The most that there may be of something.
pub struct Most {
    pub amount: f64,
    /// What has them, and what they are.
    words: [&'static str; 2],
    help: &'static str,
}

pub const TRIANGLES: Most = Most {
    amount: 700e6,
    words: ["a rune", "triangles"],
    help: "each level of a recursive pattern multiplies them: try fewer levels",
};
pub const PRIMITIVES: Most = Most { amount: 10e6, words: ["a rune", "primitives"], ..TRIANGLES };
pub const SECONDS: Most = Most {
    amount: 1800.0,
    words: ["a sound", "seconds"],
    help: "a duration is in seconds; `make_sound(get_wave(s), 10)` is the first ten of `s`",
};
pub const FRAMES: Most = Most {
    amount: 10e3,
    words: ["an animation", "frames"],
    help: "shorten it or lower its frame rate; the file repeats without end when it is shown",
};
pub const FILES: Most = Most {
    amount: 1e3,
    words: ["a run", "pictures and sounds"],
    help: "look for a loop or a recursion that draws or plays each time round",
};
pub const MEBIBYTES: Most = Most { amount: 2048.0, words: ["a run", "MiB of media"], ..FILES };

impl Most {
    /// Stops the program if `amount` is too many.
    #[inline]
    pub fn admit(&self, amount: f64) -> Result<(), Cause> {
        if amount > self.amount { Err(self.exceeded(None)) } else { Ok(()) }
    }

    /// The same, where `amount` is all that there will be, and so is worth telling.
    pub fn admit_total(&self, amount: f64) -> Result<(), Cause> {
        if amount > self.amount { Err(self.exceeded(Some(amount))) } else { Ok(()) }
    }

    #[cold]
    fn exceeded(&self, total: Option<f64>) -> Cause {
        let [whole, parts] = self.words;
        let found = match total {
            Some(total) if total.is_finite() => format!(": this one has {}", grouped(total)),
            Some(_) => ": this one has no end".to_owned(),
            None => String::new(),
        };
        let limit = grouped(self.amount);
        let message =
            format!("the program exceeded the limit of {limit} {parts} in {whole}{found}");
        Cause::Refused { message, help: Some(self.help), is_limit: true }
    }
}

/// Stops the program if a piece of media needs more memory than the program may have.
#[inline]
pub fn afford(request: &Request<'_>, bytes: usize) -> Result<(), Cause> {
    if bytes > request.memory_limit() { Err(Limit::Memory.into()) } else { Ok(()) }
}

/// A number, rounded up, with commas between its thousands.
fn grouped(number: f64) -> String {
    if number >= 1e15 {
        return format!("{number:.1e}");
    }
    let mut text = number.ceil().to_string();
    (1..text.len()).rev().skip(2).step_by(3).for_each(|at| text.insert(at, ','));
    text
}

#[test]
fn thousands_are_grouped() {
    let texts = [7.0, 999.0, 1800.5, 86400.0, 700e6, 2e30].map(grouped);
    assert_eq!(texts, ["7", "999", "1,801", "86,400", "700,000,000", "2.0e30"]);
}
