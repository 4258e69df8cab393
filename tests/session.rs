//! The library as another Rust program uses it.

use std::cell::Cell;
use std::io;
use std::rc::Rc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use seqalg::{ErrorKind, Format, Limit, Number, Series, Session};

/// Work that no machine finishes, and that needs little memory.
const ENDLESS: &str = "sum(j = 1..10^6, sum(k = 1..10^6, mod(j^2 + k, 7)))";

#[test]
fn values_are_read_and_rendered() {
    let mut session = Session::new();
    assert_eq!(
        session.run("f = 1/(1 - x - x^2)\n:set terms 4\nf").unwrap(),
        "1 + x + 2*x^2 + 3*x^3 + O(x^4)\n"
    );
    let series = session.evaluate("f").unwrap();
    session.run("f = 0").unwrap();
    assert_eq!(session.terms(&series, 6).unwrap(), [1, 1, 2, 3, 5, 8].map(Number::from));
    assert_eq!((series.as_number(), series.as_bool()), (None, None));
    let json: serde_json::Value = session.render(&series, Format::Json).unwrap().parse().unwrap();
    assert!(json.is_object());
    assert_eq!(session.evaluate("bernoulli 12").unwrap().as_number().unwrap().to_string(), "-691/2730");
    assert_eq!(session.evaluate("2 < 3").unwrap().as_bool(), Some(true));
    assert_eq!(session.evaluate("exp(x)^2 == exp(2x)").unwrap().as_bool(), None);
}

#[test]
fn errors_have_a_kind_and_lose_no_definition() {
    let mut session = Session::new();
    session.run("k = 6").unwrap();
    for (text, kind) in [
        ("1 + * 2", ErrorKind::Syntax),
        ("[1, 2", ErrorKind::Unfinished),
        ("1/0", ErrorKind::Invalid),
        ("(1 + O(x^2))[5]", ErrorKind::Truncated),
        ("10^10^12", ErrorKind::Limit),
    ] {
        assert_eq!(session.run(text).unwrap_err().kind(), kind, "{text}");
    }
    assert_eq!(session.run("7k").unwrap(), "42\n");
}

#[test]
fn a_note_goes_with_every_use_of_its_result() {
    let mut session = Session::new();
    session.run("solve A' = A, A = exp(x) for A; B = 2A").unwrap();
    for _ in 0..2 {
        assert_eq!(session.run("B[2]").unwrap(), "1\n");
        assert!(matches!(&session.take_notes()[..], [note] if note.contains("holds up to")));
    }
    session.run("1 + 1").unwrap();
    assert!(session.take_notes().is_empty());
}

#[test]
fn limits_belong_to_one_session() {
    let (mut strict, mut usual) = (Session::new(), Session::new());
    strict.run(":set max-length 50").unwrap();
    assert_eq!(strict.limit(Limit::Length), 50);
    assert_eq!(strict.run("length (take 60 expx)").unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(usual.run("length (take 60 expx)").unwrap(), "60\n");
    assert_eq!(Series::x().exp().unwrap().take(60).unwrap().len(), 60);
}

#[test]
fn the_memory_of_the_host_does_not_count() {
    let mut session = Session::new();
    session.set_limit(Limit::Memory, 100);
    session.run("b = 1 + x*b^2").unwrap();
    let held = std::hint::black_box(vec![1u8; 300 << 20]);
    let catalan = session.evaluate("b").unwrap();
    assert_eq!(session.terms(&catalan, 600).unwrap()[10], Number::from(16796));
    drop(held);
}

#[test]
fn a_deadline_or_an_interrupt_stops_the_work_and_no_other_session() {
    let (mut session, mut other) = (Session::new(), Session::new());
    session.set_deadline(Some(Instant::now() + Duration::from_millis(20)));
    assert_eq!(session.run(ENDLESS).unwrap_err().kind(), ErrorKind::Stopped);
    session.set_deadline(None);

    let flag = session.interrupt();
    let raising = std::thread::spawn(move || flag.store(true, Ordering::Relaxed));
    assert_eq!(session.run(ENDLESS).unwrap_err().kind(), ErrorKind::Stopped);
    raising.join().unwrap();
    assert_eq!(other.run("sum(k = 1..5000, mod(k, 2))").unwrap(), "2500\n");
    session.interrupt().store(false, Ordering::Relaxed);
    assert_eq!(session.run("sum(k = 1..5000, mod(k, 2))").unwrap(), "2500\n");
}

/// Does long arithmetic of its own while the session that writes to it is told to stop.
struct BusyWriter {
    stop: std::sync::Arc<std::sync::atomic::AtomicBool>,
    has_returned: Rc<Cell<bool>>,
}

impl io::Write for BusyWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stop.store(true, Ordering::Relaxed);
        let square = (0..22).fold(Number::from(3), |power, _| &power * &power);
        self.has_returned.set(square.to_string().ends_with('1'));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn nothing_unwinds_through_the_code_of_the_caller() {
    let (mut session, has_returned) = (Session::new(), Rc::new(Cell::new(false)));
    let mut writer = BusyWriter { stop: session.interrupt(), has_returned: Rc::clone(&has_returned) };
    let error = session.run_into(&format!("1; {ENDLESS}"), &mut writer).unwrap_err();
    assert_eq!((error.kind(), has_returned.get()), (ErrorKind::Stopped, true));
}
