use dd_solve::{
    BilaplaceData, BilaplaceOptions, BilaplaceSolver, Constraints, Form, Limits, NullSpace,
};
use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;

use crate::peer::{Rows, bound_rows, clarabel, split};
use crate::support::*;

const FORMS: [Form; 4] = [Form::Reduced, Form::ReducedUnlumped, Form::Saddle, Form::Rearranged];
const SIZE: usize = 36;

fn posed(form: Form) -> BilaplaceOptions {
    BilaplaceOptions::default().with_form(form).with_qp(dd_solve::QpOptions::default())
}

/// Two bars with unmatched vertices that overlap to cover `[0, 1]`.
struct Bars {
    x: DVector<f64>,
    stiffness: Csr,
    mass: DVector<f64>,
    ties: Vec<Row>,
}

impl Bars {
    fn new(cells: usize) -> Self {
        let (h, second) = (0.63 / cells as f64, cells + 1);
        let x = DVector::from_fn(2 * second, |i, _| {
            (i % second) as f64 * h + 0.37 * (i / second) as f64
        });
        let share =
            |i: usize| ((x[i] + h).min(0.63) - x[i].max(0.37)).max(0.0).mul_add(-0.5 / h, 1.0);
        let starts = (0..2 * second).filter(|i| i % second != cells);
        let mut mass = DVector::zeros(2 * second);
        starts.clone().for_each(|i| mass.rows_mut(i, 2).add_scalar_mut(0.5 * h * share(i)));
        let tie = |unknown: usize, first: usize| {
            let place = (x[unknown] - x[first]) / h;
            let (cell, t) = (first + place as usize, place.fract());
            vec![(unknown, 1.0), (cell, t - 1.0), (cell + 1, -t)]
        };
        let stiffness = laplacian(2 * second, starts.map(|i| (i, i + 1, share(i) / h)));
        Self { ties: vec![tie(cells, second), tie(second, 0)], x, stiffness, mass }
    }
}

#[test]
fn beams_converge_to_their_exact_shapes() {
    let error = |cells: usize, form: Form, clamped: bool| {
        let Bars { x, stiffness, mass, ties } = Bars::new(cells);
        let (size, ends) = (x.len(), [0, x.len() - 1]);
        let exact = x.map(|x| x.powi(4) - x + 2.0);
        let mut flux = DVector::zeros(size);
        (flux[0], flux[size - 1]) = (1.0, 3.0);
        let data = BilaplaceData::default()
            .with_load(&mass * 24.0)
            .with_flux(flux)
            .with_fixed_values(exact.clone())
            .with_fixed_laplacian(x.map(|x| -12.0 * x * x));
        let on_z = constraints(size, &ties, if clamped { &[] } else { &ends });
        let solver = BilaplaceSolver::new(
            &stiffness,
            &mass,
            &constraints(size, &ties, &ends),
            &on_z,
            &posed(form),
        );
        let solution = solver.unwrap().solve(&data).unwrap();
        assert!((solution.energy - 14.4).abs() < 0.1 / cells as f64);
        (solution.values - exact).abs().max()
    };
    for (form, clamped) in FORMS.into_iter().flat_map(|form| [(form, false), (form, true)]) {
        // `L M⁻¹ L` has a condition number of 10¹⁸ on the finer mesh.
        assert!(error(200, form, clamped) < 2e-5 && error(20_000, form, clamped) < 1e-7);
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn every_form_agrees_with_dense_algebra_for_any_coupling_in_any_units(
        ties in ties(SIZE),
        general in general_rows(SIZE),
        z_is_tied in any::<bool>(),
        length in prop::sample::select(vec![1e-6f64, 1.0, 1e6]),
    ) {
        let (l, mass, fixed) = (grids(3, [3, 2, 2]), wiggle(SIZE, 1).map(|w| 10f64.powf(w)), [0, 13, 26]);
        let (load, flux) = (wiggle(SIZE, 2), wiggle(SIZE, 3));
        let ties = in_force(&ties, &fixed);
        let (u_rows, z_rows) = ([&ties[..], &general].concat(), if z_is_tied { ties } else { vec![] });
        let (on_u, on_z) = (constraints(SIZE, &u_rows, &fixed), constraints(SIZE, &z_rows, &[]));
        let n = dense_kernel(SIZE, &u_rows, &fixed);
        let nz = DMatrix::from(NullSpace::new(&on_z)?.basis());
        for form in FORMS {
            let reduced_mass = match form {
                Form::Reduced => DMatrix::from_diagonal(&nz.tr_mul(&mass)),
                _ => nz.tr_mul(&(diagonal(&mass) * &nz)),
            };
            let (inverse, ln) = (&nz * reduced_mass.try_inverse().unwrap() * nz.transpose(), &l * &n);
            let hessian = ln.transpose() * &inverse * &ln;
            let u = &n * hessian.lu().solve(&(n.tr_mul(&load) + ln.tr_mul(&(&inverse * &flux)))).unwrap();
            let bending = &l * &u - &flux;

            let solver = BilaplaceSolver::new(&(&l * length), &(&mass * length.powi(3)), &on_u, &on_z, &posed(form))?;
            let found = solver.solve(&BilaplaceData::default().with_load(&load / length).with_flux(&flux * length))?;
            assert_close(&found.values, &u, 1e-8);
            assert_close(&(found.laplacian * length * length), &(&inverse * &bending), 1e-8);
            prop_assert!((2.0 * found.energy * length / bending.dot(&(&inverse * &bending)) - 1.0).abs() < 1e-8);
        }
    }
}

/// The paper's program in `(u, y, λ)`, with further rows on `u`.
fn rearranged_by_clarabel(
    bars: &Bars,
    equalities: &Rows,
    inequalities: &Rows,
) -> (DVector<f64>, f64) {
    let size = bars.x.len();
    let total = 2 * size + bars.ties.len();
    let mut rows: Rows = bars
        .stiffness
        .row_iter()
        .enumerate()
        .map(|(i, row)| {
            let entries = row.col_indices().iter().copied().zip(row.values().iter().copied());
            (entries.chain([(size + i, -bars.mass[i].sqrt())]).collect(), 0.0)
        })
        .collect();
    for (k, tie) in bars.ties.iter().enumerate() {
        tie.iter().for_each(|&(i, value)| rows[i].0.push((2 * size + k, value)));
        rows.push((tie.clone(), 0.0));
    }
    rows.extend(equalities.iter().cloned());
    let hessian = diagonal(&DVector::from_fn(total, |i, _| f64::from(i / size == 1)));
    let limits = [bound_rows(std::iter::repeat_n((0.0, 1.0), size)), inequalities.clone()].concat();
    let (optimum, energy) = clarabel(&hessian, &DVector::zeros(total), &rows, &limits).unwrap();
    (optimum.rows(0, size).into_owned(), energy)
}

#[test]
fn bounded_weights_agree_with_clarabel_in_every_form() {
    let bars = Bars::new(40);
    let (size, fixed) = (bars.x.len(), [4, 28]);
    let between: Rows = vec![(vec![(65, 0.4), (66, 0.6)], 0.0)];
    let (on_u, on_z) = (constraints(size, &bars.ties, &fixed), constraints(size, &bars.ties, &[]));
    let pins = |handle: usize| -> Rows {
        let rows = fixed.iter().map(|&i| vec![(i, 1.0)]).chain([between[0].0.clone()]);
        rows.enumerate().map(|(k, row)| (row, f64::from(k == handle))).collect()
    };
    let problem = |handle: usize| {
        let data = BilaplaceData::default()
            .with_fixed_values(DVector::from_fn(size, |i, _| {
                f64::from(fixed.get(handle) == Some(&i))
            }))
            .with_equality_values(DVector::repeat(1, f64::from(handle == 2)));
        (data, Limits::new(0.0, 1.0))
    };
    for form in FORMS {
        let rows = split(size, &between).0;
        let solver = BilaplaceSolver::with_equalities(
            &bars.stiffness,
            &bars.mass,
            &on_u,
            &on_z,
            &rows,
            &posed(form),
        )
        .unwrap();
        for (handle, found) in
            solver.solve_bounded_many(&[0, 1, 2].map(problem)).unwrap().iter().enumerate()
        {
            let (values, energy) = rearranged_by_clarabel(&bars, &pins(handle), &vec![]);
            let tolerance = if form == Form::Reduced { 2e-3 } else { 1e-4 };
            assert!(found.iterations > 0 && found.values.iter().all(|u| (0.0..=1.0).contains(u)));
            assert!((found.energy / energy - 1.0).abs() < tolerance);
            assert_close(&found.values, &values, tolerance);
        }
    }
}

#[test]
fn kernels_agree_with_clarabel_in_any_units() {
    let bars = Bars::new(40);
    let size = bars.x.len();
    let (on_u, on_z) = (constraints(size, &bars.ties, &[30]), constraints(size, &bars.ties, &[]));
    let volume: Row = bars.mass.iter().copied().enumerate().collect();
    let (values, energy) =
        rearranged_by_clarabel(&bars, &vec![(vec![(30, 1.0)], 1.0)], &vec![(volume, 0.2)]);
    for (form, length) in
        [(Form::ReducedUnlumped, 1e-6), (Form::Saddle, 1.0), (Form::Rearranged, 1e6)]
    {
        let mass = &bars.mass * length;
        let solver =
            BilaplaceSolver::new(&(&bars.stiffness / length), &mass, &on_u, &on_z, &posed(form))
                .unwrap();
        let data = BilaplaceData::default().with_fixed_values(DVector::repeat(size, 1.0));
        let within = |share: f64| {
            solver
                .solve_bounded(
                    &data,
                    &Limits::new(0.0, 1.0).with_inequality(mass.clone(), share * length),
                )
                .unwrap()
        };
        assert!((within(0.2).energy * f64::powi(length, 3) / energy - 1.0).abs() < 1e-6);
        assert_close(&within(0.2).values, &values, 1e-5);
        assert_close(&within(1.0).values, &DVector::repeat(size, 1.0), 1e-9);
    }
}

#[test]
fn narrow_kernels_have_the_exact_energy() {
    // Over a radius r the kernel is (1 − t)³ (1 + 3t), with volume 0.8 r and energy 19.2 / r³.
    let Bars { x, stiffness, mass, ties } = Bars::new(4000);
    let (on_u, on_z) = (constraints(x.len(), &ties, &[1500]), constraints(x.len(), &ties, &[]));
    let solver =
        BilaplaceSolver::new(&stiffness, &mass, &on_u, &on_z, &Default::default()).unwrap();
    let data = BilaplaceData::default().with_fixed_values(DVector::repeat(x.len(), 1.0));
    for radius in [0.2, 0.05, 0.01] {
        let limits = Limits::new(0.0, 1.0).with_inequality(mass.clone(), 0.8 * radius);
        let energy = solver.solve_bounded(&data, &limits).unwrap().energy;
        assert!((energy * f64::powi(radius, 3) / 19.2 - 1.0).abs() < 5e-3, "{radius}: {energy}");
    }
}

#[test]
fn floating_bodies_rest_or_settle_on_a_bound() {
    let (l, mass) = (grids(3, [5, 4, 1]), DVector::repeat(60, 1.0));
    let load = DVector::from_fn(60, |i, _| if i >= 40 { 0.1 } else { 0.0 });
    let data = BilaplaceData::default().with_fixed_values(mass.clone()).with_load(load);
    for form in FORMS {
        let solver = BilaplaceSolver::new(
            &l,
            &mass,
            &constraints(60, &[], &[0]),
            &Constraints::new(60),
            &posed(form),
        )
        .unwrap();
        let levels = |levels: [f64; 3]| DVector::from_fn(60, |i, _| levels[i / 20]);
        let free = solver.solve(&data).unwrap();
        assert_close(&free.values, &levels([1.0, 0.0, 0.0]), 1e-12);
        assert!(
            free.floating[0].net_load == 0.0 && (free.floating[1].net_load - 2.0).abs() < 1e-12
        );
        let bounded = solver.solve_bounded(&data, &Limits::new(0.25, 3.0)).unwrap();
        assert_close(&bounded.values, &levels([1.0, 0.25, 3.0]), 1e-5);
    }
}

#[test]
fn a_vertex_held_only_by_a_sliver_costs_no_accuracy() {
    // In `L M⁻¹ L` it would put entries of 10¹⁸ among entries of one.
    let edges = (0..20).map(|i| (i, i + 1, 1.0)).chain([(10, 21, 1e6)]);
    let (l, mass) =
        (laplacian(22, edges), DVector::from_fn(22, |i, _| if i == 21 { 1e-6 } else { 1.0 }));
    let ends = constraints(22, &[], &[0, 20]);
    let line = DVector::from_fn(22, |i, _| if i == 21 { 10.0 } else { i as f64 });
    for form in FORMS {
        let solver = BilaplaceSolver::new(&l, &mass, &ends, &ends, &posed(form)).unwrap();
        let found =
            solver.solve(&BilaplaceData::default().with_fixed_values(line.clone())).unwrap();
        assert_close(&found.values, &line, 1e-8);
    }
}
