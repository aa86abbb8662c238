//! Which of the paper's hypotheses a problem meets, judged on samples.

use blowup_mesh::{Mat3, Vec3};
use blowup_model::{Local, Problem};

use crate::Claim;
use crate::samples::{interior, rays, span};
use crate::text::{short, short_span};

pub(crate) fn check(problem: &Problem) -> Vec<Claim> {
    let (domain, law) = (problem.domain(), problem.law());
    let points = interior(domain, 24, &[0.15, 0.3, 0.45, 0.6, 0.75, 0.9, 0.99]);
    let locals: Vec<Local> = points.iter().map(|x| problem.local(x)).collect();
    let pairs = (0..points.len()).flat_map(|i| [1, 2, 7, 30, 77].map(|ahead| (i, (i + ahead) % points.len())));
    let pairs = pairs.filter(|&(i, j)| domain.exit_of(&points[i], &points[j]).is_none());
    let middles: Vec<(usize, usize, Vec3)> = pairs.map(|(i, j)| (i, j, (points[i] + points[j]) / 2.0)).collect();
    let shape = |name: &'static str, term: fn(&Local) -> f64, convex: bool| {
        let (sign, word) = if convex { (1.0, "convex") } else { (-1.0, "concave") };
        let breaks = |(i, j, x): &&(usize, usize, Vec3)| {
            let mean = (term(&locals[*i]) + term(&locals[*j])) / 2.0;
            sign * (term(&problem.local(x)) - mean) > 1e-7 * mean.abs()
        };
        let least = span(locals.iter().map(term))[0];
        match middles.iter().find(breaks) {
            _ if least < 0.0 || (convex && least == 0.0) => {
                Claim::new(name, false, format!("it falls to {}", short(least)))
            }
            Some((_, _, x)) => Claim::new(
                name,
                false,
                format!("it is not {word} near {}", domain.show(&x.map(|x| short(x).parse().unwrap_or(x)))),
            ),
            None => Claim::new(name, true, format!("it is {word} at every sample")),
        }
    };
    let is_flat = |facet: usize, t: f64| {
        domain.gauge(&((domain.boundary(facet, [t, 0.5]).point + domain.boundary(facet, [t + 0.05, 0.5]).point) / 2.0))
            > 1.0 - 1e-9
    };
    let flat = domain.dimension() > 1
        && rays(domain, 24).iter().any(|(facet, _)| [0.0, 0.475].iter().any(|&t| is_flat(*facet, t)));
    let outline = if !domain.is_convex() {
        "the domain is not convex"
    } else if domain.has_corners() {
        "the boundary has corners"
    } else if flat {
        "the boundary has a flat stretch"
    } else {
        "the boundary is smooth and curved"
    };
    let growth =
        |decade: i32| problem.hamiltonian().eval(10_f64.powi(decade)).0 / 10_f64.powf(law.q * f64::from(decade));
    let identity = Mat3::from_diagonal(&Vec3::from_fn(|axis, _| f64::from(axis < domain.dimension())));
    let plain = locals.iter().all(|local| (local.diffusion - identity).norm() < 1e-9 && local.mu == Vec3::zeros());
    let exponents = !law.differs_by_face() && law.faces.iter().all(|face| face.alpha.is_some());
    let mut hypotheses = vec![
        Claim::new("smooth, strictly convex domain", domain.is_convex() && !domain.has_corners() && !flat, outline),
        Claim::new(
            "the Laplacian, with no drift",
            plain,
            if plain { "σ = √2 and μ = 0" } else { "σ or μ differs from the paper's" },
        ),
        match locals.iter().all(|local| local.b == 0.0) {
            true => Claim::new("1 < q ≤ 2", false, "the equation has no gradient term"),
            false => Claim::new("1 < q ≤ 2", law.q <= 2.0, format!("q = {}", law.q)),
        },
        Claim::new(
            "h between multiples of s^q",
            (0.5 * law.growth[0] / law.growth[1]..2.0 * law.growth[1] / law.growth[0])
                .contains(&(growth(-8) / growth(-5))),
            format!("h(s)/s^q is {} for s from 1e-8 to 1e8", short_span(span((-8..=8).map(growth)))),
        ),
        shape("f ≥ 0 and concave", |local| local.f, false),
        shape("a > 0 and convex", |local| local.a, true),
        shape("b > 0 and convex", |local| local.b, true),
        Claim::new(
            "one α > −2 and one β ≥ 0",
            exponents && law.leading().logarithm == 0.0,
            if law.leading().logarithm != 0.0 {
                "b has a logarithm of d as a factor"
            } else if exponents {
                "a and b are between multiples of powers of d at the boundary"
            } else {
                "the exponents differ by face, or a vanishes"
            },
        ),
    ];
    hypotheses.extend((problem.is_general() || !law.is_usual()).then(|| {
        Claim::new("no further terms", false, "the equation has one, a general H, or a source that sets the law")
    }));
    let open = "some of it is an exit or reflects, and the claims on the boundary law are for the rest";
    hypotheses.extend(problem.walls().map(|_| Claim::new("blow-up on the whole boundary", false, open)));
    hypotheses
}
