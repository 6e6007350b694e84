use std::{fmt, sync::Arc};

use dd_locate::Locator;
use dd_mesh::{Components, Model};
use nalgebra_sparse::CsrMatrix;

use crate::{
    CoupleError, Coupling, DomainOptions, Doubt, Gap, JointKind, Spring, Thinning, Tie, Warning,
    bodies,
    couple::{self, Links},
    joining,
    layout::Layout,
    material::Material,
    separate, soundness,
};

/// A model whose parts are coupled into one region. Clones share their data.
///
/// Vertices are numbered as in the [`Model`]. Methods that take the index of a part and return no
/// `Result` panic if it is out of range, as slices do.
#[derive(Clone)]
pub struct Domain(Arc<Data>);

#[derive(Clone)]
struct Data {
    /// With the coupling that was chosen, if that was left open.
    options: DomainOptions,
    /// The coupling that was asked for.
    request: Coupling,
    /// Why an automatic coupling is not the paper's.
    doubt: Option<Doubt>,
    /// The model as it was given, before any narrow cuts were separated.
    source: Model,
    /// The parts in which cuts are too dense to separate.
    unseparated: Vec<usize>,
    /// The gaps that were closed.
    joined: Vec<Gap>,
    /// The springs across those that are wide.
    spans: Vec<Spring>,
    layout: Arc<Layout>,
    material: Arc<Material>,
    links: Links,
    /// The body of each piece of material.
    bodies: Components,
}

impl Domain {
    /// Couples the union of a model's parts with the default options.
    pub fn new(model: Model) -> Self {
        Self::coupled(Layout::union(model.clone()), DomainOptions::default(), model, Vec::new())
    }

    /// Couples a model's parts.
    ///
    /// # Errors
    /// If an option is out of range, or the CSG expression names an unknown part or leaves nothing.
    pub fn with_options(model: Model, options: &DomainOptions) -> Result<Self, CoupleError> {
        Self::build(model, options, None)
    }

    pub(crate) fn build(
        model: Model,
        options: &DomainOptions,
        earlier: Option<&Layout>,
    ) -> Result<Self, CoupleError> {
        options.validate()?;
        let layout = Layout::new(model.clone(), options, earlier)?;
        let (layout, unseparated) = separate::separated(layout, options)?;
        let domain = Self::coupled(layout, options.clone(), model, unseparated);
        if domain.body_count() == 0 {
            return Err(CoupleError::EmptyRegion);
        }
        Ok(domain.with_gaps_closed().with_coupling_chosen().with_last_resort())
    }

    fn coupled(
        layout: Layout,
        mut options: DomainOptions,
        source: Model,
        unseparated: Vec<usize>,
    ) -> Self {
        let request = options.coupling;
        if request == Coupling::Automatic {
            options.coupling = Coupling::Boundary;
        }
        Self::linked(Data {
            material: Arc::new(Material::new(&layout)),
            layout: Arc::new(layout),
            options,
            request,
            doubt: None,
            source,
            unseparated,
            joined: Vec::new(),
            spans: Vec::new(),
            links: Links::default(),
            bodies: Components::new(0, []),
        })
    }

    /// Makes the links and the bodies anew.
    fn linked(mut data: Data) -> Self {
        data.links = Links::new(&data.layout, &data.material, &data.options);
        data.links.springs.extend(&data.spans);
        data.bodies =
            bodies::of_pieces(&data.material, &data.layout, &data.links, data.options.coupling);
        Self(Arc::new(data))
    }

    fn with_gaps_closed(self) -> Self {
        let (layout, options) = (self.layout(), self.options());
        if options.join == 0.0 || !layout.region.is_union() {
            return self;
        }
        let joined = joining::gaps_to_close(&self, options.join);
        let (mut contacts, mut spans) = (joining::borderline(layout), Vec::new());
        for gap in &joined {
            match joining::contact_across(layout, gap, options.join) {
                Some(contact) => contacts.push(([gap.part, gap.other_part], contact)),
                None => spans.extend(joining::springs_across(layout, gap)),
            }
        }
        if joined.is_empty() && contacts.is_empty() {
            return self;
        }
        let layout = Arc::new(layout.joined(options, &contacts));
        Self::linked(Data { layout, joined, spans, ..Arc::unwrap_or_clone(self.0) })
    }

    fn with_coupling_chosen(self) -> Self {
        let is_open = self.0.request == Coupling::Automatic;
        let Some(doubt) = is_open.then(|| soundness::doubt(&self)).flatten() else { return self };
        let options = self.options().clone().with_coupling(Coupling::Nitsche);
        Self::linked(Data { options, doubt: Some(doubt), ..Arc::unwrap_or_clone(self.0) })
    }

    fn with_last_resort(self) -> Self {
        if self.options().join.is_finite() || self.body_count() == 1 {
            return self;
        }
        let spans = joining::last_resort(&self);
        let mut data = Arc::unwrap_or_clone(self.0);
        for (gap, springs) in spans {
            data.joined.push(gap);
            data.spans.extend(springs);
        }
        Self::linked(data)
    }

    /// The parts that fields live on. They are the given ones, except that a part with a CSG cut
    /// narrower than two of its elements gains vertices, after its own, to keep the walls apart.
    #[inline]
    pub fn model(&self) -> &Model {
        &self.0.layout.model
    }

    /// The gaps across which bodies were [joined](DomainOptions::join).
    pub fn joined(&self) -> &[Gap] {
        &self.0.joined
    }

    /// A joint at which the paper's coupling is not to be trusted, if the domain has that coupling
    /// or has given it up for this reason.
    pub fn doubt(&self) -> Option<Doubt> {
        if self.0.request == Coupling::Boundary { soundness::doubt(self) } else { self.0.doubt }
    }

    /// The options that the domain was built with, and the coupling that it has.
    pub fn options(&self) -> &DomainOptions {
        &self.0.options
    }

    /// Spatial queries on one part.
    pub fn locator(&self, part: usize) -> &Locator {
        self.0.layout.locator(part)
    }

    /// The constraints, in the order of their vertices. With Nitsche's coupling or the penalty,
    /// only a part that was given twice is tied, to its first copy.
    pub fn ties(&self) -> &[Tie] {
        &self.0.links.ties
    }

    /// The number of vertices that have a tie.
    pub fn tied_vertex_count(&self) -> usize {
        self.ties().chunk_by(|a, b| a.vertex == b.vertex).count()
    }

    /// The matrix `A` of the constraints `A u = 0`. It has one row for each tie, or with
    /// [`Thinning::Average`] one for each tied vertex.
    pub fn constraint_matrix(&self) -> CsrMatrix<f64> {
        let is_averaged = self.options().thinning == Thinning::Average;
        couple::mean_rows(
            self.ties().chunk_by(|a, b| is_averaged && a.vertex == b.vertex),
            self.model(),
        )
    }

    /// The springs: all of the penalty coupling, and bridges between parts that meet where the
    /// coupling cannot see it.
    pub fn springs(&self) -> &[Spring] {
        &self.0.links.springs
    }

    /// A tie for every vertex in every other part that it lies in or on, whatever the coupling.
    /// They measure how far the parts disagree across their overlaps.
    pub fn overlap_ties(&self) -> Vec<Tie> {
        couple::overlap_ties(self.layout(), self.material())
    }

    /// Whether each vertex lies on the outer boundary, where boundary values are given.
    pub fn outer_vertices(&self) -> Vec<bool> {
        couple::outer_vertices(self.layout(), self.material())
    }

    /// Whether each vertex lies in or on a part other than its own.
    pub fn covered_vertices(&self) -> Vec<bool> {
        let mut covered = vec![false; self.model().vertex_count()];
        self.overlap_ties().iter().for_each(|tie| covered[tie.vertex] = true);
        covered
    }

    /// What a user should be told about this domain.
    pub fn warnings(&self) -> Vec<Warning> {
        let layout = self.layout();
        let name = |part: usize| self.model().parts()[part].name().to_owned();
        let mut bodies = self.body_parts();
        bodies.remove(self.main_body());
        let loose = bodies.into_iter().map(|parts| parts.into_iter().map(name).collect());
        let mut warnings: Vec<Warning> = loose.map(|parts| Warning::Uncoupled { parts }).collect();

        let all = 0..layout.parts.len();
        let left_out = all.filter(|&part| !layout.region.mentions(layout.originals[part]));
        let parts: Vec<String> = left_out.map(name).collect();
        warnings.extend((!parts.is_empty()).then_some(Warning::Unmentioned { parts }));
        warnings
            .extend(self.0.unseparated.iter().map(|&part| Warning::NarrowCut { part: name(part) }));
        if let Some(widest) = self.joined().iter().max_by(|a, b| a.distance.total_cmp(&b.distance))
        {
            let parts = [widest.part, widest.other_part].map(name);
            warnings.push(Warning::Joined {
                count: self.joined().len(),
                widest: widest.distance,
                parts,
            });
        }
        warnings.extend(self.hinges().into_iter().map(|joint| Warning::NoArea {
            parts: joint.parts.map(name),
            is_line: joint.kind == JointKind::Line,
        }));
        let doubt = self.doubt().filter(|_| self.options().coupling == Coupling::Boundary);
        warnings.extend(
            doubt.map(|Doubt { parts, flaw }| Warning::Unsound { parts: parts.map(name), flaw }),
        );
        warnings
    }

    /// The options as they were asked for.
    pub(crate) fn request(&self) -> DomainOptions {
        self.options().clone().with_coupling(self.0.request)
    }

    pub(crate) fn links(&self) -> &Links {
        &self.0.links
    }

    #[inline]
    pub(crate) fn layout(&self) -> &Layout {
        &self.0.layout
    }

    pub(crate) fn source(&self) -> &Model {
        &self.0.source
    }

    pub(crate) fn material(&self) -> &Material {
        &self.0.material
    }

    pub(crate) fn bodies(&self) -> &Components {
        &self.0.bodies
    }
}

impl fmt::Debug for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Domain")
            .field("parts", &self.model().parts().len())
            .field("ties", &self.ties().len())
            .field("bodies", &self.body_count())
            .field("options", self.options())
            .finish_non_exhaustive()
    }
}
