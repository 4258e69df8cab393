//! Operands side by side, and text with two readings.

use super::*;

#[test]
fn a_factor_multiplies_and_anything_else_is_called() {
    assert_spelled(&[
        ("2x^2 + x (1 + x)", "((2*(x^2)) + (x*(1 + x)))"),
        ("(1 - x)(1 + x)^2 x", "((1 - x)*((1 + x)^2)*x)"),
        ("5n^4/12", "((5*(n^4))/12)"),
        ("3 exp(x)^2; 2 sin x; k sin x", "(3*(exp<x>^2)); (2*sin<x>); (k*sin<x>)"),
        ("k(k + 1)^2; A(x)^2", "(k*((k + 1)^2)); (A<x>^2)"),
        ("n(n - 1)!; a(n - 1)!; n!k!", "(n*(n - 1)!); a<(n - 1)>!; (n!*k!)"),
        ("t (1 + x)^2; k x^2", "(t*((1 + x)^2)); (k*(x^2))"),
        ("x^2(1 + x); x^k(1 + x); x^a(n)^2", "((x^2)*(1 + x)); ((x^k)*(1 + x)); (x^(a<n>^2))"),
        ("k^2(k + 1); A^2 x; x^2y; e^x(1 + x)", "((k^2)*(k + 1)); ((A^2)*x); ((x^2)*y); ((e^x)*(1 + x))"),
        ("2^a n; x^k y; x^a(n)(1 + x)", "(2^a<n>); ((x^k)*y); ((x^a<n>)*(1 + x))"),
        ("1/A(x); 1/f k", "(1/A<x>); (1/f<k>)"),
        ("take 5 A; binomial 4 2; faulhaber 2 n", "take<5, A>; binomial<4, 2>; faulhaber<2, n>"),
        ("take 5 A(x); take(5) A; binomial (n, k)", "take<5, A<x>>; take<5><A>; binomial<n, k>"),
        ("(faulhaber 10)(1000); faulhaber(2)(n + 1)", "faulhaber<10><1000>; faulhaber<2><(n + 1)>"),
        ("(A(x)^2)(1 + x); (t(1 + t))(1 + x)", "((A<x>^2)*(1 + x)); ((t*(1 + t))*(1 + x))"),
        ("A(x) B(x); a(n) a(k)^2; A[n] x^n", "(A<x>*B<x>); (a<n>*(a<k>^2)); (A.at<n>*(x^n))"),
        ("reverse[1..3]; f [1]; f -1", "reverse<[1,..3]>; f<[1]>; (f - 1)"),
    ]);
}

#[test]
fn two_readings_are_both_spelled() {
    assert_refused(&[
        ("1/2x", "`1/(2x)` or `(1/2)*x`"),
        ("1/k(k+1)", "`1/(k(k+1))` or `(1/k)*(k+1)`"),
        ("x/(1-x)(1+x)", "`x/((1-x)(1+x))` or `(x/(1-x))*(1+x)`"),
        ("1/a(n) x", "`1/(a(n) x)` or `(1/a(n))*x`"),
        ("A |*| 2x", "`A |*| (2x)` or `(A |*| 2)*x`"),
        ("exp x^2", "`exp(x^2)` or `(exp x)^2`"),
        ("take 5 A^2", "`take 5 (A^2)` or `(take 5 A)^2`"),
        ("sin 2x", "`sin(2x)` or `(sin 2)*x`"),
        ("sin x y", "`sin x*y` or `(sin x)(y)`"),
        ("binomial (n+1)(k+1)", "separated by spaces"),
        ("A o B + 1", "`(A o B) + 1` or `A o (B + 1)`"),
        ("A o B^2", "`(A o B)^2` or `A o (B^2)`"),
        ("x*A o B", "`x*(A o B)` or `(x*A) o B`"),
        ("A o 2x", "`A o (2x)` or `(A o 2)*x`"),
        ("A^2(x)", "`A(x)^2` or `A^2*(x)`"),
        ("A^(-1)(x)", "two readings"),
        ("sin² x", "`sin(x)²`"),
        ("exp(x)(1 + x)", "`exp(x)*(1 + x)` or `(exp(x))(1 + x)`"),
        ("A(x) x^2", "two readings"),
        ("2^2k", "`2^(2k)` or `2^2*k`"),
        ("e^2x", "`e^(2x)`"),
        ("√2x", "`√(2x)` or `√2*x`"),
        ("(1 + x)^3[2]", "`((1 + x)^3)[2]`"),
        ("(1 + x)^n[2]", "`((1 + x)^n)[2]`"),
        ("(1 - x)(1 + x)[2]", "`((1 - x)(1 + x))[2]`"),
        ("[x^n] 1/(1 - x)", "`(f)[n]`"),
        ("[x^n/n!] A", "`(e2o f)[n]`"),
        ("[(x*y)^n] A", "two readings"),
        ("[u^k z^3] A", "`(f)[3, k]`"),
        ("[n/2]*x^n", "`(n/2)` or `floor(n/2)`"),
        ("x*(1 - 4x)^-1/2", "`(1 - 4x)^(-1/2)` or `((1 - 4x)^-1)/2`"),
        ("sin^-1(x)", "`sin(x)^-1` or `converse(sin(x))`"),
        ("x^[n/2]", "`floor(n/2)`"),
        ("A[x + x^2]", "two readings"),
        ("sum(k = 1..n, k)(10)", "two readings"),
        ("Sum_{k>=1} x^k + k", "`Sum_{k>=1} (x^k + k)` or `(Sum_{k>=1} x^k) + k`"),
        ("Sum_{k>=1} x^k + 1 - x^k", "two readings"),
        ("Product_{k>=1} x^k - 1", "`Product_{k>=1} (x^k - 1)` or `(Product_{k>=1} x^k) - 1`"),
        ("(d/dx)(A)/B", "`(d/dx)((A)/B)` or `((d/dx)(A))/B`"),
    ]);
}
