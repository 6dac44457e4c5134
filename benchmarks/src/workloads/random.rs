//! Seeded systems in the shape of programs: a test, then a base case or a call.

use fastrand::Rng;

pub(super) const SEED: u64 = 1986;

const FUNCTIONS: usize = 12;

struct Generator {
    rng: Rng,
    params: Vec<String>,
}

pub(super) fn system(arity: usize) -> String {
    let params = (1..=arity).map(|i| format!("x{i}")).collect();
    let mut generator = Generator { rng: Rng::with_seed(SEED), params };
    let params = generator.params.join(", ");
    let line = |f| {
        let (test, base, step) = (generator.expr(0), generator.expr(0), generator.call(1));
        format!("f{f}({params}) = {test} & ({base} & {} | {step})\n", generator.expr(2))
    };
    (0..FUNCTIONS).map(line).collect()
}

impl Generator {
    fn expr(&mut self, depth: u32) -> String {
        match if depth == 0 { 0 } else { self.rng.u8(..6) } {
            0 => self.params[self.rng.usize(..self.params.len())].clone(),
            1 | 2 => format!("{} & {}", self.expr(depth - 1), self.expr(depth - 1)),
            3 | 4 => format!("({} | {})", self.expr(depth - 1), self.expr(depth - 1)),
            _ => self.call(depth - 1),
        }
    }

    /// Most arguments are passed along unchanged.
    fn call(&mut self, depth: u32) -> String {
        let mut args = self.params.clone();
        for _ in 0..3 {
            let position = self.rng.usize(..args.len());
            args[position] = self.expr(depth);
        }
        format!("f{}({})", self.rng.usize(..FUNCTIONS), args.join(", "))
    }
}
