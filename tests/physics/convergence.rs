use rwz::study::{Options, Study};
use rwz::{Layers, Mode, Preset};

use crate::reference::assert_near;
use crate::{binary, evolve, options};

/// The order at which a whole inspiral and ringdown converges, over three grids a factor 1.5 apart.
fn order(mode: Mode, coarsest: f64, adjust: impl Fn(&mut Options)) -> f64 {
    let runs = [1.0, 1.5, 2.25].map(|refinement| {
        let mut options = options([mode]);
        options.spacing = Some(coarsest / refinement);
        adjust(&mut options);
        evolve(&Study::orbit(binary(1e-2, 6.5), &options).unwrap()).1
    });
    let gap = |k: usize| {
        runs[k]
            .iter()
            .zip(&runs[k + 1])
            .map(|(a, b)| (a[0].psi - b[0].psi).norm_sqr())
            .sum::<f64>()
            .sqrt()
    };
    (gap(0) / gap(1)).ln() / 1.5f64.ln()
}

#[test]
fn fourth_order_stencils_with_rk4_converge_at_fourth_order() {
    assert_near(
        order(Mode::DOMINANT, 0.3, |options| (options.order, options.stages) = (Some(4), Some(4))),
        4.0,
        0.15,
    );
}

#[test]
fn the_papers_scheme_converges_at_fourth_order_in_smooth_layers() {
    let paper = |options: &mut Options| {
        (options.preset, options.layers, options.delta_width) =
            (Preset::Paper, Some(Layers::Smooth), Some(0.5));
    };
    assert_near(order(Mode::DOMINANT, 0.25, paper), 4.0, 0.15);
}

#[test]
fn sixth_order_stencils_converge_at_sixth_order() {
    assert_near(order(crate::mode(4, 4), 0.3, |options| options.order = Some(6)), 6.0, 0.4);
}

#[test]
fn the_default_converges_at_eighth_order_or_better() {
    // The delta's error, of twelfth order, still shows on coarse grids.
    let order = order(crate::mode(4, 4), 0.24, |_| {});
    assert!((7.5..9.5).contains(&order), "{order}");
}
