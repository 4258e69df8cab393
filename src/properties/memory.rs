//! A definition that is replaced gives its memory back, cycles and all.

use super::user::User;

const BATCHES: usize = 4;
const REPEATS: usize = 20;

/// `#` in the script becomes a new number each time. A shared table grows in one batch, a leak in all.
fn bytes_kept(script: &str) -> i64 {
    let mut user = User::new("");
    let batches = (0..BATCHES).map(|batch| {
        let numbers = (0..REPEATS).map(|round| (1000 + batch * REPEATS + round).to_string());
        let run = || numbers.for_each(|number| drop(user.ask(&script.replace('#', &number))));
        allocation_counter::measure(run).bytes_current
    });
    batches.min().unwrap_or(0)
}

fn assert_nothing_is_kept(scripts: &[&str], is_answered: bool) {
    let mut leaks = Vec::new();
    for script in scripts {
        let answer = User::new("").ask(&script.replace('#', "1000"));
        assert_eq!(answer.is_ok(), is_answered, "{script}: {answer:?}");
        // The smallest cycle would keep more than this.
        match bytes_kept(script) / REPEATS as i64 {
            ..16 => {}
            bytes => leaks.push(format!("{script}: {bytes} bytes each time")),
        }
    }
    assert!(leaks.is_empty(), "{}", leaks.join("\n"));
}

#[test]
fn series_are_freed() {
    let scripts = [
        "f = exp(#*x)/(1 - x); take 8 f",
        "f = tanx*#; take 8 (f(sinx))",
        "b = 1 + #*x*b^2; take 8 b",
        "s = integ c; c = # - integ s; take 8 s",
        "A = x + #*A(A(x))^2; take 6 A",
        "A = #*x + exp(A) - 1 - A; take 6 A",
        "A = converse(x - #*A^2); take 6 A",
        "f = converse(x*exp(#*x)); take 6 f",
        "T = #*x*exp(T); take 6 (T(sin x))",
        "A(x) = #*x*exp(sum(k = 1..inf, A(x^k)/k)); take 6 A",
        "A(x) = prod(k = 1..inf, 1 + #*x^k*A(x)); take 6 A",
        "solve A(x)^2 = A(x^2) + #*x, A(0) = 1 for A; take 6 A",
        "solve A = 1 + x*B^2, B = # + x*A for A, B; take 6 A",
        "F = 1 + x*F^2 + #*x*y*F; triangle 4 F",
    ];
    assert_nothing_is_kept(&scripts, true);
}

#[test]
fn lists_are_freed() {
    let scripts = [
        "l = [k + # | k <- [1..20]]; sum l",
        "ones = # : ones; take 5 ones",
        "fibs = 0 : # : zipWith (+) fibs (tail fibs); take 9 fibs",
        "l = 1 : map (\\k -> k + #) l; take 5 (l*l)",
        "l = # : m; m = 2 : l; take 5 l",
        "l = iterate (\\k -> k + #) 0; take 5 l",
        "l = repeat #; take 5 l",
        "l = 1 : [k + # | k <- l]; take 5 l",
        "c = # : c^2; take 5 c",
    ];
    assert_nothing_is_kept(&scripts, true);
}

#[test]
fn functions_are_freed() {
    let scripts = [
        "f k = k + #; f 3",
        "a(0) = #; a(n) = n*a(n - 1); take 8 (seq a)",
        "even k = if k == 0 then # else odd (k - 1); odd k = even (k - 1); even 6",
        "G k = 1 - #*x/G(k + 1); take 5 (G 0)",
        "G k = 1 + #*x*G(k + 1)*G(k); take 5 (G 0)",
        "from k = k : from (k + #); take 5 (from 0)",
        "f k = \\j -> j + k + #; g = f 1; g 2",
        "f k = sum(j = 1..inf, k*x^j); take 5 (f #)",
        "a(n) = if n < 2 then # else A[n - 1] + A[n - 2]; A = seq a; take 6 A",
    ];
    assert_nothing_is_kept(&scripts, true);
}

#[test]
fn local_definitions_are_freed() {
    let scripts = [
        "f = b^2 where b = 1 + #*x*b^2; take 6 f",
        "take 6 s where s = integ c, c = # - integ s",
        "l = m where m = # : m; take 5 l",
        "f = g 5 where g k = if k == 0 then # else g (k - 1); f",
        "f k = b where b = 1 + k*x*b^2; take 6 (f #)",
        "f = g where g k = k + h, h = #; f 1",
        "f = G 0 where G k = 1 - #*x/G(k + 1); take 5 f",
        "f = s where s = sum(k = 0..inf, x^k*c), c = #; take 5 f",
    ];
    assert_nothing_is_kept(&scripts, true);
}

#[test]
fn failed_definitions_are_freed() {
    let scripts = [
        "a = a + #; take 3 a",
        "A = 1 + #*x*A^2 + O(x^3); take 6 A",
        "solve A^2 = 1 + #*x for A; take 3 A",
        "l = # : map (\\k -> k/0) l; take 3 l",
        "f = b where b = # + x*b*missing; take 3 f",
    ];
    assert_nothing_is_kept(&scripts, false);
}
