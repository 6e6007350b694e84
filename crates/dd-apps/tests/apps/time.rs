//! Heat and waves.

use std::f64::consts::PI;

use dd_apps::{AppError, Scheme, prelude::*};

use crate::{COUPLINGS, error, space, two_bars};

fn mode(p: Point) -> f64 {
    (PI * p.x / 2.0).cos()
}

#[test]
fn heat_is_conserved_and_a_mode_decays_at_its_rate() {
    for (axes, coupling) in (1..=3).flat_map(|axes| COUPLINGS.map(|coupling| (axes, coupling))) {
        let space = space(two_bars(axes, 10), coupling);
        let initial = ScalarField::from(|p: Point| 1.0 + mode(p)).interpolate(&space).unwrap();
        let u = Heat::for_time(0.2).with_steps(50).solve(&space, &initial).unwrap().values;
        assert!((&u - initial).dot(space.mass()).abs() < 1e-12);
        assert!(error(&space, &u, |p| 1.0 + (-0.05 * PI * PI).exp() * mode(p)) < 0.02);
    }
}

#[test]
fn after_any_length_of_time_heat_is_spread_evenly() {
    let space = space(two_bars(3, 5), Coupling::Nitsche);
    for exponent in 8..=20 {
        let u =
            Heat::for_time(10.0_f64.powi(exponent)).solve(&space, |p: Point| p.x).unwrap().values;
        assert!(error(&space, &u, |_| 1.0) < 1e-7, "1e{exponent}");
    }
}

#[test]
fn heat_settles_to_the_poisson_solution() {
    let (space, held) =
        (space(two_bars(2, 8), Coupling::Nitsche), Conditions::boundary_value(|p: Point| p.x));
    let steady = Poisson::new().with_conditions(held.clone()).solve(&space, 5.0).unwrap().values;
    let heat = Heat::for_time(100.0).with_steps(10).with_source(5.0).with_conditions(held);
    assert!((heat.solve(&space, 0.0).unwrap().values - steady).amax() < 1e-12);
}

#[test]
fn the_conserving_wave_keeps_its_energy_and_the_others_lose_it() {
    for coupling in [Coupling::Boundary, Coupling::Nitsche, Coupling::AllVertices] {
        let space = space(two_bars(3, 5), coupling);
        let kept = |wave: Wave| {
            let solver = wave.with_steps(1000).with_speed(1.5).prepare(&space).unwrap();
            let (bump, push) =
                (|p: Point| (-9.0 * p.coords.norm_squared()).exp(), |p: Point| (3.0 * p.y).sin());
            let energies = [solver.start(bump, push), solver.solve(bump, push)]
                .map(|state| solver.energy(&state.unwrap()).unwrap());
            energies[1] / energies[0]
        };
        assert!((kept(Wave::for_time(20.0)) - 1.0).abs() < 1e-10);
        assert!(kept(Wave::for_time(20.0).with_scheme(Scheme::Implicit)) < 0.99);
    }
}

#[test]
fn a_standing_wave_has_its_exact_period() {
    for coupling in COUPLINGS {
        let space = space(two_bars(2, 40), coupling);
        // At speed 2 the period is 2, and the wave passes through zero after a period and a quarter.
        let solver = Wave::for_time(2.5).with_steps(500).with_speed(2.0).prepare(&space).unwrap();
        let state = solver.solve(mode, 0.0).unwrap();
        let late = error(&space, &state.displacement, |_| 0.0) / PI / 2.5;
        assert!(late < 2e-3, "{coupling:?}: the period is off by {late}");
        assert!(error(&space, &state.velocity, |p| -PI * mode(p)) < 0.05);
    }
}

#[test]
fn a_damped_wave_follows_the_damped_oscillator() {
    let space = space(two_bars(1, 200), Coupling::Nitsche);
    let state =
        Wave::for_time(3.0).with_steps(600).with_damping(0.6).solve(&space, mode, 0.0).unwrap();
    let pitch = (PI * PI / 4.0 - 0.09).sqrt();
    let swing = (-0.9_f64).exp() * ((3.0 * pitch).cos() + 0.3 / pitch * (3.0 * pitch).sin());
    assert!(error(&space, &state.displacement, |p| swing * mode(p)) < 1e-4);
}

#[test]
fn parameters_out_of_range_are_refused() {
    let space = space(two_bars(1, 4), Coupling::Boundary);
    for (expected, refusal) in [
        ("time", Heat::for_time(-1.0).prepare(&space).err()),
        ("number of steps", Heat::for_time(1.0).with_steps(0).prepare(&space).err()),
        ("speed", Wave::for_time(1.0).with_speed(f64::NAN).prepare(&space).err()),
        ("damping", Wave::for_time(1.0).with_damping(-1.0).prepare(&space).err()),
    ] {
        assert!(
            matches!(refusal, Some(AppError::InvalidParameter { name, .. }) if name == expected)
        );
    }
}
