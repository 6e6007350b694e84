//! Open shells, cracks and panels, judged together.

use dd_mesh::{Point, Surface, Vector, point};
use dd_tet::{Meshed, Repair, Sheets, Size, mesh_surfaces};

use crate::{assert_close, shapes::*, sized};

/// With sheets thickened, and six edges along the diagonal of the largest surface.
pub(crate) fn mended(surfaces: &[Surface]) -> Meshed {
    let span = surfaces.iter().map(|s| s.bounds().diagonal()).fold(0.0, f64::max);
    let options = sized(Size::EdgeLength(span / 6.0)).with_sheets(Sheets::Thicken);
    mesh_surfaces(surfaces, &options).unwrap()
}

pub(crate) fn repairs(meshed: &Meshed) -> Vec<Repair> {
    meshed.mending.tallies().iter().map(|tally| tally.repair).collect()
}

#[track_caller]
pub(crate) fn assert_volumes(meshed: &Meshed, volumes: &[f64], tolerance: f64) {
    let found: Vec<f64> = meshed.model.meshes().map(|mesh| mesh.measure()).collect();
    assert_eq!(found.len(), volumes.len(), "{found:?}");
    found.iter().zip(volumes).for_each(|(&found, &volume)| assert_close(found, volume, tolerance));
}

/// The surface less the triangles whose corners all pass a test.
pub(crate) fn without(surface: &Surface, test: impl Fn(&Point) -> bool) -> Surface {
    let stays = |t: &[usize; 3]| !t.iter().all(|&vertex| test(&surface.vertices()[vertex]));
    with_triangles(surface, surface.triangles().iter().copied().filter(stays).collect())
}

pub(crate) fn quad(corners: [[f64; 3]; 4]) -> Surface {
    Surface::new("quad", corners.map(point).to_vec(), vec![[0, 1, 2], [0, 2, 3]]).unwrap()
}

fn tube(radius: f64, height: f64) -> Surface {
    without(&without(&cylinder(radius, height, 12), |p| p.z == 0.0), |p| p.z == height)
}

/// The faces of the unit cube, facing any way, each reaching this far beyond its edges.
fn panels(beyond: f64) -> Vec<Surface> {
    let (low, high) = (-beyond, 1.0 + beyond);
    let face = |index: usize| {
        let corners = [[low, low], [high, low], [high, high], [low, high]].map(|[u, v]| {
            let mut corner = [(index / 3) as f64, u, v];
            corner.rotate_right(index % 3);
            corner
        });
        skewed(&quad(corners))
    };
    (0..6).map(face).collect()
}

#[test]
fn a_shell_with_real_volume_is_closed_however_large_its_opening() {
    let tile = without(&block([1.0, 1.0, 0.1]), |p| p.z == 0.0);
    let meshed = mended(&[skewed(&tile)]);
    assert_volumes(&meshed, &[0.1], 1e-9);
    assert_eq!(repairs(&meshed), [Repair::Closed]);

    let ball = sphere(1.0, 8);
    let helmet = without(&ball, |p| p.z < 1e-9);
    assert_volumes(&mended(&[helmet]), &[ball.signed_volume() / 2.0], 0.005);
}

#[test]
fn a_band_is_a_sheet_alone_and_a_solid_between_a_floor_and_a_roof() {
    let band = tube(1.0, 0.3);
    assert_eq!(repairs(&mended(std::slice::from_ref(&band))), [Repair::Thickened]);
    let house =
        [cube("floor", [-1.5, -1.5, -3.0], 3.0), band, cube("roof", [-1.5, -1.5, 0.3], 3.0)];
    assert_volumes(&mended(&house), &[27.0, 0.3 * polygon_area(12), 27.0], 1e-9);
}

#[test]
fn a_cap_goes_round_a_corner_and_leaves_a_bore_open() {
    let beam = without(&without(&block([6.0, 1.0, 1.0]), |p| p.z == 0.0), |p| p.y == 0.0);
    let corner = [cube("floor", [0.0, -2.0, -6.0], 6.0), cube("wall", [0.0, -6.0, 0.0], 6.0), beam];
    assert_volumes(&mended(&corner.each_ref().map(skewed)), &[216.0, 216.0, 6.0], 1e-9);

    let pipe = revolved(&[[0.5, 0.0], [1.0, 0.0], [1.0, 2.0], [0.5, 2.0]], 12);
    let open_pipe = without(&pipe, |p| p.z == 0.0);
    for surfaces in [vec![open_pipe], vec![tube(1.0, 2.0), inverted(&tube(0.5, 2.0))]] {
        assert_volumes(&mended(&surfaces), &[1.5 * polygon_area(12)], 1e-6);
    }
}

#[test]
fn a_thin_plate_is_not_sewn_shut_where_its_narrow_side_is_missing() {
    let plate = without(&block([1.0, 1.0, 0.001]), |p| p.x == 0.0);
    assert_volumes(&mended(&[plate]), &[0.001], 1e-9);
}

#[test]
fn panels_that_fall_short_of_each_other_are_one_solid_with_its_corners_back() {
    for gap in [1e-5, 5e-4, 4e-3, 0.03] {
        let meshed = mended(&panels(-gap));
        assert_volumes(&meshed, &[1.0], 1e-6);
        assert_eq!(repairs(&meshed), [Repair::Sewn]);
        assert_eq!(meshed.part_of_surface, [Some(0); 6]);
    }
}

#[test]
fn panels_that_cross_each_other_are_a_solid_with_fins() {
    let meshed = mended(&panels(0.15));
    let mut volumes: Vec<f64> = meshed.model.meshes().map(|mesh| mesh.measure()).collect();
    volumes.sort_by(f64::total_cmp);
    assert_close(volumes.pop().unwrap(), 1.0, 1e-6);
    assert!(volumes.len() == 6 && volumes.iter().sum::<f64>() < 0.1, "{volumes:?}");
}

#[test]
fn faces_that_follow_a_circle_with_different_chords_are_sewn() {
    let wall = without(&without(&cylinder(1.0, 1.0, 40), |p| p.z == 0.0), |p| p.z == 1.0);
    let end = |z: f64| without(&cylinder(1.0, 1.0, 23), |p| p.z != z);
    let lids = [0.0, 1.0].map(|z| {
        let on_end = |t: &&[usize; 3]| t.iter().all(|&v| end(z).vertices()[v].z == z);
        with_triangles(&end(z), end(z).triangles().iter().filter(on_end).copied().collect())
    });
    let meshed = mended(&[&[wall][..], &lids].concat());
    assert_volumes(&meshed, &[polygon_area(40)], 0.005);
    assert_eq!(repairs(&meshed), [Repair::Sewn]);
}

#[test]
fn rims_that_only_pass_near_each_other_are_left_apart() {
    let open = |surface: Surface| without(&surface, |p| p.z == 0.0);
    let beside = mapped(&block([0.5, 0.5, 0.5]), |p| p + Vector::new(1.004, 0.2, 0.0));
    assert_volumes(&mended(&[open(block([1.0; 3])), open(beside)]), &[1.0, 0.125], 1e-12);
}

#[test]
fn a_back_given_as_a_surface_of_its_own_goes_into_the_part_of_its_front() {
    let cube = block([1.0; 3]);
    for front in [cube.clone(), without(&cube, |p| p.z == 0.0)] {
        let meshed = mended(&[front.clone(), inverted(&front)]);
        assert_volumes(&meshed, &[1.0], 1e-12);
        assert_eq!(meshed.part_of_surface, [Some(0); 2]);
    }
}

#[test]
fn repairs_are_tallied_and_found_at_their_vertices() {
    let pot = without(&cube("pot", [0.0; 3], 1.0), |p| p.z == 1.0);
    let meshed = mended(&[pot, cube("whole", [2.0, 0.0, 0.0], 1.0)]);
    let [tally] = meshed.mending.tallies() else { panic!("{:?}", meshed.mending.tallies()) };
    assert_eq!(tally.to_string(), "closed holes in 1 shell (45% of the surface): 'pot'");
    assert_close(tally.share, 5.0 / 11.0, 1e-6);
    let repairs = meshed.mending.at_vertices(&meshed.model);
    for (vertex, repair) in meshed.model.mesh(0).vertices().iter().zip(&repairs[0]) {
        assert_eq!(*repair, (vertex.z > 0.999).then_some(Repair::Closed));
    }
    assert!(repairs[1].iter().all(Option::is_none));
}

#[test]
fn open_parts_stay_parts_when_one_is_mirrored_or_their_rims_meet() {
    let tray = |name: &str, z: f64| {
        without(&cube(name, [0.0, 0.0, z], 1.0), |p| (p.z - 1.004).abs() < 0.005)
    };
    let facing = mended(&[tray("a", 0.0), tray("b", 1.008)]);
    assert_volumes(&facing, &[1.0, 1.0], 1e-12);

    let tile = without(&block([1.0, 1.0, 0.3]), |p| p.z == 0.0);
    let mirrored = mapped(&tile, |p| point([-1.0 - p.x, p.y, p.z]));
    assert_volumes(&mended(&[tile, mirrored]), &[0.3, 0.3], 1e-12);
}
