//! Closures as tables of their values, which is all of them that a file can keep.

use std::collections::BTreeMap;
use std::sync::Arc;

use blowup_assembly::Tabulation;
use blowup_mesh::{Centred, Domain, Mesh, MeshData, Vec3};
use blowup_model::{Coefficient, Hamiltonian, Nonlinearity, Site, Term};
use serde::{Deserialize, Serialize};

use crate::{Closures, Solution};

/// h is tabulated at this many slopes in each decade, which gives its cubic interpolant seven digits of h′,
const PER_DECADE: i32 = 50;
/// over these decades, or until it overflows. Beyond them it goes on as a power.
const DECADES: [i32; 2] = [-8, 30];

#[derive(Serialize, Deserialize)]
pub(super) struct Tables {
    coefficients: BTreeMap<String, Tabulation>,
    /// h and h′ at 0, and then at each slope.
    h: Option<Vec<(f64, f64)>>,
    /// The tangent to the added terms at the solution: its constant part, and its factors of u and of each axis of ∇u.
    tangent: Vec<Tabulation>,
    /// The same for g and for H.
    #[serde(default)]
    nonlinearities: BTreeMap<String, Vec<Tabulation>>,
}

fn slope(k: usize) -> f64 {
    10_f64.powf(f64::from(DECADES[0]) + k as f64 / f64::from(PER_DECADE))
}

impl Tables {
    /// `None` if there is nothing to tabulate.
    pub fn new(
        Closures { coefficients, h, terms, nonlinearities, .. }: &Closures,
        solution: &Solution,
    ) -> Option<Self> {
        (!coefficients.is_empty() || h.is_some() || !terms.is_empty() || !nonlinearities.is_empty()).then_some(())?;
        let (domain, order) = (solution.domain(), solution.function().order());
        let points = Tabulation::points(solution.mesh(), order);
        let tabulate = |coefficient: &Coefficient| Tabulation::new(order, coefficient.at_all(domain, &points));
        let tangent = |terms: &[&dyn Term]| {
            let at = |x: &Centred| {
                let (site, mut sum) = (Site::new(domain, x), [0.0; 5]);
                for (term, at) in terms.iter().filter_map(|term| Some((term, solution.sample(x)?))) {
                    let (by_u, by) = term.derivatives(&site, at.u, &at.gradient);
                    let constant = term.value(&site, at.u, &at.gradient) - by_u * at.u - by.dot(&at.gradient);
                    sum.iter_mut().zip([constant, by_u, by.x, by.y, by.z]).for_each(|(sum, part)| *sum += part);
                }
                sum
            };
            let all: Vec<[f64; 5]> = points.iter().filter(|_| !terms.is_empty()).map(at).collect();
            let parts = 0..if terms.is_empty() { 0 } else { 2 + domain.dimension() };
            parts.map(|k| Tabulation::new(order, all.iter().map(|parts| parts[k]).collect())).collect()
        };
        let values_of = |h: &Hamiltonian| {
            let slopes =
                [0.0].into_iter().chain((0..=(DECADES[1] - DECADES[0]) * PER_DECADE).map(|k| slope(k as usize)));
            slopes.map(|s| h.eval(s)).take_while(|(h, rate)| (h + rate).is_finite()).collect()
        };
        Some(Self {
            coefficients: coefficients.iter().map(|(name, closure)| (name.clone(), tabulate(closure))).collect(),
            h: h.as_ref().map(values_of),
            tangent: tangent(&terms.iter().map(|term| &**term).collect::<Vec<_>>()),
            nonlinearities: nonlinearities.iter().map(|(name, term)| (name.clone(), tangent(&[term]))).collect(),
        })
    }

    /// `None` if the tables are not of this mesh.
    pub fn restore(self, domain: &Domain, mesh: &MeshData) -> Option<Closures> {
        let mesh = Arc::new(Mesh::restore(domain, mesh)?);
        let closure = |table: Tabulation| {
            table
                .interpolant(mesh.clone())
                .map(|function| Coefficient::from(move |site: &Site| function(site.centred())))
        };
        let tangent: Vec<Coefficient> = self.tangent.into_iter().map(closure).collect::<Option<_>>()?;
        let fits = [0, 2 + domain.dimension()].contains(&tangent.len()) && self.h.as_ref().is_none_or(|h| h.len() > 2);
        fits.then_some(())?;
        let nonlinearity = |(name, tables): (String, Vec<Tabulation>)| {
            let parts: Vec<Coefficient> = tables.into_iter().map(closure).collect::<Option<_>>()?;
            (parts.len() == 2 + domain.dimension()).then(|| (name, Nonlinearity::of_term(Arc::new(Tangent(parts)))))
        };
        Some(Closures {
            tables: self.coefficients.keys().chain(self.nonlinearities.keys()).cloned().collect(),
            has_tangent: !tangent.is_empty(),
            coefficients: self
                .coefficients
                .into_iter()
                .map(|(name, table)| Some((name, closure(table)?)))
                .collect::<Option<_>>()?,
            h: self.h.map(Arc::new).map(|table| {
                let copy = table.clone();
                Hamiltonian::new(move |s| interpolate(&table, s).0, move |s| interpolate(&copy, s).1)
            }),
            terms: (!tangent.is_empty()).then(|| Arc::new(Tangent(tangent)) as _).into_iter().collect(),
            nonlinearities: self.nonlinearities.into_iter().map(nonlinearity).collect::<Option<_>>()?,
            domain: None,
        })
    }
}

/// h and h′, by Hermite's cubics.
fn interpolate(table: &[(f64, f64)], s: f64) -> (f64, f64) {
    let (last, place) = (table.len() - 2, (s.log10() - f64::from(DECADES[0])) * f64::from(PER_DECADE));
    if place >= last as f64 {
        let (h, rate) = table[last + 1];
        let value = h * (s / slope(last)).powf(slope(last) * rate / h);
        return (value, value * slope(last) * rate / (h * s));
    }
    let k = if place < 0.0 { 0 } else { place as usize + 1 };
    let (from, ((h0, rate0), (h1, rate1))) = (k.checked_sub(1).map_or(0.0, slope), (table[k], table[k + 1]));
    let width = slope(k) - from;
    let (t, mean) = ((s - from) / width, (h1 - h0) / width);
    let (square, cube) = (3.0 * mean - 2.0 * rate0 - rate1, rate0 + rate1 - 2.0 * mean);
    (h0 + width * t * (rate0 + t * (square + t * cube)), rate0 + t * (2.0 * square + 3.0 * t * cube))
}

struct Tangent(Vec<Coefficient>);

impl Term for Tangent {
    fn value(&self, site: &Site, u: f64, gradient: &Vec3) -> f64 {
        let (by_u, by_gradient) = self.derivatives(site, u, gradient);
        self.0[0].at(site) + by_u * u + by_gradient.dot(gradient)
    }

    fn derivatives(&self, site: &Site, _: f64, _: &Vec3) -> (f64, Vec3) {
        (self.0[1].at(site), Vec3::from_fn(|axis, _| self.0.get(2 + axis).map_or(0.0, |factor| factor.at(site))))
    }
}
