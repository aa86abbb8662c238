//! Formats that are not read, each with a way to convert it.

use crate::error::Error;

const MESHIO: &str = "`meshio convert OLD new.vtu` converts it (pip install meshio)";
/// meshio knows few of the plane elements, but it knows the shells that have the same nodes.
const ABAQUS: &str = "`sed -E 's/C(PS|PE|AX)3[A-Z]*/S3/; s/C(PS|PE|AX)4[A-Z]*/S4/; s/C(PS|PE|AX)6[A-Z]*/STRI65/; s/C(PS|PE|AX)8[A-Z]*/S8R/' OLD > new.inp` renames the plane elements that meshio lacks, and `meshio convert new.inp new.vtu` then converts it (pip install meshio)";
const GMSH: &str = "`gmsh OLD -save -o new.msh` converts it";
const MESH_IT: &str = "mesh it: `gmsh OLD -3 -o new.msh`, or -2 for a plane domain";
const NETGEN: &str = "export it from Netgen: python -c \"from netgen.meshing import Mesh; m = Mesh(); m.Load('OLD'); m.Export('new.msh', 'Gmsh2 Format')\"";
const DXF: &str = "list the points of its outline (pip install ezdxf): python -c \"import ezdxf.path; [print(p.x, p.y) for e in ezdxf.readfile('OLD').modelspace() for p in ezdxf.path.make_path(e).flattening(1e-3)]\" > new.txt";
const CDD_ROWS: &str = "use shape = \"polytope\", and write each row `b a1 a2 …` as [-a1, -a2, …, b] in `halfspaces`";
const CDD_POINTS: &str =
    "keep the rows after the counts and before `end`, without their leading 1, as a list of points";
const EXPORT: &str = "save it as Gmsh .msh, VTK .vtu, STL or CSV; `meshio convert OLD new.vtu` converts most meshes";

/// By how the file starts, after any remarks, in upper or lower case.
const OPENINGS: [(&str, &str, &str); 14] = [
    ("MFEM ", "MFEM's own mesh format", EXPORT),
    ("*Heading", "an Abaqus input deck", ABAQUS),
    ("*Node", "an Abaqus input deck", ABAQUS),
    ("*Part", "an Abaqus input deck", ABAQUS),
    ("*Preprint", "an Abaqus input deck", ABAQUS),
    ("mesh3d", "a Netgen .vol mesh", NETGEN),
    ("NDIME", "SU2", EXPORT),
    ("ISO-10303", "STEP", MESH_IT),
    ("SetFactory", "a Gmsh script", MESH_IT),
    ("AutoCAD Binary DXF", "a DXF drawing", DXF),
    ("PK\x03", "a zip archive or a spreadsheet", "unpack it, or save the sheet as CSV"),
    ("CDF\x01", "NetCDF (Exodus)", EXPORT),
    ("CDF\x02", "NetCDF (Exodus)", EXPORT),
    ("\x01\0\0\0", "binary Medit", EXPORT),
];

/// By a text near the start.
const MARKS: [(&str, &str, &str); 6] = [
    ("H-representation", "a cdd H-representation", CDD_ROWS),
    ("V-representation", "a cdd V-representation", CDD_POINTS),
    ("Point(", "a Gmsh script", MESH_IT),
    ("<Xdmf", "XDMF", EXPORT),
    ("<dolfin", "DOLFIN XML", EXPORT),
    ("<svg", "SVG", EXPORT),
];

fn refusal(name: &str, help: &str) -> Error {
    Error::new(format!("the file is {name}, which is not read")).with_help(help)
}

pub(super) fn unknown(what: &str) -> Error {
    Error::new(format!("the file is {what}")).with_help(EXPORT)
}

/// Whether a line opens Nastran's bulk data, or is a node of it in fixed, long or free fields.
fn is_nastran(line: &str) -> bool {
    // A node has its keyword, a number, a frame and three coordinates; in fixed fields the last starts after this column.
    const FIELDS: usize = 6;
    const LAST_FIELD: usize = 40;
    let is_free = || line.starts_with("GRID,") && line.split(',').count() >= FIELDS;
    let is_fixed = || ["GRID    ", "GRID*   "].iter().any(|start| line.starts_with(start)) && line.len() > LAST_FIELD;
    ["BEGIN BULK", "CEND"].contains(&line) || is_free() || is_fixed()
}

/// The refusal of a file that has this `opening`, if its format is known.
pub(super) fn recognise(opening: &[u8]) -> Option<Error> {
    let text = String::from_utf8_lossy(opening);
    let is_remark = |line: &&str| line.is_empty() || line.starts_with('#') || line.starts_with("**");
    let lines: Vec<&str> = text.lines().map(str::trim).filter(|line| !is_remark(line)).collect();
    let (name, help) = match lines[..] {
        _ if opening.starts_with(b"\x89HDF") => ("HDF5 (MED, XDMF, CGNS or Exodus)", EXPORT),
        _ if opening.starts_with(b"\x1f\x8b") => ("a gzip archive", "unpack it"),
        ["$NOD", ..] => ("Gmsh 1", GMSH),
        ["ply", ..] => ("PLY", MESHIO),
        [first, ..] if first.split(' ').next().is_some_and(|word| ["OFF", "COFF", "NOFF", "CNOFF"].contains(&word)) => {
            ("OFF", GMSH)
        }
        _ if lines.iter().any(|line| is_nastran(line)) => ("Nastran bulk data", GMSH),
        ["0", "SECTION", ..] | ["999", _, "0" | "999", ..] => ("a DXF drawing", DXF),
        ["-1", dataset, _, ..] if dataset.parse::<u16>().is_ok() => ("an I-deas universal (UNV) file", GMSH),
        _ => {
            let first = lines.first()?.to_lowercase();
            let known = OPENINGS.iter().find(|known| first.starts_with(&known.0.to_lowercase()));
            let known = known.or(MARKS.iter().find(|known| lines.iter().any(|line| line.contains(known.0))));
            // cdd takes a file without a kind for an H-representation.
            let is_cdd = |pair: &[&str]| {
                pair[0] == "begin" && ["real", "integer", "rational"].iter().any(|word| pair[1].ends_with(word))
            };
            known.or(lines.windows(2).any(is_cdd).then_some(&MARKS[0])).map(|known| (known.1, known.2))?
        }
    };
    Some(refusal(name, help))
}
