// The longest Collatz chain from below 600. It has defaults, named arguments, an `assert` and an `error`.
local steps(n, count=0) =
  if n < 1 then error 'not positive'
  else if n == 1 then count
  else steps(count=count + 1, n=if n % 2 == 0 then n / 2 else 3 * n + 1) /*!*/;

local longest(n, best=0) =
  assert n >= 0 : 'negative';
  if n == 0 then best else longest(n - 1, std.max(best, steps(n) /*!*/)) /*!*/;

std.assertEqual(longest(599) /*!*/, 143)
