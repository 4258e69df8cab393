use super::*;

fn read(text: &str) -> Result<String> {
    parse(&Source::new("data", text)).map(|data| format!("{} {:?}", data.first_index, data.terms))
}

#[test]
fn plain_lists_in_any_layout() {
    for text in [
        "1, -2, 132, 429",
        "1,-2,132,429\n",
        "1 -2\t132\u{A0}429",
        "1; −2; 132; 429;",
        "1\n-2\n\n132 # a remark\n429",
        "Some numbers, 4 of them\nvalue\n1, -2,\n132, 429, ...",
        "2-Motzkin numbers\n[1, -2, 132, 429]",
        "a(n) = {1, -2, 132, 429}",
        "Terms: 1, -2, 132, 429.",
        "\"1\",\"-2\",\"132\",\"429\"",
    ] {
        assert_eq!(read(text).expect(text), "0 [1, -2, 132, 429]", "{text}");
    }
    assert_eq!(read("A000108 ,1,1,2,5,\n132,429,").unwrap(), "0 [1, 1, 2, 5, 132, 429]");
    assert_eq!(read("3, 4").unwrap(), "0 [3, 4]");
    assert!(read("3 4").is_err());
    assert_eq!(read("0.25 1e3 -1/3").unwrap(), "0 [1/4, 1000, -1/3]");
}

#[test]
fn indexed_rows_keep_their_offset() {
    for text in [
        "# A b-file\n\n-1 5\n0 -700\n1 900\n\n",
        "n,value\n-1,5\n0,-700\n1,900\n",
        "Table of n, a(n) for n = -1..1\n-1\t5\n0\t-700\n1\t900",
        "\"n\";\"a(n)\"\n-1;5\n0;-700\n1;900",
        "-1,5,\n0,-700,\n1,900,",
    ] {
        assert_eq!(read(text).expect(text), "-1 [5, -700, 900]", "{text}");
    }
    assert_eq!(read("n,value\n7,100").unwrap(), "7 [100]");
    assert_eq!(read("4,14\n5,42\n6,132").unwrap(), "4 [14, 42, 132]");
}

#[test]
fn printed_numbers_read_back() {
    let parts = [-1, 0, 1, 7].map(Number::from).into_iter().chain([Number::ratio(-2, 3)]);
    let terms: Vec<_> = parts
        .clone()
        .flat_map(|re| parts.clone().map(move |im| Number::from_parts(re.clone(), im)))
        .collect();
    for (header, separator) in [("n,value\n", ","), ("", " ")] {
        let rows: String = (3..).zip(&terms).map(|(n, term)| format!("{n}{separator}{term}\n")).collect();
        let data = parse(&Source::new("data", format!("{header}{rows}"))).unwrap();
        assert_eq!(data, Data { first_index: 3, terms: terms.clone() });
    }
    assert_eq!(parse(&Source::new("data", format!("{terms:?}"))).unwrap().terms, terms);
}

#[test]
fn doubtful_data_is_refused_at_its_place() {
    for (text, message, place) in [
        ("0 1\n1 1\n3 2", "gap in the indices: expected 2, found 3", "3"),
        ("0 1\n1 1\n1 2", "out of order", "1"),
        ("0 1\n1 1\n2", "not an index and a term", "2"),
        ("0 1 5\n1 1\n2 2\n3 5", "not an index and a term", "0 1 5"),
        ("0 1 7\n1 1 8\n2 2 9", "more than an index", "7"),
        ("n,k,value\n0,0,7\n1,0,1\n1,1,1", "more than an index", "7"),
        ("1, 2, oops, 4", "`oops` is not a number", "oops"),
        ("oops 1 2 3\n4", "not a number", "oops"),
        ("1O\n2\n3", "not a number", "1O"),
        ("n,value\nabout 0,1\n1,1\n2,2", "not a number", "about"),
        ("０ 1\n1 1\n2 2", "not a number", "０"),
        ("NaN\n1\n2", "not a number", "NaN"),
        ("1\n#DIV/0!\n2", "not a number", "#DIV/0!"),
        ("#N/A\n1\n2", "not a number", "#N/A"),
        ("1\n2\nend", "not a number", "end"),
        ("1, 2, ..., 9", "not a number", "..."),
        ("1,,2", "missing", ","),
        ("1, 1/0", "zero", "1/0"),
        ("1\n1.23457E+11", "rounded", "1.23457E+11"),
        ("1e99999999999", "too large", "1e99999999999"),
        ("1,000", "two readings", "1,000"),
        ("1, 10, 1,234,567", "`1234567` or `1, 234, 567`", "1,234,567"),
        ("7\n1,234\n12,345", "two readings", "1,234"),
        ("0 1\n1 1,234", "two readings", "1,234"),
        ("1, 12 345, 7", "two readings", "12 345"),
        ("1 10 1 000", "two readings", "1 000"),
        ("1,5; 2,25", "`1.5` or `1, 5`", "1,5"),
    ] {
        let error = read(text).expect_err(text);
        assert!(error.to_string().contains(message), "{text}: {error}");
        assert_eq!(error.span().unwrap().text(), place, "{text}");
    }
    assert!(read("A title\n# and a remark\n").unwrap_err().message().contains("no terms"));
}

#[test]
fn random_text_is_read_or_refused() {
    let pieces = [
        "1", "0", "234", "-", "−", "+", "i", "*", "/", ".", "…", "e", ",", ",", ";", " ", " ", "\n", "n",
        "é:", "#",
    ];
    let mut random = fastrand::Rng::with_seed(3);
    let mut text =
        || (0..random.usize(..12)).map(|_| pieces[random.usize(..pieces.len())]).collect::<String>();
    for text in std::iter::repeat_with(&mut text).take(20_000) {
        match parse(&Source::new("data", text.as_str())) {
            Ok(data) => assert!(!data.terms.is_empty(), "{text:?}"),
            Err(error) => assert!(error.span().is_none_or(|span| !span.text().is_empty()), "{text:?}"),
        }
    }
}
