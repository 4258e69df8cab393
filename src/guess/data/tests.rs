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
fn a_header_says_where_the_terms_are() {
    for text in [
        "value,n\n5,1\n-700,2\n900,3",
        "value n\n5 1\n-700 2\n900 3",
        "A title\n\"a(n)\";\"Index\"\n5;1\n-700;2\n900;3",
        "n,value,note\n1,5,\"odd, prime\"\n2,-700,\n3,900,a square",
        "n\tdigits\tterm\n1\t1\t5\n2\t3\t-700\n3\t3\t900",
        "n,,value,\n1,,5,\n2,,-700,\n3,,900,\n,,,",
        ",n,value\n0,1,5\n1,2,-700\n2,3,900",
        "index,n,count,\n7,1,5,\n8,2,-700,\n9,3,900,",
        "m,value,remark\n1,5,x\n2,-700,y\n3,900,z",
        "| n | a(n) |\n|--:|:---|\n| 1 | 5 |\n| 2 | -700 |\n| 3 | 900 |",
        "Here are 3 terms:\n\n```csv\nn,value\n1,5\n2,-700\n3,900\n```\nAsk for more.",
        "Values,\nn,value\n1,5\n2,-700\n3,900",
        "Values,\n1,5\n2,-700\n3,900",
        "Terms, from a table\n1,5\n2,-700\n3,900",
        "|value|n|\n|-|-|\n|5|1|\n|-700|2|\n|900|3|",
        "~~~\n1 5\n2 -700\n3 900\n~~~",
    ] {
        assert_eq!(read(text).expect(text), "1 [5, -700, 900]", "{text}");
    }
    for text in [
        "name,value\nfive,5\nseven,7",
        "value,digits\n5,1\n7,1",
        "value,\n5,\n7,",
        "`5, 7`",
        "First n terms\n5\n7",
    ] {
        assert_eq!(read(text).expect(text), "0 [5, 7]", "{text}");
    }
}

#[test]
fn points_are_read_as_the_other_terms_show() {
    assert_eq!(read("0;5\n1;-1.430\n2;2.674.440").unwrap(), "0 [5, -1430, 2674440]");
    assert_eq!(read("1.000.000 2.000.000\n3.000").unwrap(), "0 [1000000, 2000000, 3000]");
    assert_eq!(read("0.5, 1.125, 2").unwrap(), "0 [1/2, 9/8, 2]");
    assert_eq!(read("1.125, 20000").unwrap(), "0 [9/8, 20000]");
    let notes = crate::base::Caveats::default();
    assert_eq!(notes.recording(|| read("1.000, 1.500")).unwrap(), "0 [1, 3/2]");
    assert!(notes.to_vec()[0].contains("`1000`"));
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
        ("n,k,value\n0,0,7\n1,0,1\n1,1,1", "more than an index", "n,k,value"),
        ("value,k,n\n7,0,0\n1,0,1\n1,1,1", "more than an index", "value,k,n"),
        ("n;a(n);b(n)\n0;1;2\n1;3;4", "more than an index", "n;a(n);b(n)"),
        ("value,note\n5,a\n--,--\n7,b", "not a number", "--"),
        ("value,n\n5,0\n7,2", "gap in the indices", "2"),
        ("n,value,note\n0,5,a\n1,,b", "missing", ","),
        ("n,value,note\n7,429,a\n8,1,430,b", "do not match", "8,1,430,b"),
        ("n,value,note\n7,429\n8,1,430", "do not match", "8,1,430"),
        ("n,value,note\n7,429,a\n8,\"1,430\",b", "no separators", "1,430"),
        ("n,value\n7,429\n8,\"1,430\"", "no separators", "8,\"1,430"),
        ("0;5\n1;14\n2;1.430", "`1430` or `1.4300`", "1.430"),
        ("n;value\n8;1.430\n9;4.862", "two readings", "1.430"),
        ("1\n429\n1.430", "two readings", "1.430"),
        ("0.5 1.5 2.674.440", "not a number", "2.674.440"),
        ("```\n1\n```\n```\n2\n```", "second block", "```"),
        ("```\n1\n2\n```\nThese are 2 terms.", "not a number", "These"),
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
        "1",
        "0",
        "234",
        "-",
        "−",
        "+",
        "i",
        "*",
        "/",
        ".",
        "…",
        "e",
        ",",
        ",",
        ";",
        " ",
        " ",
        "\n",
        "n",
        "é:",
        "#",
        "n,value,\n",
        "value",
        "|",
        "\"",
        "```",
        ".000",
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
