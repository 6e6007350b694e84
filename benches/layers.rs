//! One group of benchmarks for each layer, on four overlapping balls.

use std::hint::black_box;

use criterion::Criterion;
use dd_apps::{
    mesh::Surface,
    prelude::*,
    solve::{Constraints, LinearSolver, NullSpace, Route, SolverOptions},
};
use dd_locate::Locator;
use dd_tet::{MeshOptions, Size};

fn balls(edge_length: f64) -> Model {
    let centers = [[-0.6, -0.35, 0.0], [0.6, -0.35, 0.0], [0.0, 0.7, 0.0], [0.0, 0.0, 1.0]];
    Model::from_meshes(centers.map(|center| shapes::ball(center, 1.0, edge_length).unwrap()))
        .unwrap()
}

fn nitsche(model: &Model) -> Domain {
    Domain::with_options(model.clone(), &DomainOptions::default().with_coupling(Coupling::Nitsche))
        .unwrap()
}

fn geometry(criterion: &mut Criterion, model: &Model) {
    let (mesh, points) = (model.mesh(0), model.mesh(1).vertices());
    criterion.bench_function("mesh/validate", |b| b.iter(|| mesh.mapped(|&vertex| vertex)));

    let surface = Surface::around(&model.parts()[0]).unwrap();
    let options = MeshOptions::default().with_size(Size::Elements(10_000));
    criterion.bench_function("tet/ball", |b| {
        b.iter(|| dd_tet::mesh_surface(&surface, &options).unwrap())
    });

    let locator = Locator::new(mesh);
    criterion.bench_function("locate/build and query", |b| {
        b.iter(|| Locator::new(mesh).locate_all(points))
    });
    criterion.bench_function("locate/query", |b| b.iter(|| locator.locate_all(black_box(points))));

    criterion.bench_function("couple/boundary", |b| b.iter(|| Domain::new(model.clone())));
    criterion.bench_function("couple/nitsche", |b| b.iter(|| nitsche(model)));
}

fn algebra(criterion: &mut Criterion, model: &Model) {
    for (name, domain) in
        [("fem/boundary", Domain::new(model.clone())), ("fem/nitsche", nitsche(model))]
    {
        criterion.bench_function(name, |b| b.iter(|| Space::new(domain.clone())));
    }

    let space = Space::new(Domain::new(model.clone()));
    let (matrix, load) = (space.mass_plus_laplacian(0.1), space.mass());
    let ties = Constraints::new(load.len()).with_rows(&space.domain().constraint_matrix()).unwrap();
    criterion.bench_function("solve/null space", |b| b.iter(|| NullSpace::new(&ties).unwrap()));
    for route in [Route::NullSpace, Route::Kkt, Route::Multigrid] {
        let options = SolverOptions::default().with_route(route);
        let solve =
            || LinearSolver::new(&matrix, &ties, &options).unwrap().solve(load, load).unwrap();
        criterion.bench_function(&format!("solve/{route:?}"), |b| b.iter(solve));
    }
}

fn applications(criterion: &mut Criterion, model: &Model) {
    let space = Space::new(Domain::new(model.clone()));
    let ends = [point([-1.5, -0.35]), point([1.5, -0.35])];
    let solver = Geodesic::new().prepare(&space).unwrap();
    criterion.bench_function("apps/next geodesic", |b| {
        b.iter(|| solver.solve(&[Source::Point(ends[0])]).unwrap())
    });
    criterion.bench_function("apps/ten modes", |b| {
        b.iter(|| Eigenmodes::new().solve(&space, 10).unwrap())
    });
    criterion.bench_function("apps/two weights", |b| {
        b.iter(|| Bbw::for_handles(ends.map(Handle::Point)).solve(&space).unwrap())
    });
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let model = balls(0.1);
    geometry(&mut criterion, &model);
    algebra(&mut criterion, &model);
    applications(&mut criterion, &balls(0.2));
    criterion.final_summary();
}
