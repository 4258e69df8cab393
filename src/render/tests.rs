use std::rc::Rc;

use super::*;
use crate::base::Error;
use crate::eval::value::view::{Coefficient, Expansion, PrintableList, Truth};
use crate::number::Number;
use crate::poly::Variable;

const U: Variable = Variable::U;
const X: Variable = Variable::X;
const Z: Variable = Variable::Z;

fn ratio(above: i64, below: i64) -> Number {
    Number::ratio(above, below)
}

fn gaussian(re: i64, im: i64) -> Number {
    Number::from_parts(re.into(), im.into())
}

fn expansion(variable: Variable, terms: Vec<(i64, Coefficient)>, order: Option<i64>) -> Expansion {
    let first_index = terms.first().map_or(0, |term| term.0.min(0));
    let order = order.map(|order| Rc::new(order.into()));
    Expansion {
        variable,
        root: 1,
        is_table: true,
        terms: Box::new(terms.into_iter().map(Ok)),
        order,
        first_index,
    }
}

fn in_x(terms: &[(i64, Number)], order: Option<i64>) -> Printable {
    let terms = terms.iter().map(|(power, c)| (*power, Coefficient::Number(c.clone())));
    Printable::Expansion(expansion(X, terms.collect(), order))
}

fn dense(variable: Variable, coefficients: &[i64], order: Option<i64>) -> Expansion {
    let terms = (0..).zip(coefficients).filter(|(_, c)| **c != 0);
    expansion(variable, terms.map(|(power, &c)| (power, Coefficient::Number(c.into()))).collect(), order)
}

fn two_variables(rows: &[&[i64]], order: Option<i64>) -> Printable {
    let rows = (0..).zip(rows).filter(|(_, row)| !row.is_empty());
    let terms = rows.map(|(power, row)| (power, Coefficient::Row(dense(U, row, None))));
    Printable::Expansion(expansion(Z, terms.collect(), order))
}

fn list(items: impl IntoIterator<Item = Printable> + 'static) -> Printable {
    Printable::List(PrintableList {
        items: Box::new(items.into_iter().map(Ok)),
        endless: false,
        first_index: 0,
    })
}

fn integers(items: impl IntoIterator<Item = i64> + 'static) -> Printable {
    list(items.into_iter().map(|n| Printable::Number(n.into())))
}

fn written(view: Printable, format: Format, style: Style) -> Result<String> {
    let mut text = String::new();
    write(view, format, style, &mut text).map(|()| text.trim_end().to_owned())
}

fn plain(view: Printable) -> String {
    written(view, Format::Text, Style::Ascending).unwrap()
}

fn textbook(view: Printable) -> String {
    written(view, Format::Text, Style::Textbook).unwrap()
}

fn on_screen(columns: usize, view: impl Fn() -> Printable) -> String {
    let mut text = String::new();
    Screen { columns, unicode: true, style: Style::Ascending }.show(|| Ok(view()), &mut text).unwrap();
    text
}

#[test]
fn signs_ones_and_fractions() {
    let terms =
        [(-1, ratio(-1, 1)), (0, ratio(1, 1)), (1, ratio(-1, 3)), (4, ratio(5, 12)), (5, ratio(2, 1))];
    assert_eq!(plain(in_x(&terms, None)), "-x^-1 + 1 - 1/3*x + 5/12*x^4 + 2*x^5");
    assert_eq!(textbook(in_x(&terms, None)), "2x^5 + 5x^4/12 - x/3 + 1 - x^-1");
    assert_eq!(textbook(in_x(&terms[1..3], Some(2))), "1 - x/3 + O(x^2)");
    assert_eq!(on_screen(80, || in_x(&terms, Some(10))), "-x⁻¹ + 1 - 1/3·x + 5/12·x⁴ + 2x⁵ + O(x¹⁰)\n");
    assert_eq!(plain(in_x(&[], None)), "0");
    assert_eq!(plain(in_x(&[], Some(1))), "O(x)");
}

#[test]
fn a_coefficient_that_is_a_sum_is_bracketed() {
    let terms = [(0, gaussian(1, 1)), (1, gaussian(0, -1)), (2, gaussian(-2, 3)), (3, gaussian(0, 2))];
    assert_eq!(plain(in_x(&terms, None)), "(1 + i) - i*x + (-2 + 3*i)*x^2 + 2*i*x^3");
    assert_eq!(plain(in_x(&terms[..1], None)), "1 + i");
    let rows = || two_variables(&[&[1], &[1, -1], &[], &[0, 0, -3]], Some(4));
    assert_eq!(plain(rows()), "1 + (1 - u)*z - 3*u^2*z^3 + O(z^4)");
    assert_eq!(textbook(rows()), "1 + (-u + 1)z - 3u^2*z^3 + O(z^4)");
    let endless_row = vec![(1, Coefficient::Row(dense(U, &[2], Some(1))))];
    assert_eq!(plain(Printable::Expansion(expansion(Z, endless_row, None))), "(2 + O(u))*z");
}

#[test]
fn a_fraction_brackets_what_would_bind_otherwise() {
    let fraction = |above: &[i64], below: &[i64]| {
        plain(Printable::Fraction(dense(X, above, None), dense(X, below, None)))
    };
    assert_eq!(fraction(&[0, 1], &[1, -1, -1]), "x/(1 - x - x^2)");
    assert_eq!(fraction(&[1, 1], &[0, 0, 1]), "(1 + x)/x^2");
    assert_eq!(fraction(&[-1], &[0, 2]), "-1/(2*x)");
    assert_eq!(fraction(&[1, 1], &[1]), "1 + x");
}

#[test]
fn decimals_keep_their_zeros() {
    let decimal = |digits: Number, places| plain(Printable::Decimal { digits, places, exact: false });
    assert_eq!(decimal((-50).into(), 4), "-0.0050");
    assert_eq!(decimal(120.into(), 0), "120");
    assert_eq!(decimal(gaussian(150, -5), 2), "1.50 - 0.05*i");
    assert_eq!(plain(Printable::Truth(Truth { holds: true, up_to: Some((X, 50)) })), "true up to O(x^50)");
}

#[test]
fn definitions_share_a_line_and_no_comment_hides_one() {
    let lines = ["# a conjecture", "a(0) = 1  # start", "a(n) = 2*a(n - 1)"].map(String::from).to_vec();
    let script = Printable::Script { lines, series: dense(X, &[1, 2], Some(2)) };
    assert_eq!(plain(script), "a(0) = 1; a(n) = 2*a(n - 1)  # a conjecture; start");
}

#[test]
fn lines_break_after_a_sign() {
    let series = || Printable::Expansion(dense(X, &[1, -20, 300, -4000, 50000], Some(5)));
    assert_eq!(on_screen(20, series), "1 - 20x + 300x² -\n  4000x³ + 50000x⁴ +\n  O(x⁵)\n");
    let rows = || two_variables(&[&[1], &[1, 1], &[1, 2, 1]], Some(3));
    assert_eq!(on_screen(24, rows), "1 +\n(1 + u)z +\n(1 + 2u + u²)z² +\nO(z³)\n");
}

#[test]
fn tables_align_where_they_fit() {
    let triangle = || list([integers([1]), integers([10, 1]), integers([1, -200, 1])]);
    assert_eq!(on_screen(80, triangle), "[[ 1],\n [10,    1],\n [ 1, -200, 1]]\n");
    assert_eq!(on_screen(14, triangle), "[[1],\n [10, 1],\n [1, -200, 1]]\n");
    let matrix = || {
        Printable::Matrix(
            [[1, 10], [-1, 0]].map(|row| row.map(|n| Printable::Number(n.into())).into()).into(),
        )
    };
    assert_eq!(on_screen(80, matrix), "matrix [[ 1, 10],\n        [-1,  0]]\n");
}

#[test]
fn huge_results_are_shortened_with_their_size() {
    for exponent in [6000, 6001, 6002, 6003] {
        let power = Number::from(10).pow(exponent).unwrap();
        let nines = on_screen(80, || Printable::Number(&power - &Number::ONE));
        assert!(nines.starts_with(&format!(
            "{0}...{0}<{1} digits>\n",
            "9".repeat(20),
            grouped(exponent as u64)
        )));
        let ending = format!("...{:020}<{} digits>\n", 7, grouped(exponent as u64 + 1));
        assert!(on_screen(80, || Printable::Number(&power + &7.into())).contains(&ending));
    }
    let long = on_screen(1000, || integers(1..=10_000));
    assert!(long.contains("59, 60, ... <10,000 in all>, 9999, 10000]\n") && long.contains(":full"), "{long}");
}

#[test]
fn a_list_that_holds_itself_meets_the_nesting_limit() {
    fn itself() -> Printable {
        list(std::iter::once_with(itself))
    }
    for format in [Format::Text, Format::Json, Format::Latex, Format::Csv] {
        assert!(written(itself(), format, Style::Ascending).unwrap_err().message().contains("nesting"));
    }
}

#[test]
fn a_failing_term_fails_every_format() {
    for &(_, format) in Format::NAMES {
        let terms = [Ok((0, Coefficient::Number(Number::ONE))), Err(Error::new("no term"))];
        let series = Expansion {
            root: 1,
            is_table: false,
            variable: X,
            terms: Box::new(terms.into_iter()),
            order: Some(Rc::new(5.into())),
            first_index: 0,
        };
        assert_eq!(
            written(Printable::Expansion(series), format, Style::Ascending).unwrap_err().message(),
            "no term"
        );
    }
}

#[test]
fn tables_fill_in_zeros_and_start_at_the_offset() {
    let table = |view, format| written(view, format, Style::Ascending).unwrap();
    let laurent = || in_x(&[(-1, 1.into()), (1, (-2).into())], Some(3));
    assert_eq!(table(laurent(), Format::Bfile), "-1 1\n0 0\n1 -2\n2 0");
    assert_eq!(table(laurent(), Format::Csv), "n,value\n-1,1\n0,0\n1,-2\n2,0");
    assert_eq!(table(in_x(&[], None), Format::Bfile), "0 0");
    assert_eq!(table(two_variables(&[&[], &[0, 5]], Some(2)), Format::Csv), "n,k,value\n0,0,0\n1,0,0\n1,1,5");
    assert_eq!(table(list([integers([1]), integers([]), integers([2, 3])]), Format::Bfile), "0 1\n1 2\n2 3");
}

fn drawn(view: Printable) -> String {
    let mut text = String::new();
    Plot::new(view).unwrap().draw(80, false, &mut text).unwrap();
    text
}

#[test]
fn a_plot_turns_logarithmic_for_fast_growth() {
    let squares = drawn(integers((0..=20).map(|n| n * n)));
    assert!(
        squares.starts_with("400 +") && squares.contains("\n  0 +*") && !squares.contains("log"),
        "{squares}"
    );
    let powers = drawn(integers((0..15).map(|n| (-10i64).pow(n))));
    assert!(powers.starts_with(" 1e14 +") && powers.ends_with("log scale; o is negative\n"), "{powers}");
    // Powers of one base lie on the diagonal.
    for (row, line) in powers.lines().take(15).enumerate() {
        assert_eq!(line.len(), " 1e14 +".len() + 4 * (14 - row) + 1, "{powers}");
    }
}

#[test]
fn a_plot_has_round_ticks_and_a_zero_line() {
    let ticks = |plot: &str| {
        let labels = plot.lines().filter_map(|line| Some(line.split_once(" +")?.0.trim().to_owned()));
        labels.collect::<Vec<_>>().join(" ").trim().to_owned()
    };
    let signed = drawn(integers([-17, 3, 43]));
    assert_eq!(ticks(&signed), "50 40 30 20 10 0 -10 -20");
    assert!(signed.contains("\n  0 +---------\n"), "{signed}");
    assert_eq!(ticks(&drawn(integers([0, 1, 1]))), "1 0");
    let small = || list([1, 2, -1].map(|above| Printable::Number(ratio(above, 300))));
    assert_eq!(ticks(&drawn(small())), "0.008 0.006 0.004 0.002 0 -0.002 -0.004");
    let picture = Plot::new(small()).unwrap().svg("");
    assert!(
        picture.contains("stroke=\"#000\"/>\n<text x=\"80\" y=\"308\" text-anchor=\"end\">0<"),
        "{picture}"
    );
    let indices =
        drawn(integers(1..=32)).lines().last().unwrap().split_whitespace().collect::<Vec<_>>().join(" ");
    assert_eq!(indices, "0 5 10 15 20 25 30");
}

#[test]
fn a_plot_takes_terms_of_any_size_and_number() {
    let huge = Number::from(10).pow(5000).unwrap();
    assert!(drawn(list([Printable::Number(huge.clone()), Printable::Number(-&huge)])).contains("-1e5000 +"));
    assert_eq!(drawn(integers([0])).matches('*').count(), 1);
    assert!(drawn(integers(0..5000)).lines().all(|line| line.len() <= 80));
    assert!(Plot::new(integers([])).is_err());
}
