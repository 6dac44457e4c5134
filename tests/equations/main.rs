//! The equation language and its evaluators, through the library.

mod builder;
mod cases;
mod families;
mod hold_up;
mod work;

use rmbf::Algorithm;

const ALGORITHMS: [Algorithm; 4] =
    [Algorithm::Auto, Algorithm::Pump, Algorithm::Frontier, Algorithm::Pending];
