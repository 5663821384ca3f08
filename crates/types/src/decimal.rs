//! Exact decimal numbers of up to 38 digits.
//!
//! Operations that can overflow return `None`. They work in `i128` while that is enough, and in 256 bits beyond.

use std::cmp::Ordering;
use std::fmt;

use ethnum::I256;
use serde::{Deserialize, Serialize};

/// `mantissa / 10^scale`. Comparison and `==` go by value, so `1.5 == 1.50`.
// Packed so that a `Value` stays 24 bytes.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
#[repr(C, packed)]
pub struct Decimal {
    mantissa: i128,
    scale: u8,
}

const POWERS: [i128; 39] = {
    let (mut powers, mut exponent) = ([1; 39], 1);
    while exponent < 39 {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};

/// Ten to the power of at most 76.
fn wide_power(exponent: u8) -> I256 {
    let low = exponent.min(38);
    I256::new(POWERS[usize::from(low)]) * I256::new(POWERS[usize::from(exponent - low)])
}

impl Decimal {
    pub const MAX_PRECISION: u8 = 38;

    /// A scale beyond 38 is taken as 38.
    #[inline]
    pub const fn new(mantissa: i128, scale: u8) -> Self {
        Self { mantissa, scale: if scale > Self::MAX_PRECISION { Self::MAX_PRECISION } else { scale } }
    }

    #[inline]
    pub const fn mantissa(self) -> i128 {
        self.mantissa
    }

    #[inline]
    pub const fn scale(self) -> u8 {
        self.scale
    }

    pub fn is_zero(self) -> bool {
        self.mantissa() == 0
    }

    pub fn is_negative(self) -> bool {
        self.mantissa() < 0
    }

    /// The number of digits in the mantissa; 1 for zero.
    pub fn digits(self) -> u8 {
        self.mantissa().unsigned_abs().checked_ilog10().map_or(1, |log| log as u8 + 1)
    }

    /// Whether the mantissa has at most `precision` digits.
    #[inline]
    pub fn fits(self, precision: u8) -> bool {
        self.mantissa().unsigned_abs()
            < POWERS[usize::from(precision.min(Self::MAX_PRECISION))].unsigned_abs()
    }

    pub fn abs(self) -> Self {
        Self::new(self.mantissa().abs(), self.scale)
    }

    fn checked(mantissa: i128, scale: u8) -> Option<Self> {
        Some(Self::new(mantissa, scale)).filter(|value| value.fits(Self::MAX_PRECISION))
    }

    /// The same number at another scale, rounded half away from zero.
    #[inline]
    pub fn rescale(self, scale: u8) -> Option<Self> {
        let mantissa = match scale.cmp(&self.scale) {
            Ordering::Equal => return Some(self),
            Ordering::Greater => {
                self.mantissa().checked_mul(*POWERS.get(usize::from(scale - self.scale))?)?
            }
            Ordering::Less => {
                let divisor = POWERS[usize::from(self.scale - scale)];
                let rounds_up = (self.mantissa() % divisor).abs() >= divisor / 2;
                self.mantissa() / divisor + i128::from(rounds_up) * self.mantissa().signum()
            }
        };
        Self::checked(mantissa, scale)
    }

    /// Rounds to `scale`; `None` if the result needs more than `precision` digits.
    #[inline]
    pub fn fit(self, precision: u8, scale: u8) -> Option<Self> {
        self.rescale(scale).filter(|value| value.fits(precision))
    }

    /// The whole part, towards zero.
    pub fn trunc(self) -> i128 {
        self.mantissa() / POWERS[usize::from(self.scale)]
    }

    pub fn floor(self) -> i128 {
        self.mantissa().div_euclid(POWERS[usize::from(self.scale)])
    }

    /// Rounds or truncates to `places` decimals, which may be negative, and keeps the scale.
    pub fn round(self, places: i64, truncate: bool) -> Option<Self> {
        let dropped = i64::from(self.scale).saturating_sub(places);
        let Some(&unit) = POWERS.get(dropped.max(0) as usize) else { return Some(Self::new(0, self.scale)) };
        let remainder = self.mantissa() % unit;
        let rounds_up = !truncate && remainder != 0 && remainder.abs() >= unit / 2;
        let step = if rounds_up { unit * remainder.signum() } else { 0 };
        Self::checked((self.mantissa() - remainder).checked_add(step)?, self.scale)
    }

    pub fn without_trailing_zeros(self) -> Self {
        // Dividing 128 bits is a library call, and most numbers need only 64.
        let tenth = |mantissa: i128| {
            i64::try_from(mantissa).map_or_else(|_| mantissa / 10, |short| (short / 10).into())
        };
        let (mut mantissa, mut scale) = (self.mantissa(), self.scale);
        while scale > 0 && tenth(mantissa) * 10 == mantissa {
            (mantissa, scale) = (tenth(mantissa), scale - 1);
        }
        Self::new(mantissa, scale)
    }

    /// The mantissa at a scale no smaller than the number's own.
    fn widened(self, scale: u8) -> I256 {
        I256::new(self.mantissa()) * wide_power(scale - self.scale)
    }

    /// Rounds a wide mantissa of scale `from` to `scale`.
    fn narrowed(mantissa: I256, from: u8, scale: u8) -> Option<Self> {
        let rounded = match from.checked_sub(scale) {
            Some(0) => mantissa,
            Some(dropped) => {
                let divisor = wide_power(dropped);
                (mantissa + divisor / 2 * mantissa.signum()) / divisor
            }
            None => mantissa.checked_mul(wide_power(scale - from))?,
        };
        Self::checked(i128::try_from(rounded).ok()?, scale)
    }

    /// The sum, rounded to `scale`.
    #[inline]
    pub fn plus(self, other: Self, scale: u8) -> Option<Self> {
        let exact = self.scale.max(other.scale);
        if let (true, Some(left), Some(right)) = (exact == scale, self.rescale(scale), other.rescale(scale)) {
            return Self::checked(left.mantissa().checked_add(right.mantissa())?, scale);
        }
        Self::narrowed(self.widened(exact) + other.widened(exact), exact, scale)
    }

    /// The product, rounded to `scale`.
    #[inline]
    pub fn times(self, other: Self, scale: u8) -> Option<Self> {
        let exact = self.scale + other.scale;
        match self.mantissa().checked_mul(other.mantissa()) {
            Some(product) if exact == scale => Self::checked(product, scale),
            _ => Self::narrowed(I256::new(self.mantissa()) * I256::new(other.mantissa()), exact, scale),
        }
    }

    /// The quotient, truncated to `scale` as SQL Server does. Dividing by zero gives `None` too.
    pub fn divided_by(self, other: Self, scale: u8) -> Option<Self> {
        let shift = (scale + other.scale).checked_sub(self.scale);
        if let Some(dividend) =
            shift.and_then(|shift| self.mantissa().checked_mul(*POWERS.get(usize::from(shift))?))
        {
            return Self::checked(dividend.checked_div(other.mantissa())?, scale);
        }
        let (dividend, divisor) = (I256::new(self.mantissa()), I256::new(other.mantissa()));
        let quotient = match shift {
            Some(shift) => dividend.checked_mul(wide_power(shift))?.checked_div(divisor)?,
            None => dividend.checked_div(divisor * wide_power(self.scale - scale - other.scale))?,
        };
        Self::checked(i128::try_from(quotient).ok()?, scale)
    }

    /// The remainder, with the dividend's sign. Dividing by zero gives `None`.
    pub fn modulo(self, other: Self, scale: u8) -> Option<Self> {
        let exact = self.scale.max(other.scale);
        Self::narrowed(self.widened(exact).checked_rem(other.widened(exact))?, exact, scale)
    }

    /// The nearest float.
    pub fn to_f64(self) -> f64 {
        // Both operands are exact, so the one division rounds correctly.
        if self.mantissa().unsigned_abs() < 1 << 53 && self.scale <= 22 {
            return self.mantissa() as i64 as f64 / POWERS[usize::from(self.scale)] as f64;
        }
        self.to_string().parse().unwrap_or_default()
    }

    /// The float's exact binary value, rounded to `scale`.
    pub fn from_f64(value: f64, scale: u8) -> Option<Self> {
        if !value.is_finite() || value.abs() >= 1e39 {
            return None;
        }
        let exponent = (value.to_bits() >> 52 & 0x7FF) as i32 - 1075;
        if exponent < -200 {
            return Some(Self::new(0, scale));
        }
        let scaled = I256::from(value.to_bits() & ((1 << 52) - 1) | 1 << 52) * wide_power(scale);
        let magnitude = match exponent {
            0.. => scaled.checked_mul(I256::ONE << exponent)?,
            _ => (scaled + (I256::ONE << (-exponent - 1))) >> -exponent,
        };
        Self::checked(i128::try_from(magnitude).ok()? * if value < 0.0 { -1 } else { 1 }, scale)
    }

    /// Reads `[sign]digits[.digits]` exactly, at the scale written.
    pub fn parse(text: &str) -> Option<Self> {
        let digits = DecimalText::split(text)?;
        digits
            .rounded(u8::try_from(digits.fraction.len()).ok().filter(|&scale| scale <= Self::MAX_PRECISION)?)
    }
}

/// A well-formed number of any length.
#[derive(Clone, Copy)]
pub(crate) struct DecimalText<'a> {
    pub negative: bool,
    pub whole: &'a str,
    pub fraction: &'a str,
}

impl<'a> DecimalText<'a> {
    pub fn split(text: &'a str) -> Option<Self> {
        let negative = text.starts_with('-');
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text).trim_start_matches(' ');
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let valid = whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
        (valid && whole.len() + fraction.len() > 0).then_some(Self { negative, whole, fraction })
    }

    /// `None` if the number needs more than 38 digits at this scale.
    pub fn rounded(self, scale: u8) -> Option<Decimal> {
        let fraction = self.fraction.bytes().chain(std::iter::repeat(b'0')).take(scale.into());
        let push = |value: i128, digit: u8| value.checked_mul(10)?.checked_add(i128::from(digit - b'0'));
        let kept = self.whole.bytes().chain(fraction).try_fold(0, push)?;
        let rounds_up = self.fraction.as_bytes().get(usize::from(scale)).is_some_and(|&digit| digit >= b'5');
        let magnitude = kept.checked_add(rounds_up.into())?;
        Decimal::checked(if self.negative { -magnitude } else { magnitude }, scale)
    }
}

impl From<i64> for Decimal {
    #[inline]
    fn from(value: i64) -> Self {
        Self::new(value.into(), 0)
    }
}

impl std::ops::Neg for Decimal {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(-self.mantissa(), self.scale)
    }
}

impl Ord for Decimal {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if self.scale == other.scale {
            return self.mantissa().cmp(&other.mantissa());
        }
        let scale = self.scale.max(other.scale);
        match (self.rescale(scale), other.rescale(scale)) {
            (Some(left), Some(right)) => left.mantissa().cmp(&right.mantissa()),
            _ => self.widened(scale).cmp(&other.widened(scale)),
        }
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Decimal {}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sign = if self.is_negative() { "-" } else { "" };
        let (magnitude, scale) = (self.mantissa().unsigned_abs(), usize::from(self.scale));
        let unit = POWERS[scale].unsigned_abs();
        match scale {
            0 => write!(f, "{sign}{magnitude}"),
            _ => write!(f, "{sign}{}.{:0scale$}", magnitude / unit, magnitude % unit),
        }
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
