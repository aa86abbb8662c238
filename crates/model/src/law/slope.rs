//! The slope of u that the boundary law gives.

use blowup_mesh::{BoundaryPoint, Domain, Mat3, Vec3};

use super::{Law, least_gap};
use crate::walls::exit::ExitStrip;
use crate::{Balancing, Equation, FaceLaw, Problem, Site};

/// β is read off b at two gaps in this ratio: near enough to be local, and far enough apart to keep its digits.
const RATIO: f64 = 1.5;
/// A ripple of b may show any local β. Below −1 the slope would have no root, so it is kept well above that.
const LEAST_LOCAL_BETA: f64 = -0.5;
/// Other terms of h count as lower-order while they change h/s^q by less than this factor.
const LOWER_ORDER: f64 = 2.0;

impl FaceLaw {
    /// The outward slope at a site that is this far from the wall, by the balance of all the terms.
    pub(crate) fn slope(&self, equation: &Equation, site: &Site, normal: &Vec3, depth: f64) -> f64 {
        equation.general_slope(
            site,
            normal,
            depth,
            self.gamma,
            self.terms.contains(&Balancing::Source),
            self.of_exponential,
        )
    }
}

impl Problem {
    /// The slope s with b h(s)/s = `rate`, which is how diffusion balances the gradient term near the boundary.
    fn balancing_slope(&self, b: f64, rate: f64) -> f64 {
        let Law { q, l, .. } = *self.law();
        let slope = |l: f64| (rate / (l * b)).powf((q - 1.0).recip());
        if self.equation.h.is_power() {
            return slope(l);
        }
        // One correction for the lower-order terms of h, taken only where they are lower-order.
        let effective = self.equation.h.eval(slope(l)).0 / slope(l).powf(q);
        slope(if (l / LOWER_ORDER..l * LOWER_ORDER).contains(&effective) { effective } else { l })
    }

    /// The outward slope that the boundary law gives at the boundary point `at` of `facet`, scaled by 1 − `gap`.
    ///
    /// β is read off b at that very place, which serves where it differs by face or is still settling.
    pub fn law_slope(&self, facet: usize, at: &BoundaryPoint, gap: f64) -> f64 {
        let normal = at.normal(self.domain().dimension());
        // Closer in, the formulas lose their digits, and the law is a pure power.
        let t = gap.max(least_gap(self.domain(), at));
        let x = at.inward(t);
        let site = Site::new(self.domain(), &x);
        let (face, depth) = (self.law_of(facet), t * normal.dot(&at.spoke()));
        if !face.is_usual() {
            // A saved closure is known only at the solution, and gives no law.
            let [least, most] = face.slope_constant();
            let slope = if self.is_tabulated() {
                (least * most).sqrt() * depth.powf(-face.gamma - 1.0)
            } else {
                face.slope(&self.equation, &site, &normal, depth)
            };
            return slope * (t / gap).powf(face.gamma + 1.0);
        }
        let b = self.equation.b.at(&site);
        let beta = (self.b(&at.inward(RATIO * t)) / b).log(RATIO).max(LEAST_LOCAL_BETA);
        let noise = normal.dot(&(self.equation.diffusion(self.domain().dimension(), &site) * normal));
        let slope =
            self.balancing_slope(b, (beta + 1.0) / (self.law().q - 1.0) * noise / (t * normal.dot(&at.spoke())));
        slope * (t / gap).powf(face.gamma + 1.0)
    }

    /// The law of a facet. That of an exit is what it would have as a constraint.
    pub fn law_of(&self, facet: usize) -> &FaceLaw {
        self.open
            .get(facet)
            .and_then(|open| open.law.as_ref())
            .unwrap_or_else(|| &self.law().faces[self.domain().face_of(facet)])
    }

    /// The strip between an exit and its point `at`, scaled by 1 − `gap`.
    #[doc(hidden)]
    pub fn exit_strip(&self, facet: usize, at: &BoundaryPoint, gap: f64) -> ExitStrip {
        let law = self
            .open
            .get(facet)
            .and_then(|law| law.law.as_ref())
            .map(|law| (law.gamma, self.law_slope(facet, at, gap)));
        let depth = gap * at.depth(self.domain().dimension());
        ExitStrip { depth, law: law.filter(|(_, slope)| slope.is_normal()) }
    }
}

/// n·An along `pull`, or the mean over all directions where the pull fades.
pub fn noise_along(domain: &Domain, diffusion: &Mat3, pull: &Vec3) -> f64 {
    let blend = domain.inradius().powi(-2);
    (pull.dot(&(diffusion * pull)) + blend * diffusion.trace() / domain.dimension() as f64)
        / (pull.norm_squared() + blend)
}

/// The gradient that the boundary law suggests at a point under a face.
///
/// In a box with these `reaches`, each pair of walls steers along its own axis. Exits count if they are to be `avoided`.
pub fn law_gradient(
    problem: &Problem,
    reaches: Option<&[Vec3]>,
    x: &Vec3,
    b: f64,
    face: &FaceLaw,
    avoided: bool,
) -> Vec3 {
    if !(face.is_usual() && problem.has_usual_law()) {
        return general_gradient(problem, reaches, x, face, avoided);
    }
    let (diffusion, gamma) = (problem.diffusion(x), face.gamma);
    let along = |reach: &Vec3| {
        let (square, share) = (reach.norm_squared(), reach.dot(x) / reach.norm_squared());
        let [lower, upper] = problem.held_ends(reach, avoided).map(f64::from);
        let pull = (upper - lower + (upper + lower) * share) / ((1.0 - share) * (1.0 + share));
        reach * (reach.dot(&(diffusion * reach)) / (square * square) * pull)
    };
    let of_wall = || {
        let pull = problem.felt_wall(x, avoided).pull;
        pull * noise_along(problem.domain(), &diffusion, &pull)
    };
    let pull: Vec3 = reaches.map_or_else(of_wall, |reaches| reaches.iter().map(along).sum());
    let rate = (gamma + 1.0) * pull.norm();
    if rate > 0.0 && b > 0.0 { pull * (problem.balancing_slope(b, rate) / pull.norm()) } else { Vec3::zeros() }
}

/// The same for a law that is not the usual one.
fn general_gradient(problem: &Problem, reaches: Option<&[Vec3]>, x: &Vec3, face: &FaceLaw, avoided: bool) -> Vec3 {
    let site = Site::new(problem.domain(), x);
    let toward = |pull: Vec3, face: &FaceLaw| {
        let Some(normal) = pull.try_normalize(0.0) else { return Vec3::zeros() };
        let most = face.slope_constant()[1] * pull.norm().powf(face.gamma + 1.0);
        let own = || face.slope(&problem.equation, &site, &normal, pull.norm().recip());
        // The law's constant is that without added noise.
        let slope = match problem.added_noise() == Mat3::zeros() {
            true if face.constant[1] < LOWER_ORDER.sqrt() * face.constant[0] => most,
            true => own().min(most),
            false => Some(own()).filter(|slope| slope.is_finite()).unwrap_or(most),
        };
        normal * slope
    };
    let along = |reach: &Vec3| {
        let (share, [lower, upper]) =
            (reach.dot(x) / reach.norm_squared(), problem.held_ends(reach, avoided).map(f64::from));
        let pull = reach * ((upper / (1.0 - share) - lower / (1.0 + share)) / reach.norm_squared());
        toward(pull, problem.law_of(problem.domain().polar(&pull).0))
    };
    reaches.map_or_else(|| toward(problem.felt_wall(x, avoided).pull, face), |reaches| reaches.iter().map(along).sum())
}
