//! Which vertices, edges and faces the cells share, and which of them hang on a larger one.
//!
//! Each of a cell's 3^dimension *sides* (corners, edges, faces and interior) is named by the vertex, edge, face or
//! patch of the coarse mesh that it lies in, and by a box in that host's own coordinates. Equal names are one entity.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cells::interval::Interval;
use crate::{Mesh, grid_index};

/// The extent of an entity along one axis of its host.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Extent {
    /// The host has no such axis.
    Absent,
    /// The point at which this interval splits.
    Point(Interval),
    Span(Interval),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Name {
    host: u32,
    extents: [Extent; 3],
}

/// A part of a patch's boundary, or the patch itself, in an orientation that all its neighbours agree on.
#[derive(Clone, Copy, Debug)]
struct Host {
    number: u32,
    /// For each axis of the host, the patch's axis along it and whether that runs backward.
    axes: [Option<(u8, bool)>; 3],
}

/// One side of a cell.
#[derive(Clone, Copy, Debug)]
pub struct Side {
    /// The entity that the side is.
    pub entity: usize,
    /// For each axis of the entity in turn, the cell's axis along it and whether that runs backward.
    /// Axes along which the side has collapsed are left out.
    pub axes: [Option<(u8, bool)>; 3],
}

/// A vertex, edge, face or cell interior.
#[derive(Clone, Copy, Debug)]
pub struct Entity {
    /// Its dimension.
    pub dimension: usize,
    /// A cell that has it, and which of the cell's sides it is.
    pub owner: (usize, usize),
    /// The larger entity in whose interior it lies, if it hangs.
    pub master: Option<usize>,
}

/// The entities of a mesh.
#[derive(Clone, Debug)]
pub struct Topology {
    sides_per_cell: usize,
    hosts: Vec<Host>,
    sides: Vec<Side>,
    entities: Vec<Entity>,
}

impl Topology {
    /// Finds the entities of a mesh.
    pub fn new(mesh: &Mesh) -> Self {
        let (mut topology, names) = Self::unconstrained(mesh);
        for (name, &entity) in &names {
            if topology.entities[entity].dimension < mesh.dimension() {
                topology.entities[entity].master = container(name, mesh.dimension(), &names);
            }
        }
        topology
    }

    fn unconstrained(mesh: &Mesh) -> (Self, FxHashMap<Name, usize>) {
        let sides_per_cell = 3_usize.pow(mesh.dimension() as u32);
        let mut topology = Self { sides_per_cell, hosts: hosts(mesh), sides: Vec::new(), entities: Vec::new() };
        let mut names = FxHashMap::with_capacity_and_hasher(mesh.cells().len() << mesh.dimension(), Default::default());
        for cell in 0..mesh.cells().len() {
            for side in 0..sides_per_cell {
                let (host, along) = topology.host_of(mesh, cell, side);
                let (mut name, mut axes, mut dimension) =
                    (Name { host: host.number, extents: [Extent::Absent; 3] }, [None; 3], 0);
                for (k, &(axis, backward)) in host.axes.iter().flatten().enumerate() {
                    let turn = |interval: Interval| if backward { interval.reflected() } else { interval };
                    name.extents[k] = match along[usize::from(axis)] {
                        Extent::Span(interval) => {
                            axes[dimension] = Some((axis, backward));
                            dimension += 1;
                            Extent::Span(turn(interval))
                        }
                        Extent::Point(interval) => Extent::Point(turn(interval)),
                        Extent::Absent => Extent::Absent,
                    };
                }
                let entity = *names.entry(name).or_insert_with(|| {
                    topology.entities.push(Entity { dimension, owner: (cell, side), master: None });
                    topology.entities.len() - 1
                });
                topology.sides.push(Side { entity, axes });
            }
        }
        (topology, names)
    }

    /// The host of a cell's side, and the side's extent along each axis of the patch.
    fn host_of(&self, mesh: &Mesh, cell: usize, side: usize) -> (Host, [Extent; 3]) {
        let (cell, mut position, mut along) = (&mesh.cells()[cell], grid_index(side, 3), [Extent::Absent; 3]);
        for axis in 0..mesh.dimension() {
            let interval = cell.intervals[axis];
            along[axis] = match position[axis] {
                1 => Extent::Span(interval),
                end => interval.maker_of_end(end == 2).map_or(Extent::Absent, Extent::Point),
            };
            if along[axis] != Extent::Absent {
                position[axis] = 1;
            }
        }
        (self.hosts[cell.patch * self.sides_per_cell + position[0] + 3 * position[1] + 9 * position[2]], along)
    }

    /// The entities.
    pub fn entities(&self) -> &[Entity] {
        &self.entities
    }

    /// A cell's sides as a grid of three on each axis: the lower end, the span and the upper end.
    pub fn sides(&self, cell: usize) -> &[Side] {
        &self.sides[cell * self.sides_per_cell..][..self.sides_per_cell]
    }

    /// Takes a point of an entity, in its owner's coordinates, to those of the owner of its `master`.
    pub fn carry(&self, mesh: &Mesh, entity: usize, master: usize, xi: &[f64; 3]) -> [f64; 3] {
        let [(from, side), (to, master_side)] = [entity, master].map(|entity| self.entities[entity].owner);
        let hosts = [self.host_of(mesh, from, side).0, self.host_of(mesh, to, master_side).0];
        let (from, to, position) = (&mesh.cells()[from], &mesh.cells()[to], grid_index(master_side, 3));
        let mut carried = position.map(|k| k as f64 / 2.0);
        for (&(a, back), &(b, forth)) in hosts[0].axes.iter().flatten().zip(hosts[1].axes.iter().flatten()) {
            let (a, b) = (usize::from(a), usize::from(b));
            if position[b] == 1 {
                let t = from.lower[a] + from.widths[a] * xi[a];
                carried[b] = (if back == forth { t } else { 1.0 - t } - to.lower[b]) / to.widths[b];
            }
        }
        carried
    }
}

/// Numbers and orients every side of every patch.
fn hosts(mesh: &Mesh) -> Vec<Host> {
    let dimension = mesh.dimension();
    let mut numbers: FxHashMap<[u32; 4], u32> = FxHashMap::default();
    let mut hosts = Vec::new();
    for corners in (0..mesh.patches()).map(|patch| mesh.corners(patch)) {
        for side in 0..3_usize.pow(dimension as u32) {
            let position = grid_index(side, 3);
            let origin: usize = (0..dimension).filter(|&k| position[k] == 2).map(|k| 1 << k).sum();
            let free: usize = (0..dimension).filter(|&k| position[k] == 1).map(|k| 1 << k).sum();
            let varies = |axis: usize| (0..8).any(|c| c & !free == origin && corners[c] != corners[c ^ 1 << axis]);
            let mut live = (0..dimension).filter(|&axis| position[axis] == 1 && varies(axis)).map(|axis| axis as u8);
            let live = [live.next(), live.next(), live.next()];
            let own = Host { number: hosts.len() as u32, axes: live.map(|axis| axis.map(|axis| (axis, false))) };
            if live[dimension - 1].is_some() {
                hosts.push(own);
                continue;
            }
            // Of the ways to lay axes on the side, the one that lists the least vertex numbers first.
            let laying = |way: usize| {
                let swap = usize::from(way >= 4 && live[1].is_some());
                let axes = [0, 1].map(|k| live[k ^ swap].map(|axis| (axis, way >> k & 1 == 1)));
                let bit = |c: usize, k: usize| {
                    axes[k].map_or(0, |(axis, backward)| usize::from((c >> k & 1 == 1) != backward) << axis)
                };
                (std::array::from_fn(|c| corners[origin + bit(c, 0) + bit(c, 1)]), [axes[0], axes[1], None])
            };
            let ways = [1, 2, 8][live.iter().flatten().count()];
            let (name, axes) = (0..ways).map(laying).min().unwrap_or_else(|| laying(0));
            hosts.push(Host { number: *numbers.entry(name).or_insert(own.number), axes });
        }
    }
    hosts
}

/// Another entity whose interior holds that of `name`.
fn container(name: &Name, dimension: usize, names: &FxHashMap<Name, usize>) -> Option<usize> {
    let wider = |extent: Extent| {
        let (itself, spans) = match extent {
            Extent::Absent => (Some(extent), None),
            Extent::Point(interval) => (Some(extent), Some(interval)),
            Extent::Span(interval) => (None, Some(interval)),
        };
        itself.into_iter().chain(spans.into_iter().flat_map(Interval::ancestry).map(Extent::Span))
    };
    for z in wider(name.extents[2]) {
        for y in wider(name.extents[1]) {
            for x in wider(name.extents[0]) {
                let extents = [x, y, z];
                if extents.iter().filter(|extent| matches!(extent, Extent::Span(_))).count() == dimension {
                    break;
                }
                if let Some(&found) = names.get(&Name { host: name.host, extents }).filter(|_| extents != name.extents)
                {
                    return Some(found);
                }
            }
        }
    }
    None
}

/// The splits that must be made because two faces overlap and neither holds the other, which only happens in 3D.
pub(crate) fn crossings(mesh: &Mesh) -> Vec<(usize, [bool; 3])> {
    if mesh.dimension() < 3 {
        return Vec::new();
    }
    let (topology, names) = Topology::unconstrained(mesh);
    let faces = || names.iter().filter(|(_, entity)| topology.entities[**entity].dimension == 2);
    // The name with its first or second span replaced by each larger one.
    let widened = |name: Name, which: usize| {
        let spans = (0..3)
            .filter_map(|k| if let Extent::Span(interval) = name.extents[k] { Some((k, interval)) } else { None });
        spans.skip(which).take(1).collect::<Vec<_>>().into_iter().flat_map(move |(k, interval)| {
            interval.ancestry().skip(1).map(move |larger| {
                let mut wide = name;
                wide.extents[k] = Extent::Span(larger);
                wide
            })
        })
    };
    let covers: FxHashSet<Name> = faces().flat_map(|(name, _)| widened(*name, 1)).collect();
    let mut marks: BTreeMap<usize, [bool; 3]> = BTreeMap::new();
    for (_, &entity) in faces().filter(|(name, _)| widened(**name, 0).any(|wide| covers.contains(&wide))) {
        let (cell, side) = topology.entities[entity].owner;
        if let Some((axis, _)) = topology.sides(cell)[side].axes[1] {
            marks.entry(cell).or_default()[usize::from(axis)] = true;
        }
    }
    marks.into_iter().collect()
}
