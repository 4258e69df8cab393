//! The roots of a polynomial with whole coefficients, each in a disc of its own.
//!
//! Weierstrass's iteration moves all n points at once. If the discs of n times its last corrections
//! are disjoint, each holds exactly one root.

use std::cmp::Ordering;
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use super::algebraic;
use super::combination::{Atom, Monomial};
use super::interval::{Interval, Rectangle};
use crate::base::{Limit, Result, budget};
use crate::number::{Number, integer};

/// A Gaussian integer.
type Point = [BigInt; 2];

fn product([a, b]: &Point, [c, d]: &Point) -> Point {
    [integer::mul(a, c) - integer::mul(b, d), integer::mul(a, d) + integer::mul(b, c)]
}

fn difference([a, b]: &Point, [c, d]: &Point) -> Point {
    [a - c, b - d]
}

/// The centres and their common radius, all over 2^scale.
#[derive(Clone)]
struct Discs {
    centres: Vec<Point>,
    radius: BigInt,
    scale: usize,
}

impl Discs {
    /// On a spiral that reaches out to the largest root.
    fn initial(degree: usize, size_bits: f64) -> Self {
        const SCALE: usize = 32;
        let centre = |k: usize| {
            let (angle, size) = (
                0.4 + std::f64::consts::TAU * k as f64 / degree as f64,
                1e9 * (1.0 + k as f64 / (8.0 * degree as f64)),
            );
            [angle.cos(), angle.sin()].map(|part| BigInt::from((part * size) as i64) << size_bits as usize)
        };
        Self {
            centres: (0..degree).map(centre).collect(),
            radius: BigInt::one() << (SCALE + size_bits as usize),
            scale: SCALE,
        }
    }

    /// The correction of one centre, to within a unit. `None` where two centres coincide.
    fn correction(&self, monic: &[BigInt], position: usize) -> Result<Option<Point>> {
        let centre = &self.centres[position];
        let (mut value, mut spread) = ([BigInt::one(), BigInt::zero()], [BigInt::one(), BigInt::zero()]);
        for (step, (coefficient, other)) in monic.iter().rev().zip(&self.centres).enumerate() {
            budget::poll()?;
            value = product(&value, centre);
            value[0] += coefficient << (self.scale * (step + 1));
            if step != position {
                spread = product(&spread, &difference(centre, other));
            }
        }
        let mirrored = [spread[0].clone(), -&spread[1]];
        let [norm, _] = product(&spread, &mirrored);
        Ok((!norm.is_zero()).then(|| product(&value, &mirrored).map(|part| integer::div_rem(&part, &norm).0)))
    }

    /// At twice the scale, iterated until it settles or has had its turns. The radius is proven, if not small.
    fn refined(&self, monic: &[BigInt]) -> Result<Self> {
        let centres =
            self.centres.iter().map(|centre| centre.clone().map(|part| part << self.scale)).collect();
        let mut discs = Self { centres, radius: BigInt::zero(), scale: 2 * self.scale };
        Limit::check_bits((discs.scale * monic.len()) as f64)?;
        let length = |[re, im]: &Point| re.abs() + im.abs() + 2;
        for _ in 0..discs.scale + 4 * monic.len() {
            let mut is_settled = true;
            for position in 0..monic.len() {
                let step = discs.correction(monic, position)?.unwrap_or([7.into(), 5.into()]);
                is_settled &= length(&step) < BigInt::from(8);
                discs.centres[position] = difference(&discs.centres[position], &step);
            }
            if is_settled {
                break;
            }
        }
        for position in 0..monic.len() {
            // Centres that coincide are not apart, whatever the radius.
            let size = discs.correction(monic, position)?.map_or(BigInt::one(), |step| length(&step));
            discs.radius = discs.radius.max(size * monic.len());
        }
        Ok(discs)
    }

    /// Whether the two lie within so many radii of each other in both directions.
    fn are_near(&self, a: &Point, b: &Point, radii: u32) -> bool {
        difference(a, b).iter().all(|part| part.abs() <= &self.radius * radii)
    }

    /// Far enough apart that the mirror image of a disc meets only that of the conjugate root.
    fn are_apart(&self) -> bool {
        let mut all = self.centres.iter().enumerate();
        all.all(|(position, a)| self.centres[..position].iter().all(|b| !self.are_near(a, b, 8)))
    }

    fn mirror_of(&self, position: usize) -> usize {
        let [re, im] = &self.centres[position];
        let mirrored = [re.clone(), -im];
        self.centres.iter().position(|other| self.are_near(&mirrored, other, 2)).unwrap_or(position)
    }
}

struct Roots {
    /// Lowest power first, without a common factor, and with a positive last one.
    polynomial: Vec<BigInt>,
    /// The lower coefficients of the monic polynomial whose roots are these times the leading coefficient.
    monic: Vec<BigInt>,
    /// Those roots: the real ones ascending, and then the others by real part, the lower of a pair first.
    discs: Discs,
}

/// A root times the leading coefficient of its polynomial, which makes it an algebraic integer.
#[derive(Clone)]
pub(super) struct Root {
    all: Arc<Roots>,
    pub position: usize,
}

/// No root of the monic polynomial is larger than 2 to this power (Fujiwara).
fn size_bits(monic: &[BigInt]) -> f64 {
    let sizes = monic.iter().rev().zip(1..).map(|(coefficient, k)| coefficient.bits() as f64 / f64::from(k));
    sizes.fold(0.0, f64::max) + 1.0
}

impl Root {
    pub fn polynomial(&self) -> &[BigInt] {
        &self.all.polynomial
    }

    pub fn degree(&self) -> usize {
        self.all.monic.len()
    }

    pub fn size_bits(&self) -> f64 {
        size_bits(&self.all.monic)
    }

    pub fn conj(&self) -> Self {
        Self { all: Arc::clone(&self.all), position: self.all.discs.mirror_of(self.position) }
    }

    /// The sum of a power below the degree over all the roots, by Newton's identities.
    pub fn trace(&self, exponent: usize) -> BigInt {
        let coefficient = |k: usize| &self.all.monic[self.degree() - k];
        let mut sums = vec![BigInt::from(self.degree())];
        for k in 1..=exponent {
            sums.push(-(1..k).fold(coefficient(k) * k, |sum, j| sum + coefficient(j) * &sums[k - j]));
        }
        sums.swap_remove(exponent)
    }

    /// A power from the degree on, as exponents and factors of lower ones.
    pub fn lower_terms(&self, exponent: &Number) -> Option<impl Iterator<Item = (Number, Number)>> {
        let lowest = exponent
            .to_i64()
            .map(|exponent| exponent - self.degree() as i64)
            .filter(|lowest| *lowest >= 0)?;
        Some(
            (lowest..)
                .zip(&self.all.monic)
                .map(|(exponent, coefficient)| (exponent.into(), (-coefficient).into())),
        )
    }

    pub fn enclosure(&self, precision: usize) -> Result<Rectangle> {
        let (first, mut discs) = (&self.all.discs, self.all.discs.clone());
        loop {
            // The first discs are far apart, so a smaller one near the same centre holds the same root.
            let shift = discs.scale - first.scale;
            let (centre, reach) =
                (first.centres[self.position].clone().map(|part| part << shift), &first.radius << shift);
            let is_same = |own: &&Point| difference(own, &centre).iter().all(|part| part.abs() <= &reach * 2);
            if let Some([re, im]) = discs.centres.iter().find(is_same)
                && discs.scale >= precision
                && discs.radius <= reach
                && discs.are_apart()
            {
                let [re, im] =
                    [re, im].map(|part| Interval::around(part, &discs.radius, discs.scale, precision));
                return Ok(if self.conj() == *self { re.into() } else { Rectangle { re, im } });
            }
            discs = discs.refined(&self.all.monic)?;
        }
    }

    fn key(&self) -> (&[BigInt], usize) {
        (self.polynomial(), self.position)
    }
}

impl PartialEq for Root {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Root {}

impl PartialOrd for Root {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Root {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl std::hash::Hash for Root {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

/// The roots of a squarefree polynomial with whole coefficients, lowest power first, and no rational root.
/// The coefficients have no common factor, and the last is positive.
pub(crate) fn irrational_roots(polynomial: Vec<BigInt>) -> Result<Vec<Number>> {
    let Some((lead, lower)) = polynomial.split_last() else { return Ok(Vec::new()) };
    Limit::Search.check(lower.len() as u64)?;
    let scaled =
        |(k, coefficient): (usize, &BigInt)| coefficient * integer::pow(lead, (lower.len() - 1 - k) as u64);
    let monic: Vec<_> = lower.iter().enumerate().map(scaled).collect();
    let mut discs = Discs::initial(monic.len(), size_bits(&monic)).refined(&monic)?;
    while !discs.are_apart() {
        discs = discs.refined(&monic)?;
    }
    let place = |position: usize| {
        let mirror = discs.mirror_of(position);
        let [re, im] = &discs.centres[position.min(mirror)];
        // Real parts that are equal must not be told apart by their errors.
        let coarse = (re + (BigInt::from(0x5555) << (discs.scale / 2 - 16))) >> (discs.scale / 2);
        (
            mirror != position,
            if mirror == position { re.clone() } else { coarse },
            im.abs(),
            discs.centres[position][1].sign(),
        )
    };
    let mut order: Vec<_> = (0..monic.len()).collect();
    order.sort_by_cached_key(|position| place(*position));
    discs.centres = order.into_iter().map(|position| discs.centres[position].clone()).collect();
    let (lead, count) = (Number::from(lead.clone()), monic.len());
    let all = Arc::new(Roots { polynomial, monic, discs });
    let root = |position| Atom::Root(Root { all: Arc::clone(&all), position });
    (0..count)
        .map(|position| algebraic::of_monomial(Monomial::of(root(position), Number::ONE))?.divide(&lead))
        .collect()
}
