//! Rows of a list that could pass for a header or a remark, and fields that are no plain numbers.

use blowup_meshfile::{Layout, read_points};

use crate::{corners, inspect_with, is_box, read, refusal, warnings};

const REST: &str = "2,0\n2,1\n0,1\n";

#[test]
fn a_spoilt_first_point_is_refused() {
    for (top, place) in [
        ("x,y\n0 m,0 m", "line 2: `0 m`"),
        ("a,b\n0%,1%", "line 2: `0%`"),
        ("x,y\nnan,NA", "line 2: `nan`"),
        ("x,y\nm,m\n-inf,-", "line 3: `-inf`"),
        ("x,y\n,\n#N/A,#N/A", "line 3: `#N/A`"),
        ("x,y\nNaN,", "line 2"),
        ("a,b\n1/2,<1", "line 2: `1/2`"),
        ("0%,0%", "line 1: `0%`"),
        ("NaN,NaN", "line 1: `NaN`"),
    ] {
        let message = refusal(format!("{top}\n{REST}"));
        assert!(message.contains(place), "{top}: {message}");
    }
    assert!(refusal("name x y\nA null null\nB 2 0\nC 2 1\nD 0 1\n").contains("`null`"));
}

#[test]
fn a_row_that_may_be_a_point_is_not_skipped_in_silence() {
    for top in ["x,y\n-,-", "a,b\nTBD,?", "x,y\n1000 t,kg", "a,b\n1000 t,1000 t", "5%,95%", "1/2,1/3"] {
        let region = read(format!("{top}\n0,0\n{REST}")).unwrap();
        assert!(is_box(&region, &[2.0, 1.0]) && warnings(&region).contains("may be a point"), "{top}");
    }
    assert!(warnings(&read("name,x,y\nA,,\nB,2,0\nC,2,1\nD,0,1\n").unwrap()).contains("line 2"));
    assert!(read(format!("Site,North\n2nd survey,3rd May\nx,y\n0,0\n{REST}")).unwrap().notes.is_empty());
    let region = read(format!("x,y\nO,O\n{REST}")).unwrap();
    assert!(region.notes.concat().contains("line 2"));
    let mut layout = Layout::default();
    layout.header = Some(true);
    assert!(inspect_with(format!("5%,95%\n0,0\n{REST}"), &layout).unwrap().notes.is_empty());
}

#[test]
fn a_label_may_hold_a_hash() {
    for text in [
        "name,x,y\n#1,0,0\nB,2,0\nC,2,1\nD,0,1\n",
        "A;0;0\n#2 pier;2;0\nC;2;1\nD;0;1\n",
        "name,a,b\nBin #1,0,0\nB,2,0\nC,2,1\nD,0,1\n",
        "#,a,b\n#1,0,0\n#2,2,0\n#3,2,1\n#4,0,1\n",
        "Bin #1,0,0\nBin #2,2,0\nBin #3,2,1\nBin #4,0,1\n",
        "\"#a\",0,0\nB,2,0\nC,2,1\nD,0,1\n",
    ] {
        let region = read(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert!(is_box(&region, &[2.0, 1.0]) && warnings(&region).is_empty(), "{text}: {region:?}");
    }
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), "site,nuts,bolts\nA,1,2\n#7 shelf,3,4\nB,5,6\n").unwrap();
    let mut layout = Layout::default();
    layout.axes = vec!["nuts".into(), "bolts".into()];
    assert_eq!(read_points(file.path(), &layout).unwrap().lines, [2, 3, 4]);
}

#[test]
fn an_error_value_is_no_remark_in_any_language() {
    for value in ["#NV", "#WERT!", "#¡VALOR!", "#NOM?", "#ДЕЛ/0!", "#####"] {
        for row in [format!("{value};1"), format!("{value};{value}")] {
            let message = refusal(format!("x;y\n0;0\n2;0\n{row}\n0;1\n"));
            assert!(message.contains("line 4") && message.contains("spreadsheet"), "{row}: {message}");
        }
    }
}

#[test]
fn remarks_and_disabled_rows_stay_so() {
    for remark in
        ["#9,9", "# 9,9", "##9,9", "%9,9", "########", "#NOTE", "#points,4", "# WERT!,3", "#1 is the origin", "#x,y"]
    {
        let region = read(format!("0,0 #1,2\n{remark}\n{REST}")).unwrap_or_else(|error| panic!("{remark}: {error}"));
        assert!(is_box(&region, &[2.0, 1.0]) && warnings(&region).is_empty(), "{remark}: {region:?}");
    }
    for (row, is_doubtful) in [("#E,9,9", true), ("# E,9,9", false), ("# 5,9,9", false)] {
        let region = read(format!("name,x,y\nA,0,0\n{row}\nB,2,0\nC,2,1\nD,0,1\n")).unwrap();
        assert!(is_box(&region, &[2.0, 1.0]) && region.notes.concat().contains("line 3"), "{row}");
        assert_eq!(warnings(&region).contains("remark"), is_doubtful, "{row}");
    }
    let dated = read("2024-01-05,0,0\n#2024-01-06,9,9\n2024-01-07,2,0\n2024-01-08,2,1\n2024-01-09,0,1\n").unwrap();
    assert!(is_box(&dated, &[2.0, 1.0]) && warnings(&dated).contains("line 2"));
    assert!(refusal("#0,0,0\n#0,2,0\n#1,2,1\n#1,0,1\n").contains("no row of numbers"));
}

#[test]
fn other_spellings_are_read_or_get_their_own_advice() {
    for text in [
        "0.0D0 0.0d0\n2.0D+00 0.0D0\n0.2D1 1.0D0\n0.0D0 10.0D-1\n",
        "a,b\n $-   , $-   \n$2.00,$ -\n$2.00,$1.00\n$-,$1.00\n",
        "A (0,0)\nB (2,0)\nC (2,1)\nD (0,1)\n",
        "P1 = (0, 0)\nP2 = (2, 0)\nP3 = (2, 1)\nP4 = (0, 1)\n",
    ] {
        assert!(is_box(&read(text).unwrap_or_else(|error| panic!("{text}: {error}")), &[2.0, 1.0]), "{text}");
    }
    assert!(is_box(&read("A(0,0,0)\nB(2,0,0)\nC(2,1,0)\nD(0,1,0)\n").unwrap(), &[2.0, 1.0]));
    assert_eq!(corners(&read("A (1,1)\nB (5,1)\nC (1,4)\n").unwrap()), [[1.0, 1.0], [1.0, 4.0], [5.0, 1.0]]);
    for (text, advice) in [
        ("a,b\n0,0%\n2,0%\n2,5%\n", "percentages"),
        ("a;b\n0%;0%\n2%;0%\n2%;5%\n", "percentages"),
        ("x,y\n0 mm,0 mm\n2 mm,0 mm\n2 mm,1 mm\n", "line 2: `0 mm` is not a finite number; write plain numbers"),
        ("a;b\n1.000;0,5\n2.500;0,5\n2.500;1,5\n", "line 2: `1.000` has a point and `0,5` a comma"),
    ] {
        assert!(refusal(text).contains(advice), "{text}: {}", refusal(text));
    }
}
