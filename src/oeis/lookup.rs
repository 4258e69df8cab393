//! Finds terms in the OEIS's files `stripped` and `names`.
//!
//! Each term is first read modulo 2^64, where a constant factor shows as equal cross products. Only the entries
//! that pass are compared exactly.

use super::entry::whole_number;
use super::{ANumber, store};
use crate::base::{Error, Result};
use crate::number::{Number, special};
use crate::poly::{Polynomial, Variable};
use crate::series::Series;

const MOST_MATCHES: usize = 10;
const FEWEST_TERMS: usize = 4;
/// The first terms that an entry may lack, if enough are left.
const MOST_DROPPED: usize = 3;
const LEFT_AFTER_DROPPING: usize = 7;
/// How far into an entry a transform is looked for.
const FARTHEST_TRANSFORMED: usize = 6;

pub(crate) struct Match {
    pub number: ANumber,
    pub name: String,
    /// What was done to the terms; nothing for a plain match.
    pub how: Vec<String>,
    rank: (usize, bool, bool, usize),
}

struct Query {
    transform: &'static str,
    terms: Vec<Number>,
    /// Where the part that must match starts, and its sizes modulo 2^64.
    start: usize,
    words: Vec<u64>,
}

fn word(field: &[u8]) -> u64 {
    let digits = field.trim_ascii();
    let append = |word: u64, digit: &u8| word.wrapping_mul(10).wrapping_add((digit & 15).into());
    digits.strip_prefix(b"-").unwrap_or(digits).iter().fold(0, append)
}

impl Query {
    fn new(transform: &'static str, terms: Vec<Number>) -> Option<Self> {
        let zeros = terms.iter().position(|term| !term.is_zero())?;
        let dropped = zeros + terms.len().saturating_sub(zeros + LEFT_AFTER_DROPPING).min(MOST_DROPPED);
        let start = (dropped..terms.len())
            .find(|place| !terms[*place].is_zero() && terms.len() - place >= LEFT_AFTER_DROPPING)
            .unwrap_or(zeros);
        let words: Vec<_> = terms[start..].iter().map(|term| word(term.to_string().as_bytes())).collect();
        let is_telling = transform.is_empty()
            || words.len() >= LEFT_AFTER_DROPPING && words.iter().any(|own| *own > 1 && *own != words[0]);
        (terms.iter().all(Number::is_integer) && words.len() >= 2 && is_telling).then_some(Self {
            transform,
            terms,
            start,
            words,
        })
    }

    fn may_match(&self, entry: &[u64]) -> bool {
        let fits =
            |(own, other): (&u64, &u64)| own.wrapping_mul(entry[0]) == other.wrapping_mul(self.words[0]);
        self.words[1..].iter().zip(&entry[1..]).all(fits)
    }

    /// With term `start` of the query at this place of the entry.
    fn exact_match(&self, number: ANumber, fields: &[&[u8]], place: usize, position: usize) -> Option<Match> {
        let term = |place: usize| whole_number(std::str::from_utf8(fields.get(place)?).ok()?.trim());
        let size = |term: &Number| if term.is_negative() { -term } else { term.clone() };
        let mut factor =
            term(place)?.divide(&self.terms[self.start]).ok().filter(|factor| !factor.is_zero())?;
        let mut has_other_signs = false;
        for (own, other) in self.terms[self.start..].iter().zip((place..).map_while(term)) {
            let scaled = own * &factor;
            has_other_signs |= scaled != other;
            (size(&scaled) == size(&other)).then_some(())?;
        }
        factor = if has_other_signs { size(&factor) } else { factor };
        let earlier = (1..=self.start.min(place))
            .take_while(|back| {
                term(place - back)
                    .is_some_and(|other| size(&other) == size(&(&self.terms[self.start - back] * &factor)))
            })
            .count();
        has_other_signs |=
            (1..=earlier).any(|back| term(place - back) != Some(&self.terms[self.start - back] * &factor));
        let overlap = earlier + self.words.len().min(fields.len() - place);
        (overlap >= self.words.len().min(LEFT_AFTER_DROPPING)).then_some(())?;
        let (dropped, skipped) = (self.start - earlier, place - earlier);
        let remarks = [
            (position > 0).then(|| self.transform.to_owned()),
            (dropped > 0).then(|| {
                format!(
                    "without the first {}",
                    if dropped == 1 { "term".into() } else { format!("{dropped} terms") }
                )
            }),
            (!factor.is_one()).then(|| format!("times {factor}")),
            has_other_signs.then(|| "with other signs".into()),
            (skipped > 0).then(|| format!("after {skipped} of the entry's terms")),
        ];
        let lost = self.terms[..dropped].iter().filter(|term| !term.is_zero()).count();
        Some(Match {
            number,
            name: String::new(),
            how: remarks.into_iter().flatten().collect(),
            rank: (position.min(1), !factor.is_one(), has_other_signs, 4 * lost + dropped + skipped),
        })
    }
}

fn queries(terms: &[Number]) -> Result<Vec<Query>> {
    let count = terms.len() as i64;
    let each = |term: &dyn Fn(i64) -> Result<Number>| (0..count).map(term).collect::<Result<Vec<_>>>();
    let at = |n: i64| &terms[n as usize];
    let series = Series::from(Polynomial::from_dense(Variable::X, terms.to_vec()));
    let binomial = |sign: i64| {
        let transform = series.binomial_transform(sign)?;
        each(&|n| transform.number(n))
    };
    let inverse_euler = series
        .inverse_euler_transform()
        .and_then(|exponents| (1..count).map(|n| exponents.number(n)).collect::<Result<Vec<_>>>());
    let partial_sums = terms.iter().scan(Number::ZERO, |sum, term| {
        *sum = &*sum + term;
        Some(sum.clone())
    });
    let times_factorials = each(&|n| Ok(at(n) * &special::factorial(n as u64)?))?;
    let without_zeros = |terms: &[Number]| terms.iter().filter(|term| !term.is_zero()).cloned().collect();
    let over_divisors = |has_signs: bool| {
        let mut values = terms.to_vec();
        for n in 1..=values.len() {
            let own = if has_signs { -&values[n - 1] } else { terms[n - 1].clone() };
            (2 * n..=values.len())
                .step_by(n)
                .for_each(|multiple| values[multiple - 1] = &values[multiple - 1] + &own);
        }
        values
    };
    let parts = |is_above: bool| {
        terms
            .iter()
            .filter_map(|term| {
                term.fraction()
                    .map(|(above, below)| Number::from(if is_above { above } else { below }.into_owned()))
            })
            .collect()
    };
    let all = [
        ("", terms.to_vec()),
        ("their differences", terms.windows(2).map(|pair| &pair[1] - &pair[0]).collect()),
        ("their partial sums", partial_sums.collect()),
        ("every second term", terms.iter().step_by(2).cloned().collect()),
        ("every second term, from the second", terms.iter().skip(1).step_by(2).cloned().collect()),
        ("without their zeros", without_zeros(terms)),
        ("term n times n!", times_factorials.clone()),
        ("term n times n!, without the zeros", without_zeros(&times_factorials)),
        ("term n over n!", each(&|n| at(n).divide(&special::factorial(n as u64)?))?),
        ("their numerators", parts(true)),
        ("their denominators", parts(false)),
        ("plus 1", terms.iter().map(|term| term + &Number::ONE).collect()),
        ("minus 1", terms.iter().map(|term| term - &Number::ONE).collect()),
        ("their binomial transform", binomial(1)?),
        ("their inverse binomial transform", binomial(-1)?),
        ("their Moebius transform", over_divisors(true)),
        ("their sums over divisors", over_divisors(false)),
        ("their inverse Euler transform", inverse_euler.unwrap_or_default()),
    ];
    let mut queries: Vec<Query> = Vec::new();
    for query in all.into_iter().filter_map(|(transform, terms)| Query::new(transform, terms)) {
        if queries.iter().all(|known| known.terms != query.terms) {
            queries.push(query);
        }
    }
    Ok(queries)
}

/// The best first, and how many there are in all.
pub(crate) fn lookup(terms: &[Number]) -> Result<(Vec<Match>, usize)> {
    let queries = queries(terms)?;
    if terms.len() < FEWEST_TERMS || queries.is_empty() {
        return Err(Error::new("there are too few terms to look up").with_help(format!(
            "give {FEWEST_TERMS} rational terms or more, of which two follow any zeros"
        )));
    }
    let (mut matches, mut words, mut zeros) = (Vec::<Match>::new(), Vec::new(), Vec::new());
    store::scan("stripped", |number, text| {
        let fields = || text.split(|byte| *byte == b',').filter(|field| !field.is_empty());
        words.clear();
        zeros.clear();
        for field in fields() {
            words.push(word(field));
            zeros.push(field == b"0");
        }
        let mut split = None;
        let mut best: Option<Match> = None;
        for query in &queries {
            let is_plain = query.transform.is_empty();
            let places = (words.len() + 1).saturating_sub(query.words.len().min(FEWEST_TERMS));
            for place in (0..if is_plain { places } else { places.min(query.start + FARTHEST_TRANSFORMED) })
                // A zero passes the test of cross products.
                .filter(|place| query.may_match(&words[*place..]) && !zeros[*place])
            {
                let fields = split.get_or_insert_with(|| fields().collect::<Vec<_>>());
                if let Some(own) = query.exact_match(number, fields, place, usize::from(!is_plain)) {
                    let is_whole = own.rank.3 <= place;
                    best = best.filter(|best| best.rank <= own.rank).or(Some(own));
                    if is_whole && place > query.start {
                        break;
                    }
                }
            }
        }
        matches.extend(best);
        true
    })?;
    let count = matches.len();
    matches.sort_by_key(|own| (own.rank, own.number));
    matches.truncate(MOST_MATCHES);
    let mut left = matches.len();
    // The numbers are of use without the names.
    if left > 0 && ["names", "names.gz"].iter().any(|name| store::folder().join(name).is_file()) {
        store::scan("names", |number, name| {
            if let Some(own) = matches.iter_mut().find(|own| own.number == number && own.name.is_empty()) {
                (own.name, left) =
                    (String::from_utf8_lossy(name).replace(char::is_control, " "), left.saturating_sub(1));
            }
            left > 0
        })?;
    }
    Ok((matches, count))
}
