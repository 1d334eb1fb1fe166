//! Estimates with 95% confidence intervals.
//!
//! Noise multiplies a time, so all the work is done on logarithms. A busy machine now and then makes
//! one run far slower, so the centre is a trimmed mean: the highest and the lowest fifth are set
//! aside. Five rounds of 0.9, 1.0, 1.05, 1.1 and 50 seconds give 1.05, the geometric mean of the
//! middle three, and would give the same if the 50 were 1.2.
//!
//! An [`Estimate`] always carries the standard error of its logarithm, with that error's degrees of
//! freedom. So estimates can be combined over programs, and the result has an interval too.

use serde::ser::SerializeMap;
use serde::{Deserialize, Serialize, Serializer};

/// One value in this many is trimmed from each end.
const TRIMMED: usize = 5;
/// No clock tells a shorter time, and zero has no logarithm.
const INSTANT: f64 = 1e-9;

/// The seconds that one build took in each round, of which there are at least two.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Vec<f64>")]
pub struct Rounds(Vec<f64>);

impl TryFrom<Vec<f64>> for Rounds {
    type Error = &'static str;

    fn try_from(seconds: Vec<f64>) -> Result<Self, Self::Error> {
        if seconds.len() < 2 { Err("a time needs at least two rounds") } else { Ok(Self(seconds)) }
    }
}

impl Rounds {
    pub fn seconds(&self) -> &[f64] {
        &self.0
    }

    fn logarithms(&self) -> impl Iterator<Item = f64> {
        self.0.iter().map(|seconds| seconds.max(INSTANT).ln())
    }

    pub fn time(&self) -> Time {
        Time(Estimate::of(self.logarithms().collect()))
    }

    /// Pairs the runs round by round, which cancels any slow drift of the machine.
    pub fn over(&self, baseline: &Self) -> Ratio {
        let pairs = self.logarithms().zip(baseline.logarithms());
        Ratio(Estimate::of(pairs.map(|(own, baseline)| own - baseline).collect()))
    }
}

/// A positive quantity, and how well its logarithm is known.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Estimate {
    pub value: f64,
    /// The standard error of the logarithm.
    error: f64,
    /// The degrees of freedom with which that error is itself estimated, at least 1.
    freedom: f64,
}

impl Estimate {
    /// The trimmed mean, with the interval of Tukey and McLaughlin: Student's, with the variance
    /// taken after the trimmed values are moved to the nearest that is left.
    fn of(mut logarithms: Vec<f64>) -> Self {
        logarithms.sort_by(f64::total_cmp);
        let cut = logarithms.len() / TRIMMED;
        let middle = &logarithms[cut..logarithms.len() - cut];
        let (least, most) = (middle[0], middle[middle.len() - 1]);
        let moved: Vec<f64> = logarithms.iter().map(|value| value.clamp(least, most)).collect();
        let centre = mean(&moved);
        let squares: f64 = moved.iter().map(|value| (value - centre).powi(2)).sum();
        let error = (squares / (middle.len() * (middle.len() - 1)) as f64).sqrt();
        Self { value: mean(middle).exp(), error, freedom: (middle.len() - 1) as f64 }
    }

    /// A `value` whose logarithm moves by `weight` with that of each independent part.
    ///
    /// Variances add, and the degrees of freedom are Welch and Satterthwaite's: all the parts' if
    /// they are equally noisy, and little more than the noisiest one's if that stands out.
    fn pooled(value: f64, parts: &[Self], weight: impl Fn(&Self) -> f64) -> Self {
        let variance = |part: &Self| (weight(part) * part.error).powi(2);
        let total: f64 = parts.iter().map(variance).sum();
        let shares = parts.iter().map(|part| (variance(part) / total).powi(2) / part.freedom);
        let freedom = if total > 0.0 { shares.sum::<f64>().recip().max(1.0) } else { 1.0 };
        Self { value, error: total.sqrt(), freedom }
    }

    /// Half the width of the logarithm's interval.
    fn margin(self) -> f64 {
        student(self.freedom) * self.error
    }

    pub fn interval(self) -> [f64; 2] {
        [self.value / self.margin().exp(), self.value * self.margin().exp()]
    }
}

/// A run time in seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Time(pub Estimate);

impl Time {
    /// The total of independent times, if there are any.
    pub fn sum(times: impl Iterator<Item = Self>) -> Option<Self> {
        let parts: Vec<_> = times.map(|time| time.0).collect();
        let total = parts.iter().map(|part| part.value).reduce(|a, b| a + b)?;
        Some(Self(Estimate::pooled(total, &parts, |part| part.value / total)))
    }
}

/// One run time divided by another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ratio(pub Estimate);

impl Ratio {
    /// The ratio of a time to itself.
    pub const ONE: Self = Self(Estimate { value: 1.0, error: 0.0, freedom: 1.0 });

    /// Whether the two times may well be the same.
    pub fn is_within_noise(self) -> bool {
        self.0.value.ln().abs() <= self.0.margin()
    }

    /// The geometric mean of independent ratios, if there are any.
    pub fn mean(ratios: impl Iterator<Item = Self>) -> Option<Self> {
        let parts: Vec<_> = ratios.map(|ratio| ratio.0).collect();
        let sum = parts.iter().map(|part| part.value.ln()).reduce(|a, b| a + b)?;
        let count = parts.len() as f64;
        Some(Self(Estimate::pooled((sum / count).exp(), &parts, |_| count.recip())))
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("seconds", &self.0.value)?;
        map.serialize_entry("interval", &self.0.interval())?;
        map.end()
    }
}

impl Serialize for Ratio {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("ratio", &self.0.value)?;
        map.serialize_entry("interval", &self.0.interval())?;
        map.serialize_entry("within_noise", &self.is_within_noise())?;
        map.end()
    }
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// The middle value, or zero if there is none.
pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    let middle = values.len().saturating_sub(1) / 2..=values.len() / 2;
    values.get(middle).map_or(0.0, mean)
}

/// The 97.5th percentile of Student's t: from a table, and then by Fisher's expansion about the normal.
fn student(freedom: f64) -> f64 {
    const TABLE: [f64; 9] = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262];
    let whole = |n: f64| {
        let expansion = 1.959_96 + 2.372_27 / n + 2.822_50 / n.powi(2) + 2.555_85 / n.powi(3);
        TABLE.get(n as usize - 1).copied().unwrap_or(expansion)
    };
    // Between whole numbers, its logarithm is nearly linear in the reciprocal of the freedom.
    let (below, above) = (freedom.floor(), freedom.floor() + 1.0);
    let share = above * (freedom - below) / freedom;
    whole(below) * (whole(above) / whole(below)).powf(share)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rounds(seconds: &[f64]) -> Rounds {
        seconds.to_vec().try_into().unwrap()
    }

    fn assert_near(actual: f64, expected: f64) {
        assert!((actual / expected - 1.0).abs() < 1e-3, "{actual} is not near {expected}");
    }

    #[test]
    fn few_rounds_get_students_interval() {
        // The mean is 2, the deviation 1, and the standard error 1/√3.
        let estimate = Estimate::of(vec![1.0, 2.0, 3.0]);
        assert_near(estimate.value.ln(), 2.0);
        assert_near(estimate.margin(), 2.484);
    }

    #[test]
    fn the_expansion_agrees_with_published_tables() {
        assert_near(student(10.0), 2.228);
        assert_near(student(30.0), 2.042);
    }

    #[test]
    fn one_slow_run_changes_nothing() {
        let time = |slowest| rounds(&[1.0, 1.1, slowest, 0.9, 1.05]).time();
        assert_eq!(time(50.0), time(1.2));
    }

    #[test]
    fn pairing_cancels_drift() {
        let ratio = rounds(&[1.1, 2.2, 4.4]).over(&rounds(&[1.0, 2.0, 4.0]));
        assert_near(ratio.0.value, 1.1);
        assert!(!ratio.is_within_noise());
        assert!(rounds(&[1.1, 0.95, 1.2]).over(&rounds(&[1.0; 3])).is_within_noise());
    }

    #[test]
    fn ratios_have_a_geometric_mean_and_times_a_sum() {
        let times = [rounds(&[2.0; 2]), rounds(&[8.0; 2])];
        let ratios = times.iter().map(|time| time.over(&rounds(&[1.0; 2])));
        assert_near(Ratio::mean(ratios).unwrap().0.value, 4.0);
        assert_near(Time::sum(times.iter().map(Rounds::time)).unwrap().0.value, 10.0);
    }

    #[test]
    fn equally_noisy_programs_pool_all_their_freedom() {
        // Sixteen standard errors of 1/√3 with 2 degrees of freedom each, and t(32) = 2.037.
        let ratio = Ratio(Estimate::of(vec![1.0, 2.0, 3.0]));
        let pooled = Ratio::mean([ratio; 16].into_iter()).unwrap().0;
        assert_near(pooled.margin(), 2.037 / 3.0_f64.sqrt() / 4.0);
        let total = Time::sum([Time(ratio.0); 16].into_iter()).unwrap().0;
        assert_near(total.margin(), pooled.margin());
    }

    #[test]
    fn exact_ratios_add_no_freedom() {
        let ratio = Ratio(Estimate::of(vec![1.0, 2.0, 3.0]));
        let pooled = Ratio::mean([ratio, Ratio::ONE].into_iter()).unwrap();
        assert_near(pooled.0.margin(), 2.484 / 2.0);
        assert_eq!(Ratio::mean([Ratio::ONE; 2].into_iter()).unwrap().0.interval(), [1.0; 2]);
    }

    /// An estimate of 1 from rounds whose logarithms have this standard deviation.
    fn noisy(random: &mut fastrand::Rng, rounds: usize, deviation: f64) -> Estimate {
        let mut normal = || (0..12).map(|_| random.f64()).sum::<f64>() - 6.0;
        Estimate::of((0..rounds).map(|_| deviation * normal()).collect())
    }

    #[test]
    fn about_95_in_100_intervals_hold_the_truth() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in [2, 5, 10, 30] {
            let mut trial = || Ratio(noisy(&mut random, count, 1.0));
            let held = (0..2000).filter(|_| trial().is_within_noise()).count();
            assert!((1850..1960).contains(&held), "{held} of 2000 with {count} rounds");
        }
    }

    #[test]
    fn intervals_over_several_programs_hold_the_truth_and_are_no_wider_than_they_must_be() {
        const TRIALS: usize = 1000;
        let mut random = fastrand::Rng::with_seed(1);
        let unequal = [0.01, 0.01, 0.02, 0.02, 0.03, 0.04, 0.05, 0.06];
        for (rounds, deviations) in [(3, &[0.04; 16][..]), (5, &[0.04; 6]), (4, &unequal)] {
            let trial = |_| {
                let parts = deviations.iter().map(|&one| noisy(&mut random, rounds, one));
                let parts: Vec<_> = parts.collect();
                let total = Time::sum(parts.iter().copied().map(Time)).unwrap().0;
                let each = Estimate { value: total.value / parts.len() as f64, ..total };
                [Ratio::mean(parts.into_iter().map(Ratio)).unwrap(), Ratio(each)]
            };
            let trials: Vec<_> = (0..TRIALS).map(trial).collect();
            for which in 0..2 {
                let ratios = || trials.iter().map(|both| both[which]);
                let held = ratios().filter(|ratio| ratio.is_within_noise()).count();
                assert!((925..=975).contains(&held), "{held} held with {rounds} rounds");
                // One who knew the spread of the estimates would give 1.96 times that.
                let squares: Vec<_> = ratios().map(|ratio| ratio.0.value.ln().powi(2)).collect();
                let margins: Vec<_> = ratios().map(|ratio| ratio.0.margin()).collect();
                let width = mean(&margins) / (1.96 * mean(&squares).sqrt());
                assert!((0.95..1.2).contains(&width), "{width} as wide with {rounds} rounds");
            }
        }
    }
}
