//! Lists of points.

use blowup_meshfile::{Column, DecimalMark, Layout, read_table};

use crate::{corners, inspect_with, is_box, read, refusal, warnings};

#[test]
fn other_columns_and_headers_leave_the_same_rectangle() {
    for text in [
        ",nuts,bolts\n7,0,0\n2,2,0\n11,2,1\n4,0,1\n",
        ",0,1\n0,0.0,0.0\n1,2.0,0.0\n2,2.0,1.0\n3,0.0,1.0\n",
        ",Unnamed: 0,a,b\n0,5,0,0\n1,6,2,0\n2,8,2,1\n3,9,0,1\n",
        "\"\",\"a\",\"b\"\n\"1\",0,0\n\"2\",2,0\n\"3\",2,1\n\"4\",0,1\n",
        "x y\n1 0 0\n2 2 0\n3 2 1\n4 0 1\n",
        "ID;nuts;bolts\n101;0;0\n105;2;0\n102;2;1\n110;0;1\n101;0;0\n",
        "nuts,bolts,point_id\n0,0,4\n2,0,9\n2,1,1\n0,1,3\n",
        "#,a,b\n3,0,0\n1,2,0\n7,2,1\n4,0,1\n",
        "# id nuts bolts\n3 0 0\n1 2 0\n7 2 1\n4 0 1\n",
        "# x y weight\n# measured twice\n0 0 0.3\n2 0 0.9\n2 1 0.1\n0 1 0.7\n",
        "% columns: weight, x [m], y [m]\n0.3 0 0\n0.9 2 0\n0.1 2 1\n0.7 0 1\n",
        "// y x\n0 0\n0 2\n1 2\n1 0\n",
        "x,y,weight\nm,m,kg\n0,0,0.3\n2,0,0.9\n2,1,0.1\n0,1,0.7\n",
        "x (m) y (m) w\n0 0 0.3\n2 0 0.9\n2 1 0.1\n0 1 0.7\n",
        "A 0 0\nB 2 0\nC 2 1\nD 0 1\n",
        "day,a,b\n2024-01-05,0,0\n2024-01-06,2,0\n2024-01-07,2,1\n2024-01-08,0,1\n",
        "x,y,code\n0,0,7a\n2,0,12\n2,1,\n0,1,3 b\n",
        ",x,y\n,0,0\n,2,0\n,2,1\n,0,1\n",
        "(0, 0)\n(2, 0)\n(2, 1)\n(0, 1)\n",
        "[0,0],\n[2,0],\n[2,1],\n[0,1]\n",
        "a,b,c\n0,7,0\n2,7,0\n2,7,1\n0,7,1\n",
    ] {
        let region = read(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert!(is_box(&region, &[2.0, 1.0]) && warnings(&region).is_empty(), "{text}: {region:?}");
    }
}

#[test]
fn marks_for_thousands_and_brackets_are_read_where_they_are_clear() {
    for (left, right, separator, expected) in [
        ("0", "\"1,500.25\"", ',', [0.0, 1500.25]),
        ("\"1,500\"", "\"1,500,000\"", ',', [1500.0, 1.5e6]),
        ("0.5", "\"1,500\"", ',', [0.5, 1500.0]),
        ("-1.500", "1.500,25", ';', [-1500.0, 1500.25]),
        ("0", "1 500", ';', [0.0, 1500.0]),
        ("0", "1 500", '\t', [0.0, 1500.0]),
        ("0,5", "1\u{202f}500", ';', [0.5, 1500.0]),
        ("0", "1'500", ' ', [0.0, 1500.0]),
        ("0,500", "1,500", ';', [0.5, 1.5]),
        ("(1.00)", "2.00", ',', [-1.0, 2.0]),
        ("(1,5)", "2", ';', [-1.5, 2.0]),
        ("\"($1,200.50)\"", "$2.00", ',', [-1200.5, 2.0]),
        ("(3)", "(1)", '\t', [-3.0, -1.0]),
    ] {
        let rows = [(left, 0), (right, 0), (right, 8), (left, 8)];
        let text: String = rows.iter().map(|(x, y)| format!("{x}{separator}{y}\n")).collect();
        let region = read(&text).unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(
            corners(&region),
            [[expected[0], 0.0], [expected[0], 8.0], [expected[1], 0.0], [expected[1], 8.0]],
            "{text}"
        );
        assert_eq!(warnings(&region), "", "{text}");
    }
}

fn layout(change: impl FnOnce(&mut Layout)) -> Layout {
    let mut layout = Layout::default();
    change(&mut layout);
    layout
}

#[test]
fn a_doubtful_list_warns_and_a_key_settles_it() {
    let last_two = || layout(|layout| layout.columns = Some(vec![Column::Numbered(2), Column::Numbered(3)]));
    let decimal = |mark| layout(|layout| layout.decimal = Some(mark));
    let header = || layout(|layout| layout.header = Some(true));
    for (text, key, settled, upper) in [
        ("1,2\n0,0\n2,0\n2,1\n0,1\n", "`header`", header(), [2.0, 1.0]),
        ("Figure 3\n0 0\n2 0\n2 1\n0 1\n", "`header", header(), [2.0, 1.0]),
        ("7,0,0\n2,2,0\n12,2,1\n4,0,1\n", "`columns`", last_two(), [2.0, 1.0]),
        ("1 0 0\n2 2 0\n3 2 1\n4 0 1\n", "`columns`", last_two(), [2.0, 1.0]),
        ("0;0\n1,500;0\n1,500;800\n0;800\n", "`decimal`", decimal(DecimalMark::Point), [1500.0, 800.0]),
        ("0;0\n1.500;0\n1.500;800\n0;800\n", "`decimal`", decimal(DecimalMark::Comma), [1500.0, 800.0]),
    ] {
        let doubt = read(text).map_or_else(|_| refusal(text), |region| warnings(&region));
        assert!(doubt.contains(key), "{text}: {doubt}");
        let region = inspect_with(text, &settled).unwrap().region.unwrap();
        assert!(is_box(&region, &upper) && warnings(&region).is_empty(), "{text}: {region:?}");
    }
}

#[test]
fn no_row_of_numbers_is_dropped_on_a_guess() {
    let diamond = "0,1\n1,0\n0,-1\n-1,0\n";
    assert_eq!(corners(&read(diamond).unwrap()).len(), 4);
    let region = inspect_with(diamond, &layout(|layout| layout.header = Some(false))).unwrap().region.unwrap();
    assert!(corners(&region).len() == 4 && region.notes.is_empty());
    for (text, cause) in [
        ("origin 0 0\n2 0\n2 1\n0 1\n", "line"),
        ("name,x,y,note\nA,0,O,first\nB,2,0,b\nC,2,1,c\nD,0,1,d\n", "`O`"),
        ("x,y\n0,0\n1,500,0\n1,500,800\n0,800\n", "thousands"),
        ("1,000,0\n2,000,0\n2,500,5\n1,000,7\n", "thousands"),
        ("a,b,c\n0,0,5%\n2,0,5%\n2,1,7%\n0,1,5%\n", "`5%`"),
        ("name,x,y\nA,0,0\nB,2,0\nC,0,1\nTotal,2,1\n", "summary"),
        ("x,y\n", "no row of numbers"),
        ("\n", "empty"),
        ("0 0\n2 0\n2 1\n0 1\nTotal\n", "`Total`"),
    ] {
        assert!(refusal(text).contains(cause), "{text}: {}", refusal(text));
    }
}

#[test]
fn columns_are_chosen_by_name_or_by_the_axes() {
    let text = "cost,bolts,nuts,load\n0.3,0,0,1\n0.9,0,2,2\n0.1,1,2,2\n0.7,1,0,1\n";
    let columns = |names: &[&str]| {
        layout(|layout| layout.columns = Some(names.iter().map(|&name| Column::Named(name.into())).collect()))
    };
    for chosen in [columns(&["nuts", "Bolts"]), layout(|layout| layout.axes = vec!["nuts".into(), "bolts".into()])] {
        assert!(is_box(&inspect_with(text, &chosen).unwrap().region.unwrap(), &[2.0, 1.0]));
    }
    assert!(refusal(text).contains("4 columns"));
    for (names, cause) in
        [(&["nuts", "screws"][..], "no column `screws`"), (&["nuts", "nuts"], "twice"), (&[], "0 entries")]
    {
        assert!(inspect_with(text, &columns(names)).unwrap_err().to_string().contains(cause));
    }
}

#[test]
fn whole_numbers_are_not_taken_for_the_counts_of_a_mesh() {
    for remark in ["# corners of the storage box\n", "% corners of the storage box\n", ""] {
        let text = format!("{remark}4 2 1\n4 2 0 # on the floor\n4 0 1\n4 0 0\n0 2 1\n0 2 0\n0 0 1\n0 0 0\n");
        assert!(is_box(&read(text).unwrap(), &[4.0, 2.0, 1.0]));
    }
}

#[test]
fn a_table_keeps_every_column_of_numbers() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), "week,site,stock\n1,north,(2.5)\n\n2,south,4\n").unwrap();
    let table = read_table(file.path()).unwrap();
    assert_eq!(table.header.unwrap(), ["week", "stock"]);
    assert_eq!((table.rows, table.lines), (vec![vec![1.0, -2.5], vec![2.0, 4.0]], vec![2, 4]));
}
