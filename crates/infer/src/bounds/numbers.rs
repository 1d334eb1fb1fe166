//! Arithmetic and comparisons on doubles, as facts about integers.
//!
//! `i + 1` is the term `i + 1` only if `i` is whole and far from 2⁵³, beyond which doubles round.
//! Otherwise it is a new symbol, of which we know that it is exact, or huge, or `NaN`.
//!
//! Every comparison with `NaN` is false. So where `i < n` is false, we learn only that `i >= n` or
//! `i` is `NaN`. See [`Value`] for the integer that each number stands for.

use castoff_core::{MathFunction, Primitive};

use super::state::{Domain, State, Value};
use super::term::{EXACT, Interval, Term};

/// Two whole numbers up to this size have an exact sum, and a quotient with the right floor.
const SAFE: i128 = EXACT / 2;
/// A step up to this size leaves a number that is beyond [`SAFE`] beyond half of that.
const SHORT_STEP: i128 = SAFE / 4;

/// Which of two numbers is wanted, or which side of a bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Below,
    Above,
}

impl Side {
    /// The term that is at least 0 if `term` is on this side of `bound`, or equals it.
    pub fn margin(self, term: &Term, bound: &Term) -> Term {
        match self {
            Self::Below => bound - term,
            Self::Above => term - bound,
        }
    }
}

impl Domain<'_> {
    pub fn literal(&mut self, number: f64) -> Value {
        if number.abs() <= EXACT as f64 {
            Value { term: (number.floor() as i128).into(), is_whole: number.fract() == 0.0 }
        } else {
            self.any_whole()
        }
    }

    /// What a primitive that computes a number yields, if anything is known of that. Each operand is
    /// a number, or converts to `NaN`, or is one of two strings that are added.
    pub fn compute(
        &mut self,
        state: &mut State,
        primitive: Primitive,
        operands: &[Value],
    ) -> Option<Value> {
        use MathFunction::{Abs, Ceil, Floor, Round, Trunc};
        Some(match (primitive, operands) {
            (Primitive::Add, [a, b]) => self.sum(state, a, 1, b)?,
            (Primitive::Subtract, [a, b]) => self.sum(state, a, -1, b)?,
            (Primitive::Negate, [x]) => self.sum(state, &Value::whole(0), -1, x)?,
            (Primitive::Multiply, [a, b]) => self.product(state, a, b),
            (Primitive::Divide, [a, b]) => self.quotient(state, a, b)?,
            (Primitive::Remainder, [a, b]) => self.remainder(state, a, b)?,
            (Primitive::Max | Primitive::Min, [first, others @ ..]) => {
                let side = if primitive == Primitive::Max { Side::Above } else { Side::Below };
                others
                    .iter()
                    .try_fold(first.clone(), |a, b| self.extreme_number(state, side, &a, b))?
            }
            (Primitive::Math(Floor), [x]) => Value::whole(x.term.clone()),
            (Primitive::Math(Ceil), [x]) => Value::whole(self.ceiling(state, x)),
            (Primitive::Math(Round | Trunc), [x]) => {
                let ceiling = self.ceiling(state, x);
                Value::whole(self.between(state, &x.term, &ceiling))
            }
            (Primitive::Math(Abs), [x]) if x.is_whole && self.is_within(state, &x.term, SAFE) => {
                let size = self.extreme(state, Side::Above, &x.term, &-&x.term);
                self.learn(state, size.clone());
                Value::whole(size)
            }
            (Primitive::Random, []) => Value::other(self.symbol(Interval::new(0, 0))),
            _ => return None,
        })
    }

    /// A number that is an integer, an infinity or `NaN`.
    pub fn any_whole(&mut self) -> Value {
        Value::whole(self.symbol(Interval::default()))
    }

    /// Goes on only if `lesser < greater`, or `<=` if it is not strict, gives this answer.
    pub fn assume_order(
        &mut self,
        state: &mut State,
        [lesser, greater]: [&Value; 2],
        is_strict: bool,
        answer: bool,
    ) -> Option<()> {
        // Two values that are not known to be whole may be strings.
        if !lesser.is_whole && !greater.is_whole {
            return Some(());
        } else if answer {
            let margin = self.order(state, lesser, greater, is_strict);
            return self.assume(state, margin);
        }
        let margin = self.order(state, greater, lesser, !is_strict);
        if self.is_number(state, lesser) {
            return self.assume(state, margin);
        }
        let may_be_nan = -&lesser.term - EXACT;
        self.learn_one_of(state, margin.symbols().collect(), vec![vec![margin], vec![may_be_nan]]);
        Some(())
    }

    /// Goes on only if `a === b` gives this answer.
    pub fn assume_equality(
        &mut self,
        state: &mut State,
        [a, b]: [&Value; 2],
        answer: bool,
    ) -> Option<()> {
        let difference = &a.term - &b.term;
        let is_known_string =
            |it: &Value| it.identity().is_some_and(|it| self.identities[it].is_known_string);
        if is_known_string(a) && is_known_string(b) {
            if answer != (a == b) {
                return None;
            }
        } else if answer && (a.is_whole || b.is_whole) {
            self.assume(state, -&difference)?;
            self.assume(state, difference)?;
        } else if !answer && a.is_whole && b.is_whole {
            let mut cases = vec![vec![difference.clone() - 1], vec![-&difference - 1]];
            // Two numbers that differ have the same term only if both are `NaN`.
            if [a, b].iter().all(|it| self.logic.interval(&it.term).low.is_none()) {
                cases.push(vec![-&a.term - EXACT]);
            } else if difference.as_constant() == Some(0) {
                return None;
            }
            self.learn_one_of(state, difference.symbols().collect(), cases);
        }
        Some(())
    }

    pub fn is_within(&mut self, state: &State, term: &Term, size: i128) -> bool {
        self.proves(state, &(term.clone() + size)) && self.proves(state, &(-term + size))
    }

    /// The greater or the lesser of two integers.
    pub fn extreme(&mut self, state: &mut State, side: Side, a: &Term, b: &Term) -> Term {
        let lead = self.logic.interval(&side.margin(a, b));
        if lead.is_at_least(0) {
            return a.clone();
        } else if lead.is_at_most(0) {
            return b.clone();
        }
        let [x, y] = [a, b].map(|term| self.logic.interval(term));
        let symbol = self.symbol(match side {
            Side::Above => Interval { low: x.meet(y).low, high: x.hull(y).high },
            Side::Below => Interval { low: x.hull(y).low, high: x.meet(y).high },
        });
        let extreme = Term::from(symbol);
        self.learn(state, side.margin(&extreme, a));
        self.learn(state, side.margin(&extreme, b));
        let cases = [a, b].map(|term| vec![side.margin(term, &extreme)]);
        self.learn_one_of(state, vec![symbol], cases.into());
        extreme
    }

    /// Whether a value is known not to be `NaN`.
    fn is_number(&mut self, state: &State, value: &Value) -> bool {
        self.proves(state, &(value.term.clone() + EXACT))
    }

    /// The term that is at least 0 if one number is below another.
    fn order(
        &mut self,
        state: &mut State,
        lesser: &Value,
        greater: &Value,
        is_strict: bool,
    ) -> Term {
        if is_strict {
            &self.ceiling(state, greater) - &lesser.term - 1
        } else {
            &greater.term - &lesser.term
        }
    }

    fn ceiling(&mut self, state: &mut State, number: &Value) -> Term {
        let floor = &number.term;
        if number.is_whole {
            return floor.clone();
        }
        let known = number.identity().and_then(|symbol| self.identities[symbol].ceiling);
        let interval = self.logic.interval(floor).plus_times(1, Interval::new(0, 1));
        let ceiling = known.unwrap_or_else(|| self.symbol(interval));
        if let Some(symbol) = number.identity() {
            self.identities[symbol].ceiling = Some(ceiling);
        }
        let ceiling = Term::from(ceiling);
        self.learn(state, &ceiling - floor);
        self.learn(state, floor - &ceiling + 1);
        ceiling
    }

    /// A new symbol that lies between two terms.
    fn between(&mut self, state: &mut State, least: &Term, greatest: &Term) -> Term {
        let (low, high) = (self.logic.interval(least).low, self.logic.interval(greatest).high);
        let term = Term::from(self.symbol(Interval { low, high }));
        self.learn(state, &term - least);
        self.learn(state, greatest - &term);
        term
    }

    /// `a + sign * b`.
    fn sum(&mut self, state: &mut State, a: &Value, sign: i64, b: &Value) -> Option<Value> {
        let exact = a.term.plus_times(sign, &b.term);
        let [x, y] = [a, b].map(|value| self.logic.interval(&value.term));
        let is_small = |it: Interval, size: i128| it.is_at_least(-size) && it.is_at_most(size);
        if a.is_whole != b.is_whole && is_small(x, SHORT_STEP) && is_small(y, SHORT_STEP) {
            // The fraction may be rounded to the next integer.
            let least = if sign < 0 && a.is_whole { exact - 1 } else { exact };
            return Some(Value::other(self.between(state, &least, &(least.clone() + 1))));
        } else if !a.is_whole || !b.is_whole {
            return None;
        } else if exact.is_modest() && [a, b].iter().all(|it| self.is_within(state, &it.term, SAFE))
        {
            return Some(Value::whole(exact));
        } else if sign > 0 && is_small(x, SHORT_STEP) && !is_small(y, SHORT_STEP) {
            return self.sum(state, b, sign, a);
        }
        // Rounding never takes a result past a number that a double holds.
        let are_numbers = x.low.is_some() && y.low.is_some();
        let interval = if are_numbers { x.plus_times(sign, y) } else { Interval::default() };
        let (result, step) =
            (Term::from(self.symbol(interval)), Interval::new(0, 0).plus_times(sign, y));
        if step.is_at_most(0) {
            self.learn(state, &a.term - &result);
        } else if step.is_at_least(0) && (are_numbers || y.ends().is_some()) {
            self.learn(state, &result - &a.term);
        }
        self.learn_exact_unless_huge(
            state,
            &result,
            &exact,
            is_small(y, SHORT_STEP).then_some(&a.term),
        );
        Some(Value::whole(result))
    }

    /// Records that a rounded result is exact unless it is huge or `NaN`, which it is only if an
    /// operand that is `near` to it is too.
    fn learn_exact_unless_huge(
        &mut self,
        state: &mut State,
        result: &Term,
        exact: &Term,
        near: Option<&Term>,
    ) {
        let mut cases = vec![vec![result - exact, exact - result]];
        for sign in [1, -1] {
            cases.push(match near {
                Some(near) => vec![near * sign - SAFE, result * sign - SAFE / 2],
                None => vec![result * sign - EXACT],
            });
        }
        self.learn_one_of(state, (result - exact).symbols().collect(), cases);
    }

    fn product(&mut self, state: &mut State, a: &Value, b: &Value) -> Value {
        let is_whole = a.is_whole && b.is_whole;
        let mut exact = None;
        for (x, factor) in [(a, b), (b, a)] {
            if is_whole && let Some(factor) = small_constant(factor).filter(|&it| it != 0) {
                let term = &x.term * factor;
                if term.is_modest()
                    && self.is_within(state, &x.term, SAFE / i128::from(factor.abs()))
                {
                    return Value::whole(term);
                }
                exact = Some(term).filter(Term::is_modest);
            }
        }
        let result = Term::from(self.symbol(self.interval_of_product(a, b)));
        if let Some(exact) = exact {
            self.learn_exact_unless_huge(state, &result, &exact, None);
        }
        for (x, factor) in [(a, b), (b, a)] {
            let factors = self.logic.interval(&factor.term);
            if is_whole && x == factor {
                self.learn(state, &result - &x.term);
            } else if x.is_whole && !factor.is_whole && factors == Interval::new(0, 0) {
                // As in `math_random() * n`. The greatest double below 1 still rounds to below `n`.
                let conditions = [x.term.clone() - 1, -&x.term + SAFE];
                self.learn_provided(
                    state,
                    &conditions,
                    vec![result.clone(), &x.term - &result - 1],
                );
            }
        }
        Value { term: result, is_whole }
    }

    fn interval_of_product(&self, a: &Value, b: &Value) -> Interval {
        let [x, y] = [a, b].map(|value| {
            let fraction = Interval::new(0, i128::from(!value.is_whole));
            self.logic.interval(&value.term).plus_times(1, fraction)
        });
        let Some(((a, b), (c, d))) = x.ends().zip(y.ends()) else { return Interval::default() };
        let corners = [(a, c), (a, d), (b, c), (b, d)]
            .map(|(x, y)| x.saturating_mul(y).clamp(-2 * EXACT, 2 * EXACT));
        Interval { low: corners.into_iter().min(), high: corners.into_iter().max() }
    }

    fn quotient(&mut self, state: &mut State, a: &Value, b: &Value) -> Option<Value> {
        let divisor = b.term.as_constant().filter(|&it| a.is_whole && b.is_whole && it > 0)?;
        if let Some(dividend) = a.term.as_constant().filter(|it| it.abs() <= SAFE) {
            let (floor, is_whole) = (dividend.div_euclid(divisor), dividend % divisor == 0);
            let ceiling = self.symbol(Interval::new(floor + 1, floor + 1));
            let symbol = self.symbol(Interval::new(floor, floor));
            self.identities[symbol].ceiling = Some(ceiling);
            return Some(if is_whole { Value::whole(floor) } else { Value::other(symbol) });
        }
        let dividends = self.logic.interval(&a.term);
        let [low, high] = [dividends.low, dividends.high]
            .map(|end| Some(end.filter(|end| end.abs() <= SAFE)?.div_euclid(divisor)));
        let result = Value::other(self.symbol(Interval { low, high }));
        if let Some(divisor) = small_constant(b) {
            let (floor, ceiling) =
                (&result.term * divisor, &self.ceiling(state, &result) * divisor);
            let (below, above, most) =
                (&a.term - &floor, &ceiling - &a.term, i128::from(divisor) - 1);
            let conditions = [a.term.clone() + SAFE, -&a.term + SAFE];
            self.learn_provided(
                state,
                &conditions,
                vec![-&below + most, below, -&above + most, above],
            );
        }
        Some(result)
    }

    fn remainder(&mut self, state: &mut State, a: &Value, b: &Value) -> Option<Value> {
        if !b.is_whole {
            return None;
        }
        let (greatest, divisors) = (b.term.clone() - 1, self.logic.interval(&b.term));
        let high = divisors.high.filter(|_| divisors.is_at_least(0)).map(|high| high - 1);
        // An infinite dividend gives `NaN`, and so does a divisor of 0.
        let is_number =
            self.logic.interval(&a.term).ends().is_some() && self.proves(state, &greatest);
        let is_natural = is_number && self.proves(state, &a.term);
        let low =
            if is_natural { Some(0) } else { divisors.high.filter(|_| is_number).map(|it| -it) };
        let result = Term::from(self.symbol(Interval { low, high }));
        self.learn_provided(state, std::slice::from_ref(&b.term), vec![&greatest - &result]);
        if is_natural {
            self.learn(state, &a.term - &result);
        }
        Some(Value { term: result, is_whole: a.is_whole })
    }

    /// `math_max` or `math_min`, each of which is `NaN` if either operand is.
    fn extreme_number(
        &mut self,
        state: &mut State,
        side: Side,
        a: &Value,
        b: &Value,
    ) -> Option<Value> {
        if a.is_whole && b.is_whole {
            let is_plain =
                side == Side::Below || self.is_number(state, a) && self.is_number(state, b);
            let term = is_plain.then(|| self.extreme(state, side, &a.term, &b.term));
            return Some(term.map_or_else(|| self.any_whole(), Value::whole));
        }
        (side == Side::Below && (a.is_whole || b.is_whole)).then(|| {
            let least = self.extreme(state, side, &a.term, &b.term);
            Value::other(self.between(state, &least, &least))
        })
    }

    /// Records that the `facts` hold if all the conditions do.
    fn learn_provided(&mut self, state: &mut State, conditions: &[Term], facts: Vec<Term>) {
        let mut subjects: Vec<_> = facts.iter().flat_map(Term::symbols).collect();
        subjects.sort_unstable();
        subjects.dedup();
        let mut cases = vec![facts];
        cases
            .extend(conditions.iter().filter(|it| !self.proves(state, it)).map(|it| vec![-it - 1]));
        self.learn_one_of(state, subjects, cases);
    }
}

/// A whole number that is known, and can be a coefficient.
pub fn small_constant(value: &Value) -> Option<i64> {
    let constant = value.term.as_constant().filter(|_| value.is_whole)?;
    i16::try_from(constant).ok().map(i64::from)
}
