//! Each form of the language, and the errors for broken ones.

use super::*;
use crate::base::ErrorKind;
use crate::syntax::{KEYWORDS, statements};

#[test]
fn operators_rank_as_documented() {
    assert_spelled(&[
        ("1 + 2*3 - 4/5/6", "(1 + (2*3) - (4/5/6))"),
        ("-x^2", "(-(x^2))"),
        ("2^3**2", "(2^(3^2))"),
        ("x^-k^2*2^-1", "((x^(-(k^2)))*(2^(-1)))"),
        ("A |*| B |><| p |^| -A + 1", "((A|*|B|><|p|^|(-A)) + 1)"),
        ("1 : 2 + 3 : A ++ B == p", "((1 : ((2 + 3) : (A ++ B))) == p)"),
        ("not k < 1 and k != 2 or k >= 3", "(((not (k < 1)) and (k != 2)) or (k >= 3))"),
        ("n!! + n!^2 + x^n!", "(n‼ + (n!^2) + (x^n!))"),
        ("n!=3; n!==3", "(n != 3); (n! == 3)"),
        (
            "1 + if k > 0 then 1 else if k < 0 then 2 else 3 + 4",
            "(1 + ((k > 0) ? 1 | ((k < 0) ? 2 | (3 + 4))))",
        ),
        ("k + j where k = 1, f j = j", "((k + j) where k = 1, f j = j)"),
        ("\\k -> j where j = k", "(k -> (j where j = k))"),
        ("foldl (+) 0 (map (\\j k -> j) A)", "foldl<(a b -> (a + b)), 0, map<(j k -> j), A>>"),
        ("A o B o p == 1 + A `o` B", "(((A o B) o p) == ((1 + A) o B))"),
        ("[0.25, 1e3, 1.5E-1, 007]", "[1/4, 1000, 3/20, 7]"),
        ("[[], [1..], [1, 3..n - 1], [0..inf]]", "[[], [1,..], [1,3..(n - 1)], [0,..]]"),
        ("[k^2 | k <- [1..9], k > 2]", "[(k^2) | k <- [1,..9] | (k > 2)]"),
        ("A''(x) + exp(x)[3] + A[n, k]", "(A''<x> + exp<x>.at<3> + A.at<n, k>)"),
    ]);
}

#[test]
fn statements_of_every_kind() {
    assert_spelled(&[
        ("#!/usr/bin/env seqalg\n\nb = 1;; f j k = j # note\n", "b = 1; f j k = j"),
        ("a(0) = a(-1) = 1, a(n + 2) = n.", "a() 0 = 1; a() -1 = 1; a() n+2 = n"),
        ("f 0 (n + 1) = 2", "f 0 n+1 = 2"),
        ("b = (1 + # remark (\n x) *\n\n 2\n-3", "b = ((1 + x)*2); (-3)"),
        ("solve A' = B,\n A[0] = 1 for A(x), B", "solve A' = B, A.at<0> = 1 for A, B"),
        ("assert A == B; order; format", "assert (A == B); order; format"),
        (":set terms 5; :load a#1 (2.seq # note\n:defs", ":set<terms 5>; :load<a#1 (2.seq>; :defs<>"),
        (":save \"a;b\"\n:time (1 +\n2)\n:help +", ":save<\"a;b\">; :time<(1 +\n2)>; :help<+>"),
        ("read \"a (#;.txt\"", "read<\"a (#;.txt\">"),
    ]);
}

#[test]
fn typographic_spellings() {
    assert_spelled(&[
        ("(1\u{A0}−\u{202F}x)² × 3·x⁻¹⁰", "(((1 - x)^2)*3*(x^(-10)))"),
        ("x√(1 − 4x) + √x", "((x*√<(1 - (4*x))>) + √<x>)"),
        ("A ∘ B ≠ A′ and A″ ≤ A’", "(((A o B) != A') and (A'' <= A'))"),
        ("read “é.txt”", "read<\"é.txt\">"),
        ("∑_{k≥1} x²/k; sum(k = 0..∞, xᵏ)", "Sum<k=1.., ((x^2)/k)>; Sum<k=0.., (x^k)>"),
    ]);
}

#[test]
fn spellings_of_the_oeis() {
    assert_spelled(&[
        ("Sum_{k>0} x^k/k + 1.", "(Sum<k=1.., ((x^k)/k)> + 1)"),
        ("Sum_{n=-oo..+oo} -x^n", "Sum<n=.., (-(x^n))>"),
        ("Prod_{k = 1..infinity}(1 + x^k)", "Product<k=1.., (1 + (x^k))>"),
        ("Sum_{d|n, d<n} d", "Sum<d|n, ((d < n) ? d | 0)>"),
        ("Sum_{0<k<n} k; Sum_{k=1}^n k", "Sum<k=1..Minus<n>, k>; Sum<k=1..n, k>"),
        ("Sum_{j>=1, k>=j} x^k", "Sum<j=1.., Sum<k=j.., (x^k)>>"),
        ("prod(k = 1, n, k + 1)", "Product<k=1..n, (k + 1)>"),
        ("Sum_{j>=1} x^j Sum_{k=1..j} k", "Sum<j=1.., ((x^j)*Sum<k=1..j, k>)>"),
        ("1/Product_{k>0} k * Product_{k>1} k", "(1/Product<k=1.., k>*Product<k=2.., k>)"),
        ("Product_{k>0} k / (1 + Sum_{k>1} k)", "(Product<k=1.., k>/(1 + Sum<k=2.., k>))"),
        ("Product_{k>0} k - Product_{k>1} k", "(Product<k=1.., k> - Product<k=2.., k>)"),
        ("1 + Integral 1 + A(x)^2 dx * 2", "(1 + (Int<x, (1 + (A<x>^2))>*2))"),
        ("Integral x Integral A(x)dx dz; dz A", "Int<z, (x*Int<x, A<x>>)>; dz<A>"),
        ("Integral_{t=0..x} A(t) dt", "(Int<t, A<t>><x>)"),
        ("x*(d/dx)(x/A(x))", "(x*D<x, (x/A<x>)>)"),
        ("d/dx x*A * d/dx B + 1", "((D<x, (x*A)>*D<x, B>) + 1)"),
        (
            "d^(n-1)/dx^(n-1) x^n/n!; d^2/dx A",
            "error: the two orders of this derivative differ; write it as `d^2/dx^2`",
        ),
        ("d^n/dx^n x^n; d^(n)/dim", "Dn<x, (x^n)>; ((d^n)/dim)"),
        ("1/[1 - x]^{2k} + x[1 + x]", "((1/((1 - x)^(2*k))) + (x*(1 + x)))"),
        ("exp[x + x^2]*(1 + x)[1 - x]", "(exp<(x + (x^2))>*((1 + x)*(1 - x)))"),
        ("(A*B)[t + 1]; [1 + x]; [1]*[k]", "(A*B).at<(t + 1)>; [(1 + x)]; ([1]*[k])"),
    ]);
}

#[test]
fn broken_input_gets_plain_words() {
    assert_refused(&[
        ("1 + * 2", "a value is missing before `*`"),
        ("(1 + )", "a value is missing beside"),
        ("1 +; 2", "a value is missing after"),
        ("(1]", "does not match"),
        ("1)", "closes no bracket"),
        ("read \"a", "no closing quote"),
        ("A(x)^2 = 1 + x", "solve A(x)^2 = 1 + x for A"),
        ("solve A = 1", "`for`"),
        ("if k = 1 then 2 else 3", "`==`"),
        ("if k then 2", "no `else`"),
        ("1 else 2", "`if c then a else b`"),
        ("1 @ 2", "U+0040"),
        ("[1, 2, ...]", "[1..]"),
        ("[1...5]", "[1..9]"),
        ("1, 2, 3", "[1, 2, 3]"),
        ("(1, 2)", "several values"),
        ("[1 2 3]", "two numbers"),
        ("1 < k < 3", "do not chain"),
        ("f k k = 1", "twice"),
        ("a(n^2) = 1", "alone on the left"),
        ("A = B = 1", "more than one `=`"),
        ("Sum_{k} k", "runs over"),
        ("Sum_{k>=1}", "missing"),
        ("Integral x", "no `dx`"),
        ("Integral_{t=1..x} t dt", "from 0"),
        ("x²^3", "cannot stand here"),
    ]);
    for keyword in KEYWORDS {
        assert!(parse(&format!("{keyword} = 1")).is_err() && parse(&format!("{keyword}s = 1")).is_ok());
    }
}

#[test]
fn only_input_that_more_lines_could_finish_is_unfinished() {
    let kind = |text| parse(text).unwrap_err().kind();
    for text in ["f(1,\n2", "1 + # more\n", "b =", "[1..", "if k then", "A o", "\\k ->", ":time (1"] {
        assert_eq!(kind(text), ErrorKind::Unfinished, "{text}");
    }
    for text in ["(1; 2", "1 +;", "solve A = 1", "\"a"] {
        assert_eq!(kind(text), ErrorKind::Invalid, "{text}");
    }
}

#[test]
fn statements_before_a_faulty_one_are_read_and_the_fault_is_marked() {
    let read: Vec<_> = statements(&Source::new("test", "b = 2\n3 × é $ 4\n5")).collect();
    let [Ok(first), Err(error)] = &read[..] else { panic!("{read:?}") };
    assert_eq!((first.span.text(), error.span().unwrap().text()), ("b = 2", "$"));
    assert!(expression("1; 2").is_err() && expression("").is_err());
}

#[test]
fn free_names_respect_binders() {
    for (text, names) in [
        ("b + k(k + c)^2 + b", "b k c"),
        ("(\\k -> k + j)(k)", "j k"),
        ("Sum_{k=j..k} k*m", "j k m"),
        ("[j + k + m | j <- k, k <- j, k > b]", "m k b"),
        ("f b where f j = j + c + m, c = f", "b m"),
        ("Integral A dt", "A t"),
    ] {
        let expr = expression(text).unwrap();
        assert_eq!(expr.free_names().join(" "), names);
        for name in ["b", "c", "f", "j", "k", "m"] {
            assert_eq!(expr.mentions(name), names.contains(name), "{name} in {text}");
        }
    }
    let StatementKind::Definition(clause) = &parse("a(n + 1) = a(n) + k").unwrap()[0].kind else { panic!() };
    assert_eq!(clause.free_names().join(" "), "a k");
}

#[test]
fn recurrences_as_the_oeis_words_them() {
    assert_spelled(&[
        ("a(n) = n with a(0) = 0 and a(1) = 1.", "a() n = n; a() 0 = 0; a() 1 = 1"),
        ("a(0) = 1, and a(n) = k and j", "a() 0 = 1; a() n = (k and j)"),
        ("a(n) = 2*a(n-1), where a(0) = 1", "a() 0 = 1; a() n = (2*a<(n - 1)>)"),
        ("1/f(0), where f(k) = j and j = 2.", "((1/f<0>) where f() k = j, j = 2)"),
        ("solve A' = A with A(0) = 1 for A", "solve A' = A, A<0> = 1 for A"),
        ("with k = k; f with = 1", "with k = k; f with = 1"),
    ]);
    for text in ["a(n) = 2 for n > 1", "a(n) = 2, for all n > 1.", "a(n) = 2, n > 1", "For n > 1, a(n) = 2"] {
        let StatementKind::Definition(rule) = &parse(text).unwrap()[0].kind else { panic!("{text}") };
        let ExprKind::If { condition, then, otherwise } = &rule.body.kind else { panic!("{text}") };
        assert_eq!((condition.span.text(), then.span.text()), ("n > 1", "2"));
        assert!(show(otherwise).unwrap_err().message().contains("no case"));
    }
}

#[test]
fn foreign_notation_is_told_what_to_type() {
    assert_refused(&[
        ("G.f.: 1/(1-x)", "formula alone"),
        ("E.g.f.: exp(x)", "e2o"),
        ("1/(1-x). - _A. Name_, Jan 01 2000", "signature"),
        ("1 + x + x^2 + ...", "O(x^9)"),
        ("thereafter a(n) = 1", "any word before"),
        ("a(0) = 1 for n > 0", "where the rule for `a` starts"),
        ("T(n, k) = 0 for k > n", "`if c then a else b`"),
        ("a(n) = 1 for n < 2", "`if c then a else b`"),
        ("a(n) = c*a(n-1) where a(0) = 1, c = 2", "cases first"),
        ("a(n) = 1 if n > 0", "`for n > 0`"),
        ("a[n] = 1", "round brackets"),
        ("F_n = F_{n-1}", "subscript"),
        ("sum(k^2, k=0..n)", "comes first"),
        ("Sum[k, {k, 0, n}]", "braces"),
        ("if(n < 2, 1, 0)", "`if c then a else b`"),
        ("n^2 (mod 3)", "`mod(a, m)`"),
        ("n\\2", "div(a, b)"),
        ("f = n -> n^2", "starts with `\\`"),
        ("map (*2) A", "`\\k -> 2*k`"),
        ("\\frac{1}{1-x}", "LaTeX"),
        ("⌊n/2⌋", "floor(a)"),
    ]);
}
