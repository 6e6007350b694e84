use dd_apps::prelude::*;

use crate::{error, space};

#[test]
fn fixing_all_tied_vertices_does_not_cut_a_part_loose() {
    let block = shapes::cuboid([0.0; 3], [3.0, 3.0, 1.0], [2, 2, 1]).unwrap();
    let peg = shapes::cuboid([0.3, 0.3, 1.0], [0.8, 0.8, 2.0], [1, 1, 4]).unwrap();
    let space = space([block, peg], Coupling::Boundary);
    let footprint =
        |p: Point| (p.z - 1.0).abs() < 1e-9 && [p.x, p.y].iter().all(|x| (0.29..0.81).contains(x));
    let conditions = Conditions::default().with_boundary_value_where(footprint, 1.0);
    let u = Poisson::new().with_conditions(conditions).solve(&space, 0.0).unwrap();
    assert!(error(&space, &u.values, |_| 1.0) < 1e-9);
}

#[test]
fn a_contact_narrower_than_its_elements_conducts_as_a_line_does() {
    let conduction = |width: f64| {
        let other =
            shapes::cuboid([1.0, 1.0 - width, 0.0], [2.0, 2.0 - width, 1.0], [7; 3]).unwrap();
        let space =
            space([shapes::cuboid([0.0; 3], [1.0; 3], [6; 3]).unwrap(), other], Coupling::Nitsche);
        Eigenmodes::new().solve(&space, 2).unwrap().eigenvalues[1]
    };
    let line = conduction(0.0);
    for width in [1e-2, 1e-3, 1e-4] {
        assert!(
            (conduction(width) / line - 1.0).abs() < 0.15,
            "{width}: {} for {line}",
            conduction(width)
        );
    }
}
