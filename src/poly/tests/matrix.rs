use super::*;
use crate::base::{Error, ErrorKind, Result};
use crate::poly::matrix::{Matrix, MatrixEntry};

/// Like a lazy series, it can never be shown to be zero.
#[derive(Clone, Debug, PartialEq)]
struct Opaque(Number);

impl MatrixEntry for Opaque {
    fn zero() -> Self {
        Self(Number::ZERO)
    }
    fn as_number(&self) -> Option<&Number> {
        None
    }
    fn of_number(number: Number) -> Self {
        Self(number)
    }
    fn one() -> Self {
        Self(Number::ONE)
    }
    fn add(&self, other: &Self) -> Result<Self> {
        Ok(Self(&self.0 + &other.0))
    }
    fn sub(&self, other: &Self) -> Result<Self> {
        Ok(Self(&self.0 - &other.0))
    }
    fn mul(&self, other: &Self) -> Result<Self> {
        Ok(Self(&self.0 * &other.0))
    }
    fn neg(&self) -> Result<Self> {
        Ok(Self(-&self.0))
    }
    fn divide(&self, divisor: &Self) -> Result<Self> {
        self.0.divide(&divisor.0).map(Self)
    }
    fn is_zero(&self) -> Result<bool> {
        if self.0.is_zero() { Err(Error::new("undecided")) } else { Ok(false) }
    }
    fn is_exact(&self) -> bool {
        false
    }
}

fn matrix(rows: &[&[i64]]) -> Matrix<Number> {
    Matrix::new(rows.iter().map(|row| numbers(row)).collect()).unwrap()
}

fn opaque(matrix: &Matrix<Number>) -> Matrix<Opaque> {
    matrix.map(|entry| Ok(Opaque(entry.clone()))).unwrap()
}

/// Half the entries are zero, so pivots vanish and many matrices are singular.
fn random_rows(rng: &mut Rng, kind: Kind, order: usize) -> Vec<Vec<Number>> {
    let mut entry = || if rng.bool() { Number::ZERO } else { random_number(rng, kind) };
    (0..order).map(|_| (0..order).map(|_| entry()).collect()).collect()
}

fn minor(rows: &[Vec<Number>], row: usize, column: usize) -> Number {
    let mut rest = rows.to_vec();
    rest.remove(row);
    for entries in &mut rest {
        entries.remove(column);
    }
    laplace(&rest).signed((row + column) % 2 == 1).unwrap()
}

fn laplace(rows: &[Vec<Number>]) -> Number {
    let terms = (0..rows.len()).map(|column| &rows[0][column] * &minor(rows, 0, column));
    terms.reduce(|sum, term| &sum + &term).unwrap_or(Number::ONE)
}

#[test]
fn both_routes_match_cofactor_expansion() {
    let mut rng = Rng::with_seed(1);
    for round in 0..120 {
        let order = round % 5 + 1;
        let rows = random_rows(&mut rng, KINDS[round % 4], order);
        let cofactors = (0..order).map(|column| (0..order).map(|row| minor(&rows, row, column)).collect());
        let (det, adjugate) = (laplace(&rows), Matrix::new(cofactors.collect()).unwrap());
        let exact = Matrix::new(rows).unwrap();
        assert_eq!((exact.det().unwrap(), opaque(&exact).det().unwrap().0), (det.clone(), det.clone()));
        assert_eq!(exact.adjugate().unwrap(), adjugate);
        assert_eq!(opaque(&exact).adjugate().unwrap(), opaque(&adjugate));
        let identity = Matrix::<Number>::identity(order).unwrap();
        let characteristic = Polynomial::from_dense(X, exact.characteristic().unwrap());
        let shifted = identity.scale(&7.into()).unwrap().sub(&exact).unwrap();
        assert_eq!(plain_value(&characteristic, &7.into(), &Number::ONE), shifted.det().unwrap());
        if det.is_zero() {
            assert!(exact.inverse().unwrap_err().message().contains("singular"));
        } else {
            assert_eq!(exact.pow(-3).unwrap().mul(&exact.pow(3).unwrap()).unwrap(), identity);
            assert_eq!(opaque(&exact).inverse().unwrap(), opaque(&exact.inverse().unwrap()));
            assert_eq!(opaque(&exact).rref().unwrap(), opaque(&identity));
        }
    }
}

#[test]
fn row_operations_keep_the_echelon_form() {
    let reduced = matrix(&[&[0, 1, 5, 0, 2, 0, 3], &[0, 0, 0, 1, -4, 0, 7], &[0, 0, 0, 0, 0, 1, 9], &[0; 7]]);
    let mut rng = Rng::with_seed(2);
    let mixers = (0..40).map(|round| Matrix::new(random_rows(&mut rng, KINDS[round % 4], 4)).unwrap());
    for mixer in mixers.filter(|mixer| !mixer.det().unwrap().is_zero()) {
        assert_eq!(mixer.mul(&reduced).unwrap().rref().unwrap(), reduced);
    }
    assert_eq!(matrix(&[&[2], &[3]]).rref().unwrap().transpose(), matrix(&[&[1, 0]]));
    assert_eq!(opaque(&reduced).rref().unwrap_err().message(), "undecided");
}

#[test]
fn only_fast_growing_powers_are_refused() {
    assert_eq!(matrix(&[&[1, 1], &[0, 1]]).pow(i64::MAX).unwrap(), matrix(&[&[1, i64::MAX], &[0, 1]]));
    assert_eq!(matrix(&[&[1, 1], &[1, 0]]).pow(1 << 40).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn wrong_shapes_are_errors() {
    let wide = matrix(&[&[1, 2]]);
    assert!(Matrix::new(vec![numbers(&[1, 2]), numbers(&[3])]).is_err());
    assert!(Matrix::<Number>::new(Vec::new()).is_err() && Matrix::<Number>::identity(usize::MAX).is_err());
    assert!(wide.det().is_err() && wide.mul(&wide).is_err() && wide.add(&wide.transpose()).is_err());
}

#[test]
fn residues_match_the_division_free_route() {
    let rng = &mut Rng::with_seed(8);
    crate::number::on_each_instruction_set(|| {
        let rng = &mut rng.clone();
        for (order, bits, share) in
            [(9, 5, 1), (10, 5, 1), (12, 60, 3), (14, 2, 7), (11, 400, 1), (44, 60, 2)]
        {
            let mut entry = || match rng.u8(..share) {
                0 => {
                    &Number::from(2).pow(bits).unwrap()
                        * &Number::ratio(rng.i64(-99..99), if order < 20 { rng.i64(1..4) } else { 1 })
                }
                _ => Number::ZERO,
            };
            let exact =
                Matrix::new((0..order).map(|_| (0..order).map(|_| entry()).collect()).collect()).unwrap();
            let wanted: Vec<_> =
                opaque(&exact).characteristic().unwrap().into_iter().map(|own| own.0).collect();
            assert_eq!(exact.characteristic().unwrap(), wanted);
            assert_eq!(exact.det().unwrap(), wanted[0].signed(order % 2 == 1).unwrap());
        }
    });
}
