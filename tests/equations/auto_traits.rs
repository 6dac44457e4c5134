//! The public types that may cross threads. Callers rely on it, and a new private field could end it.

use rmbf::{fixpoint, lazy};

fn is_send_and_sync<T: Send + Sync>() {}

/// It fails by not compiling.
#[test]
fn public_types_are_send_and_sync() {
    macro_rules! check {
        ($($name:ty),* $(,)?) => { $(is_send_and_sync::<$name>();)* };
    }
    check!(rmbf::System, rmbf::SystemBuilder, rmbf::Expr, rmbf::Function, rmbf::Role);
    check!(rmbf::Solver, rmbf::Algorithm, rmbf::Budget, rmbf::Limit, rmbf::Answer, rmbf::Strictness);
    check!(rmbf::Formula, rmbf::Form, rmbf::Explanation, rmbf::Proof, rmbf::Claim, rmbf::Call, rmbf::Event);
    check!(rmbf::Error, rmbf::Diagnostic);
    check!(lazy::Program, lazy::ProgramBuilder, lazy::Term, lazy::Binder, lazy::Options);
    check!(lazy::Report, lazy::FunctionVerdict, lazy::BindingVerdict);
    check!(lazy::Checker, lazy::Finding, lazy::Example, lazy::Target);
    check!(fixpoint::BitSet, fixpoint::Set<String>, fixpoint::Dual<bool>, fixpoint::Flaw<String>);
    #[cfg(feature = "parser")]
    check!(rmbf::SystemReader);
}
