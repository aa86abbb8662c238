//! The time and the memory to read a million cells or facets, and ten million with `cargo bench --bench read -- 10`.

use std::f64::consts::TAU;
use std::io::{self, BufWriter, Write};
use std::time::Instant;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

/// Writes about so many cells.
type Writer = fn(&mut dyn Write, usize) -> io::Result<()>;

/// The sides of the prism whose surface is written.
const SIDES: usize = 1000;

fn gmsh_square(out: &mut dyn Write, cells: usize) -> io::Result<()> {
    let n = (cells / 2).isqrt();
    writeln!(out, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n{}", (n + 1).pow(2))?;
    for k in 0..(n + 1).pow(2) {
        writeln!(out, "{} {} {} 0", k + 1, (k % (n + 1)) as f64 / n as f64, (k / (n + 1)) as f64 / n as f64)?;
    }
    writeln!(out, "$EndNodes\n$Elements\n{}", 2 * n * n)?;
    for k in 0..2 * n * n {
        let corner = k / 2 / n * (n + 1) + k / 2 % n + 1;
        writeln!(out, "{} 2 2 1 1 {corner} {} {}", k + 1, corner + n + 2, corner + 1 + k % 2 * n)?;
    }
    writeln!(out, "$EndElements")
}

/// Two cubes of hexahedra that touch, with different numbers of cells.
fn vtk_unfused(out: &mut dyn Write, cells: usize) -> io::Result<()> {
    let n = (cells as f64 / 2.0).cbrt() as usize;
    let (sizes, mut first) = ([n, n + 1], 0);
    let [nodes, cells] = [1, 0].map(|extra| sizes.iter().map(|n| (n + extra).pow(3)).sum::<usize>());
    writeln!(out, "# vtk DataFile Version 3.0\n\nBINARY\nDATASET UNSTRUCTURED_GRID\nPOINTS {nodes} double")?;
    let grid = |n: usize| (0..n.pow(3)).map(move |k| [k % n, k / n % n, k / n / n]);
    for (part, n) in sizes.into_iter().enumerate() {
        let coordinates = grid(n + 1).flat_map(|[i, j, k]| [i + part * n, j, k]);
        coordinates.into_iter().try_for_each(|k| out.write_all(&(k as f64 / n as f64).to_be_bytes()))?;
    }
    writeln!(out, "\nCELLS {cells} {}", 9 * cells)?;
    for n in sizes {
        for [i, j, k] in grid(n) {
            let corners = (0..8).map(|c| first + i + c % 2 + (n + 1) * (j + c / 2 % 2 + (n + 1) * (k + c / 4)));
            [8].into_iter().chain(corners).try_for_each(|number| out.write_all(&(number as u32).to_be_bytes()))?;
        }
        first += (n + 1).pow(3);
    }
    writeln!(out, "\nCELL_TYPES {cells}")?;
    (0..cells).try_for_each(|_| out.write_all(&11_u32.to_be_bytes()))
}

fn prism(facets: usize) -> impl Iterator<Item = [[f32; 3]; 3]> + Clone {
    let rings = facets / (2 * SIDES) - 1;
    let at = move |side: usize, ring: usize| {
        let (sin, cos) = (TAU * (side % SIDES) as f64 / SIDES as f64).sin_cos();
        [cos as f32, sin as f32, ring as f32 / rings as f32]
    };
    let wall = (0..rings * SIDES).map(|k| (k % SIDES, k / SIDES));
    let wall = wall.flat_map(move |(i, j)| {
        [[at(i, j), at(i + 1, j), at(i + 1, j + 1)], [at(i, j), at(i + 1, j + 1), at(i, j + 1)]]
    });
    wall.chain(
        (0..SIDES)
            .flat_map(move |i| [[[0.0; 3], at(i + 1, 0), at(i, 0)], [[0.0, 0.0, 1.0], at(i, rings), at(i + 1, rings)]]),
    )
}

fn binary_stl(out: &mut dyn Write, facets: usize) -> io::Result<()> {
    out.write_all(&[&[0; 80][..], &(prism(facets).count() as u32).to_le_bytes()].concat())?;
    for facet in prism(facets) {
        [0.0; 3].iter().chain(facet.as_flattened()).try_for_each(|x| out.write_all(&x.to_le_bytes()))?;
        out.write_all(&[0; 2])?;
    }
    Ok(())
}

fn text_stl(out: &mut dyn Write, facets: usize) -> io::Result<()> {
    writeln!(out, "solid")?;
    for facet in prism(facets) {
        writeln!(out, "facet normal 0 0 0\nouter loop")?;
        facet.iter().try_for_each(|[x, y, z]| writeln!(out, "vertex {x} {y} {z}"))?;
        writeln!(out, "endloop\nendfacet")?;
    }
    writeln!(out, "endsolid")
}

fn points(out: &mut dyn Write, count: usize) -> io::Result<()> {
    (0..count)
        .map(|k| (TAU * k as f64 / count as f64).sin_cos())
        .try_for_each(|(sin, cos)| writeln!(out, "{cos:.9},{sin:.9}"))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let millions = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(1);
    let cases: [(&str, Writer); 5] = [
        ("triangles, Gmsh text", gmsh_square),
        ("hexahedra in two unfused parts, binary VTK", vtk_unfused),
        ("facets, binary STL", binary_stl),
        ("facets, text STL", text_stl),
        ("points, CSV", points),
    ];
    for (name, write) in cases {
        let file = tempfile::NamedTempFile::new()?;
        let mut out = BufWriter::new(file.as_file());
        write(&mut out, millions * 1_000_000)?;
        out.flush()?;
        HEAP.reset_peak_usage();
        let start = Instant::now();
        let outcome = blowup_meshfile::read(file.path(), &Default::default());
        let (seconds, peak) = (start.elapsed().as_secs_f64(), HEAP.peak_usage_as_mb());
        let refusal = outcome.err().map_or(String::new(), |error| format!(", refused: {error}"));
        println!("{millions} million {name}: {seconds:.2} s, {peak:.0} MB{refusal}");
    }
    Ok(())
}
