use dd_mesh::{Skeleton, io};

use crate::{Desk, bar, number};

#[test]
fn a_result_can_be_the_next_runs_input() {
    let desk = Desk::new();
    desk.json("heat --example annuli --initial x*y --time 0.1 -o half.vtu");
    let resumed = desk.json("heat half.vtu --initial @u --time 0.1 --probe 1,1");
    let whole = desk.json("heat --example annuli --initial x*y --time 0.2 --steps 2 --probe 1,1");
    assert!((number(&resumed, "/probes/0/u") - number(&whole, "/probes/0/u")).abs() < 1e-12);
}

#[test]
fn one_run_writes_every_kind_of_output() {
    let desk = Desk::new();
    desk.json("wave --example boxes --tets 2000 --initial x --time 1 --steps 2 -o u.pvd -o u.PNG -o u.html -o u.csv --operators .");
    assert_eq!(desk.text("u.pvd").matches("<DataSet").count(), 3);
    let first = desk.load("u_0000.vtu");
    assert!(
        first
            .vertices()
            .zip(first.point_data("u").unwrap())
            .all(|(at, u)| (at.x - u).abs() < 1e-12)
    );
    assert_eq!(desk.text("u.csv").lines().count(), first.vertex_count() + 1);
    assert!(desk.text("u.PNG").contains("IHDR") && desk.text("u.html").contains("<canvas"));
    assert!(desk.text("laplacian.mtx").contains(&format!("{0} {0} ", first.vertex_count())));
}

#[test]
fn csg_output_is_the_clipped_shape() {
    let desk = Desk::new();
    desk.save("stock.vtu", [("stock", bar(0.0, 2.0, 5)), ("saw", bar(1.37, 3.0, 1))]);
    desk.json("poisson stock.vtu --csg stock-saw --boundary x+y -o cut.vtu");
    let cut = desk.load("cut.vtu");
    assert!((cut.summed_measure() - 1.37).abs() < 1e-9);
    assert!(
        cut.vertices()
            .zip(cut.point_data("u").unwrap())
            .all(|(at, u)| (at.x + at.y - u).abs() < 1e-9)
    );
}

#[test]
fn results_go_back_to_the_input_surface() {
    let desk = Desk::new();
    desk.save_surfaces("boxes.ply");
    desk.json(
        "poisson boxes.ply --tets 2000 --boundary x --coupling nitsche --on-surface -o u.csv",
    );
    let table = desk.text("u.csv");
    let rows = table
        .lines()
        .skip(1)
        .map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect());
    let rows: Vec<Vec<f64>> = rows.collect();
    assert_eq!(rows.len(), 16);
    assert!(rows.iter().all(|row| (row[0] - row[row.len() - 1]).abs() < 1e-8));
}

#[test]
fn a_skinned_model_can_be_weighted_again() {
    let desk = Desk::new();
    desk.save_surfaces("boxes.ply");
    std::fs::write(
        desk.path("rig.tgf"),
        "1 0.1 0.5 0.5\n2 1 0.5 0.5\n3 1.9 0.5 0.5\n#\n1 2\n2 3\n#\n",
    )
    .unwrap();
    desk.json("bbw boxes.ply --tets 2000 --skeleton rig.tgf -o rigged.glb");
    let json = desk.json("bbw rigged.glb --tets 2000 -o again.glb --probe 0,0.5,0.5");
    assert!(number(&json, "/probes/0/weight_0") > 0.95);
    assert_eq!(Skeleton::read(desk.path("again.glb")).unwrap().bones().len(), 2);
}

#[test]
fn a_hostile_name_stays_text() {
    const NAME: &str = "</script><b>&\"";
    let desk = Desk::new();
    desk.save("in.vtu", [(NAME, bar(0.0, 1.0, 3))]);
    desk.json("bbw in.vtu --handle 0,0,0 --handle 1,1,1 -o out.vtu -o out.glb -o out.html");
    assert_eq!(desk.load("out.vtu").parts()[0].name(), NAME);
    assert!(!desk.text("out.html").contains("<b>&") && !desk.text("out.vtu").contains("<b>&"));
    let io::Geometry::Surfaces(surfaces) = io::read(desk.path("out.glb")).unwrap().geometry else {
        panic!("a GLB holds surfaces")
    };
    assert_eq!(surfaces[0].name(), NAME);
}
