//! An unstructured grid, and its two file formats.

use std::io::{self, Write};
use std::mem::take;
use std::path::Path;

use blowup_dense::threads;
use blowup_mesh::Vec3;
use vtkio::model::{
    Attribute, Attributes, ByteOrder, CellType, Cells, DataArray, DataSet, ElementType, FieldArray,
    UnstructuredGridPiece, Version, VertexNumbers, Vtk,
};
use vtkio::xml::Compressor;

use super::compressed::encode;
use crate::write_atomically;

pub(super) struct Array {
    name: String,
    components: u32,
    values: Vec<f64>,
}

impl Array {
    pub fn new(name: &str, components: u32, values: Vec<f64>) -> Self {
        Self { name: name.into(), components, values }
    }
}

/// The first scalar and the first vector array are the ones that ParaView shows by default.
#[derive(Default)]
pub(super) struct Piece {
    pub points: Vec<Vec3>,
    pub point_arrays: Vec<Array>,
    pub cell_arrays: Vec<Array>,
    pub types: Vec<CellType>,
    pub connectivity: Vec<u64>,
    pub offsets: Vec<u64>,
}

impl Piece {
    pub fn add_cell(&mut self, kind: CellType, nodes: impl IntoIterator<Item = usize>) {
        self.types.push(kind);
        self.connectivity.extend(nodes.into_iter().map(|node| node as u64));
        self.offsets.push(self.connectivity.len() as u64);
    }

    pub fn has_cells(&self) -> bool {
        !self.types.is_empty()
    }

    pub fn write(mut self, path: &Path) -> io::Result<()> {
        if let Some(array) = self.point_arrays.iter().find(|array| array.values.iter().any(|value| !value.is_finite()))
        {
            return Err(io::Error::other(format!(
                "the array `{}` holds NaN, or is beyond the range of floating point",
                array.name
            )));
        }
        for (cell, _) in self.types.iter().enumerate().filter(|(_, kind)| **kind == CellType::LagrangeHexahedron) {
            let start = cell.checked_sub(1).map_or(0, |before| self.offsets[before]);
            swap_hexahedron_edges(&mut self.connectivity[start as usize..self.offsets[cell] as usize]);
        }
        if path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("vtk")) {
            return write_atomically(path, |out| self.into_model(true).write_legacy(out).map_err(failed));
        }
        write_atomically(path, |out| self.write_xml(out))
    }

    /// vtkio lays out the file around empty arrays, which are filled as it is written.
    fn write_xml(mut self, out: &mut dyn Write) -> io::Result<()> {
        let opening =
            format!("<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">", self.points.len(), self.types.len());
        let floats = |values: &[f64]| encode(values, |value| value.to_le_bytes());
        let indices = |indices: &[u64]| encode(indices, |index| index.to_le_bytes());
        let arrays: Vec<Vec<f64>> =
            self.point_arrays.iter_mut().chain(&mut self.cell_arrays).map(|array| take(&mut array.values)).collect();
        let (points, types) = (take(&mut self.points), take(&mut self.types));
        let (connectivity, offsets) = (take(&mut self.connectivity), take(&mut self.offsets));
        let contents = threads::map(true, arrays.len() + 4, |k| match k.checked_sub(arrays.len()) {
            None => floats(&arrays[k]),
            Some(0) => floats(&points.iter().flatten().copied().collect::<Vec<_>>()),
            Some(1) => indices(&connectivity),
            Some(2) => indices(&offsets),
            Some(_) => encode(&types, |&kind| [kind as u8]),
        });
        let frame = self.into_model(false).try_into_xml_format(Compressor::ZLib, 1).map_err(failed)?.to_string();
        // meshio cannot compute with unsigned indices, and their bytes are the same as signed ones'.
        let frame = frame.replace("<DataArray type=\"UInt64\"", "<DataArray type=\"Int64\"");
        let unexpected = || failed("vtkio laid out the file in an unexpected way");
        let (head, piece) = frame.split_once("<Piece").ok_or_else(unexpected)?;
        let mut parts = piece.split_once('>').ok_or_else(unexpected)?.1.split("</DataArray>");
        write!(out, "{head}{opening}")?;
        for text in contents {
            let (tags, _) = parts.next().and_then(|part| part.rsplit_once('>')).ok_or_else(unexpected)?;
            write!(out, "{tags}>{}</DataArray>", text?)?;
        }
        write!(out, "{}", parts.next().ok_or_else(unexpected)?)
    }

    fn into_model(self, legacy: bool) -> Vtk {
        let piece = UnstructuredGridPiece {
            points: self.points.iter().flatten().copied().collect::<Vec<f64>>().into(),
            cells: Cells {
                cell_verts: VertexNumbers::XML { connectivity: self.connectivity, offsets: self.offsets },
                types: self.types,
            },
            data: Attributes {
                point: attributes(self.point_arrays, legacy),
                cell: attributes(self.cell_arrays, legacy),
            },
        };
        let (version, byte_order) = if legacy {
            (Version::new_legacy(4, 2), ByteOrder::BigEndian)
        } else {
            (Version::Auto, ByteOrder::LittleEndian)
        };
        Vtk { version, byte_order, title: "blowup".into(), file_path: None, data: DataSet::inline(piece) }
    }
}

fn failed(error: impl std::fmt::Display) -> io::Error {
    io::Error::other(error.to_string())
}

/// VTK's legacy reader skips every SCALARS and VECTORS after the first, so the others go in a FIELD.
fn attributes(arrays: Vec<Array>, legacy: bool) -> Vec<Attribute> {
    let (mut attributes, mut others, mut seen) = (Vec::new(), Vec::new(), [false; 2]);
    for Array { name, components, values } in arrays {
        let name = name.replace(|c: char| c.is_control() || "<>&\"'".contains(c) || (legacy && c.is_whitespace()), "_");
        let elem = match (std::mem::replace(&mut seen[usize::from(components == 3)], true), components) {
            (true, _) if legacy => {
                others.push(FieldArray { name, elem: components, data: values.into() });
                continue;
            }
            (_, 3) => ElementType::Vectors,
            _ => ElementType::Scalars { num_comp: 1, lookup_table: None },
        };
        attributes.push(Attribute::DataArray(DataArray { name, elem, data: values.into() }));
    }
    attributes.extend((!others.is_empty()).then(|| Attribute::Field { name: "arrays".into(), data_array: others }));
    attributes
}

/// VTK exchanges the last two edges of a Lagrange hexahedron when it reads the file versions that vtkio writes.
fn swap_hexahedron_edges(nodes: &mut [u64]) {
    let inside = (nodes.len() as f64).cbrt().round() as usize - 2;
    (0..inside).for_each(|k| nodes.swap(8 + 10 * inside + k, 8 + 11 * inside + k));
}
